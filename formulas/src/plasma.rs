//! A cold electron plasma without a magnetic field.

use crate::constants::{C, ELECTRON_CHARGE, ELECTRON_MASS, EPS0};
use crate::wave::{index, wavenumber};
use crate::{Complex, J};
use std::f64::consts::TAU;

/// Free electrons that collide at a fixed rate (Drude's model).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plasma {
    /// N, 1/m^3.
    pub density: f64,
    /// nu, 1/s.
    pub collisions: f64,
}

impl Plasma {
    /// fp = sqrt(N e^2 / (eps0 m)) / (2 pi), in Hz.
    pub fn critical_frequency(&self) -> f64 {
        (self.density * ELECTRON_CHARGE.powi(2) / (EPS0 * ELECTRON_MASS)).sqrt() / TAU
    }

    /// X = (fp / f)^2.
    pub fn x(&self, frequency: f64) -> f64 {
        (self.critical_frequency() / frequency).powi(2)
    }

    /// `plasma-permittivity`: eps = 1 - X / (1 - j nu / w).
    pub fn permittivity(&self, frequency: f64) -> Complex {
        1.0 - self.x(frequency) / (1.0 - J * self.collisions / (TAU * frequency))
    }

    /// `plasma-velocities`: vp = c / sqrt(1 - X), without collisions and above cutoff.
    pub fn phase_velocity(&self, frequency: f64) -> f64 {
        C / (1.0 - self.x(frequency)).sqrt()
    }

    /// `plasma-velocities`: vg = c sqrt(1 - X), without collisions and above cutoff.
    pub fn group_velocity(&self, frequency: f64) -> f64 {
        C * (1.0 - self.x(frequency)).sqrt()
    }

    /// `plasma-evanescence`: the field falls by 1/e over 1 / (k sqrt(X - 1)), below cutoff.
    pub fn penetration_depth(&self, frequency: f64) -> f64 {
        1.0 / (wavenumber(frequency) * (self.x(frequency) - 1.0).sqrt())
    }

    /// `plasma-evanescence`: a sharp boundary reflects (1 - n) / (1 + n).
    pub fn boundary_reflection(&self, frequency: f64) -> Complex {
        let n = index(self.permittivity(frequency));
        (1.0 - n) / (1.0 + n)
    }

    /// `plasma-absorption`, exact: power decays at -2 k Im(n) per metre.
    pub fn absorption(&self, frequency: f64) -> f64 {
        -2.0 * wavenumber(frequency) * index(self.permittivity(frequency)).im
    }

    /// `plasma-absorption`, for X and nu / w much less than 1: nu X / c per metre.
    pub fn weak_absorption(&self, frequency: f64) -> f64 {
        self.collisions * self.x(frequency) / C
    }
}

/// `free-path-conductivity`, over eps0 wp^2 / nu, at u = w / nu: Drude's 1 / (1 + j u), and the
/// faulty average over free paths, (ln sqrt(1 + u^2) - j (u - atan u)) / u^2.
pub fn conductivity_factors(u: f64) -> [Complex; 2] {
    [1.0 / (1.0 + J * u), Complex::new(0.5 * (u * u).ln_1p(), u.atan() - u) / (u * u)]
}

impl Plasma {
    /// `bounded-plasma-resonance`, quasi-static: fp for a slab (1), over sqrt 2 for a cylinder (2)
    /// and over sqrt 3 for a sphere (3), by the `dimensions` in which it is bounded.
    pub fn bounded_resonance(&self, dimensions: u8) -> f64 {
        self.critical_frequency() / f64::from(dimensions).sqrt()
    }

    /// `bounded-plasma-resonance`: a slab that fills the `share` g of a capacitor's gap gives
    /// C / C0 = 1 / (1 - g + g / eps), which has a pole at fp sqrt(1 - g).
    pub fn capacitance_ratio(&self, share: f64, frequency: f64) -> Complex {
        let permittivity = self.permittivity(frequency);
        permittivity / ((1.0 - share) * permittivity + share)
    }

    /// The sphere's resonance with Mie's first correction for its size: eps = -2 - 12 (k a)^2 / 5.
    pub fn sphere_resonance(&self, radius: f64) -> f64 {
        let corrected = |frequency: f64| {
            self.critical_frequency()
                / (3.0 + 2.4 * (wavenumber(frequency) * radius).powi(2)).sqrt()
        };
        (0..20).fold(self.bounded_resonance(3), |frequency, _| corrected(frequency))
    }
}
