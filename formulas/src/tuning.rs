//! The resonance of a wire antenna, taken as an open line or as a series circuit.

use crate::constants::{C, ETA0};
use crate::line::Line;
use crate::numeric::bisect;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The factor by which its end lengthens a wire's resonant wave, roughly.
pub const END_EFFECT: f64 = 1.05;

/// `antenna-resonance` of a grounded wire: f = (2 n + 1) / (4 l sqrt(L C)), from n = 0.
pub fn grounded_resonance(wire: &Line, length: f64, overtone: usize) -> f64 {
    wire.quarter_wave_frequency(length, 2 * overtone + 1)
}

/// `antenna-resonance` of a free wire: f = (n + 1) / (2 l sqrt(L C)), from n = 0.
pub fn free_resonance(wire: &Line, length: f64, overtone: usize) -> f64 {
    wire.quarter_wave_frequency(length, 2 * overtone + 2)
}

/// `antenna-resonance`: the fundamental of a grounded wire with its end effect, lambda = 4.2 l.
pub fn practical_resonance(length: f64) -> f64 {
    C / (4.0 * END_EFFECT * length)
}

/// `antenna-equivalent-circuit`, the line model: the fundamental of a grounded wire with a coil L0
/// at its base, which is the lowest root of w L0 = Rc cot(alpha l).
pub fn loaded_resonance(wire: &Line, length: f64, coil: f64) -> f64 {
    let unloaded = grounded_resonance(wire, length, 0);
    let reactance = |frequency: f64| {
        TAU * frequency * coil - wire.surge_resistance() / (FRAC_PI_2 * frequency / unloaded).tan()
    };
    bisect(reactance, 0.0, unloaded)
}

/// The frequency between `low` and `high` at which a `reactance` rises through zero, if it does.
///
/// False position with the Illinois rule needs few values, each of which may be costly.
pub fn reactance_zero(reactance: impl Fn(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    let mut ends = [low, high].map(|frequency| (frequency, reactance(frequency)));
    if !(ends[0].1 < 0.0 && ends[1].1 > 0.0) {
        return None;
    }
    for _ in 0..60 {
        let [(old, at_old), (last, at_last)] = ends;
        let next = last - at_last * (last - old) / (at_last - at_old);
        if (next / last - 1.0).abs() < 1e-7 {
            return Some(next);
        }
        let at_next = reactance(next);
        let kept = if at_next * at_last < 0.0 { ends[1] } else { (old, at_old / 2.0) };
        ends = [kept, (next, at_next)];
    }
    None
}

/// A vertical wire on a conductor as a line, with the static capacitance of a short one:
/// Rc = (eta0 / 2 pi) (ln(h / a) - 1).
pub fn vertical_wire(height: f64, radius: f64) -> Line {
    Line::in_vacuum(ETA0 / TAU * ((height / radius).ln() - 1.0))
}

/// `antenna-equivalent-circuit`: what a grounded wire presents at its base, over a narrow band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circuit {
    /// Lp, H.
    pub inductance: f64,
    /// Cp, F.
    pub capacitance: f64,
}

impl Circuit {
    /// A wire much shorter than the wave: Lp = L l / 3 and Cp = C l.
    pub fn of_short_wire(wire: &Line, length: f64) -> Self {
        Self { inductance: wire.inductance * length / 3.0, capacitance: wire.capacitance * length }
    }

    /// From the resonances with two base coils: 1 / w^2 = (Lp + L0) Cp for each.
    pub fn from_resonances(coils: [f64; 2], frequencies: [f64; 2]) -> Self {
        let products = frequencies.map(|frequency| (TAU * frequency).powi(-2));
        let capacitance = (products[1] - products[0]) / (coils[1] - coils[0]);
        Self { inductance: products[0] / capacitance - coils[0], capacitance }
    }

    /// From the reactances at two frequencies: w X = w^2 Lp - 1 / Cp for each.
    pub fn from_reactances(frequencies: [f64; 2], reactances: [f64; 2]) -> Self {
        let [a, b] = frequencies.map(|frequency| TAU * frequency);
        let inductance = (b * reactances[1] - a * reactances[0]) / (b * b - a * a);
        Self { inductance, capacitance: 1.0 / (a * (a * inductance - reactances[0])) }
    }

    /// With a capacitor C0 in series, which adds 1 / C0 to 1 / Cp.
    pub fn with_capacitor(self, series: f64) -> Self {
        Self { capacitance: 1.0 / (1.0 / self.capacitance + 1.0 / series), ..self }
    }

    /// X = w Lp - 1 / (w Cp).
    pub fn reactance(&self, frequency: f64) -> f64 {
        TAU * frequency * self.inductance - 1.0 / (TAU * frequency * self.capacitance)
    }

    /// Thomson's formula, with a base coil L0: f = 1 / (2 pi sqrt((Lp + L0) Cp)).
    pub fn resonance(&self, coil: f64) -> f64 {
        1.0 / (TAU * ((self.inductance + coil) * self.capacitance).sqrt())
    }
}
