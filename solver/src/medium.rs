//! Linear, isotropic media.

use crate::Complex;
use crate::constants::{
    ELECTRON_CHARGE_TO_MASS, ELEMENTARY_CHARGE, LIGHT_SPEED, VACUUM_PERMITTIVITY,
};

/// A current of free charges: dJ/dt + nu J = eps0 wp^2 E.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drude {
    /// wp^2, in 1/s^2.
    pub strength: f64,
    /// nu, in 1/s.
    pub collisions: f64,
}

impl Drude {
    /// Electrons of this density (1/m^3) and collision rate (1/s).
    pub fn electrons(density: f64, collisions: f64) -> Self {
        let strength = density * ELEMENTARY_CHARGE * ELECTRON_CHARGE_TO_MASS / VACUUM_PERMITTIVITY;
        Self { strength, collisions }
    }
}

/// A dielectric that may conduct and may hold free charges.
#[derive(Clone, Debug, PartialEq)]
pub struct Medium {
    /// Relative, at frequencies too high for any current to follow.
    pub permittivity: f64,
    /// Relative.
    pub permeability: f64,
    /// S/m.
    pub conductivity: f64,
    /// The currents of free charges.
    pub currents: Vec<Drude>,
}

impl Medium {
    /// Empty space.
    pub const VACUUM: Self =
        Self { permittivity: 1.0, permeability: 1.0, conductivity: 0.0, currents: Vec::new() };

    /// The relative permittivity at angular frequency `omega`.
    pub fn permittivity_at(&self, omega: f64) -> Complex {
        let s = Complex::new(0.0, omega);
        let free: Complex = self.currents.iter().map(|c| c.strength / (s + c.collisions)).sum();
        self.permittivity + (self.conductivity / VACUUM_PERMITTIVITY + free) / s
    }

    /// The wavenumber at angular frequency `omega`, in rad/m, with Im <= 0.
    pub fn wavenumber(&self, omega: f64) -> Complex {
        self.vertical_wavenumber(omega, 0.0)
    }

    /// Its vertical part, for a wave whose angle from the vertical in vacuum has this `sine`.
    pub fn vertical_wavenumber(&self, omega: f64, sine: f64) -> Complex {
        let index = (self.permittivity_at(omega) * self.permeability - sine * sine).sqrt();
        Complex::new(index.re, -index.im.abs()) * omega / LIGHT_SPEED
    }

    /// The speed of a wave front, which sets the Courant limit.
    pub fn front_speed(&self) -> f64 {
        LIGHT_SPEED / (self.permittivity * self.permeability).sqrt()
    }

    /// Adds `share` of the permittivity and currents of `other`, which lies side by side with it.
    pub(crate) fn add_parallel(&mut self, other: &Self, share: f64) {
        self.permittivity += share * other.permittivity;
        self.conductivity += share * other.conductivity;
        for current in &other.currents {
            let strength = share * current.strength;
            match self.currents.iter_mut().find(|own| own.collisions == current.collisions) {
                Some(own) => own.strength += strength,
                None => self.currents.push(Drude { strength, ..*current }),
            }
        }
    }
}
