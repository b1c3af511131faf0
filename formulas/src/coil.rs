//! Coils near their own resonance, and rules for their resistance.

use crate::Complex;
use crate::constants::C;
use crate::line::{Line, State};
use std::f64::consts::TAU;

/// A coil, as an inductance with a capacitance across it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coil {
    /// L, H.
    pub inductance: f64,
    /// Its own capacitance C0, F.
    pub capacitance: f64,
}

impl Coil {
    /// `coil-self-capacitance`, Thomson's formula: lambda = 2 pi c sqrt(L (C + C0)), tuned by C.
    pub fn wavelength(&self, tuning: f64) -> f64 {
        TAU * C * (self.inductance * (tuning + self.capacitance)).sqrt()
    }
}

/// `coil-self-capacitance`: a winding as a lossless line, at x from the middle of its wire, where
/// it carries 1 A. I = cos(alpha x) and V = -j Rc sin(alpha x).
pub fn distribution(winding: &Line, x: f64, frequency: f64) -> State {
    let (sine, cosine) = (TAU * frequency * x / winding.velocity()).sin_cos();
    State { voltage: Complex::new(0.0, -winding.surge_resistance() * sine), current: cosine.into() }
}

/// `coil-resistance-near-resonance`: the resistance at mid-wire over that for a uniform current,
/// (1 + sin(2 a) / (2 a)) / 2, with a the phase length of half the wire.
pub fn resistance_ratio(angle: f64) -> f64 {
    if angle == 0.0 { 1.0 } else { 0.5 + (2.0 * angle).sin() / (4.0 * angle) }
}

/// `coil-decrement`: R = 2 D f L, with the logarithmic decrement D = pi / Q.
pub fn decrement_resistance(decrement: f64, inductance: f64, frequency: f64) -> f64 {
    2.0 * decrement * frequency * inductance
}

/// `coil-decrement`: L = 0.043e-6 lambda^1.4 and C = 6.6e-12 lambda^0.6, usual in a 1930s receiver.
pub fn usual_circuit(wavelength: f64) -> [f64; 2] {
    [0.043e-6 * wavelength.powf(1.4), 6.6e-12 * wavelength.powf(0.6)]
}

/// `shunt-series-resistance`: Rp across C acts as 1 / ((w C)^2 Rp) in series, if w C Rp >> 1.
pub fn series_resistance(shunt: f64, capacitance: f64, frequency: f64) -> f64 {
    1.0 / ((TAU * frequency * capacitance).powi(2) * shunt)
}

/// `shunt-series-resistance`, exact: Rp / (1 + (w C Rp)^2).
pub fn exact_series_resistance(shunt: f64, capacitance: f64, frequency: f64) -> f64 {
    shunt / (1.0 + (TAU * frequency * capacitance * shunt).powi(2))
}
