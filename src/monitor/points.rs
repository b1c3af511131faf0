//! E and H at chosen points.

use super::{Observer, Phasors, Reading, Series, Site, field_names, norm, relative};
use crate::case::Geometry;
use crate::error::Checked;
use crate::results::{Dataset, Stream};
use ndarray::{Array2, Array3};
use zenneck_mesh::{Bounds, Fill, Point};
use zenneck_solver::constants::VACUUM_IMPEDANCE;
use zenneck_solver::{Complex, Field, Gather};

/// Slopes come from phasors this fraction below and above each frequency.
pub(crate) const SLOPE_STEP: f64 = 1e-5;
/// A field this far below the monitor's strongest converges to that level, not to its own.
const FAINTEST: f64 = 1e-5;
/// Likewise E or eta0 H that is this far below the other.
const WEAKER_FIELD: f64 = 0.03;
/// Nearer to a doublet than this many cells, its field is wrong by ten per cent or more.
const NEAR_CELLS: f64 = 5.0;
/// The order of the fields in a frame; each has three components at every point.
const FIELDS: [Field; 2] = [Field::Electric, Field::Magnetic];

#[derive(Debug)]
struct Points {
    geometry: Geometry,
    at: Vec<Point>,
    frequencies: usize,
}

pub(super) fn observer(
    site: &mut Site,
    at: &[Point],
    series: bool,
    slopes: bool,
) -> Checked<Observer> {
    let geometry = site.case.domain.geometry;
    let mut gathers = Vec::with_capacity(6 * at.len());
    for field in FIELDS {
        for point in at {
            let coordinates = point.each_ref().map(std::slice::from_ref);
            gathers.extend(
                (0..3).map(|direction| Gather::at(site.model, field, direction, coordinates)),
            );
        }
    }
    warn(site, at, &gathers);
    let probe = site.add_probe(gathers, site.sampling(series));
    let mut omegas = site.case.omegas();
    for factor in [1.0 - SLOPE_STEP, 1.0 + SLOPE_STEP].into_iter().filter(|_| slopes) {
        omegas.extend(site.case.omegas().iter().map(|omega| omega * factor));
    }
    let stream = |(slot, field): (usize, Field)| Stream {
        field,
        start: slot * 3 * at.len(),
        shape: vec![at.len()],
        components_last: true,
        compress: false,
    };
    let series = series
        .then(|| Series { probe, streams: FIELDS.into_iter().enumerate().map(stream).collect() });
    let points = Points { geometry, at: at.to_vec(), frequencies: site.case.frequencies.len() };
    Ok(Observer { spectrum: Some((probe, omegas)), series, ..site.idle(points) })
}

fn warn(site: &mut Site, at: &[Point], gathers: &[Gather]) {
    let (case, model) = (site.case, &*site.model);
    let geometry = case.domain.geometry;
    let too_near = |point: &&Point| {
        case.sources.doublets.iter().any(|doublet| {
            let cell = model
                .grid
                .live_axes()
                .map(|axis| model.grid.axes[axis].spacing_at(doublet.at[axis]));
            let reach = NEAR_CELLS * if geometry == Geometry::Line { 0.4 } else { 1.0 };
            Bounds::at(**point).distance(&Bounds::at(doublet.at)) < reach * cell.fold(0.0, f64::max)
        })
    };
    let straddling =
        gathers.iter().position(Gather::straddles).map(|gather| &at[gather / 3 % at.len()]);
    let buried = at.iter().find(|&&point| model.scene.is_buried_in(Fill::Perfect, point));
    let doubts = [
        (
            at.iter().find(too_near),
            "within a few cells of a doublet, where the mesh decides the field",
            "move it away, or refine the mesh",
        ),
        (
            straddling,
            "in a layer thinner than a cell, where the field is a blend",
            "refine the mesh",
        ),
        (buried, "inside a perfect conductor, where there is no field", "move it out"),
    ];
    for (point, problem, remedy) in doubts {
        if let Some(&point) = point {
            let fault =
                site.fault(format!("has a point at {} {problem}", geometry.show(point)), remedy);
            site.warnings.push(fault);
        }
    }
}

impl Points {
    /// E and eta0 H at one point.
    fn vector(&self, phasors: &[Complex], point: usize) -> [Complex; 6] {
        let (e, h) = phasors.split_at(3 * self.at.len());
        std::array::from_fn(|i| {
            if i < 3 { e[3 * point + i] } else { VACUUM_IMPEDANCE * h[3 * point + i - 3] }
        })
    }
}

impl Reading for Points {
    fn layout(&self) -> Vec<Dataset> {
        let axes = self.geometry.axes();
        let positions = Array2::from_shape_fn((self.at.len(), axes.len()), |(point, a)| {
            self.at[point][axes[a]]
        });
        vec![Dataset::real("position", "m", positions)]
    }

    fn datasets(&self, phasors: &Phasors) -> Vec<Dataset> {
        let points = self.at.len();
        let mut datasets = Vec::new();
        for (slot, field) in FIELDS.into_iter().enumerate() {
            let block = |first: usize| {
                let value = |(f, point, a): (usize, usize, usize)| {
                    phasors[first + f][3 * (slot * points + point) + a]
                };
                Array3::from_shape_fn((self.frequencies, points, 3), value)
            };
            let (name, units) = field_names(field);
            datasets.push(Dataset::complex(name, units, block(0)));
            if phasors.len() > self.frequencies {
                datasets.push(
                    Dataset::complex(&format!("{name}_below"), units, block(self.frequencies))
                        .unsaved(),
                );
                datasets.push(
                    Dataset::complex(&format!("{name}_above"), units, block(2 * self.frequencies))
                        .unsaved(),
                );
            }
        }
        datasets
    }

    fn change(&self, before: &Phasors, after: &Phasors) -> f64 {
        let at_frequency = |(before, after): (&Vec<Complex>, &Vec<Complex>)| {
            let size = |point| norm(self.vector(after, point));
            let floor = FAINTEST * (0..self.at.len()).map(size).fold(0.0, f64::max);
            let at_point = |point| {
                let (before, after) = (self.vector(before, point), self.vector(after, point));
                let of_field = |first: usize| {
                    let scale =
                        norm((first..first + 3).map(|i| after[i])).max(WEAKER_FIELD * size(point));
                    relative(
                        norm((first..first + 3).map(|i| after[i] - before[i])),
                        scale.max(floor),
                    )
                };
                of_field(0).max(of_field(3))
            };
            (0..self.at.len()).map(at_point).fold(0.0, f64::max)
        };
        before.iter().zip(after).map(at_frequency).fold(0.0, f64::max)
    }
}
