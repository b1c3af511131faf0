//! Launches Zenneck's wave with its own profile.

use super::setting::Setting;
use crate::case::{GroundModel, ZenneckWave};
use crate::error::{Checked, Fault};
use crate::quantity::LENGTH;
use std::f64::consts::FRAC_PI_2;
use zenneck_mesh::Fill;
use zenneck_solver::constants::{LIGHT_SPEED, VACUUM_IMPEDANCE};
use zenneck_solver::{Complex, Model, Source};

/// The profile must have decayed by this many nepers where the domain cuts it off.
const CONTAINED_NEPERS: f64 = 6.0;

/// A sheet of vertical current, -2 Hy, whose wave has an Ez of about 1 V/m at the surface.
///
/// The imaginary part of the profile is a second sheet, a quarter of a period earlier.
pub(super) fn sheets(setting: &Setting, model: &Model, wave: &ZenneckWave) -> Checked<[Source; 2]> {
    let case = setting.case;
    let fault = |message: &str, remedy: &str| {
        Err(Fault::new(&wave.span, format!("a Zenneck wave needs {message}"), remedy))
    };
    let soil = match case.ground.as_ref().and_then(|ground| ground.uniform()) {
        Some(Fill::Medium(soil))
            if model.media[soil].permeability_at(case.band().low) == Complex::ONE
                && case.band().length() == 0.0 =>
        {
            &model.media[soil]
        }
        _ => {
            return fault(
                "one frequency, and a flat, uniform, non-magnetic ground",
                "change the case to suit",
            );
        }
    };
    let omega = case.band().low;
    let permittivity = soil.permittivity_at(omega);
    let in_air = -Complex::I * omega / LIGHT_SPEED / (permittivity + 1.0).sqrt();
    let in_air = if in_air.re < 0.0 { -in_air } else { in_air };
    if in_air.re * case.domain.bounds[2].high < CONTAINED_NEPERS {
        let remedy = format!(
            "raise the top of `domain.z` to {}, or make the ground lossier",
            LENGTH.show(CONTAINED_NEPERS / in_air.re)
        );
        return fault("room for its profile", &remedy);
    }
    let (interior, meshed) =
        (model.grid.axes[2].interior(), setting.soil.model == Some(GroundModel::Meshed));
    let profile = |z: f64| match interior.contains(z) && (meshed || z > 0.0) {
        true => (-in_air * z * if z < 0.0 { permittivity } else { Complex::ONE }).exp(),
        false => Complex::ZERO,
    };
    let cell =
        model.grid.axes[0].cell_at(wave.x).min(model.grid.axes[0].samples().saturating_sub(2));
    let lag = (model.grid.axes[0].cell(cell).middle() - wave.x) / LIGHT_SPEED;
    let sheet = |part: fn(Complex) -> f64, delay| {
        Source::sheet(
            &model.grid,
            [2, 0],
            cell,
            -2.0 / VACUUM_IMPEDANCE,
            |z| part(profile(z)),
            lag + delay,
        )
    };
    Ok([sheet(|value| value.re, 0.0), sheet(|value| value.im, -FRAC_PI_2 / omega)])
}
