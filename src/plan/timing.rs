//! How long a run must last, in steps.

use super::setting::Setting;
use crate::case::{Face, MOST_STEPS, Resolution};
use crate::error::{Checked, Fault};
use crate::quantity::{TIME, digits};
use std::f64::consts::TAU;
use zenneck_mesh::Bounds;
use zenneck_solver::constants::LIGHT_SPEED;
use zenneck_solver::{Model, Pulse};

/// A wave that has decayed by this many nepers no longer counts.
const LOST_NEPERS: f64 = 12.0;
/// The largest group index that is waited for; it has no bound at a cutoff.
const SLOWEST_GROUP: f64 = 30.0;

/// A small domain gets a pulse whose wavelength is this many diagonals.
const SMALL_DOMAIN: f64 = 30.0;
/// But its carrier is at most this many times the lowest frequency.
const MOST_HASTE: f64 = 100.0;

/// A pulse on the middle of the band; a shorter one if the domain is tiny, since it answers sooner.
pub(super) fn pulse(setting: &Setting) -> Pulse {
    let band = setting.case.band();
    let crossing = setting.diagonal(setting.scene.region()) / LIGHT_SPEED + slowing(setting);
    let hasty = (TAU / (SMALL_DOMAIN * crossing)).min(MOST_HASTE * band.low);
    // Radiated power needs the long waves themselves, and a grid in 1d costs nothing.
    let hurries = !setting.measures_power() && setting.case.domain.geometry.axes().len() > 1;
    Pulse::new(band.middle().max(if hurries { hasty } else { 0.0 }))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    /// When the last source has ended.
    pub pulse_end: u64,
    /// When its end can have reached every monitor.
    pub arrival: u64,
    /// The longest silence that an echo or a slow wave could follow.
    pub echo: u64,
    /// A period of the pulse's carrier.
    pub period: u64,
    /// When a run that has not converged gives up.
    pub limit: u64,
}

impl Timing {
    pub(super) fn new(setting: &Setting, model: &Model) -> Checked<Self> {
        let case = setting.case;
        let steps = |seconds: f64| (seconds / model.time_step).ceil();
        let crossing = setting.diagonal(model.grid.interior()) / LIGHT_SPEED;
        let doublets = case.sources.doublets.iter().map(|doublet| Bounds::at(doublet.at));
        let monitors = case.monitors.iter().filter_map(|monitor| monitor.extent());
        let direct = match doublets.chain(monitors).reduce(|a, b| a.hull(&b)) {
            Some(hull) if case.sources.only_doublets() => setting.diagonal(hull) / LIGHT_SPEED,
            _ => crossing,
        };
        let axes = case.domain.geometry.axes();
        // The axis and the ground send nothing back that is not on its way at once.
        let echoes = |(axis, side): &(usize, usize)| match case.domain.faces[*axis][*side] {
            Face::Absorber | Face::Surface => false,
            Face::Axis => {
                *side == 1 || case.sources.doublets.iter().any(|doublet| doublet.at[0] > 0.0)
            }
            _ => (*axis, *side) != (2, 0) || case.ground.is_none(),
        };
        let walls = axes.iter().flat_map(|&axis| [(axis, 0), (axis, 1)]).filter(echoes).count();
        let only_ground = walls + case.objects.len() + setting.irregularities().len() == 0;
        // A pulse runs to and fro on wires and lines, which need not be straight.
        let lines = case.circuit.lines.iter().map(|line| line.length / line.speed());
        let longest_wire = case.circuit.wires.iter().map(|wire| wire.length()).fold(0.0, f64::max);
        let guided = lines.sum::<f64>() + longest_wire / LIGHT_SPEED;
        let reflectors =
            usize::from(!only_ground || case.ground.is_some() || case.ionosphere.is_some());
        // Between level layers no hop is later than the one before by more than the way up and down.
        // Under an open sky there is one hop, from the highest doublet.
        let heights = model.grid.axes[2].interior();
        let open = case.ionosphere.is_none() && case.sources.only_doublets();
        let highest = case.sources.doublets.iter().map(|doublet| doublet.at[2]).reduce(f64::max);
        let top = highest.filter(|_| open).map_or(heights.high, |highest| highest.max(0.0));
        let detour =
            if only_ground { 2.0 * (top - heights.low) / LIGHT_SPEED } else { 2.0 * crossing };
        let echo = steps(if reflectors == 0 { 0.0 } else { detour + 2.0 * slowing(setting) })
            + steps(2.0 * guided);

        let pulse_end = steps(model.excitation().high);
        let arrival = pulse_end + steps(direct.max(guided));
        if case.run.steps.is_none() && arrival > 0.1 * MOST_STEPS as f64 {
            let message = format!(
                "the pulse alone would take {} steps of {}, and a run may take {MOST_STEPS:e} in all",
                digits(arrival),
                TIME.show(model.time_step)
            );
            return Err(Fault::new(&case.frequency_span, message, remedy_for_tiny_steps(setting)));
        }
        if let Some(window) = model.window {
            let farthest = case
                .monitors
                .iter()
                .filter_map(|monitor| monitor.extent())
                .map(|extent| extent[0].high)
                .fold(window.start, f64::max);
            let end = steps(window.leaves(farthest)).min(MOST_STEPS as f64) as u64;
            return Ok(Self {
                pulse_end: pulse_end as u64,
                arrival: end,
                echo: 0,
                period: steps(TAU / model.pulse.carrier()) as u64,
                limit: end,
            });
        }
        // Small grids are cheap enough to wait out a sharp resonance.
        let patience =
            (if model.implicit { 1e8 } else { 1e10 } / model.grid.cells() as f64).min(3e6);
        let default_limit =
            (100.0 * (arrival + echo)).max(steps(20.0 * TAU / case.band().low)).max(patience);
        Ok(Self {
            pulse_end: pulse_end as u64,
            arrival: arrival as u64,
            echo: echo as u64,
            period: steps(TAU / model.pulse.carrier()) as u64,
            limit: case
                .run
                .steps
                .or(case.run.max_steps)
                .unwrap_or((default_limit as u64).min(MOST_STEPS)),
        })
    }

    /// The length of the stage that starts at `step`.
    pub fn stage(&self, step: u64) -> u64 {
        self.period.max(step / 32).max(step.saturating_sub(self.arrival) / 4)
    }

    /// The steps that a run takes if nothing rings.
    pub fn likely(&self) -> u64 {
        let first = self.arrival.saturating_add(self.stage(self.arrival));
        first.saturating_add(2 * self.stage(first))
    }
}

fn remedy_for_tiny_steps(setting: &Setting) -> String {
    let finest = setting
        .penetrable()
        .min_by(|a, b| setting.wavelength_in(a.1).total_cmp(&setting.wavelength_in(b.1)));
    let automatic = matches!(setting.case.domain.resolution, Resolution::CellsPerWavelength(_));
    let dense =
        |medium| setting.wavelength_in(medium) < 1e-3 * setting.wavelength_in(&setting.media[0]);
    let Some((body, _)) = finest.filter(|entry| automatic && dense(entry.1)) else {
        return "the smallest cell is tiny beside the wavelength: check the units, or leave out details".into();
    };
    let name = setting.case.materials.name(setting.scene.bodies()[body].fill);
    format!(
        "the mesh resolves the skin depth of `{name}`; make it \"perfect\", or use 1d, 2d or axisymmetric"
    )
}

/// The seconds that the bodies can add to one crossing.
fn slowing(setting: &Setting) -> f64 {
    let widest = setting.diagonal(setting.scene.region());
    let at = |&omega: &f64| {
        let delays = setting.penetrable().map(|(body, medium)| {
            let k = medium.wavenumber(omega);
            let slowness = (medium.wavenumber(1.001 * omega) - k).re / (0.001 * omega);
            let excess = (slowness * LIGHT_SPEED)
                .clamp(1.0, SLOWEST_GROUP.max(LIGHT_SPEED / medium.front_speed()))
                - 1.0;
            (excess, setting.diagonal(setting.extent(body)).min(LOST_NEPERS / k.im.abs()))
        });
        let (worst, sum) = delays.fold((0.0_f64, 0.0), |(worst, sum), (excess, path)| {
            (worst.max(excess), sum + excess * path)
        });
        (worst * widest).min(sum) / LIGHT_SPEED
    };
    setting.omegas.iter().map(at).fold(0.0, f64::max)
        + setting.air.as_ref().map_or(0.0, |air| air.1.delay)
}
