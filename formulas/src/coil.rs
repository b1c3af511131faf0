//! Coils near their own resonance.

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
