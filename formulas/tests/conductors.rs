//! The skin effect against values computed separately to six digits, and against its limits.

use std::f64::consts::{PI, TAU};
use zenneck_formulas::conductor::Wire;
use zenneck_formulas::constants::MU0;
use zenneck_formulas::ground::skin_depth;

mod support;
use support::assert_close;

const COPPER: Wire = Wire { radius: 0.5e-3, conductivity: 1.0 / 1.8e-8, permeability: 1.0 };

#[test]
fn kelvin_impedance() {
    assert_close(COPPER.direct_resistance(), 0.0229183, 0.0);
    assert_close(COPPER.internal_impedance(1e6), 0.0908683, 0.0845202);
    assert_close(
        Wire { permeability: 100.0, ..COPPER }.internal_impedance(1e4),
        0.0908683,
        0.0845202,
    );
}

#[test]
fn slow_currents_fill_the_wire() {
    assert_close(COPPER.internal_impedance(0.0), 0.0229183, 0.0);
    assert_close(COPPER.internal_impedance(1.0).im / TAU, MU0 / (8.0 * PI), 0.0);
}

#[test]
fn thick_wires_do_not_overflow() {
    let depth = skin_depth(COPPER.conductivity, 1e9);
    for depths in [1e3, 3e4, 7e5, 8e5, 1e10] {
        let wire = Wire { radius: depths * depth, ..COPPER };
        let ratio = wire.internal_impedance(1e9) / wire.direct_resistance();
        assert_close(ratio, depths / 2.0 + 0.25, depths / 2.0);
    }
}
