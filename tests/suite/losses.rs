//! Lossy materials, good conductors, forced currents and implicit steps.

use crate::support::*;
use std::f64::consts::{PI, TAU};
use zenneck::{Case, Complex64, Results};
use zenneck_formulas::conductor::Wire;
use zenneck_formulas::constants::{ETA0, MU0};

fn loss(results: &Results, path: &str) -> Vec<f64> {
    results.real(&format!("monitors/l/{path}")).unwrap().into_iter().collect()
}

const WIRE: &str = "frequency = [1e4, 2e5]
    domain = { geometry = '2d', x = [0, 1e-3], z = [0, 1e-3], cells_per_wavelength = 20 }
    boundary = { x_min = 'magnetic', z_min = 'magnetic', x_max = 'electric', z_max = 'electric' }
    object = [{ name = 'w', shape = 'cylinder', center = [0, 0], radius = 5e-4, material = 'copper' }]
    source = [{ kind = 'current', object = 'w', current = 2 }]
    monitor = [{ name = 'l', kind = 'losses' }, { name = 'p', kind = 'points', at = [[0, 0]] }]";

#[test]
fn a_wire_converges_to_kelvin_and_its_emf_pays_for_its_loss() {
    let exact =
        Wire { radius: 5e-4, conductivity: 5.8e7, permeability: 1.0 }.internal_impedance(2e5);
    let errors = [20, 40, 80].map(|cells| {
        let results = run(&edit(WIRE, "= 20", &format!("= {cells}")));
        let [inside, whole] = ["internal_impedance", "impedance"]
            .map(|name| results.complex(&format!("monitors/l/w/{name}")).unwrap()[1]);
        assert!((whole.re / inside.re - 1.0).abs() < 1e-4 && whole.im > inside.im);
        assert!((results.complex("monitors/l/w/current").unwrap()[[1, 0]] - 2.0).norm() < 1e-5);
        // The domain holds a quarter of the wire.
        (inside / 4.0 / exact - 1.0).norm()
    });
    assert_second_order(&errors);
    let direct = 2.0 / (PI * 25e-8 / 4.0);
    assert!(
        (run(WIRE).complex("monitors/p/J").unwrap()[[0, 0, 1]].norm() / direct - 1.0).abs() < 0.02
    );
}

#[test]
fn implicit_and_explicit_steps_agree() {
    let plane = "frequency = [8e6, 1e7]
        domain = { geometry = '2d', x = [0, 14], z = [0, 9], cells_per_wavelength = 60 }
        ground = { material = 'land', model = 'surface' }
        material.m = { permittivity = 3, loss_tangent = 0.2, permeability = 2, hysteresis_angle = '20 deg', debye = [{ strength = 1, relaxation_time = 1e-8 }] }
        object = [{ shape = 'box', from = [5, 2], to = [8, 6], material = 'm' }]
        source = [{ kind = 'doublet', at = [0, 4], moment = [0, 0, 1] }, { kind = 'doublet', at = [2, 7], moment = [0, 1, 0] }]
        monitor = [{ name = 'p', kind = 'points', at = [[12, 3], [6, 4]] }]
        run = { method = 'explicit' }";
    for case in [plane, &edit(plane, "'2d', x", "'axisymmetric', r")] {
        let error = difference(&field(&edit(case, "explicit", "implicit")), &field(case));
        assert!(error < 3e-3, "{error}");
    }
}

#[test]
fn what_a_plane_wave_loses_is_found_in_the_layers_by_mechanism() {
    for method in ["explicit", "implicit"] {
        let results = run(&format!(
            "frequency = [5e6, 1e7, 1.5e7]
            domain = {{ geometry = '1d', z = [-3, 12], cells_per_wavelength = 300 }}
            material.m = {{ permittivity = 3, loss_tangent = 0.05, conductivity = 1e-4, permeability = 4, hysteresis_angle = '10 deg' }}
            object = [{{ name = 'm', shape = 'layer', z = [0, 3], material = 'm' }}, {{ name = 'r', shape = 'layer', z = [3, 8], material = 'rubber' }}]
            source = [{{ kind = 'plane-wave' }}]
            monitor = [{{ name = 'l', kind = 'losses' }}, {{ name = 'e', kind = 'reflection', exit = -1 }}]
            run = {{ method = '{method}' }}"
        ));
        let absorbed = results
            .real("monitors/e/absorption")
            .unwrap()
            .mapv(|db| (1.0 - 10_f64.powf(-0.1 * db)) / (2.0 * ETA0));
        for f in 0..3 {
            let found = loss(&results, "m/total")[f] + loss(&results, "r/dielectric")[f];
            assert!((found / absorbed[f] - 1.0).abs() < 1e-3, "{method} {found} {absorbed}");
        }
        let ratio = loss(&results, "m/dielectric")[1] / loss(&results, "m/conduction")[1];
        assert!((ratio * 1e-4 * ETA0 * LIGHT_SPEED / (TAU * 1e7 * 0.15) - 1.0).abs() < 1e-6);
        assert!(
            loss(&results, "m/hysteresis")[1] > 0.0 && loss(&results, "r/hysteresis")[1] == 0.0
        );
    }
}

#[test]
fn poles_and_loss_angles_match_the_full_wave_with_and_without_triples() {
    for lorentz in ["", ", lorentz = [{ strength = 0.2, frequency = 2e7, damping = 3e7 }]"] {
        let error = check_error(&format!(
            "frequency = [3e6, 1e7, 2.5e7]
            domain = {{ geometry = '1d', z = [-2, 8], cells_per_wavelength = 150 }}
            material.m = {{ like = 'glass', permittivity = 3, debye = [{{ strength = 2, relaxation_time = 1e-8 }}]{lorentz} }}
            object = [{{ shape = 'layer', z = [0, 4], material = 'm' }}]
            source = [{{ kind = 'plane-wave' }}]
            monitor = [{{ name = 'e', kind = 'reflection', exit = -1 }}]
            check = [{{ formula = 'full-wave' }}]"
        ));
        assert!(error < 1e-3, "{error}");
    }
}

#[test]
fn a_faint_loss_survives_rounding() {
    let results = run("frequency = [9e6, 1e7, 1.1e7]
        domain = { geometry = '1d', z = [-2, 12], cells_per_wavelength = 200 }
        object = [{ shape = 'layer', z = [0, 10], material = 'fused-quartz' }]
        source = [{ kind = 'plane-wave' }]
        monitor = [{ name = 'l', kind = 'losses' }, { name = 'f', kind = 'flux', from = [-1], to = [11] }]
        run = { tolerance = 1e-6 }");
    let absorbed = -results.real("monitors/f/power").unwrap()[1];
    assert!((loss(&results, "1/total")[1] / absorbed - 1.0).abs() < 0.02, "{absorbed}");
}

#[test]
fn a_good_conductor_gets_a_surface_impedance_that_loses_what_its_skin_would() {
    let case = "frequency = 1e7
        domain = { geometry = '1d', z = [-5, 10], cells_per_wavelength = 100 }
        material.iron = { like = 'mild-steel', hysteresis_angle = '20 deg' }
        object = [{ name = 'w', shape = 'layer', z = [-1, 0], material = 'iron' }]
        source = [{ kind = 'plane-wave' }]
        monitor = [{ name = 'l', kind = 'losses' }]";
    assert!(
        case.parse::<Case>()
            .unwrap()
            .plan()
            .unwrap()
            .to_string()
            .contains("iron, as a surface impedance")
    );
    let impedance =
        (Complex64::from_polar(TAU * 1e7 * 250.0 * MU0 / 8e6, 70_f64.to_radians())).sqrt();
    for case in [case, &edit(case, "material = 'iron' }", "material = 'iron', model = 'meshed' }")]
    {
        let results = run(case);
        assert!(
            (loss(&results, "w/total")[0] * ETA0 * ETA0 / (2.0 * impedance.re) - 1.0).abs() < 5e-3
        );
        let share = loss(&results, "w/hysteresis")[0] / loss(&results, "w/conduction")[0];
        assert!((share / 20_f64.to_radians().sin() - 1.0).abs() < 5e-3, "{share}");
    }
}

#[test]
fn an_object_takes_what_flows_into_a_box() {
    let results = run("frequency = 1e7
        domain = { geometry = '3d', x = [-6, 14], y = [-6, 6], z = [-6, 6], cells_per_wavelength = 24 }
        material.m = { permittivity = 3, loss_tangent = 0.3, permeability = 2, hysteresis_angle = '15 deg' }
        object = [{ name = 'ball', shape = 'sphere', center = [0, 0, 0], radius = 3, material = 'm' }]
        source = [{ kind = 'doublet', at = [13, 0, 0], moment = [0, 1, 1] }]
        monitor = [{ name = 'l', kind = 'losses' }, { name = 'f', kind = 'flux', from = [-5, -5, -5], to = [5, 5, 5] }]");
    let inwards = -results.real("monitors/f/power").unwrap()[0];
    assert!((loss(&results, "ball/total")[0] / inwards - 1.0).abs() < 0.015, "{inwards}");
    assert!((loss(&results, "ball/volume")[0] / (36.0 * PI) - 1.0).abs() < 0.005);
}

#[test]
fn what_cannot_be_done_is_refused() {
    for (from, to, cause) in [
        ("object = 'w'", "object = 'wire'", "unknown object `wire`"),
        ("'copper'", "'glass'", "no finite conductivity"),
        ("'copper'", "'bakelite'", "like = \"bakelite\""),
        ("'copper'", "'copper', model = 'surface'", "a current is forced through it"),
        ("monitor =", "run = { method = 'explicit' }\nmonitor =", "needs implicit steps"),
        ("monitor =", "material.m = { hysteresis_angle = '70 deg' }\nmonitor =", "to 60 deg"),
        ("monitor =", "material.m = { like = 'coper' }\nmonitor =", "did you mean `copper`"),
        ("= 20", "= 2000", "is the most"),
    ] {
        let error = refusal(&edit(WIRE, from, to));
        assert!(error.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn a_plane_wave_passes_a_tiny_rod_between_absorbers() {
    for (polarization, component, inside) in [("te", 1, 1.0), ("tm", 0, 2.0 / 3.0)] {
        let found = field(&format!(
            "frequency = 1e8
            domain = {{ geometry = '2d', x = [-1e-3, 1e-3], z = [-1e-3, 1e-3], cells_per_wavelength = 16 }}
            object = [{{ shape = 'cylinder', center = [0, 0], radius = 5e-4, material = 'kerosene' }}]
            source = [{{ kind = 'plane-wave', polarization = '{polarization}' }}]
            monitor = [{{ name = 'p', kind = 'points', at = [[0, 0]] }}]
            run = {{ method = 'implicit' }}"
        ));
        assert!((found[[0, 0, component]] / inside - 1.0).norm() < 0.02, "{found}");
    }
}
