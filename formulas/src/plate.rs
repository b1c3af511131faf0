//! The skin effect and eddy currents in a wide conducting plate.

use crate::Complex;
use crate::conductor::skin_depth;
use crate::numeric::tanh;

/// A good conductor that fills |x| < b.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plate {
    /// 2 b, m.
    pub thickness: f64,
    /// S/m.
    pub conductivity: f64,
    /// Relative.
    pub permeability: f64,
}

impl Plate {
    /// `skin-depth`: gamma = (1 + j) / delta.
    pub fn propagation(&self, frequency: f64) -> Complex {
        Complex::new(1.0, 1.0) / skin_depth(self.conductivity, self.permeability, frequency)
    }

    /// `plate-surface-impedance` of each face, with a net current: Zs = (gamma / sigma) coth(gamma b).
    pub fn surface_impedance(&self, frequency: f64) -> Complex {
        let gamma = self.propagation(frequency);
        gamma / (self.conductivity * tanh(gamma * self.thickness / 2.0))
    }

    /// cosh(gamma x) / cosh(gamma b): J over that at the surface in `plate-surface-impedance`, and
    /// H over that at the surface in `plate-eddy-currents`.
    pub fn even_profile(&self, x: f64, frequency: f64) -> Complex {
        let decay = |distance: f64| (-self.propagation(frequency) * distance).exp();
        let half = self.thickness / 2.0;
        (decay(half - x) + decay(half + x)) / (1.0 + decay(self.thickness))
    }

    /// `plate-surface-impedance`: H over that at x = b, sinh(gamma x) / sinh(gamma b).
    pub fn odd_profile(&self, x: f64, frequency: f64) -> Complex {
        self.eddy_current(x, frequency) / self.eddy_current(self.thickness / 2.0, frequency)
    }

    /// `plate-eddy-currents`: J for 1 A/m on both faces, gamma sinh(gamma x) / cosh(gamma b).
    pub fn eddy_current(&self, x: f64, frequency: f64) -> Complex {
        let gamma = self.propagation(frequency);
        x.signum() * gamma * tanh(gamma * x.abs()) * self.even_profile(x, frequency)
    }

    /// `plate-eddy-currents`: the loss for 1 A/m on both faces, Re(J(b)) / sigma, in W/m^2.
    pub fn eddy_loss(&self, frequency: f64) -> f64 {
        self.eddy_current(self.thickness / 2.0, frequency).re / self.conductivity
    }
}
