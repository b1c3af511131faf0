//! Laminations against the balance of power, and powder cores against their bounds.

use std::f64::consts::PI;
use zenneck_formulas::constants::MU0;
use zenneck_formulas::iron::Sheet;
use zenneck_formulas::plate::Plate;
use zenneck_formulas::powder::*;

mod support;
use support::{assert_close, assert_within};

const SHEET: Sheet =
    Sheet { thickness: 90e-6, conductivity: 2e6, permeability: 1e3, loss_angle: 0.4 };

#[test]
fn losses_equal_the_inward_flux_at_any_thickness() {
    for frequency in (-8..14).map(|power| 10_f64.powi(power)) {
        let flux = -PI * frequency * MU0 * SHEET.apparent_permeability(frequency).im;
        assert_close(SHEET.losses(SHEET.induction(1.0, frequency), frequency).total(), flux, 0.0);
    }
}

#[test]
fn a_sheet_without_hysteresis_is_a_plate() {
    let sheet = Sheet { loss_angle: 0.0, ..SHEET };
    let plate = Plate { thickness: 90e-6, conductivity: 2e6, permeability: 1e3 };
    for frequency in [1.0, 2e4, 1e12] {
        let eddy = sheet.losses(sheet.induction(1.0, frequency), frequency).eddy;
        assert_close(plate.eddy_loss(frequency), eddy * sheet.thickness, 0.0);
    }
}

#[test]
fn lattices_converge_above_howes_bound() {
    for (permeability, insulator) in [(200.0, 0.1), (1e4, 0.9)] {
        let cubes = cube_lattice(permeability, insulator).unwrap();
        assert_within(cubes, cube_lattice_from(10, permeability, insulator).unwrap(), 1e-3);
        assert!(cubes > howe_permeability(permeability, insulator));
    }
    // A lone cube of endless permeability has a polarizability of 3.644 times its volume.
    let dilute = 3.644 * 0.01 / (1.0 - 3.644 * 0.01 / 3.0);
    assert_within(cube_lattice(1e6, 0.99).unwrap() - 1.0, dilute, 0.01);
    assert_within(sphere_lattice(200.0, 0.9), howe_permeability(200.0, 0.9), 1e-3);
}
