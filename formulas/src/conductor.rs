//! The skin effect in a round wire.

use crate::constants::MU0;
use crate::{Complex, J};
use std::f64::consts::{PI, TAU};

/// Above this |u|, three terms of the asymptotic series of I0(u) / I1(u) are exact to rounding.
const THICK: f64 = 1e6;

/// A straight, round, solid wire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wire {
    /// m.
    pub radius: f64,
    /// S/m.
    pub conductivity: f64,
    /// Relative.
    pub permeability: f64,
}

impl Wire {
    /// Rdc = 1 / (pi a^2 sigma), in ohm/m.
    pub fn direct_resistance(&self) -> f64 {
        1.0 / (PI * self.radius * self.radius * self.conductivity)
    }

    /// `wire-kelvin-resistance`, Kelvin's internal impedance, in ohm/m.
    ///
    /// Z = Rdc (u / 2) I0(u) / I1(u), with u = a sqrt(j w mu sigma).
    pub fn internal_impedance(&self, frequency: f64) -> Complex {
        let u = self.radius
            * (J * TAU * frequency * MU0 * self.permeability * self.conductivity).sqrt();
        // Both functions overflow beyond 700 skin depths unless scaled by exp(-Re u).
        let bessel = |order| complex_bessel::besseli_scaled(order, u).unwrap_or(f64::NAN.into());
        let ratio = match u.norm() {
            0.0 => Complex::ONE,
            THICK.. => u / 2.0 + 0.25 + 3.0 / (16.0 * u),
            _ => u / 2.0 * bessel(0.0) / bessel(1.0),
        };
        self.direct_resistance() * ratio
    }
}
