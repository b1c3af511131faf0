//! Checks of a plane wave in an unmagnetized plasma.

use super::subject::{Observed, Subject, require};
use super::{Comparison, Row, Unmet};
use crate::case::{MonitorKind, PlaneWave};
use crate::monitor::SLOPE_STEP;
use std::f64::consts::{PI, TAU};
use zenneck_formulas::plasma::Plasma;
use zenneck_formulas::{Complex, J, wave};
use zenneck_mesh::Interval;

/// Errors in a permittivity smaller than this, as near cutoff, count against this instead.
const PERMITTIVITY_FLOOR: f64 = 0.1;

/// A plane wave on a layer of plasma.
struct Layer {
    wave: PlaneWave,
    plasma: Plasma,
    heights: Interval,
}

/// Points in a half-space of plasma, through which one wave runs.
struct Ruler {
    polarization: usize,
    /// Each point's number and depth, the shallowest first.
    depths: Vec<(usize, f64)>,
}

impl Layer {
    fn of(subject: &Subject) -> Result<Self, Unmet> {
        let (wave, (material, heights)) = (subject.plane_wave()?, subject.only_layer()?);
        let plain = (material.permittivity, material.permeability, material.conductivity)
            == (1.0, 1.0, 0.0);
        require(
            plain && material.electron_density > 0.0,
            "a material with only `electron_density` and `collisions`",
        )?;
        Ok(Self { wave, plasma: material.plasma(), heights })
    }

    /// The height of the face that the wave meets.
    fn front(&self) -> f64 {
        self.heights.ends()[self.wave.entry]
    }

    fn require_half_space(&self) -> Result<(), Unmet> {
        require(
            self.heights.length().is_infinite(),
            "a plasma that reaches the far end of the domain",
        )
    }

    /// exp(-j k d) over the way from `height` to the front.
    fn delay_from(&self, height: f64, frequency: f64) -> Complex {
        Complex::cis(-wave::wavenumber(frequency) * self.wave.heading() * (self.front() - height))
    }

    fn ruler(&self, subject: &Subject) -> Result<Ruler, Unmet> {
        self.require_half_space()?;
        let points = subject.points()?;
        require(
            points.iter().all(|point| self.heights.contains(point[2])),
            "every point inside the plasma",
        )?;
        let mut depths: Vec<(usize, f64)> =
            points.iter().map(|point| (point[2] - self.front()).abs()).enumerate().collect();
        depths.sort_by(|a, b| a.1.total_cmp(&b.1));
        require(depths[depths.len() - 1].1 > depths[0].1, "points at two depths at least")?;
        let widest = depths.windows(2).map(|pair| pair[1].1 - pair[0].1).fold(0.0, f64::max);
        let turns = |&frequency: &f64| {
            wave::wavenumber(frequency)
                * wave::index(self.plasma.permittivity(frequency)).re
                * widest
        };
        require(
            subject.case.frequencies.iter().all(|f| turns(f) < 0.9 * PI),
            "points less than 0.45 wavelengths apart, to count the phase",
        )?;
        Ok(Ruler { polarization: self.wave.polarization, depths })
    }
}

impl Ruler {
    /// The wavenumber from the shallowest point to the deepest, in the dataset `name`.
    fn wavenumber(&self, observed: &Observed, name: &str) -> Complex {
        let field = |point: usize| observed.get(name, &[point, self.polarization]);
        let logarithm: Complex =
            self.depths.windows(2).map(|pair| (field(pair[1].0) / field(pair[0].0)).ln()).sum();
        J * logarithm / (self.depths[self.depths.len() - 1].1 - self.depths[0].1)
    }
}

fn require_band(subject: &Subject, plasma: Plasma, above_cutoff: bool) -> Result<(), Unmet> {
    require(plasma.collisions == 0.0, "a plasma without collisions")?;
    let critical = plasma.critical_frequency();
    let fits =
        subject.case.frequencies.iter().all(|&frequency| (frequency > critical) == above_cutoff);
    let side = if above_cutoff { "above" } else { "below" };
    require(
        fits,
        &format!(
            "every frequency {side} the plasma frequency, {}",
            crate::quantity::FREQUENCY.show(critical)
        ),
    )
}

pub(super) fn permittivity(subject: &Subject) -> Result<Comparison, Unmet> {
    let layer = Layer::of(subject)?;
    let ruler = layer.ruler(subject)?;
    let compare = move |observed: &Observed| {
        let index = ruler.wavenumber(observed, "E") / wave::wavenumber(observed.frequency);
        vec![
            Row::new("eps", index * index, layer.plasma.permittivity(observed.frequency))
                .above(PERMITTIVITY_FLOOR),
        ]
    };
    Ok(Comparison {
        quantity: "relative permittivity",
        units: "1",
        complex: true,
        compare: Box::new(compare),
    })
}

pub(super) fn velocities(subject: &Subject) -> Result<Comparison, Unmet> {
    let layer = Layer::of(subject)?;
    let (ruler, plasma) = (layer.ruler(subject)?, layer.plasma);
    require_band(subject, plasma, true)?;
    let compare = move |observed: &Observed| {
        let omega = TAU * observed.frequency;
        let [below, at, above] =
            ["E_below", "E", "E_above"].map(|name| ruler.wavenumber(observed, name).re);
        vec![
            Row::new("phase velocity", omega / at, plasma.phase_velocity(observed.frequency)),
            Row::new(
                "group velocity",
                2.0 * SLOPE_STEP * omega / (above - below),
                plasma.group_velocity(observed.frequency),
            ),
        ]
    };
    Ok(Comparison {
        quantity: "velocity",
        units: "m/s",
        complex: false,
        compare: Box::new(compare),
    })
}

pub(super) fn evanescence(subject: &Subject) -> Result<Comparison, Unmet> {
    let layer = Layer::of(subject)?;
    layer.require_half_space()?;
    require_band(subject, layer.plasma, false)?;
    if let &MonitorKind::Reflection { reference, .. } = subject.monitor {
        let compare = move |observed: &Observed| {
            let exact = layer.plasma.boundary_reflection(observed.frequency)
                * layer.delay_from(reference, observed.frequency).powu(2);
            vec![Row::new("r", observed.get("reflection", &[layer.wave.polarization]), exact)]
        };
        return Ok(Comparison {
            quantity: "reflection coefficient",
            units: "1",
            complex: true,
            compare: Box::new(compare),
        });
    }
    let ruler = layer.ruler(subject)?;
    let compare = move |observed: &Observed| {
        vec![Row::new(
            "depth",
            -1.0 / ruler.wavenumber(observed, "E").im,
            layer.plasma.penetration_depth(observed.frequency),
        )]
    };
    Ok(Comparison {
        quantity: "depth of penetration",
        units: "m",
        complex: false,
        compare: Box::new(compare),
    })
}

/// The simulated and the exact rate at which power decays.
type Rates = Box<dyn Fn(&Observed) -> [f64; 2] + Send + Sync>;

/// The run is judged by the exact rate; nu X / c stands beside it.
pub(super) fn absorption(subject: &Subject) -> Result<Comparison, Unmet> {
    let layer = Layer::of(subject)?;
    let plasma = layer.plasma;
    require(plasma.collisions > 0.0, "a plasma with collisions")?;
    let rates: Rates = match *subject.monitor {
        MonitorKind::Reflection { exit, .. } => {
            let (back, thickness) =
                (layer.heights.ends()[1 - layer.wave.entry], layer.heights.length());
            let behind = exit.is_some_and(|exit| layer.wave.heading() * (exit - back) >= 0.0);
            require(behind, "a slab with the monitor's `exit` behind it, or a points monitor")?;
            Box::new(move |observed| {
                let exact = wave::slab_transmission(
                    plasma.permittivity(observed.frequency),
                    thickness,
                    observed.frequency,
                );
                [observed.get("transmission", &[layer.wave.polarization]), exact]
                    .map(|t| -t.norm_sqr().ln() / thickness)
            })
        }
        _ => {
            let ruler = layer.ruler(subject)?;
            Box::new(move |observed| {
                [-2.0 * ruler.wavenumber(observed, "E").im, plasma.absorption(observed.frequency)]
            })
        }
    };
    let compare = move |observed: &Observed| {
        let [simulated, exact] = rates(observed);
        vec![Row {
            approximate: Some(plasma.weak_absorption(observed.frequency).into()),
            ..Row::new("rate", simulated, exact)
        }]
    };
    Ok(Comparison {
        quantity: "decay of power",
        units: "1/m",
        complex: false,
        compare: Box::new(compare),
    })
}
