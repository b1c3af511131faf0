//! What broadcast engineers read off a point: dB(uV/m), and the loss against a perfect ground.

use super::norm;
use crate::Case;
use crate::case::Geometry;
use std::f64::consts::{SQRT_2, TAU};
use zenneck_formulas::doublet::{Doublet, Fields, Mirror};
use zenneck_mesh::Point;

/// The rms field in dB above 1 uV/m, from the peak field in V/m.
pub(super) fn decibels(peak: f64) -> f64 {
    20.0 * (peak / SQRT_2 / 1e-6).log10()
}

/// The doublets of a case, at their heights above a flat, perfect ground.
#[derive(Debug)]
pub(super) struct PerfectGround {
    doublets: Vec<Doublet>,
    /// The points, likewise.
    points: Vec<Point>,
    /// Each frequency, and what the moments are multiplied by there.
    frequencies: Vec<(f64, f64)>,
    lines: bool,
}

impl PerfectGround {
    /// `None` unless doublets, other than rings, are the only sources over a ground.
    pub fn new(case: &Case, points: &[Point]) -> Option<Self> {
        let (ground, geometry) = (case.ground.as_ref()?, case.domain.geometry);
        let rings =
            geometry.is_round() && case.sources.doublets.iter().any(|doublet| doublet.at[0] != 0.0);
        let level = |[x, y, z]: Point| [x, y, (z - ground.height_at(x)).max(0.0)];
        let mirror = [Mirror { axis: 2, at: 0.0, electric: true }];
        let doublets = case
            .sources
            .doublets
            .iter()
            .map(|own| Doublet { at: level(own.at), moment: own.moment });
        (case.sources.only_doublets() && !rings && geometry != Geometry::Line).then(|| Self {
            doublets: doublets.flat_map(|doublet| doublet.with_images(&mirror)).collect(),
            points: points.iter().copied().map(level).collect(),
            frequencies: case.frequencies.iter().map(|&f| (f, case.strength(TAU * f))).collect(),
            lines: geometry == Geometry::Plane,
        })
    }

    /// The peak |E| that they would make, by the numbers of the frequency and the point.
    pub fn field(&self, frequency: usize, point: usize) -> f64 {
        let ((frequency, strength), point) = (self.frequencies[frequency], self.points[point]);
        let field = |doublet: &Doublet| match self.lines {
            true => Fields { e: doublet.line_field(point, frequency), ..Fields::default() },
            false => doublet.field(point, frequency),
        };
        strength * norm(self.doublets.iter().map(field).sum::<Fields>().e)
    }
}
