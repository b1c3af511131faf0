//! Tests that the checks can fail: each does when the solver has 10 % more of something than its formula.
//!
//! A case is stepped once. It is judged by its own checks, which must pass, and by those of the same
//! case with one value lowered, which must not.

use super::Verdict;
use crate::case::Material;
use crate::{Case, Options, builtin};

const EXCESS: f64 = 1.1;

#[derive(Clone, Copy, Debug)]
enum Lowered {
    Conductivity,
    Density,
    LossTangent,
    Hysteresis,
    Permeability,
    LineResistance,
    /// The density of a layer that is given by its critical frequency, and of Wait's.
    LayerDensity,
    WaitDensity,
}
use Lowered::*;

/// A built-in case with the number in the quantity `key` changed.
fn edited(name: &str, key: &str, change: fn(f64) -> f64) -> Case {
    let start = format!("\n{key} = \"");
    let (before, rest) = builtin::text(name).unwrap().split_once(&start).unwrap();
    let (number, after) = rest.split_once(' ').unwrap();
    format!("{before}{start}{} {after}", change(number.parse().unwrap())).parse().unwrap()
}

impl Lowered {
    fn case(self, name: &str) -> Case {
        let mut case = builtin::case(name).unwrap();
        let part: fn(&mut Material) -> &mut f64 = match self {
            Conductivity => |material| &mut material.conductivity,
            Density => |material| &mut material.charges.density,
            LossTangent => |material| &mut material.loss_tangent,
            Hysteresis => |material| &mut material.hysteresis_angle,
            Permeability => |material| &mut material.permeability,
            LineResistance => {
                case.circuit.lines.iter_mut().for_each(|line| line.per_metre[0] /= EXCESS);
                return case;
            }
            LayerDensity => return edited(name, "critical_frequency", |fc| fc / EXCESS.sqrt()),
            // In km, at the case's sharpness of 0.3 /km.
            WaitDensity => return edited(name, "height", |height| height + EXCESS.ln() / 0.3),
        };
        // The first is vacuum.
        case.materials.0[1..].iter_mut().for_each(|material| *part(material) /= EXCESS);
        case
    }
}

/// The checks of a case that do not notice each of the `lowered` values.
fn unmoved(name: &str, lowered: &[Lowered]) -> Vec<String> {
    let mut plan = builtin::case(name).unwrap().plan().unwrap();
    for lowered in lowered {
        for mut check in lowered.case(name).plan().unwrap().checks {
            check.request.name += &format!(" {lowered:?}");
            plan.checks.push(check);
        }
    }
    let (_, verdicts) = plan.run_reporting(&Options::default().threads(1), &mut |_| {}).unwrap();
    let (wrong, right): (Vec<Verdict>, Vec<Verdict>) =
        verdicts.into_iter().partition(|verdict| verdict.request.name.contains(' '));
    assert!(right.iter().all(Verdict::passed), "{name}");
    wrong.into_iter().filter(Verdict::passed).map(|verdict| verdict.request.name).collect()
}

/// Only the `exempt` checks, whose quantity does not depend on the value, may pass.
#[track_caller]
fn assert_noticed(cases: &[(&str, &[Lowered])], exempt: &[&str]) {
    let found: Vec<String> =
        cases.iter().flat_map(|(name, lowered)| unmoved(name, lowered)).collect();
    assert_eq!(found, exempt);
}

#[test]
fn checks_of_metal_notice_its_conductivity() {
    let names = [
        "skin-depth",
        "copper-wire",
        "wire-proximity",
        "coil-turns",
        "multilayer-coil",
        "litz-wire",
        "copper-plate",
        "plate-eddy-currents",
    ];
    assert_noticed(&names.map(|name| (name, &[Conductivity][..])), &[]);
}

#[test]
fn checks_of_dielectrics_and_iron_notice_their_losses() {
    assert_noticed(
        &[
            ("lossy-dielectric", &[LossTangent, Conductivity]),
            ("lossy-capacitor", &[LossTangent]),
            ("hysteresis-loop", &[Hysteresis, Permeability]),
            ("iron-sheet", &[Conductivity, Hysteresis, Permeability]),
            ("thin-and-thick-iron", &[Conductivity, Hysteresis]),
        ],
        &[],
    );
}

#[test]
fn checks_of_lines_notice_their_resistance() {
    let names = ["lossy-line", "standing-waves", "line-resonance", "coil-near-resonance"];
    assert_noticed(&names.map(|name| (name, &[LineResistance][..])), &[]);
    assert_noticed(&[("line-distributed-emf", &[Conductivity])], &[]);
}

#[test]
fn checks_of_the_ground_notice_its_conductivity() {
    let names = [
        "maxwell-boundary-conditions",
        "ground-reflection",
        "oblique-reflection",
        "sommerfeld-integral",
        "ground-wave",
        "zenneck-wave",
        "zenneck-tilt",
        "under-the-sea",
        "coast-recovery",
    ];
    assert_noticed(&names.map(|name| (name, &[Conductivity][..])), &[]);
}

#[test]
fn checks_of_plasma_notice_its_density() {
    let names = [
        "plasma-permittivity",
        "plasma-velocities",
        "plasma-evanescence",
        "plasma-absorption",
        "free-path-conductivity",
        "plasma-sphere",
        "gyro-resonance",
        "magnetoionic-transverse",
        "appleton-hartree",
        "faraday-rotation",
        "gutton-resonance",
    ];
    assert_noticed(&names.map(|name| (name, &[Density][..])), &[]);
}

#[test]
fn checks_of_the_ionosphere_notice_its_density() {
    assert_noticed(
        &[
            ("linear-layer-airy", &[LayerDensity]),
            ("epstein-layer", &[LayerDensity]),
            ("secant-law", &[LayerDensity]),
            ("parabolic-virtual-height", &[LayerDensity]),
            ("ray-curvature-gradient", &[LayerDensity]),
            ("skip-zone", &[LayerDensity]),
            ("wait-d-region", &[WaitDensity]),
        ],
        // A denser exponential layer is the same layer lower down, which changes only the phase of r.
        &["wait-d-region WaitDensity"],
    );
}
