//! Plane waves in uniform media.

use crate::constants::{C, EPS0, ETA0};
use crate::{Complex, J};
use std::f64::consts::TAU;

/// k = w / c, in rad/m.
pub fn wavenumber(frequency: f64) -> f64 {
    TAU * frequency / C
}

/// eps = eps_r - j sigma / (w eps0).
pub fn permittivity(relative: f64, conductivity: f64, frequency: f64) -> Complex {
    Complex::new(relative, -conductivity / (TAU * frequency * EPS0))
}

/// The root with Im <= 0, which makes exp(-j k n z) decay.
pub fn index(square: Complex) -> Complex {
    let root = square.sqrt();
    if root.im > 0.0 { -root } else { root }
}

/// `plane-wave-power`, Poynting's mean flux: S = Re(E x H*) / 2, in W/m^2.
pub fn flux(e: [Complex; 3], h: [Complex; 3]) -> [f64; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(b, c)| 0.5 * (e[b] * h[c].conj() - e[c] * h[b].conj()).re)
}

/// `plane-wave-power` in vacuum: S = |E|^2 / (2 eta0), in W/m^2.
pub fn plane_flux(field: f64) -> f64 {
    field * field / (2.0 * ETA0)
}

/// `plane-wave-power`: the resistance in which a current spends a power, R = 2 P / |I|^2.
pub fn radiation_resistance(power: f64, current: f64) -> f64 {
    2.0 * power / (current * current)
}

/// Airy's sum for a slab in vacuum at normal incidence: E at its far face over the incident E.
///
/// t = (1 - r^2) p / (1 - r^2 p^2), with r = (1 - n) / (1 + n) and p = exp(-j k n d).
pub fn slab_transmission(permittivity: Complex, thickness: f64, frequency: f64) -> Complex {
    let n = index(permittivity);
    let r = (1.0 - n) / (1.0 + n);
    let pass = (-J * wavenumber(frequency) * n * thickness).exp();
    (1.0 - r * r) * pass / (1.0 - r * r * pass * pass)
}

/// Hankel's function of the second kind, an outgoing cylindrical wave.
pub(crate) fn hankel(order: u8, argument: Complex) -> Complex {
    complex_bessel::hankel2(order.into(), argument).unwrap_or(f64::NAN.into())
}
