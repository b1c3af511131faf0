//! What a formula takes, and the parameters that many share.

use crate::constants::C;
use std::f64::consts::{FRAC_PI_2, PI};

/// Something that a formula takes. All its values are in SI units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    /// Its name in a command.
    pub name: &'static str,
    /// What it is, with its symbol in the equation.
    pub meaning: &'static str,
    /// Empty for a plain number.
    pub unit: &'static str,
    /// The least and the greatest value that is evaluated.
    pub limits: [f64; 2],
    /// Whether it counts something.
    pub whole: bool,
    /// Its value if none is given.
    pub default: Option<f64>,
    /// Its value in the formula's worked case.
    pub example: f64,
}

impl Parameter {
    /// Whether a value is within the limits, and whole if it must be.
    pub fn admits(&self, value: f64) -> bool {
        (self.limits[0]..=self.limits[1]).contains(&value) && !(self.whole && value.fract() != 0.0)
    }

    pub(super) const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(super) const fn within(self, least: f64, greatest: f64) -> Self {
        Self { limits: [least, greatest], ..self }
    }

    pub(super) const fn or_zero(self) -> Self {
        self.within(0.0, self.limits[1])
    }

    pub(super) const fn signed(self) -> Self {
        self.within(-self.limits[1], self.limits[1])
    }

    pub(super) const fn default(self, value: f64) -> Self {
        Self { default: Some(value), ..self }
    }

    /// It is zero unless given.
    pub(super) const fn optional(self) -> Self {
        self.within(self.limits[0].min(0.0), self.limits[1]).default(0.0)
    }

    pub(super) const fn example(self, example: f64) -> Self {
        Self { example, ..self }
    }
}

pub(super) const fn positive(meaning: &'static str, example: f64, unit: &'static str) -> Parameter {
    let limits = [1e-18, 1e12];
    Parameter { name: "", meaning, unit, limits, whole: false, default: None, example }
}

pub(super) const fn number(meaning: &'static str, example: f64) -> Parameter {
    positive(meaning, example, "")
}

pub(super) const fn count(meaning: &'static str, example: f64) -> Parameter {
    Parameter { whole: true, ..number(meaning, example).within(1.0, 1e6) }
}

/// With the limits of [`hertz`], these keep a phase k r from being lost to rounding.
pub(super) const fn metres(meaning: &'static str, example: f64) -> Parameter {
    positive(meaning, example, "m").within(1e-9, 1e9)
}

pub(super) const fn hertz(meaning: &'static str, example: f64) -> Parameter {
    positive(meaning, example, "Hz").within(1e-3, 1e12)
}

/// Up to half a turn. The example is in degrees.
pub(super) const fn angle(meaning: &'static str, degrees: f64) -> Parameter {
    positive(meaning, degrees.to_radians(), "rad").within(0.0, PI)
}

pub(super) const fn incidence(degrees: f64) -> Parameter {
    angle("theta, from the vertical", degrees).within(0.0, FRAC_PI_2)
}

pub(super) const fn frequency(example: f64) -> Parameter {
    hertz("f", example)
}

/// The frequency, for an example that is stated by its wavelength.
pub(super) const fn frequency_of(wavelength: f64) -> Parameter {
    frequency(C / wavelength)
}

pub(super) const fn conductivity(example: f64) -> Parameter {
    positive("sigma", example, "S/m").within(1e-18, 1e9)
}

pub(super) const fn permittivity(example: f64) -> Parameter {
    number("eps_r, relative", example).within(1.0, 1e6)
}

pub(super) const fn permeability(example: f64) -> Parameter {
    number("mu_r, relative", example).within(0.5, 1e7)
}

pub(super) const MOMENT: Parameter =
    positive("Il, peak current times length", 1.0, "A m").default(1.0);
pub(super) const LAND_PERMITTIVITY: Parameter = permittivity(15.0);
pub(super) const LAND_CONDUCTIVITY: Parameter = conductivity(0.01).or_zero();
