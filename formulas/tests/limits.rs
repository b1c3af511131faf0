//! The limiting and secondary forms, against worked values and the forms that they approach.

use zenneck_formulas::conductor::{
    proximity_factor, thick_proximity_factor, thin_proximity_factor,
};
use zenneck_formulas::constants::C;
use zenneck_formulas::iron::Sheet;
use zenneck_formulas::plasma::Plasma;
use zenneck_formulas::plate::Plate;
use zenneck_formulas::{layers, magnetoionic};

mod support;
use support::{assert_close, assert_within};

#[test]
fn conductors_reach_their_limits() {
    assert_close(proximity_factor(0.01), thin_proximity_factor(0.01), 0.0);
    for z in [3.0, 29.9, 30.1, 1e4, 1e7] {
        // The next term of the series is the share 1 / (8 z^2).
        assert_within(proximity_factor(z), thick_proximity_factor(z), 0.14 / (z * z) + 1e-12);
    }
    let plate = Plate { thickness: 1e-3, conductivity: 6e7, permeability: 1.0 };
    assert_close(plate.odd_profile(-0.25e-3, 1e-3), -0.5, 0.0);
    let sheet = Sheet { thickness: 1e-3, conductivity: 2e6, permeability: 1e3, loss_angle: 0.4 };
    assert_close(sheet.apparent_permeability(2e4).norm(), sheet.thick_permeability(2e4), 0.0);
}

#[test]
fn ionospheric_forms_give_their_worked_values() {
    let plasma = Plasma { density: 1.2e11, collisions: 1e5 };
    let [ordinary, extraordinary] = magnetoionic::weak_absorptions(plasma, 5e-5, 5e6);
    assert_close(ordinary, 7.87907e-5, 0.0);
    assert_close(extraordinary, 2.48936e-4, 0.0);
    assert_close(layers::fringes(16400.0 / C, C / 400.0 - C / 410.0), 1.0, 0.0);
    assert_close(layers::doppler_shift(1.0, 0.0, C), -2.0, 0.0);
    let error = layers::deep_airy_reflection(1e3, 1e5, 0.0, 1e6)
        / layers::airy_reflection(1e3, 1e5, 0.0, 1e6)
        - 1.0;
    assert_within(error.norm(), 0.008, 0.07);
    let lossless = Plasma { collisions: 0.0, ..plasma };
    assert!(lossless.capacitance_ratio(0.75, lossless.critical_frequency() / 2.0001).norm() > 1e3);
}
