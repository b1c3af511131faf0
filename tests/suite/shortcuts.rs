//! What shortens a run must not change its answer.

use crate::support::*;

#[test]
fn cells_that_the_wave_has_not_reached_are_skipped_and_no_value_changes() {
    let case = "frequency = 1e7
        domain = { geometry = '3d', x = [0, 70], y = [0, 60], z = [-4, 50], cell = 1 }
        ground = { material = 'soil', model = 'meshed' }
        material.soil = { permittivity = 4, conductivity = 2e-3 }
        source = [{ kind = 'doublet', at = [50, 20, 10], moment = [1, 2, 3] }]
        monitor = [{ name = 'p', kind = 'points', at = [[2, 58, 48], [68, 2, -3]] }]
        run = { tolerance = 1e-2 }";
    let skipping = run(case);
    let [cells, steps] = ["cells", "steps"].map(|name| skipping.attribute(name).unwrap());
    let plain = run(&edit(case, "tolerance = 1e-2", &format!("steps = {steps}")));
    assert_eq!(plain.attribute("cell_updates").unwrap(), cells * steps);
    assert!(skipping.attribute("cell_updates").unwrap() < cells * (steps - 20.0));
    for path in ["monitors/p/E_series", "monitors/p/H_series"] {
        assert_eq!(skipping.real(path).unwrap(), plain.real(path).unwrap());
    }
}

#[test]
fn a_run_waits_through_the_silence_before_the_echo_from_the_ground() {
    let case = |ground: &str, run: &str| {
        field(&format!(
            "frequency = 1e7
            domain = {{ geometry = '2d', x = [-60, 60], z = [0, 620], cell = 1.5 }}
            source = [{{ kind = 'doublet', at = [0, 600], moment = [0, 1, 0] }}]
            monitor = [{{ name = 'p', kind = 'points', at = [[12, 600]] }}]
            {ground}
            {run}"
        ))
    };
    let ground = "ground.material = 'perfect'";
    let stopped = case(ground, "");
    assert!(difference(&stopped, &case("", "")) > 0.05, "the echo is too weak to tell");
    let error = difference(&stopped, &case(ground, "run.steps = 6000"));
    assert!(error < 1e-3, "{error}");
}

#[test]
fn a_moving_window_gives_the_same_field_with_fewer_updates_or_says_that_it_is_too_short() {
    let case = "frequency = 1e6
        domain = { geometry = 'axisymmetric', r = [0, 40e3], z = [0, 1500], cells_per_wavelength = 15 }
        ground = { material = 'land' }
        source = [{ kind = 'doublet', at = [0, 0], moment = [0, 0, 1] }]
        monitor = [{ name = 'p', kind = 'points', from = [5e3, 0], to = [39e3, 0], count = 4 }]
        run = { tolerance = 1e-3 }";
    let windowed = edit(case, "1e-3", "1e-3, window = '5 km'");
    let [whole, moving] = [case, &windowed].map(run);
    let error = difference(
        &moving.complex("monitors/p/E").unwrap(),
        &whole.complex("monitors/p/E").unwrap(),
    );
    assert!(error < 1e-3, "{error}");
    assert!(
        moving.attribute("cell_updates").unwrap() < 0.5 * whole.attribute("cell_updates").unwrap()
    );

    let echoing = edit(
        &edit(&windowed, "1500]", "3000]"),
        "ground =",
        "boundary = { z_max = 'electric' }\nground =",
    );
    let results = echoing
        .parse::<zenneck::Case>()
        .unwrap()
        .plan()
        .unwrap()
        .run(&zenneck::Options::default())
        .unwrap();
    assert!(
        results.status() == zenneck::Status::NotConverged
            && results.message().contains("lengthen run.window"),
        "{}",
        results.message()
    );
    assert!(refusal(&edit(&windowed, "5 km", "1 km")).contains("shorter than twice the pulse"));
}
