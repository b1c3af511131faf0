//! Hertz's doublet in vacuum, alone and with its images.

use crate::constants::ETA0;
use crate::wave::wavenumber;
use crate::{Complex, J};
use std::f64::consts::PI;

/// A current element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doublet {
    /// Its position, m.
    pub at: [f64; 3],
    /// Current times length, A m.
    pub moment: [f64; 3],
}

/// The fields at a point, in Cartesian components.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fields {
    /// E, V/m.
    pub e: [Complex; 3],
    /// H, A/m.
    pub h: [Complex; 3],
}

impl std::iter::Sum for Fields {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| Self {
            e: [0, 1, 2].map(|axis| sum.e[axis] + term.e[axis]),
            h: [0, 1, 2].map(|axis| sum.h[axis] + term.h[axis]),
        })
    }
}

/// A perfectly reflecting plane normal to an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mirror {
    /// The axis: 0, 1 or 2.
    pub axis: usize,
    /// The plane's coordinate, m.
    pub at: f64,
    /// Whether it is an electric conductor; otherwise a magnetic one.
    pub electric: bool,
}

impl Doublet {
    /// `doublet-field`. With x = k r and K = k^2 Il exp(-j x) / (4 pi):
    ///
    /// ```text
    /// Er     = 2 eta0 K cos(theta) (1/x^2 - j/x^3)
    /// Etheta =   eta0 K sin(theta) (j/x + 1/x^2 - j/x^3)
    /// Hphi   =        K sin(theta) (j/x + 1/x^2)
    /// ```
    pub fn field(&self, point: [f64; 3], frequency: f64) -> Fields {
        let offset = [0, 1, 2].map(|axis| point[axis] - self.at[axis]);
        let range = offset.iter().map(|part| part * part).sum::<f64>().sqrt();
        let (unit, moment) = (offset.map(|part| part / range), self.moment);
        let k = wavenumber(frequency);
        let x = k * range;
        let scale = k * k * (-J * x).exp() / (4.0 * PI);
        let radial = 2.0 * ETA0 * scale * (x.powi(-2) - J * x.powi(-3));
        let polar = ETA0 * scale * (J / x + x.powi(-2) - J * x.powi(-3));
        let azimuthal = scale * (J / x + x.powi(-2));
        let along: f64 = (0..3).map(|axis| moment[axis] * unit[axis]).sum();
        let around = |axis: usize| {
            let (b, c) = ((axis + 1) % 3, (axis + 2) % 3);
            moment[b] * unit[c] - moment[c] * unit[b]
        };
        Fields {
            e: [0, 1, 2].map(|a| radial * along * unit[a] + polar * (along * unit[a] - moment[a])),
            h: [0, 1, 2].map(|axis| azimuthal * around(axis)),
        }
    }

    /// `image-principle`: a conductor reverses the components of the moment that lie along it.
    pub fn image(&self, mirror: Mirror) -> Self {
        let sign = |axis| if (axis == mirror.axis) == mirror.electric { 1.0 } else { -1.0 };
        let mut at = self.at;
        at[mirror.axis] = 2.0 * mirror.at - at[mirror.axis];
        Self { at, moment: [0, 1, 2].map(|axis| sign(axis) * self.moment[axis]) }
    }

    /// The doublet and all its images in mirrors that are at right angles to each other.
    pub fn with_images(&self, mirrors: &[Mirror]) -> Vec<Self> {
        mirrors.iter().fold(vec![*self], |set, &mirror| {
            set.iter().flat_map(|doublet| [*doublet, doublet.image(mirror)]).collect()
        })
    }
}

/// `doublet-resistance`: R0 = (2 pi eta0 / 3) (l / lambda)^2, in ohm.
pub fn resistance(length: f64, frequency: f64) -> f64 {
    ETA0 * (wavenumber(frequency) * length).powi(2) / (6.0 * PI)
}

/// `elevated-doublet-resistance`, for a vertical doublet over a conductor.
///
/// R / R0 = 1 + 3 (sin m - m cos m) / m^3, with m = 2 k h.
pub fn elevated_resistance_ratio(height: f64, frequency: f64) -> f64 {
    let m = 2.0 * wavenumber(frequency) * height;
    // The closed form cancels to nothing near the plane.
    if m < 0.01 { 2.0 - m * m / 10.0 } else { 1.0 + 3.0 * (m.sin() - m * m.cos()) / m.powi(3) }
}
