//! Mesh lines that meet a set of limits on cell size and pass through given coordinates.

use crate::Interval;

/// Lines closer than this share of the local cell are merged: a sliver would cut the time step.
const CLOSEST_LINES: f64 = 0.3;
/// Samples of the size function in each cell.
const SAMPLES_PER_CELL: f64 = 4.0;

/// A limit on the cell size: `size` over `span`, rising by `growth` per metre away from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Demand {
    /// Where the limit is tightest.
    pub span: Interval,
    /// The largest cell there.
    pub size: f64,
    /// The slope outside `span`. Neighbouring cells differ by about this fraction.
    pub growth: f64,
    /// Outside this range the demand says nothing.
    pub within: Interval,
}

impl Demand {
    /// A demand that holds along the whole axis.
    pub fn new(span: Interval, size: f64, growth: f64) -> Self {
        Self { span, size, growth, within: Interval::ALL }
    }

    /// A lower bound on the number of cells that `demands` put in `span`.
    pub fn fewest_cells(demands: &[Self], span: Interval) -> f64 {
        let cells = |d: &Self| d.span.intersect(d.within).intersect(span).length() / d.size;
        demands.iter().map(cells).fold(1.0, f64::max)
    }

    /// The largest cell that `demands` allow at `x`.
    pub fn size_at(demands: &[Self], x: f64) -> f64 {
        demands
            .iter()
            .filter(|demand| demand.within.contains(x))
            .map(|demand| demand.size + demand.growth * demand.span.distance(Interval::at(x)))
            .fold(f64::INFINITY, f64::min)
    }
}

/// Lines across `span` that meet `demands`, or `None` if that takes more than `most_cells`.
///
/// Each of `wanted` becomes a line unless an earlier one, or an end, is within a sliver of it.
pub fn graded_lines(
    span: Interval,
    wanted: &[f64],
    demands: &[Demand],
    most_cells: usize,
) -> Option<Vec<f64>> {
    let mut fixed = vec![span.low, span.high];
    for &x in wanted.iter().filter(|&&x| span.low < x && x < span.high) {
        let slot = fixed.partition_point(|&line| line < x);
        let clear = |neighbour: f64| {
            let gap = Interval::between(x, neighbour);
            gap.length() >= CLOSEST_LINES * Demand::size_at(demands, gap.middle())
        };
        if clear(fixed[slot - 1]) && clear(fixed[slot]) {
            fixed.insert(slot, x);
        }
    }
    let mut lines = vec![span.low];
    for pair in fixed.windows(2) {
        let segment = Interval::new(pair[0], pair[1]);
        let near = relevant(demands, segment);
        let room = (most_cells + 1).saturating_sub(lines.len());
        divide(segment, &cell_counts(segment, &near, room)?, &mut lines);
    }
    Some(lines)
}

/// The demands that can be the tightest somewhere in `segment`.
fn relevant(demands: &[Demand], segment: Interval) -> Vec<Demand> {
    let loosest = |d: &Demand| {
        let far = segment.ends().map(|end| d.span.distance(Interval::at(end)));
        d.size + d.growth * far[0].max(far[1])
    };
    let ceiling = demands.iter().filter(|d| d.within.covers(segment)).map(loosest);
    let ceiling = ceiling.fold(f64::INFINITY, f64::min);
    let binds = |d: &&Demand| {
        d.within.intersect(segment).length() > 0.0
            && d.size + d.growth * d.span.distance(segment) <= ceiling
    };
    demands.iter().filter(binds).copied().collect()
}

/// Pairs of x and the integral of dx / size(x) up to it.
fn cell_counts(segment: Interval, demands: &[Demand], room: usize) -> Option<Vec<(f64, f64)>> {
    let size = |x| Demand::size_at(demands, x).min(segment.length());
    let (mut x, mut count) = (segment.low, 0.0);
    let mut table = vec![(x, count)];
    while x < segment.high {
        let next = (x + size(x) / SAMPLES_PER_CELL).min(segment.high);
        count += (next - x) / size(0.5 * (x + next));
        if count > room as f64 || next <= x {
            return None;
        }
        x = next;
        table.push((x, count));
    }
    Some(table)
}

/// Appends lines that split the integral in `table` into equal parts of at most one.
fn divide(segment: Interval, table: &[(f64, f64)], lines: &mut Vec<f64>) {
    let total = table[table.len() - 1].1;
    let cells = (total - 1e-6).ceil().max(1.0) as usize;
    let mut entry = 1;
    for cell in 1..cells {
        let target = total * cell as f64 / cells as f64;
        while table[entry].1 < target {
            entry += 1;
        }
        let ((x0, count0), (x1, count1)) = (table[entry - 1], table[entry]);
        lines.push(x0 + (x1 - x0) * (target - count0) / (count1 - count0));
    }
    lines.push(segment.high);
}
