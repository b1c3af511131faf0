//! `zenneck converge`.

use crate::desk::Desk;
use crate::support::*;

/// Cases with exact answers, each from a mesh that is coarse enough to be quick.
const CASES: [(&str, u32); 12] = [
    ("ground-reflection", 30),
    ("plasma-permittivity", 30),
    ("plasma-evanescence", 30),
    ("faraday-rotation", 30),
    ("gutton-resonance", 30),
    ("epstein-layer", 20),
    ("oblique-reflection", 30),
    ("image-principle", 16),
    ("doublet-field", 16),
    ("parallel-plate-waveguide", 15),
    ("half-wave-dipole", 20),
    ("doublet-near-field-factors", 15),
];

#[test]
fn the_estimate_is_within_a_factor_of_two_of_the_true_error() {
    let mut ratios = Vec::new();
    for (name, cells) in CASES {
        let answer = Desk::with(builtin(name)).zenneck(&format!(
            "converge case.toml --json --set domain.cells_per_wavelength={cells}"
        ));
        assert!(!answer.out.is_empty(), "{name}: {}", answer.err);
        let check = &answer.json()["results"][0];
        ratios.push((
            name,
            check["error"].as_f64().unwrap() / check["formula_error"].as_f64().unwrap(),
        ));
    }
    let close = ratios.iter().filter(|(_, ratio)| (0.5..=2.0).contains(ratio)).count();
    assert!(10 * close >= 9 * CASES.len(), "{ratios:?}");
}

#[test]
fn it_finds_the_order_and_stores_what_it_extrapolates() {
    let desk = Desk::with(builtin("ground-reflection"));
    let answer =
        desk.zenneck("converge case.toml --json -o limits.h5 --set domain.cells_per_wavelength=20");
    assert!(
        answer.status == 0
            && (answer.json()["results"][0]["order"].as_f64().unwrap() - 2.0).abs() < 0.3,
        "{}",
        answer.out
    );
    let limit = hdf5::File::open(desk.path("limits.h5"))
        .unwrap()
        .dataset("checks/ground-reflection/simulated/extrapolated")
        .unwrap()
        .read_dyn()
        .unwrap();
    let exact =
        run(&builtin("ground-reflection")).complex("checks/ground-reflection/expected").unwrap();
    assert!(difference(&limit, &exact) < 3e-4);
    assert_eq!(desk.zenneck("converge case.toml -o limits.h5").status, 2);
}

#[test]
fn it_says_when_the_meshes_are_too_coarse_to_tell() {
    let answer = Desk::with(
        "frequency = 1e7
        domain = { geometry = '2d', x = [0, 900], z = [0, 600], cells_per_wavelength = 5 }
        source = [{ kind = 'doublet', at = [10, 10], moment = [0, 1, 0] }]
        monitor = [{ name = 'p', kind = 'points', from = [890, 300], to = [890, 590], count = 9 }]",
    )
    .zenneck("converge case.toml --ratio 1.5");
    assert!(answer.status == 3 && answer.out.contains("not yet converging"), "{}", answer.out);
}
