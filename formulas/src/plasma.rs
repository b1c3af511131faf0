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
