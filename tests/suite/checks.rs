//! `[[check]]`: what it stores, what it refuses, and that it can fail.

use crate::support::*;

#[test]
fn a_check_stores_both_sides() {
    let results = run(&builtin("ground-reflection"));
    let get = |name: &str| results.complex(&format!("checks/ground-reflection/{name}")).unwrap();
    let (simulated, expected) = (get("simulated"), get("expected"));
    let errors = results.real("checks/ground-reflection/error").unwrap();
    assert_eq!(simulated[[3, 0, 0]], results.complex("monitors/soil/reflection").unwrap()[[3, 0]]);
    assert!(
        (errors[[3, 0]] - (simulated[[3, 0, 0]] / expected[[3, 0, 0]] - 1.0).norm()).abs() < 1e-12
    );
    assert_eq!(results.real("checks/ground-reflection/tolerance").unwrap()[[]], 0.001);
    assert!(results.checks()[0].passed());
}

#[test]
fn a_coarse_mesh_fails_its_check() {
    for (name, fine) in [("plasma-velocities", "= 200"), ("image-principle", "wavelength = 40")] {
        let coarse = fine.replace("200", "10").replace("40", "10");
        assert!(!run(&edit(&builtin(name), fine, &coarse)).checks()[0].passed(), "{name}");
    }
}

#[test]
fn images_in_three_walls_are_checked() {
    let error = check_error(
        "frequency = 1e7
        domain = { geometry = '3d', x = [0, 25], y = [-20, 3], z = [0, 20], cells_per_wavelength = 40 }
        boundary = { x_min = 'magnetic', y_max = 'electric', z_min = 'electric' }
        source = [{ kind = 'doublet', at = [0, -2, 5], moment = [0, 1, 1] }]
        monitor = [{ name = 'p', kind = 'points', at = [[20, -15, 10], [0, 3, 20]] }]
        check = [{ formula = 'image-principle' }]",
    );
    assert!(error < 0.01, "{error}");
}

#[test]
fn absorption_is_checked_through_a_slab() {
    let case = edit(&builtin("plasma-absorption"), r#"z = [0, "60 m"]"#, "z = [0, 40]");
    let case = edit(
        &case,
        "kind = \"points\"\nfrom = [0]\nto = [\"60 m\"]\ncount = 11",
        "kind = 'reflection'\nexit = 50",
    );
    assert!(check_error(&case) < 2e-3);
}

#[test]
fn a_case_that_the_formula_does_not_describe_is_refused() {
    let rock = "[[object]]\nshape = 'box'\nfrom = [1, 1, 1]\nto = [5, 5, 5]\nmaterial = 'perfect'\n[[source]]";
    for (name, from, to, need) in [
        ("doublet-field", "[[source]]", rock, "empty space"),
        (
            "doublet-field",
            "[[source]]",
            "[boundary]\nx_min = 'electric'\n[[source]]",
            "absorbers on every face",
        ),
        ("image-principle", "[ground]\nmaterial = \"perfect\"", "", "image plane"),
        ("doublet-resistance", "at = [0, 0, 0]", "at = [0, 0, 14]", "encloses the doublet"),
        (
            "elevated-doublet-resistance",
            "moment = [0, 0, 1]",
            "moment = [1, 0, 1]",
            "a vertical doublet",
        ),
        ("sommerfeld-integral", "moment = [0, 0, 1]", "moment = [1, 0, 0]", "vertical doublets"),
        ("sommerfeld-integral", "monitor = \"path\"", "monitor = 'section'", "a points monitor"),
        ("sommerfeld-integral", "[[source]]", rock, "no other object"),
        ("plasma-velocities", "\"4 MHz\"", "\"2 MHz\"", "above the plasma frequency, 3.11 MHz"),
        ("plasma-velocities", "count = 11", "count = 3", "to count the phase"),
        ("plasma-evanescence", "[[object]]", "collisions = 1e5\n[[object]]", "without collisions"),
        ("plasma-absorption", "collisions = \"1e6 /s\"", "", "with collisions"),
        ("plasma-permittivity", "z = [0, \"60 m\"]", "z = [0, 50]", "reaches the far end"),
    ] {
        let error = refusal(&edit(&builtin(name), from, to));
        assert!(error.contains("does not describe this case") && error.contains(need), "{error}");
    }
}
