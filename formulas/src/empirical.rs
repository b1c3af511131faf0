//! Empirical rules for field strength, which no simulation is held to.

use crate::constants::{C, EARTH_RADIUS};

/// `austin-field`: long waves by day over sea, in V/m rms; good to a factor of two.
///
/// E = 0.3 sqrt(P\[kW\]) / r\[km\] sqrt(T / sin T) exp(-0.0014 r\[km\] / lambda\[km\]^0.6), T = r / a.
pub fn austin_field(power: f64, range: f64, frequency: f64) -> f64 {
    let (kilometres, angle) = (range / 1e3, range / EARTH_RADIUS);
    let decay = 0.0014 * kilometres / (C / frequency / 1e3).powf(0.6);
    0.3 * (power / 1e3).sqrt() / kilometres * (angle / angle.sin()).sqrt() * (-decay).exp()
}

/// `austin-land`: the factor exp(-alpha r\[km\] / sqrt(lambda\[km\])); alpha is 0.0015 over sea.
pub fn austin_land(alpha: f64, range: f64, frequency: f64) -> f64 {
    (-alpha * range / 1e3 / (C / frequency / 1e3).sqrt()).exp()
}

/// `sky-wave-eckersley`: 1e-4 sqrt(P\[kW\]) V/m rms, from 30 to 1000 km in the broadcast band.
pub fn eckersley_sky_wave(power: f64) -> f64 {
    1e-4 * (power / 1e3).sqrt()
}
