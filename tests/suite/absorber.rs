//! How much the absorbers reflect.

use crate::support::*;

#[test]
fn ten_cells_reflect_under_minus_80_db_at_normal_incidence() {
    for (cells, lowest) in [(10, 1e7), (20, 1e6), (30, 1e7), (100, 1e5), (1000, 3e6)] {
        let results = run(&format!(
            r#"frequency = {{ from = {lowest}, to = 1.0001e7, count = 12 }}
            domain = {{ geometry = "1d", z = [0, 60], cells_per_wavelength = {cells} }}
            boundary.absorber_cells = 10
            source = [{{ kind = "plane-wave" }}]
            monitor = [{{ name = "r", kind = "reflection" }}]
            run.tolerance = 1e-6"#
        ));
        let worst = results
            .complex("monitors/r/reflection")
            .unwrap()
            .iter()
            .map(|r| r.norm())
            .fold(0.0, f64::max);
        println!("{cells} cells per wavelength: {:.0} dB", 20.0 * worst.log10());
        assert!(worst < 1e-4);
    }
}

/// The same mesh in a domain three times as wide, with thicker absorbers, is the reference.
#[test]
fn ten_cells_reflect_under_minus_60_db_with_soil_running_through_them() {
    for soil in ["permittivity = 15, conductivity = 0.005", "permittivity = 4"] {
        let case = |half: f64, cells: usize| {
            field(&format!(
                r#"frequency = ["3 MHz", "5 MHz"]
                domain = {{ geometry = "3d", x = [-{half}, {half}], y = [-{half}, {half}], z = [-{}, {half}], cell = 1.25 }}
                boundary.absorber_cells = {cells}
                ground.material = "soil"
                material.soil = {{ {soil} }}
                source = [{{ kind = "doublet", at = [0, 0, 3], moment = [1, 0, 1] }}]
                monitor = [{{ name = "p", kind = "points", at = [[12.5, 0, 2], [12, 12, 12], [-12, 10, -2]] }}]
                run.tolerance = 2e-5"#,
                half / 3.0
            ))
        };
        let echo = difference(&case(15.0, 10), &case(45.0, 20));
        println!("{soil}: {:.0} dB", 20.0 * echo.log10());
        assert!(echo < 1e-3);
    }
}

#[test]
fn a_domain_of_a_thousandth_of_a_wavelength_gives_the_doublet_field() {
    let error = check_error(
        r#"frequency = "100 kHz"
        domain = { geometry = "3d", x = [-1.5, 1.5], y = [-1.5, 1.5], z = [-1.5, 1.5], cell = 0.125 }
        boundary.absorber_cells = 10
        source = [{ kind = "doublet", at = [0, 0, 0], moment = [0, 0, 1] }]
        monitor = [{ name = "p", kind = "points", at = [[1.4, 1.4, 1.4], [1.5, 0.8, -0.7]] }]
        check = [{ formula = "doublet-field" }]"#,
    );
    assert!(error < 0.01, "{error}");
}

#[test]
fn a_domain_of_a_fiftieth_of_a_wavelength_gives_the_radiated_power() {
    let case = edit(&builtin("doublet-resistance"), r#"["5 MHz", "7.5 MHz", "10 MHz"]"#, "2e5");
    let error = check_error(&edit(&case, "wavelength = 40", "wavelength = 16"));
    assert!(error < 0.01, "{error}");
}

#[test]
fn a_long_narrow_domain_absorbs_grazing_rays() {
    let case = |half: f64| {
        field(&format!(
            r#"frequency = 1e7
            domain = {{ geometry = "2d", x = [-15, 1500], z = [-{half}, {half}], cell = 1.5 }}
            source = [{{ kind = "doublet", at = [0, 0], moment = [0, 1, 1] }}]
            monitor = [{{ name = "p", kind = "points", from = [100, 0], to = [1500, 9], count = 15 }}]"#
        ))
    };
    let echo = difference(&case(15.0), &case(450.0));
    assert!(echo < 2e-3, "{echo}");
}
