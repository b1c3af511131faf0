//! Physical constants (CODATA 2018).

/// The speed of light, m/s.
pub const LIGHT_SPEED: f64 = 299_792_458.0;
/// The permeability of vacuum, H/m.
pub const VACUUM_PERMEABILITY: f64 = 1.256_637_062_12e-6;
/// The impedance of vacuum, ohm.
pub const VACUUM_IMPEDANCE: f64 = VACUUM_PERMEABILITY * LIGHT_SPEED;
/// The permittivity of vacuum, F/m.
pub const VACUUM_PERMITTIVITY: f64 = 1.0 / (VACUUM_IMPEDANCE * LIGHT_SPEED);
/// The elementary charge, C.
pub const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;
/// The mass of the electron, in atomic mass units.
pub const ELECTRON_DALTONS: f64 = 5.485_799_090_65e-4;
/// The charge of the electron over its mass, C/kg.
pub const ELECTRON_CHARGE_TO_MASS: f64 = 1.758_820_010_76e11;
