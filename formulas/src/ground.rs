//! Plane waves at a flat ground.

use crate::Complex;
use crate::wave::index;

/// Fresnel's coefficients at the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reflection {
    /// Rv, the ratio of H, which is +1 on a conductor.
    pub vertical: Complex,
    /// Rh, the ratio of E, which is -1 on a conductor.
    pub horizontal: Complex,
}

/// `ground-reflection`, at `incidence` radians from the vertical.
///
/// With C = cos(theta) and q = sqrt(eps mu - sin^2(theta)):
/// Rv = (eps C - q) / (eps C + q) and Rh = (mu C - q) / (mu C + q).
pub fn reflection(permittivity: Complex, permeability: f64, incidence: f64) -> Reflection {
    let (sine, cosine) = incidence.sin_cos();
    let q = index(permittivity * permeability - sine * sine);
    Reflection {
        vertical: (permittivity * cosine - q) / (permittivity * cosine + q),
        horizontal: (permeability * cosine - q) / (permeability * cosine + q),
    }
}
