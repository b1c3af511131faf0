//! Impressed electric currents.

use crate::constants::VACUUM_IMPEDANCE;
use crate::{Field, Model};
use zenneck_mesh::{Bounds, Fill, Grid, Interval, Point, Stagger, Stencil};

/// A current along one axis, shared among edges by a product of one weight per axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    direction: usize,
    /// A m; per metre along each axis over which the weights are widths.
    moment: f64,
    weights: [Stencil; 3],
    /// Seconds by which it lags the pulse.
    pub delay: f64,
}

/// The share of one source that one edge carries.
pub(crate) struct Injection {
    pub source: usize,
    pub direction: usize,
    pub index: [usize; 3],
    /// -eta0 I: what it adds to the curl.
    pub drive: f64,
}

impl Source {
    /// A doublet, spread over the edges by the weights that would interpolate E to its position.
    /// Sources and probes are therefore reciprocal.
    pub fn doublet(model: &Model, at: Point, moment: [f64; 3]) -> Vec<Self> {
        let component = |direction: usize| Self {
            direction,
            moment: moment[direction],
            weights: [0, 1, 2].map(|axis| {
                let lattice = Field::Electric.lattice(direction);
                model.stencils(lattice, axis, &[at[axis]], &Bounds::at(at)).remove(0)
            }),
            delay: 0.0,
        };
        (0..3).filter(|&direction| moment[direction] != 0.0).map(component).collect()
    }

    /// A sheet in vacuum that sends the pulse, in V/m along `direction`, both up and down.
    ///
    /// Half flows on each line of `cell` along z. That cancels the grid's error in the wave's
    /// amplitude, 1 / cos(k dz / 2), and makes it start from the middle of the cell.
    pub fn sheet(grid: &Grid, direction: usize, cell: usize, delay: f64) -> Self {
        let lattice = Field::Electric.lattice(direction);
        let everywhere = |axis: usize| {
            let (along, stagger): (_, Stagger) = (&grid.axes[axis], lattice.stagger(axis));
            let live = (0..along.samples()).filter(|&index| along.is_live(stagger, index));
            Stencil::new(live.map(|index| (index, along.width(stagger, index))).collect())
        };
        let weights =
            [everywhere(0), everywhere(1), Stencil::new(vec![(cell, 0.5), (cell + 1, 0.5)])];
        Self { direction, moment: -2.0 / VACUUM_IMPEDANCE, weights, delay }
    }

    /// Whether it lies in a layer too thin to hold any of its edges.
    pub fn straddles(&self) -> bool {
        self.weights.iter().any(|stencil| stencil.straddles)
    }

    /// The number of edges that carry it.
    pub fn edges(&self) -> usize {
        self.weights.iter().map(|stencil| stencil.weights.len()).product()
    }
}

impl Model {
    /// Whether every edge that carries `source` lies in a perfect conductor, or there is none.
    pub fn is_shorted(&self, source: &Source) -> bool {
        let lattice = Field::Electric.lattice(source.direction);
        let [xs, ys, zs] = source.weights.each_ref().map(|stencil| &stencil.weights);
        let shorted =
            |index| self.scene.fill_at(self.grid.position(lattice, index)) == Fill::Perfect;
        xs.iter().all(|x| ys.iter().all(|y| zs.iter().all(|z| shorted([x.0, y.0, z.0]))))
    }

    /// The times at which the first source starts and the last one ends.
    pub fn excitation(&self) -> Interval {
        let delays = self.sources.iter().map(|source| Interval::at(source.delay));
        let delays = delays.reduce(Interval::hull).unwrap_or(Interval::at(0.0));
        Interval::new(delays.low, delays.high + self.pulse.duration())
    }

    /// Every source's injections, scaled so that the largest is 1, and the scale in volts.
    ///
    /// The scaling keeps the fields within single precision for any size of source.
    pub(crate) fn injections(&self) -> (Vec<Injection>, f64) {
        let mut injections = Vec::new();
        for (number, source) in self.sources.iter().enumerate() {
            let Source { direction, moment, weights: [xs, ys, zs], .. } = source;
            let lattice = Field::Electric.lattice(*direction);
            let per_length = |axis: usize, &(index, weight): &(usize, f64)| {
                (index, weight / self.grid.length_factor(lattice, axis, index))
            };
            for (i, x) in xs.weights.iter().map(|entry| per_length(0, entry)) {
                for (j, y) in ys.weights.iter().map(|entry| per_length(1, entry)) {
                    for (k, z) in zs.weights.iter().map(|entry| per_length(2, entry)) {
                        let drive = -VACUUM_IMPEDANCE * moment * x * y * z;
                        let (source, direction) = (number, *direction);
                        injections.push(Injection { source, direction, index: [i, j, k], drive });
                    }
                }
            }
        }
        let scale = injections.iter().map(|i| i.drive.abs()).fold(f64::MIN_POSITIVE, f64::max);
        injections.iter_mut().for_each(|injection| injection.drive /= scale);
        (injections, scale)
    }

    /// The waveform of `source` during the step that follows `steps` earlier ones.
    pub(crate) fn waveform(&self, source: usize, steps: u64) -> f64 {
        self.pulse.value((steps as f64 + 0.5) * self.time_step - self.sources[source].delay)
    }
}
