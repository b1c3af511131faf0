//! What the page of a run shows.

use crate::fixture::*;
use num_complex::Complex64;
use tempfile::tempdir;

#[test]
fn every_kind_of_result_is_drawn() {
    let folder = tempdir().unwrap();
    let page = draw(everything(folder.path(), "a", 4, |i| (i as f64).sin() + 2.0), folder.path());
    let titles = [
        "Geometry as meshed",
        "Electron density",
        "simulation",
        "Impedance of a",
        "SWR of a",
        "Smith chart of a",
        "Current along wire a",
        "Power budget",
        "against θ",
        "against φ",
        "ionogram",
        "Field strength along",
        "Response to the pulse",
        "Losses in a",
        "Magnitude of E",
        "Snapshots of E",
        "Frequency (MHz)",
        "<pre>a</pre>",
    ];
    titles.iter().for_each(|title| assert!(page.contains(title), "{title}"));
    assert!(!page.contains("notice bad"));
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("://"));
    assert_eq!(files(folder.path(), "xdmf").len(), 2);
}

#[test]
fn odd_numbers_leave_the_plots_sound() {
    let odd = [
        f64::NAN,
        f64::INFINITY,
        0.0,
        -f64::INFINITY,
        f64::MAX,
        f64::MIN,
        5e-324,
        1e-140,
        1e140,
        -1.0,
    ];
    let patterns = odd.iter().map(std::slice::from_ref).chain([
        &odd[..],
        &odd[6..9],
        &[1.0, 1.0 + f64::EPSILON],
    ]);
    for (values, n) in patterns.flat_map(|values| [(values, 1), (values, 4)]) {
        let folder = tempdir().unwrap();
        let page =
            draw(everything(folder.path(), "a", n, |i| values[i % values.len()]), folder.path());
        assert!(!page.contains("could not be read"), "{values:?}");
        assert_sound(folder.path());
    }
}

#[test]
fn markup_stays_text() {
    let folder = tempdir().unwrap();
    let page = draw(
        everything(folder.path(), "=<marquee a='\"'>&\u{1}]]>", 3, |i| i as f64),
        folder.path(),
    );
    assert!(page.contains("&lt;marquee") && !page.contains("<marquee"));
    assert_sound(folder.path());
    for path in files(&folder.path().join("plots"), "csv") {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(path).unwrap();
        assert!(reader.records().all(|row| row.unwrap().iter().all(|cell| !cell.starts_with('='))));
    }
}

#[test]
fn an_unsound_run_says_so_first() {
    for (status, words) in
        [("partial", "is partial"), ("diverged", "diverged"), ("not-converged", "did not converge")]
    {
        let folder = tempdir().unwrap();
        let file = results(folder.path(), 2);
        set_text(&file, "status", status);
        for kind in ["points", "dump", "flux", "losses", "far-field", "reflection"] {
            monitor(&file, kind, kind);
        }
        let page = draw(file, folder.path());
        assert!(page.contains(&format!("</h1><div class='notice bad'><b>This run {words}")));
    }
}

#[test]
fn a_damaged_dataset_is_named_and_the_rest_is_drawn() {
    let folder = tempdir().unwrap();
    let file = results(folder.path(), 3);
    flux(&file, "short", &[1.0]);
    flux(&file, "whole", &[1.0, 2.0, 3.0]);
    let page = draw(file, folder.path());
    assert!(page.contains("monitors/short/power") && page.contains("Flux through whole"));
}

#[test]
fn huge_results_are_thinned() {
    let folder = tempdir().unwrap();
    let file = results(folder.path(), 10_000);
    // Chunks that were never written take no room.
    let points = monitor(&file, "points", "points");
    put(&points, "position", "m", &[100_000, 2], |i| i as f64);
    points
        .new_dataset::<f64>()
        .chunk((1, 100_000))
        .shape((10_000, 100_000))
        .create("field_strength")
        .unwrap();
    for number in 0..40 {
        let dump = monitor(&file, &format!("dump {number}"), "dump");
        ["x", "z"].iter().for_each(|axis| {
            put(&dump, axis, "m", &[if number == 0 { 5000 } else { 1 }], |i| i as f64)
        });
    }
    let dump = file.group("monitors/dump 0").unwrap();
    dump.new_dataset::<Complex64>()
        .chunk((1, 4, 5000, 3))
        .shape((10_000, 5000, 5000, 3))
        .create("E")
        .unwrap();
    drop((points, dump));
    let page = draw(file, folder.path());
    assert!(page.len() < 1 << 20);
    for note in [
        "of 100000 points",
        "of 10000 frequencies",
        "of 5000 nodes along x",
        "16 of 40 dump monitors",
    ] {
        assert!(page.contains(note), "{note}");
    }
}
