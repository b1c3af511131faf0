//! Wires against exact solutions and invariants.

use crate::support::*;
use proptest::prelude::*;
use zenneck::{Complex64, Results};
use zenneck_formulas::conductor::Wire;
use zenneck_formulas::hallen::Tube;

fn at_port(results: &Results, port: &str, name: &str) -> Complex64 {
    results.complex(&format!("ports/{port}/{name}")).unwrap()[0]
}

fn power(results: &Results, name: &str) -> f64 {
    results.real(&format!("power/{name}")).unwrap()[0]
}

/// A dipole of 10.2 m at 14 MHz, in cells of 0.8 m.
fn dipole(middle: [f64; 3], direction: [f64; 3], radius: f64, material: &str) -> Results {
    let size = direction.iter().map(|part| part * part).sum::<f64>().sqrt();
    let end = |side: f64| [0, 1, 2].map(|axis| middle[axis] + side * 5.1 * direction[axis] / size);
    let [x, y, z] = direction.map(|part| 0.8 * (7.0 * part.abs() / size + 2.0).ceil());
    run(&format!(
        "frequency = 14e6
        domain = {{ geometry = '3d', x = [-{x}, {x}], y = [-{y}, {y}], z = [-{z}, {z}], cell = 0.8 }}
        material.metal = {{ conductivity = 1e6 }}
        wire = [{{ points = [{:?}, {:?}], radius = {radius}, material = '{material}' }}]
        port = [{{ name = 'a', at = {middle:?}, gap = 0.3 }}]",
        end(-1.0),
        end(1.0)
    ))
}

fn hallen(radius: f64, impedance: Complex64) -> Complex64 {
    Tube { length: 10.2, radius, gap: 0.3, impedance }.solve(14e6).unwrap().input_impedance()
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn impedance_does_not_depend_on_direction_or_offset(
        middle in prop::array::uniform3(-0.4..0.4),
        direction in prop::array::uniform3(-1.0..1.0_f64),
        decades in -5.0..-1.5_f64,
    ) {
        let radius = 10_f64.powf(decades);
        let found = at_port(&dipole(middle, direction, radius, "perfect"), "a", "impedance");
        let exact = hallen(radius, Complex64::ZERO);
        // An error in reactance is one in electrical length, times the wire's surge impedance.
        let surge = 120.0 * (10.2 / radius).ln();
        prop_assert!((found - exact).norm() < 0.002 * surge && (found.re / exact.re - 1.0).abs() < 0.015, "{found} {exact}");
    }
}

#[test]
fn a_resistive_wire_has_the_impedance_of_kelvin() {
    let internal =
        Wire { radius: 5e-4, conductivity: 1e6, permeability: 1.0 }.internal_impedance(14e6);
    let [lossy, perfect] =
        ["metal", "perfect"].map(|material| dipole([0.0; 3], [0.0, 0.0, 1.0], 5e-4, material));
    let added = at_port(&lossy, "a", "impedance") - at_port(&perfect, "a", "impedance");
    let exact = hallen(5e-4, internal) - hallen(5e-4, Complex64::ZERO);
    assert!((added / exact - 1.0).norm() < 0.005, "{added} {exact}");
    assert!(power(&lossy, "wires") > 0.1 * power(&lossy, "accepted"));
    assert!((power(&lossy, "balance") - 1.0).abs() < 0.01);
}

const PAIR: &str = "frequency = 1e7
    domain = { geometry = '3d', x = [-8, 9], y = [-7, 7], z = [0, 12], cells_per_wavelength = 25 }
    ground = { material = 'land' }
    wire = [
        { points = [[-6, -6, 9], [-5, 0, 10], [-6, 6, 8]], radius = 1e-3, material = 'metal' },
        { points = [[6, -5, 6], [7, 5, 11]], radius = 4e-3 },
        { points = [[6.8, 3, 10], [3, 4, 10]], radius = 1e-3 },
    ]
    material.metal = { conductivity = 1e5 }
    load = [{ at = [6.1, -4, 6.5], resistance = 80, inductance = '2 uH' }]
    port = [{ name = 'a', at = [-5, 0, 10] }, { name = 'b', at = [6.5, 0, 8.5], voltage = 2, phase = '60 deg' }]";

#[test]
fn two_ports_are_reciprocal_and_their_power_is_accounted_for() {
    let results = run(PAIR);
    let z = results.complex("network/impedance").unwrap();
    assert!((z[[0, 0, 1]] / z[[0, 1, 0]] - 1.0).norm() < 1e-3 && z[[0, 0, 1]].norm() > 5.0, "{z}");
    let currents = ["a", "b"].map(|port| at_port(&results, port, "current"));
    let voltage = z[[0, 1, 0]] * currents[0] + z[[0, 1, 1]] * currents[1];
    assert!((voltage - Complex64::from_polar(2.0, 60_f64.to_radians())).norm() < 1e-6);
    for sink in ["wires", "loads", "ground", "radiated"] {
        assert!(power(&results, sink) > 0.01 * power(&results, "accepted"), "{sink}");
    }
    assert!((power(&results, "balance") - 1.0).abs() < 0.01, "{}", power(&results, "balance"));
}

#[test]
fn sending_and_receiving_effective_heights_agree() {
    let results = run("frequency = 14e6
        domain = { geometry = '3d', x = [-6, 6], y = [-3, 3], z = [-2, 2], cells_per_wavelength = 30 }
        wire = [{ points = [[-5, -2, 0], [0, 0, 0], [3, -2, 0]], radius = 1e-3 }]
        port = [{ name = 'a', at = [-1, -0.4, 0], voltage = 0, resistance = 50 }]
        source = [{ kind = 'plane-wave' }]");
    let height = results.complex("ports/a/effective_height").unwrap()[[0, 0]];
    let [open, impedance, current] =
        ["open_circuit_voltage", "impedance", "current"].map(|name| at_port(&results, "a", name));
    assert!((open / height - 1.0).norm() < 0.01, "{open} {height}");
    assert!((current * (impedance + 50.0) / open - 1.0).norm() < 1e-6);
}

const MAST: &str = "frequency = 3e6
    domain = { geometry = 'axisymmetric', r = [0, 30], z = [-4, 35], cells_per_wavelength = 20 }
    ground = { material = 'land' }
    wire = [{ points = [[0, -2], [0, 24]], radius = 5e-3 }]
    port = [{ name = 'a', at = [0, 0] }]";

#[test]
fn a_ground_rod_is_the_same_in_every_geometry_and_mesh() {
    let solid = edit(MAST, "'axisymmetric', r = [0, 30]", "'3d', x = [-30, 30], y = [-30, 30]")
        .replace("[0, -2], [0, 24]", "[0, 0, -2], [0, 0, 24]")
        .replace("at = [0, 0]", "at = [0, 0, 0]");
    let [round, earth, solid, usual, fine] = [
        MAST,
        &edit(MAST, "axisymmetric", "earth"),
        &solid,
        &edit(MAST, "= 20", "= 30"),
        &edit(MAST, "= 20", "= 80"),
    ]
    .map(|case| at_port(&run(case), "a", "impedance"));
    for (found, expected) in [(earth, round), (solid, round), (usual, fine)] {
        assert!((found / expected - 1.0).norm() < 0.01, "{found} {expected}");
    }
}

#[test]
fn a_short_rod_has_the_resistance_of_dwight() {
    let added = at_port(&run(&edit(MAST, "3e6", "3e4")), "a", "impedance").re;
    let exact = ((4.0 * 2.0 / 5e-3_f64).ln() - 1.0) / (std::f64::consts::TAU * 0.01 * 2.0);
    assert!((added / exact - 1.0).abs() < 0.02, "{added} {exact}");
}

#[test]
fn a_narrow_resonance_takes_no_long_run() {
    let case = "frequency = { from = 0.98e6, to = 1.12e6, count = 8 }
        domain = { geometry = 'axisymmetric', r = [0, 20], z = [0, 20] }
        ground = { material = 'perfect' }
        wire = [{ points = [[0, 0], [0, 10]], radius = 0.01 }]
        port = [{ name = 'a', at = [0, 0] }]
        load = [{ at = [0, 0], inductance = '250 uH' }]";
    let results = run(case);
    let [frequency, q] = ["resonances", "resonance_q"]
        .map(|name| results.real(&format!("ports/a/{name}")).unwrap()[0]);
    let periods =
        results.attribute("steps").unwrap() * results.attribute("time_step").unwrap() * frequency;
    assert!(q > 2000.0 && periods < 40.0, "Q {q} in {periods} periods");
    let there =
        run(&edit(case, "{ from = 0.98e6, to = 1.12e6, count = 8 }", &frequency.to_string()));
    assert!(at_port(&there, "a", "impedance").im.abs() < 1.0);
}

#[test]
fn wires_in_a_closed_box_do_not_grow() {
    let results = run("frequency = 3e7
        domain = { geometry = '3d', x = [0, 5], y = [0, 4], z = [0, 4.5], cell = 0.5 }
        boundary = { x_min = 'electric', x_max = 'electric', y_min = 'magnetic', y_max = 'electric', z_min = 'electric', z_max = 'electric' }
        wire = [{ points = [[1, 1, 0], [1.3, 1.1, 2.2], [4.1, 3.2, 3.1]], radius = 0.08 }, { points = [[1.3, 1.1, 2.2], [1.5, 3, 2.25]], radius = 1e-4 }]
        source = [{ kind = 'doublet', at = [3.5, 1, 1], moment = [1, 1, 1] }]
        monitor = [{ name = 'p', kind = 'points', at = [[2, 3, 1]] }]
        run = { steps = 200000 }");
    let series = results.real("monitors/p/E_series").unwrap();
    let peaks: Vec<f64> = series
        .as_slice()
        .unwrap()
        .chunks(series.len() / 4 + 1)
        .map(|part| part.iter().fold(0.0, |peak, e| e.abs().max(peak)))
        .collect();
    assert!(peaks[3] < 1.1 * peaks[1] && peaks[3] > 0.5 * peaks[1], "{peaks:?}");
}

#[test]
fn crossed_doublets_in_quadrature_are_circular() {
    let results = run("frequency = 1e7
        domain = { geometry = '3d', x = [-3, 3], y = [-3, 3], z = [-2, 2], cells_per_wavelength = 15 }
        wire = [{ points = [[-1, 0, 0], [1, 0, 0]], radius = 1e-3 }, { points = [[0, -1, 0.01], [0, 1, 0.01]], radius = 1e-3 }]
        port = [{ name = 'a', at = [0, 0, 0], current = 1 }, { name = 'b', at = [0, 0, 0.01], current = 1, phase = '-90 deg' }]
        monitor = [{ name = 'far', kind = 'far-field', theta = ['0 deg', '90 deg', '180 deg'], phi = '0 deg' }]");
    let [gain, ellipse] =
        ["gain", "polarization"].map(|name| results.real(&format!("monitors/far/{name}")).unwrap());
    for (theta, ratio, ellipticity) in [(0, 1.5_f64, 45.0), (1, 0.75, 0.0), (2, 1.5, -45.0)] {
        assert!((gain[[0, theta, 0]] - 10.0 * ratio.log10()).abs() < 0.05, "{gain}");
        assert!((ellipse[[0, theta, 0, 1]] - ellipticity).abs() < 0.5, "{ellipse}");
    }
}

#[test]
fn the_far_field_of_a_box_is_that_of_the_wires_in_it() {
    let case = "frequency = 1e7
        domain = { geometry = '3d', x = [-7, 7], y = [-4, 4], z = [0, 12], cells_per_wavelength = 30 }
        ground = { material = 'land' }
        wire = [{ points = [[-5, 0, 6], [5, 1, 10]], radius = 1e-3 }]
        port = [{ name = 'a', at = [0, 0.5, 8] }]
        monitor = [{ name = 'far', kind = 'far-field', theta = ['20 deg', '70 deg'], phi = ['40 deg', '200 deg'] }]";
    let boxed = format!(
        "{case}\nobject = [{{ shape = 'box', from = [-5, -3, 4], to = [0, -1, 6], material = 'vacuum' }}]"
    );
    let [wires, boxed] = [case, &boxed].map(|case| run(case).complex("monitors/far/E").unwrap());
    assert!(difference(&boxed, &wires) < 0.02, "{}", difference(&boxed, &wires));
}
