//! The reflection and transmission of a plane wave.
//!
//! The field in the last empty cell before the first body is split into the grid's own upgoing
//! and downgoing waves. From there the true wavenumber carries them to the reference height, so
//! the grid's dispersion over the empty way does not enter.

use super::{Observer, Phasors, Reading, Site, norm, relative, too_weak};
use crate::case::{Face, PlaneWave};
use crate::error::Checked;
use crate::results::Dataset;
use ndarray::Array2;
use zenneck_mesh::Stencil;
use zenneck_solver::constants::{LIGHT_SPEED, VACUUM_IMPEDANCE};
use zenneck_solver::{Complex, Field, Gather, Model};

/// A transmitted wave fainter than this converges to this level, not to its own.
const FAINTEST: f64 = 1e-6;

#[derive(Debug)]
struct Reflection {
    wave: PlaneWave,
    /// Which of Ex and Ey the side faces let be uniform.
    allowed: [bool; 2],
    /// For each frequency: cos(k dz / 2) of the grid, and exp(-j k d) from the reference to the cell.
    factors: Vec<(f64, Complex)>,
    transmits: bool,
    frequencies: Vec<f64>,
    tolerance: f64,
}

pub(super) fn observer(site: &mut Site, reference: f64, exit: Option<f64>) -> Checked<Observer> {
    let (case, model) = (site.case, &*site.model);
    let Some(wave) = case.sources.only_plane_wave() else {
        return Err(site.fault(
            "needs one plane wave as the only source",
            "remove the others, or use a points monitor",
        ));
    };
    let reaches = || (0..model.scene.bodies().len()).map(|body| model.scene.reach(body));
    let sides =
        case.domain.geometry.lateral_axes().iter().flat_map(|&axis| case.domain.faces[axis]);
    let curved = model.scene.bodies().iter().any(|body| body.shape.is_curved());
    if sides.clone().any(|face| face == Face::Absorber)
        && (curved || !reaches().all(|reach| reach.is_layer()))
    {
        let problem =
            "has no plane wave to measure: objects scatter into the absorbers at the sides";
        return Err(
            site.fault(problem, "make the side faces periodic, or use a points or flux monitor")
        );
    }
    let heights = &model.grid.axes[2];
    let heading = wave.heading();
    let far_end = heights.interior().ends()[1 - wave.entry];
    let fronts = reaches().map(|reach| reach[2].ends()[wave.entry]).chain([far_end]);
    let front = heading * fronts.map(|z| heading * z).fold(f64::INFINITY, f64::min);
    let touched = heights.cell_at(front + heading * 16.0 * model.scene.tolerance());
    let whole = heights.cell(touched).ends()[1 - wave.entry] == front && front == far_end;
    let cell = if whole { touched } else { touched.saturating_add_signed(-heading as isize) };

    let lines = [cell, cell + 1].into_iter().filter(|&line| line < heights.samples());
    // An oblique wave is read in one column, where its E and its H have the same phase along x.
    let mean =
        |field, direction, along_z| mean(model, field, direction, along_z, wave.incidence != 0.0);
    let across = Stencil::new(lines.map(|line| (line, 0.5)).collect());
    let mut gathers = Vec::new();
    for direction in 0..2 {
        gathers.push(mean(Field::Electric, direction, across.clone()));
        gathers.push(mean(Field::Magnetic, 1 - direction, Stencil::new(vec![(cell, 1.0)])));
    }
    if let Some(exit) = exit {
        let interfaces = model.scene.interfaces(2, &model.grid.interior());
        let at_exit = model.grid.stencil(Field::Electric.lattice(0), 2, exit, &interfaces, false);
        gathers.extend((0..2).map(|direction| mean(Field::Electric, direction, at_exit.clone())));
    }
    let (width, dt) = (heights.cell(cell).length(), model.time_step);
    let factors = |&omega: &f64| {
        let sine = wave.incidence.cos() * width / (LIGHT_SPEED * dt) * (0.5 * omega * dt).sin();
        let way = wave.incidence.cos() * heading * (heights.cell(cell).middle() - reference);
        ((1.0 - sine * sine).sqrt(), Complex::cis(-omega / LIGHT_SPEED * way))
    };
    let periodic = sides.clone().all(|face| face == Face::Periodic);
    let reflection = Reflection {
        wave: wave.clone(),
        allowed: [0, 1].map(|direction| periodic || direction == wave.polarization),
        factors: case.omegas().iter().map(factors).collect(),
        transmits: exit.is_some(),
        frequencies: case.frequencies.clone(),
        tolerance: case.run.tolerance,
    };
    Ok(site.observe(gathers, reflection))
}

/// A component averaged over x and y.
fn mean(model: &Model, field: Field, direction: usize, along_z: Stencil, oblique: bool) -> Gather {
    let lateral = |axis: usize| {
        let along = &model.grid.axes[axis];
        vec![if oblique && axis == 0 {
            Stencil::new(vec![(along.cells() / 2, 1.0)])
        } else {
            along.mean(field.lattice(direction).stagger(axis))
        }]
    };
    Gather { field, direction, stencils: [lateral(0), lateral(1), vec![along_z]] }
}

impl Reflection {
    /// The reflected and the transmitted (Ex, Ey) over the incident E, at frequency number `f`.
    fn coefficients(&self, phasors: &Phasors, f: usize) -> [[Complex; 2]; 2] {
        let (values, (cosine, delay)) = (&phasors[f], self.factors[f]);
        // Going up, eta0 Hy = Ex and eta0 Hx = -Ey.
        let split = |direction: usize, way: f64| {
            let sign = way * self.wave.heading() * if direction == 0 { 1.0 } else { -1.0 };
            let impedance = VACUUM_IMPEDANCE
                * self.wave.incidence.cos().powi(if direction == 0 { 1 } else { -1 });
            0.5 * (values[2 * direction] / cosine + sign * impedance * values[2 * direction + 1])
        };
        let incident = split(self.wave.polarization, 1.0) / delay;
        let ratio = |direction: usize, wave: Complex| {
            if self.allowed[direction] { wave / incident } else { Complex::ZERO }
        };
        [
            [0, 1].map(|direction| ratio(direction, split(direction, -1.0) * delay)),
            [0, 1].map(|direction| {
                ratio(direction, values.get(4 + direction).copied().unwrap_or_default())
            }),
        ]
    }
}

impl Reading for Reflection {
    fn datasets(&self, phasors: &Phasors) -> Vec<Dataset> {
        let dataset = |(which, name): (usize, &str)| {
            let value =
                |(f, direction): (usize, usize)| self.coefficients(phasors, f)[which][direction];
            Dataset::complex(name, "1", Array2::from_shape_fn((phasors.len(), 2), value))
        };
        ["reflection", "transmission"]
            .into_iter()
            .enumerate()
            .take(1 + usize::from(self.transmits))
            .map(dataset)
            .collect()
    }

    fn doubt(&self, phasors: &Phasors, noise: &dyn Fn(usize, usize) -> f64) -> Option<String> {
        let value = 4 + self.wave.polarization;
        let weak = |&f: &usize| {
            let size = phasors[f][value].norm();
            size > 0.0 && 0.01 * size < noise(f, value).max(self.tolerance * FAINTEST)
        };
        (0..phasors.len())
            .filter(|_| self.transmits)
            .find(weak)
            .map(|f| too_weak("the transmitted wave", self.frequencies[f]))
    }

    fn change(&self, before: &Phasors, after: &Phasors) -> f64 {
        let at_frequency = |f: usize| {
            let (before, after) = (self.coefficients(before, f), self.coefficients(after, f));
            let difference =
                |which: usize| norm([0, 1].map(|a| before[which][a] - after[which][a]));
            let change = difference(0).max(relative(difference(1), norm(after[1]).max(FAINTEST)));
            // Before the incident wave arrives there is nothing to divide by.
            if change.is_nan() { f64::INFINITY } else { change }
        };
        (0..after.len()).map(at_frequency).fold(0.0, f64::max)
    }
}
