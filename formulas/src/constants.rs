//! Physical constants (CODATA 2018).

/// The speed of light, m/s.
pub const C: f64 = 299_792_458.0;
/// The permittivity of vacuum, F/m.
pub const EPS0: f64 = 8.854_187_812_8e-12;
/// The permeability of vacuum, H/m.
pub const MU0: f64 = 1.0 / (EPS0 * C * C);
/// The impedance of vacuum, ohm.
pub const ETA0: f64 = 1.0 / (EPS0 * C);
/// The elementary charge, C.
pub const ELECTRON_CHARGE: f64 = 1.602_176_634e-19;
/// The mass of the electron, kg.
pub const ELECTRON_MASS: f64 = 9.109_383_701_5e-31;
/// The mean radius of the Earth, m.
pub const EARTH_RADIUS: f64 = 6371e3;
/// The atomic mass unit, kg.
pub const DALTON: f64 = 1.660_539_066_60e-27;
