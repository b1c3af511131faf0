//! Checks: the stepped fields against closed forms that take their parameters from the case.

mod doublet;
mod ground;
mod guide;
mod layers;
mod magnetoionic;
mod plasma;
mod radiation;
mod stack;
mod subject;
mod verdict;

use crate::Case;
use crate::case::CheckRequest;
use crate::error::{Checked, Fault};
use crate::results::Dataset;
use subject::{Observed, Subject};
pub(crate) use verdict::{Row, Verdict};
use zenneck_mesh::Scene;

/// What a formula needs and the case lacks, as in "a single doublet".
type Unmet = String;

/// Compares the results at one frequency with the formula: one row for each item.
type Compare = Box<dyn Fn(&Observed) -> Vec<Row> + Send + Sync>;

/// A formula with the parameters of one case.
struct Comparison {
    quantity: &'static str,
    units: &'static str,
    /// Otherwise its values are real.
    complex: bool,
    compare: Compare,
    /// Whether it reads the phasors just below and above each frequency too.
    needs_slopes: bool,
}

impl Comparison {
    fn real(
        quantity: &'static str,
        units: &'static str,
        compare: impl Fn(&Observed) -> Vec<Row> + Send + Sync + 'static,
    ) -> Self {
        Self { quantity, units, complex: false, compare: Box::new(compare), needs_slopes: false }
    }

    fn complex(
        quantity: &'static str,
        units: &'static str,
        compare: impl Fn(&Observed) -> Vec<Row> + Send + Sync + 'static,
    ) -> Self {
        Self { complex: true, ..Self::real(quantity, units, compare) }
    }
}

/// A closed form that a case can be checked against.
#[derive(Debug)]
pub(crate) struct Formula {
    pub id: &'static str,
    bind: fn(&Subject) -> Result<Comparison, Unmet>,
}

pub(crate) const FORMULAS: &[Formula] = &[
    Formula { id: "doublet-field", bind: doublet::free_field },
    Formula { id: "image-principle", bind: doublet::image_field },
    Formula { id: "doublet-resistance", bind: doublet::resistance },
    Formula { id: "elevated-doublet-resistance", bind: doublet::elevated_resistance },
    Formula { id: "ground-reflection", bind: ground::reflection },
    Formula { id: "sommerfeld-integral", bind: ground::sommerfeld },
    Formula { id: "doublet-near-field-factors", bind: radiation::near_field_factors },
    Formula { id: "doublet-far-field", bind: radiation::far_field },
    Formula { id: "doublet-quasistatic-field", bind: radiation::quasistatic_field },
    Formula { id: "monopole-ground-field", bind: radiation::monopole_field },
    Formula { id: "ground-wave-norton", bind: ground::norton },
    Formula { id: "ground-wave-van-der-pol", bind: ground::van_der_pol },
    Formula { id: "millington", bind: ground::millington },
    Formula { id: "zenneck-wave", bind: ground::zenneck_wave },
    Formula { id: "zenneck-tilt", bind: ground::tilt },
    Formula { id: "ground-penetration", bind: ground::penetration },
    Formula { id: "parallel-plate-waveguide", bind: guide::parallel_plates },
    Formula { id: "shell-spreading-field", bind: guide::spreading },
    Formula { id: "spherical-shell-resonance", bind: guide::shell_resonance },
    Formula { id: "plasma-permittivity", bind: plasma::permittivity },
    Formula { id: "plasma-velocities", bind: plasma::velocities },
    Formula { id: "plasma-evanescence", bind: plasma::evanescence },
    Formula { id: "plasma-absorption", bind: plasma::absorption },
    Formula { id: "free-path-conductivity", bind: plasma::conductivity },
    Formula { id: "bounded-plasma-resonance", bind: plasma::sphere_resonance },
    Formula { id: "gyrofrequency", bind: magnetoionic::gyrofrequency },
    Formula { id: "magnetoionic-longitudinal", bind: magnetoionic::longitudinal },
    Formula { id: "magnetoionic-transverse", bind: magnetoionic::transverse },
    Formula { id: "appleton-hartree", bind: magnetoionic::appleton_hartree },
    Formula { id: "full-wave", bind: stack::full_wave },
    Formula { id: "plasma-tensor", bind: stack::plasma_tensor },
    Formula { id: "gutton-resonance", bind: stack::gutton_resonance },
    Formula { id: "linear-layer-airy", bind: layers::airy },
    Formula { id: "epstein-layer", bind: layers::epstein },
    Formula { id: "parabolic-virtual-height", bind: layers::virtual_height },
    Formula { id: "secant-law", bind: layers::secant_law },
    Formula { id: "wait-d-region", bind: layers::wait },
    Formula { id: "echo-height", bind: layers::echo_height },
    Formula { id: "skip-distance", bind: layers::skip_distance },
    Formula { id: "ray-curvature-gradient", bind: layers::ray_curvature },
];

pub(crate) struct Check {
    pub request: CheckRequest,
    comparison: Comparison,
}

impl std::fmt::Debug for Check {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.request.fmt(formatter)
    }
}

impl Check {
    /// Refuses a case that the formula does not describe.
    pub fn bind(case: &Case, scene: &Scene, request: &CheckRequest) -> Checked<Self> {
        let subject = Subject { case, scene, monitor: &case.monitors[request.monitor].kind };
        let comparison = (request.formula.bind)(&subject).map_err(|unmet| {
            let message =
                format!("`{}` does not describe this case: it needs {unmet}", request.formula.id);
            Fault::new(&request.span, message, "change the case to suit, or choose another formula")
        })?;
        Ok(Self { request: request.clone(), comparison })
    }

    /// Whether it reads how the phasors change with frequency.
    pub fn needs_slopes(&self) -> bool {
        self.comparison.needs_slopes
    }

    /// Compares the `datasets` of its monitor with the formula.
    pub fn judge(&self, case: &Case, datasets: &[Dataset]) -> Verdict {
        let Comparison { quantity, units, complex, ref compare, .. } = self.comparison;
        let at = |(index, &frequency)| {
            (
                frequency,
                compare(&Observed {
                    datasets,
                    index,
                    frequency,
                    strength: case.strength(std::f64::consts::TAU * frequency),
                }),
            )
        };
        Verdict {
            request: self.request.clone(),
            monitor: case.monitors[self.request.monitor].name.clone(),
            rows: case.frequencies.iter().enumerate().map(at).collect(),
            quantity,
            units,
            complex,
        }
    }
}
