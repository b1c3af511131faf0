//! The height of the ground against range.

use crate::{Interval, Point};

/// Straight pieces between points of ascending range, level beyond the ends.

#[derive(Clone, Debug, PartialEq)]
pub struct Relief {
    points: Vec<[f64; 2]>,
}

impl Relief {
    /// The profile through `points` of range and height.
    ///
    /// # Panics
    /// If there is none, or the ranges do not ascend.
    pub fn new(points: Vec<[f64; 2]>) -> Self {
        assert!(!points.is_empty() && points.is_sorted_by(|a, b| a[0] < b[0]));
        Self { points }
    }

    /// Its points.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The height and the slope at range `x`.
    pub fn at(&self, x: f64) -> (f64, f64) {
        let next = self.points.partition_point(|point| point[0] <= x);
        match (next.checked_sub(1).map(|i| self.points[i]), self.points.get(next)) {
            (Some([x0, z0]), Some([x1, z1])) => {
                let slope = (z1 - z0) / (x1 - x0);
                (z0 + slope * (x - x0), slope)
            }
            _ => (self.points[next.min(self.points.len() - 1)][1], 0.0),
        }
    }

    /// The lowest and the highest ground within `ranges`.
    pub fn heights(&self, ranges: Interval) -> Interval {
        let first = self.points.partition_point(|point| point[0] < ranges.low);
        let inside = self.points[first..].iter().take_while(|point| point[0] <= ranges.high);
        let ends = Interval::between(self.at(ranges.low).0, self.at(ranges.high).0);
        inside.fold(ends, |heights, point| heights.hull(Interval::at(point[1])))
    }

    /// Each piece that is not level: its ranges and its heights.
    pub fn slopes(&self) -> impl Iterator<Item = (Interval, Interval)> {
        let pieces = self.points.windows(2).filter(|pair| pair[0][1] != pair[1][1]);
        pieces.map(|p| (Interval::new(p[0][0], p[1][0]), Interval::between(p[0][1], p[1][1])))
    }

    /// The ranges at which the ground passes through height `z`.
    pub(crate) fn crossings(&self, z: f64) -> Vec<f64> {
        let pieces = self.points.windows(2).filter(|pair| (pair[0][1] > z) != (pair[1][1] > z));
        pieces
            .map(|p| p[0][0] + (p[1][0] - p[0][0]) * (z - p[0][1]) / (p[1][1] - p[0][1]))
            .collect()
    }

    /// The distance to the plane of the piece below `point`, negative underground, and its normal.
    pub(crate) fn surface(&self, [x, _, z]: Point) -> (f64, Point) {
        let (height, slope) = self.at(x);
        let cosine = 1.0 / slope.hypot(1.0);
        ((z - height) * cosine, [-slope * cosine, 0.0, cosine])
    }

    /// The same profile, level outside `ranges` and moved up by `rise`.
    #[must_use]
    pub fn within(&self, ranges: Interval, rise: f64) -> Self {
        let [first, last] = ranges.ends().map(|x| [x, self.at(x).0]);
        let inside =
            self.points.iter().copied().filter(|p| ranges.low < p[0] && p[0] < ranges.high);
        Self {
            points: [first]
                .into_iter()
                .chain(inside)
                .chain([last])
                .map(|[x, z]| [x, z + rise])
                .collect(),
        }
    }
}
