//! Ports, loads and lines without wires, and the Touchstone file.

use crate::desk::Desk;
use crate::support::*;
use std::f64::consts::TAU;
use zenneck::{Complex64, Results};
use zenneck_formulas::line::{End, Line};

const BENCH: &str = "frequency = [7e6, 1e7]\ndomain = { geometry = '1d', z = [0, 1], cell = 0.05 }";

#[test]
fn every_kind_of_load_ends_a_line_as_it_should() {
    let line = Line { resistance: 0.3, inductance: 3e-7, conductance: 1e-5, capacitance: 9e-11 };
    let s = Complex64::new(0.0, TAU * 7e6);
    for (load, impedance) in [
        (
            "resistance = 20, inductance = '1 uH', capacitance = '300 pF'",
            20.0 + s * 1e-6 + 1.0 / (s * 3e-10),
        ),
        (
            "resistance = 200, inductance = '1 uH', capacitance = '300 pF', parallel = true",
            1.0 / (0.005 + 1e6 / s + s * 3e-10),
        ),
        ("resistance = 30, reactance = -40", Complex64::new(30.0, -40.0)),
    ] {
        let results = run(&format!(
            "{BENCH}
            port = [{{ name = 'a' }}]
            line = [{{ from = 'a', length = 9, resistance = 0.3, inductance = 3e-7, conductance = 1e-5, capacitance = 9e-11, to_load = {{ {load} }} }}]"
        ));
        let found = results.complex("ports/a/impedance").unwrap()[0];
        let exact = line.input_impedance(9.0, End::Load(impedance), 7e6);
        assert!((found / exact - 1.0).norm() < 1e-3, "{load}: {found} {exact}");
    }
}

#[test]
fn a_rated_line_has_its_delay_and_loss_and_a_crossed_one_the_other_sign() {
    for (crossed, sign) in [(false, 1.0), (true, -1.0)] {
        let results = run(&format!(
            "{BENCH}
            port = [{{ name = 'a' }}, {{ name = 'b', voltage = 0 }}]
            line = [{{ from = 'a', to = 'b', length = 12, impedance = 50, velocity_factor = 0.66, loss = '0.25 dB/m', crossed = {crossed} }}]"
        ));
        let s = results.complex("network/scattering").unwrap();
        let exact = Complex64::from_polar(
            sign * 10_f64.powf(-0.15),
            -TAU * 1e7 * 12.0 / (0.66 * LIGHT_SPEED),
        );
        assert!((s[[1, 1, 0]] - exact).norm() < 1e-3 && s[[1, 0, 0]].norm() < 1e-3, "{s}");
    }
}

#[test]
fn the_touchstone_file_holds_the_scattering_matrix() {
    let desk = Desk::with(format!(
        "{BENCH}
        port = [{{ name = 'a' }}, {{ name = 'b', reference = 75 }}]
        line = [{{ from = 'a', to = 'b', length = 5, impedance = 120 }}]"
    ));
    assert_eq!(desk.zenneck("run case.toml -o out").status, 0);
    let s =
        Results::open(desk.path("out/results.h5")).unwrap().complex("network/scattering").unwrap();
    let text = std::fs::read_to_string(desk.path("out/ports.s2p")).unwrap();
    assert!(text.contains("[Reference] 50 75"), "{text}");
    let row = text.lines().find(|line| line.starts_with("10000000 ")).unwrap();
    let numbers: Vec<f64> = row.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
    for (pair, [row, column]) in numbers.chunks(2).zip([[0, 0], [1, 0], [0, 1], [1, 1]]) {
        assert!((Complex64::new(pair[0], pair[1]) - s[[1, row, column]]).norm() < 1e-8);
    }
    assert!((s[[1, 0, 0]].norm_sqr() + s[[1, 1, 0]].norm_sqr() - 1.0).abs() < 1e-3);
}
