//! What each kind of monitor stores.

use crate::support::*;
use std::f64::consts::TAU;
use zenneck::ndarray::{Array1, s};
use zenneck::{Case, Complex64, Options, Status};

const IMPEDANCE: f64 = 376.730_313;

#[test]
fn a_plane_wave_has_one_volt_per_metre_and_zero_phase_at_zero_height() {
    let geometries = [
        ("geometry = '1d'", "", "[107]"),
        (
            "geometry = '2d', x = [0, 9]",
            "boundary = { x_min = 'periodic', x_max = 'periodic' }",
            "[2, 107]",
        ),
        ("geometry = '3d', x = [0, 2], y = [0, 3]", "", "[0.3, 3, 107]"),
    ];
    for (domain, boundary, at) in geometries {
        for (direction, heading) in [("up", 1.0), ("down", -1.0)] {
            for (polarization, along, sign) in [("tm", 0, 1.0), ("te", 1, -1.0)] {
                // The point is on the face through which the wave enters.
                let (low, high) = if heading > 0.0 { (107, 122) } else { (92, 107) };
                let results = run(&format!(
                    "frequency = 1e7
                    domain = {{ {domain}, z = [{low}, {high}], cell = 0.5 }}
                    {boundary}
                    source = [{{ kind = 'plane-wave', direction = '{direction}', polarization = '{polarization}' }}]
                    monitor = [{{ name = 'p', kind = 'points', at = [{at}] }}]"
                ));
                let expected = Complex64::cis(-heading * TAU * 1e7 / LIGHT_SPEED * 107.0);
                let e = results.complex("monitors/p/E").unwrap()[[0, 0, along]];
                let h = results.complex("monitors/p/H").unwrap()[[0, 0, 1 - along]];
                assert!((e - expected).norm() < 1e-3, "{domain} {direction} {polarization}: {e}");
                assert!((IMPEDANCE * h - sign * heading * expected).norm() < 1e-3, "{domain}: {h}");
            }
        }
    }
}

#[test]
fn a_time_series_is_the_pulse_delayed_by_its_way() {
    let results = run("frequency = 1e7
        domain = { geometry = '1d', z = [0, 60], cells_per_wavelength = 100 }
        source = [{ kind = 'plane-wave', direction = 'up' }]
        monitor = [{ name = 'p', kind = 'points', at = [[45]] }]");
    let (pulse, pulse_times) =
        (results.real("pulse/value").unwrap(), results.real("pulse/time").unwrap());
    let pulse_at = |time: f64| {
        let x = (time / pulse_times[[1]]).clamp(0.0, pulse.len() as f64 - 1.001);
        pulse[[x as usize]] * (1.0 - x.fract()) + pulse[[x as usize + 1]] * x.fract()
    };
    for (name, component, scale) in [("E", 0, 1.0), ("H", 1, IMPEDANCE)] {
        let series = results.real(&format!("monitors/p/{name}_series")).unwrap();
        let times = results.real(&format!("monitors/p/{name}_time")).unwrap();
        assert!(series.iter().any(|&value| scale * value > 0.5));
        for (frame, time) in times.iter().enumerate() {
            assert!(
                (scale * series[[frame, 0, component]] - pulse_at(time - 45.0 / LIGHT_SPEED)).abs()
                    < 2e-3
            );
        }
    }
}

#[test]
fn the_pulse_leaves_no_static_charge() {
    let results = run("frequency = 1e7
        domain = { geometry = '3d', x = [-9, 9], y = [-9, 9], z = [-9, 9], cell = 1.5 }
        source = [{ kind = 'doublet', at = [0, 0, 0], moment = [0, 0, 1] }]
        monitor = [{ name = 'p', kind = 'points', at = [[0, 0, 3]] }]
        run = { steps = 2000, precision = 'double' }");
    let series = results.real("monitors/p/E_series").unwrap().slice(s![.., 0, 2]).mapv(f64::abs);
    assert!(series[series.len() - 1] < 1e-6 * series.fold(0.0, |peak, &e| e.max(peak)));
}

#[test]
fn a_slab_absorbs_what_it_neither_reflects_nor_transmits() {
    let results = run("frequency = [5e6, 1e7]
        domain = { geometry = '1d', z = [-20, 30], cells_per_wavelength = 100 }
        material.wet = { permittivity = 5, conductivity = 0.001 }
        object = [{ shape = 'layer', z = [0, 7], material = 'wet' }]
        source = [{ kind = 'plane-wave', direction = 'up' }]
        monitor = [
            { name = 'r', kind = 'reflection', reference = -500, exit = 20 },
            { name = 'behind', kind = 'flux', from = [15], to = [15] },
            { name = 'around', kind = 'flux', from = [-10], to = [10] },
        ]");
    for f in 0..2 {
        let share =
            |name: &str| results.complex(&format!("monitors/r/{name}")).unwrap()[[f, 0]].norm_sqr();
        let power = |name: &str| {
            2.0 * IMPEDANCE * results.real(&format!("monitors/{name}/power")).unwrap()[[f]]
        };
        assert!((power("behind") - share("transmission")).abs() < 1e-3);
        assert!(
            (power("around") - (share("reflection") + share("transmission") - 1.0)).abs() < 1e-3
        );
        assert!(power("around") < -0.1);
    }
}

#[test]
fn a_perfect_conductor_reflects_minus_one() {
    let conductors = [
        "ground.material = 'perfect'",
        "boundary.z_min = 'electric'",
        "object = [{ shape = 'layer', z = [0, 0], material = 'perfect' }]",
    ];
    for conductor in conductors {
        let results = run(&format!(
            "frequency = [3e6, 1e7]
            domain = {{ geometry = '2d', x = [0, 5], z = [0, 40] }}
            {conductor}
            source = [{{ kind = 'plane-wave', polarization = 'te' }}]
            monitor = [{{ name = 'r', kind = 'reflection', reference = 0 }}]"
        ));
        let reflection = results.complex("monitors/r/reflection").unwrap();
        assert!(
            (0..2).all(|f| (reflection[[f, 1]] + 1.0).norm() < 1e-3),
            "{conductor}: {reflection}"
        );
    }
}

#[test]
fn a_late_echo_is_waited_for() {
    // The far face of this slab answers a hundred periods after the near one.
    let results = run(&format!(
        "frequency = {}
        domain = {{ geometry = '1d', z = [-1, 26], cells_per_wavelength = 200 }}
        material.glass.permittivity = 4
        object = [{{ shape = 'layer', z = [0, 25.125], material = 'glass' }}]
        source = [{{ kind = 'plane-wave', direction = 'up' }}]
        monitor = [{{ name = 'r', kind = 'reflection' }}]",
        LIGHT_SPEED
    ));
    // An odd number of quarter waves reflects (1 - eps) / (1 + eps).
    assert!((results.complex("monitors/r/reflection").unwrap()[[0, 0]] + 0.6).norm() < 1e-2);
}

#[test]
fn a_run_that_has_not_converged_says_so() {
    // The lowest mode of a closed, lossless box never settles.
    let case: Case = format!(
        "frequency = {}
        domain = {{ geometry = '1d', z = [0, 1], cell = 0.01 }}
        boundary = {{ z_min = 'electric', z_max = 'electric' }}
        source = [{{ kind = 'doublet', at = [0.3], moment = [1, 0, 0] }}]
        monitor = [{{ name = 'p', kind = 'points', at = [[0.6]] }}]
        run.max_steps = 20000",
        LIGHT_SPEED / 2.0
    )
    .parse()
    .unwrap();
    let results = case.plan().unwrap().run(&Options::default()).unwrap();
    assert_eq!(results.status(), Status::NotConverged);
    assert!(results.message().contains("monitor `p` still changed"), "{}", results.message());
}

#[test]
fn dumps_agree_with_points() {
    let results = run("frequency = [8e6, 1e7]
        domain = { geometry = '3d', x = [-12, 12], y = [-9, 9], z = [-6, 12], cell = 1 }
        ground.material = 'soil'
        material.soil = { permittivity = 4, conductivity = 0.002 }
        source = [{ kind = 'doublet', at = [0, 0, 4], moment = [1, 2, 3] }]
        monitor = [
            { name = 'p', kind = 'points', at = [[9, -3, 0]] },
            { name = 'volume', kind = 'dump', stride = 3, every = 1, compress = true },
            { name = 'plane', kind = 'dump', from = [-12, -3, -6], to = [12, -3, 12], fields = ['H'] },
            { name = 'line', kind = 'dump', from = [9, -9, 0], to = [9, 9, 0], every = '10 ns', phasors = false },
        ]");
    assert_eq!(
        results.real("monitors/volume/x").unwrap(),
        Array1::linspace(-12.0, 12.0, 9).into_dyn()
    );
    assert_eq!(results.real("monitors/plane/y").unwrap().as_slice().unwrap(), [-3.0]);
    let point = |name: &str| {
        results
            .complex(&format!("monitors/p/{name}"))
            .unwrap()
            .slice(s![.., 0, ..])
            .into_owned()
            .into_dyn()
    };
    let (volume, plane) = (
        results.complex("monitors/volume/E").unwrap(),
        results.complex("monitors/plane/H").unwrap(),
    );
    assert_eq!((volume.shape(), plane.shape()), (&[2, 9, 7, 7, 3][..], &[2, 25, 1, 19, 3][..]));
    assert!(
        difference(&volume.slice(s![.., 7, 2, 2, ..]).into_owned().into_dyn(), &point("E")) < 1e-4
    );
    assert!(
        difference(&plane.slice(s![.., 21, 0, 6, ..]).into_owned().into_dyn(), &point("H")) < 1e-4
    );
    assert!(
        results.complex("monitors/plane/E").is_err() && results.complex("monitors/line/E").is_err()
    );

    let every_step = results.real("monitors/volume/E_series").unwrap();
    assert_eq!(every_step.shape()[0] as f64, results.attribute("steps").unwrap());
    let dt = results.attribute("time_step").unwrap();
    let (line, times) = (
        results.real("monitors/line/E_series").unwrap(),
        results.real("monitors/line/E_time").unwrap(),
    );
    assert!((times[[1]] - times[[0]] - 1e-8).abs() < dt);
    for (frame, time) in times.iter().enumerate() {
        let step = (time / dt).round() as usize;
        assert_eq!(line.slice(s![frame, 0, 6, 0, ..]), every_step.slice(s![step - 1, 7, 2, 2, ..]));
    }
}

#[test]
fn a_result_below_the_noise_gets_a_warning() {
    let warnings = |depth: u32| {
        run(&format!(
            "frequency = 2e4
            domain = {{ geometry = '1d', z = [-{depth}, 2000] }}
            ground.material = 'sea'
            source = [{{ kind = 'plane-wave' }}]
            monitor = [{{ name = 'r', kind = 'reflection', exit = -{depth} }}]"
        ))
        .warnings()
        .join("\n")
    };
    assert_eq!(warnings(5), "");
    assert!(warnings(25).contains("the transmitted wave is so weak at 20 kHz"));
}

#[test]
fn too_many_snapshots_or_objects_are_refused() {
    let case = "frequency = 1e7
        domain = { geometry = '3d', x = [0, 100], y = [0, 100], z = [0, 100], cell = 1 }
        source = [{ kind = 'doublet', at = [50, 50, 50], moment = [0, 0, 1] }]
        monitor = [{ name = 'd', kind = 'dump', every = 1, phasors = false }]
        run = { steps = 100000000 }";
    assert!(refusal(case).contains("keep them to 10 TB"));
    let ball = "{ shape = 'sphere', center = [9, 9, 9], radius = 1, material = 'glass', repeat = { count = 6000, step = [0.01, 0, 0] } }";
    assert!(
        refusal(&format!("{case}\nobject = [{ball}, {ball}]"))
            .contains("brings the objects to 12000")
    );
}
