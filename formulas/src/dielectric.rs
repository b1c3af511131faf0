//! Losses in insulators and capacitors.

use crate::Complex;
use crate::constants::{C, EPS0};
use std::f64::consts::{PI, TAU};

/// An insulator at one frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dielectric {
    /// Relative; the real part.
    pub permittivity: f64,
    /// tan(delta).
    pub loss_tangent: f64,
}

impl Dielectric {
    /// eps = eps_r (1 - j tan(delta)).
    pub fn complex_permittivity(&self) -> Complex {
        self.permittivity * Complex::new(1.0, -self.loss_tangent)
    }

    /// `dielectric-loss`: B = pi eps0 eps_r tan(delta), in F/m.
    pub fn loss_coefficient(&self) -> f64 {
        PI * EPS0 * self.permittivity * self.loss_tangent
    }

    /// `dielectric-loss`: p = B f E^2, in W/m^3.
    pub fn loss(&self, field: f64, frequency: f64) -> f64 {
        self.loss_coefficient() * frequency * field * field
    }

    /// The conductivity that loses as much, w eps0 eps_r tan(delta).
    pub fn equivalent_conductivity(&self, frequency: f64) -> f64 {
        2.0 * self.loss_coefficient() * frequency
    }

    /// `dielectric-conduction-ratio`: the dielectric loss over the Joule loss.
    pub fn conduction_ratio(&self, conductivity: f64, frequency: f64) -> f64 {
        self.equivalent_conductivity(frequency) / conductivity
    }

    /// `capacitor-loss`: between plates, without fringes, C = eps0 eps_r S / d.
    pub fn capacitance(&self, area: f64, gap: f64) -> f64 {
        EPS0 * self.permittivity * area / gap
    }
}

/// `capacitor-loss`: P = pi f C V^2 tan(delta).
pub fn capacitor_loss(capacitance: f64, loss_tangent: f64, voltage: f64, frequency: f64) -> f64 {
    PI * frequency * capacitance * voltage * voltage * loss_tangent
}

/// `capacitor-equivalent-resistance`: insulators of capacitance Cd, in an air capacitor that tunes
/// L, add R = w^3 L^2 Cd tan(delta).
pub fn insulator_resistance(
    insulators: f64,
    loss_tangent: f64,
    inductance: f64,
    frequency: f64,
) -> f64 {
    (TAU * frequency).powi(3) * inductance * inductance * insulators * loss_tangent
}

/// `capacitor-equivalent-resistance` from a measured A: R = A L\[mH\]^2 / lambda\[km\]^3.
pub fn rated_resistance(rating: f64, inductance: f64, frequency: f64) -> f64 {
    rating * (inductance * 1e3).powi(2) / (C / frequency / 1e3).powi(3)
}
