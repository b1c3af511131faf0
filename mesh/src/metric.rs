//! The coordinate systems. Each scale factor is a product of one function of each coordinate.

use crate::{Interval, Point};
use std::f64::consts::TAU;

/// How coordinates measure lengths.
///
/// In the two round systems the first coordinate is the range and the second counts turns about
/// the axis, so a flat second axis is one whole turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    /// x, y, z.
    Cartesian,
    /// r, phi, z.
    Cylindrical,
    /// Range along a sphere of this radius, azimuth, and height above it.
    Spherical(f64),
}

impl Metric {
    /// The distance from the axis, at height zero, of the point at `range`.
    fn girth(self, range: f64) -> f64 {
        match self {
            Self::Cartesian => 1.0,
            Self::Cylindrical => range,
            Self::Spherical(radius) => radius * (range / radius).sin().max(0.0),
        }
    }

    /// The factor that coordinate `x` of `axis` puts on lengths along `direction`.
    pub fn factor(self, direction: usize, axis: usize, x: f64) -> f64 {
        match (self, direction, axis) {
            (Self::Cartesian, ..) => 1.0,
            (_, 1, 0) => self.girth(x),
            (_, 1, 1) => TAU,
            (Self::Spherical(radius), 0 | 1, 2) => 1.0 + x / radius,
            _ => 1.0,
        }
    }

    /// The integral of [`factor`](Self::factor) over a range of its coordinate.
    pub fn integral(self, direction: usize, axis: usize, range: Interval) -> f64 {
        let length = match (self, direction, axis) {
            (Self::Spherical(radius), 1, 0) => 2.0 * radius * (0.5 * range.length() / radius).sin(),
            _ => range.length(),
        };
        length * self.factor(direction, axis, range.middle())
    }

    /// d ln(factor) / dx.
    pub fn spread(self, direction: usize, axis: usize, x: f64) -> f64 {
        match (self, direction, axis) {
            (Self::Cylindrical, 1, 0) => 1.0 / x,
            (Self::Spherical(radius), 1, 0) => 1.0 / (radius * (x / radius).tan()),
            (Self::Spherical(radius), 0 | 1, 2) => 1.0 / (radius + x),
            _ => 0.0,
        }
    }

    /// The length of a unit step along `direction` at `point`.
    pub fn scale(self, direction: usize, point: Point) -> f64 {
        (0..3).map(|axis| self.factor(direction, axis, point[axis])).product()
    }
}
