//! Each formula against values computed separately to six digits, and against its own limits.

use zenneck_formulas::constants::C;
use zenneck_formulas::doublet::{self, Doublet, Mirror};
use zenneck_formulas::plasma::Plasma;
use zenneck_formulas::sommerfeld::HalfSpace;
use zenneck_formulas::{Complex, ground, wave};

#[track_caller]
fn assert_close(value: impl Into<Complex>, re: f64, im: f64) {
    let (value, expected) = (value.into(), Complex::new(re, im));
    assert!((value - expected).norm() <= 1e-5 * expected.norm(), "{value} is not {expected}");
}

fn land() -> Complex {
    wave::permittivity(15.0, 0.01, 1e6)
}

const UPRIGHT: [f64; 3] = [0.0, 0.0, 1.0];

#[test]
fn doublet_field() {
    let (sine, cosine) = 60_f64.to_radians().sin_cos();
    let doublet = Doublet { at: [0.0; 3], moment: UPRIGHT };
    let fields = doublet.field([0.2 * sine, 0.0, 0.2 * cosine], C);
    assert_close(fields.e[0] * sine + fields.e[2] * cosine, -335.625, -897.102);
    assert_close(fields.e[0] * cosine - fields.e[2] * sine, 485.065, -524.865);
    assert_close(fields.h[1], 2.59150, -0.969537);
}

#[test]
fn image_principle() {
    let plane = [Mirror { axis: 2, at: 0.0, electric: true }];
    let total = |moment| -> doublet::Fields {
        let images = Doublet { at: [0.0, 0.0, 0.25], moment }.with_images(&plane);
        images.iter().map(|image| image.field([1.0, 0.0, 0.0], C)).sum()
    };
    assert_close(total(UPRIGHT).e[2], -110.331, -321.599);
    let tilted = total([1.0, 2.0, 3.0]);
    assert!(tilted.e[0].norm() + tilted.e[1].norm() + tilted.h[2].norm() < 1e-12);
}

#[test]
fn radiation_resistances() {
    assert_close(doublet::resistance(0.1, C), 7.89022, 0.0);
    assert_close(doublet::elevated_resistance_ratio(0.25, C), 1.30396, 0.0);
    assert_close(doublet::elevated_resistance_ratio(0.357574, C), 1.0, 0.0);
    assert_close(doublet::elevated_resistance_ratio(0.0, C), 2.0, 0.0);
}

#[test]
fn ground_reflection() {
    assert_close(land(), 15.0, -179.751);
    let reflection = ground::reflection(land(), 1.0, 80_f64.to_radians());
    assert_close(reflection.vertical, 0.449387, -0.318678);
    assert_close(reflection.horizontal, -0.981041, 0.0172329);
}

#[test]
fn sommerfeld_integral() {
    let at_height = |height| HalfSpace { permittivity: land(), height, frequency: 1e6 };
    assert_close(at_height(30.0).vertical_field(600.0, 60.0), -7.32828e-4, -1.75654e-3);
    assert_close(at_height(0.0).vertical_field(1e4, 0.0), 3.60702e-5, 8.65065e-5);
}

#[test]
fn sommerfeld_field_keeps_normal_displacement_continuous() {
    for permittivity in [land(), Complex::new(4.0, 0.0), wave::permittivity(80.0, 4.0, 1e6)] {
        for (height, range) in [(30.0, 0.0), (30.0, 10.0), (0.0, 50.0), (5.0, 3000.0)] {
            let ground = HalfSpace { permittivity, height, frequency: 1e6 };
            let above = ground.vertical_field(range, 0.0);
            assert_close(permittivity * ground.vertical_field(range, -1e-9), above.re, above.im);
        }
    }
}

#[test]
fn plasma() {
    let clear = Plasma { density: 1.2e11, collisions: 0.0 };
    let lossy = Plasma { collisions: 1e5, ..clear };
    assert_close(lossy.permittivity(5e6), 0.613045, -0.00123172);
    assert_close(clear.phase_velocity(5e6) / C, 1.27719, 0.0);
    assert_close(clear.group_velocity(5e6) / C, 0.782970, 0.0);
    assert_close(clear.penetration_depth(1e6), 16.2006, 0.0);
    assert_close(clear.boundary_reflection(1e6).arg().to_degrees(), 142.491, 0.0);
    assert_close(lossy.weak_absorption(5e6), 1.29076e-4, 0.0);
    assert_close(lossy.absorption(5e6), 1.64852e-4, 0.0);
}

#[test]
fn a_half_wave_slab_is_transparent() {
    assert_close(wave::slab_transmission(Complex::new(4.0, 0.0), 0.25, C), -1.0, 0.0);
}
