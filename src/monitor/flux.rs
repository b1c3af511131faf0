//! The mean power through a plane or out of a box: Re(E x H*) / 2, by the midpoint rule.

use super::{Observer, Phasors, Reading, Site, relative};
use crate::case::face;
use crate::results::Dataset;
use ndarray::Array1;
use zenneck_mesh::{Axis, Bounds, Interval, Point};
use zenneck_solver::{Complex, Field, Gather};

/// The rounding error of a power, in units of the precision times the apparent power.
const NOISE: f64 = 3.0;

#[derive(Debug)]
struct Flux {
    /// For each face, the outward area of each patch. A frame holds Eb, Hc, Ec, Hb on each in turn.
    areas: Vec<Vec<f64>>,
    units: &'static str,
    /// The smallest real power that can be told from rounding, as a share of the apparent power.
    resolution: f64,
}

/// Sums over the patches.
#[derive(Default)]
struct Power {
    net: f64,
    /// Of the absolute values of the real power.
    gross: f64,
    /// Of the moduli of the complex power.
    apparent: f64,
}

pub(super) fn observer(site: &mut Site, region: &Bounds, normal: Option<usize>) -> Observer {
    let axes = site.case.domain.geometry.axes();
    let faces: Vec<(usize, f64, f64)> = match normal {
        Some(axis) => vec![(axis, region[axis].low, 1.0)],
        None => axes
            .iter()
            .flat_map(|&a| [(a, region[a].low, -1.0), (a, region[a].high, 1.0)])
            .collect(),
    };
    let mut gathers = Vec::new();
    let mut areas = Vec::new();
    let metric = site.model.grid.metric;
    let near = |at: Point| {
        site.monitor
            .spots()
            .iter()
            .any(|face| face.distance(&Bounds::at(at)) > 0.0 && site.is_near(face, at))
    };
    if site.case.sources.doublets.iter().any(|doublet| near(doublet.at)) {
        let fault = site.fault(
            "passes within a few cells of a doublet, where the mesh decides the field",
            "move it away, or refine the mesh",
        );
        site.warnings.push(fault);
    }
    for (axis, at, outward) in faces {
        let face = face(region, axis, at);
        let (b, c) = ((axis + 1) % 3, (axis + 2) % 3);
        let [(xs, dx), (ys, dy), (zs, dz)] = [0, 1, 2].map(|a| {
            let (middles, mut widths) = patches(&site.model.grid.axes[a], face[a]);
            widths
                .iter_mut()
                .zip(&middles)
                .for_each(|(width, &x)| *width *= metric.factor(b, a, x) * metric.factor(c, a, x));
            (middles, widths)
        });
        for (field, direction) in
            [(Field::Electric, b), (Field::Magnetic, c), (Field::Electric, c), (Field::Magnetic, b)]
        {
            gathers.push(Gather::at(site.model, field, direction, [&xs, &ys, &zs]));
        }
        let strips = dx.iter().flat_map(|x| dy.iter().map(move |y| outward * x * y));
        areas.push(strips.flat_map(|strip| dz.iter().map(move |z| strip * z)).collect());
    }
    let units = ["W/m^2", "W/m", "W"][site.case.domain.geometry.dimensions() - 1];
    site.observe(gathers, Flux { areas, units, resolution: NOISE * site.precision.epsilon() })
}

/// The middles and the widths of the cells' parts within `range`; a point counts as one metre.
fn patches(axis: &Axis, range: Interval) -> (Vec<f64>, Vec<f64>) {
    if range.length() == 0.0 {
        return (vec![range.low], vec![1.0]);
    }
    let parts = (axis.cell_at(range.low)..=axis.cell_at(range.high))
        .map(|cell| axis.cell(cell).intersect(range));
    parts.filter(|part| part.length() > 0.0).map(|part| (part.middle(), part.length())).unzip()
}

impl Flux {
    fn power(&self, mut phasors: &[Complex]) -> Power {
        let mut power = Power::default();
        for areas in &self.areas {
            let (own, rest) = phasors.split_at(4 * areas.len());
            phasors = rest;
            for (patch, area) in areas.iter().enumerate() {
                let [e_b, h_c, e_c, h_b] =
                    [0, 1, 2, 3].map(|gather| own[gather * areas.len() + patch]);
                let flow = 0.5 * area * (e_b * h_c.conj() - e_c * h_b.conj());
                power.net += flow.re;
                power.gross += flow.re.abs();
                power.apparent += flow.norm();
            }
        }
        power
    }
}

impl Reading for Flux {
    fn datasets(&self, phasors: &Phasors) -> Vec<Dataset> {
        vec![Dataset::real(
            "power",
            self.units,
            Array1::from_iter(phasors.iter().map(|p| self.power(p).net)),
        )]
    }

    fn change(&self, before: &Phasors, after: &Phasors) -> f64 {
        let at_frequency = |(before, after): (&Vec<Complex>, &Vec<Complex>)| {
            let (before, after) = (self.power(before), self.power(after));
            let beyond_noise = (before.net - after.net).abs() - self.resolution * after.apparent;
            // The net power of a standing wave is zero at first as well as at last.
            let standing = relative((before.apparent - after.apparent).abs(), after.apparent);
            relative(beyond_noise.max(0.0), after.gross.max(1e-6 * after.apparent)).max(standing)
        };
        before.iter().zip(after).map(at_frequency).fold(0.0, f64::max)
    }

    fn doubt(&self, phasors: &Phasors, _: &dyn Fn(usize, usize) -> f64) -> Option<String> {
        let swamped = |power: Power| power.gross < 100.0 * self.resolution * power.apparent;
        phasors.iter().map(|phasors| self.power(phasors)).any(swamped).then(|| {
            "the real power is so small beside the reactive power that rounding may be over 1 % of it; \
             move the monitor away from the source, or set run.precision = \"double\""
                .into()
        })
    }
}
