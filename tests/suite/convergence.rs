//! The order of accuracy, against exact solutions.

use crate::support::*;
use std::f64::consts::TAU;
use zenneck::Complex64;

const MATERIALS: [&str; 4] = [
    "permittivity = 6",
    "permittivity = 4, conductivity = 0.003",
    "permeability = 3, permittivity = 2",
    "electron_density = 2.5e12, collisions = 2e7",
];

#[test]
fn a_surface_between_mesh_lines_keeps_second_order() {
    for material in MATERIALS {
        let error = |cell: f64, offset: f64| {
            check_error(&format!(
                r#"frequency = 1e7
                domain = {{ geometry = "1d", z = [{}, 20], cell = {cell} }}
                ground.material = "soil"
                material.soil = {{ {material} }}
                source = [{{ kind = "plane-wave" }}]
                monitor = [{{ name = "r", kind = "reflection" }}]
                check = [{{ formula = "ground-reflection" }}]
                run = {{ precision = "double", tolerance = 1e-7 }}"#,
                -5.0 - offset * cell
            ))
        };
        for offset in [0.0, 0.3, 0.5, 0.85] {
            assert_second_order(&[0.5, 0.25, 0.125].map(|cell| error(cell, offset)));
        }
    }
}

/// Here E has a component across the surface, so the media in a cut cell act in series.
#[test]
fn a_field_across_a_surface_between_mesh_lines_keeps_second_order() {
    for material in MATERIALS {
        let fields = [0.4, 0.2, 0.1].map(|cell| {
            field(&format!(
                r#"frequency = 1e7
                domain = {{ geometry = "2d", x = [-8, 16], z = [{}, 12], cell = {cell} }}
                ground.material = "soil"
                material.soil = {{ {material} }}
                source = [{{ kind = "doublet", at = [0, 4], moment = [1, 0.2, 1] }}]
                monitor = [{{ name = "p", kind = "points", at = [[12, 2], [8, -2], [10, 0]] }}]
                run.tolerance = 1e-5"#,
                -6.0 - 0.7 * cell
            ))
        });
        assert_second_order(&[
            difference(&fields[0], &fields[1]),
            difference(&fields[1], &fields[2]),
        ]);
    }
}

#[test]
fn the_automatic_mesh_is_second_order_in_a_conductor() {
    let case = edit(&builtin("ground-reflection"), "10 mS/m", "4 S/m")
        + "[run]\nprecision = 'double'\ntolerance = 1e-7";
    let case = edit(&case, r#"{ from = "1 MHz", to = "30 MHz", count = 30 }"#, "1e7");
    assert_second_order(&["15", "30", "60"].map(|cells| check_error(&edit(&case, "100", cells))));
}

#[test]
fn a_doublet_off_the_mesh_is_second_order() {
    let case = builtin("doublet-field");
    assert_second_order(&["12", "24", "48"].map(|cells| {
        check_error(&edit(&case, "wavelength = 40", &format!("wavelength = {cells}")))
    }));
}

/// Lorentz's field inside a small sphere is 3 / (eps + 2) of the applied one; in a rod, 2 / (eps + 1).
#[test]
fn small_round_bodies_polarize_as_in_statics() {
    let permittivity = Complex64::new(3.0, -1e-4 / (TAU * 1e6 * 8.854_187_8e-12));
    let cube = "geometry = '3d', x = [-2, 2], y = [-2, 2], z = [-2, 2]";
    for (domain, shape, centre, expected) in [
        (cube, "shape = 'sphere', center = [0, 0, 0]", "[0, 0, 0]", 3.0 / (permittivity + 2.0)),
        (
            cube,
            "shape = 'cylinder', from = [0, -9, 0], to = [0, 9, 0]",
            "[0, 0, 0]",
            2.0 / (permittivity + 1.0),
        ),
        (
            "geometry = '2d', x = [-2, 2], z = [-2, 2]",
            "shape = 'cylinder', center = [0, 0]",
            "[0, 0]",
            2.0 / (permittivity + 1.0),
        ),
    ] {
        let inside = field(&format!(
            r#"frequency = 1e6
            domain = {{ {domain}, cell = 0.25 }}
            material.glass = {{ permittivity = 3, conductivity = 1e-4 }}
            object = [{{ {shape}, radius = 1.6, material = "glass" }}]
            source = [{{ kind = "plane-wave" }}]
            monitor = [{{ name = "p", kind = "points", at = [{centre}] }}]"#
        ))[[0, 0, 0]];
        assert!((inside / expected - 1.0).norm() < 0.02, "{shape}: {inside} is not {expected}");
    }
}

/// Hertz's line source: Ey = -(k eta0 I / 4) H0(k r), here at k r = 2 and 5.
#[test]
fn a_doublet_in_2d_is_a_line_current() {
    let found = field(&format!(
        r#"frequency = {}
        domain = {{ geometry = "2d", x = [-3, 6], z = [-3, 6], cells_per_wavelength = 80 }}
        source = [{{ kind = "doublet", at = [0, 0], moment = [0, 1, 0] }}]
        monitor = [{{ name = "p", kind = "points", at = [[2, 0], [3, 4]] }}]"#,
        LIGHT_SPEED / TAU
    ));
    for (point, (j0, y0)) in
        [(0.223_890_78, 0.510_375_67), (-0.177_596_77, -0.308_517_63)].into_iter().enumerate()
    {
        let expected = -376.730_31 / 4.0 * Complex64::new(j0, -y0);
        assert!((found[[0, point, 1]] / expected - 1.0).norm() < 2e-3);
    }
}

#[test]
fn the_automatic_mesh_keeps_a_narrow_slot_open() {
    let through = |cells: u32| {
        field(&format!(
            "frequency = 1e6
            domain = {{ geometry = '2d', x = [-60, 60], z = [-60, 60], cells_per_wavelength = {cells} }}
            object = [
                {{ shape = 'box', from = [-60, 0], to = [-0.25, 0], material = 'perfect' }},
                {{ shape = 'box', from = [0.25, 0], to = [60, 0], material = 'perfect' }},
            ]
            source = [{{ kind = 'plane-wave' }}]
            monitor = [{{ name = 'p', kind = 'points', at = [[0, -50]] }}]"
        ))
    };
    let mismatch = difference(&through(30), &through(60));
    assert!(mismatch < 0.03, "{mismatch}");
}

#[test]
fn the_automatic_mesh_follows_a_wave_along_a_thin_slab() {
    let guided = |cells: u32| {
        field(&format!(
            "frequency = 1e7
            domain = {{ geometry = '2d', x = [-10, 45], z = [-10, 10], cells_per_wavelength = {cells} }}
            material.water.permittivity = 80
            object = [{{ shape = 'layer', z = [0, 0.3], material = 'water' }}]
            source = [{{ kind = 'doublet', at = [0, 2], moment = [0, 1, 0] }}]
            monitor = [{{ name = 'p', kind = 'points', at = [[42, 1]] }}]"
        ))
    };
    let mismatch = difference(&guided(30), &guided(60));
    assert!(mismatch < 0.06, "{mismatch}");
}
