//! Files that a released version wrote. They are never written anew: a new format adds a folder.

use crate::desk::{Desk, bits};
use crate::support::difference;
use std::path::Path;
use zenneck::{Results, Status};

const FROZEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen");

/// A desk with the frozen case, and the files of the frozen folder `from` in the folder `to`.
fn desk_with(from: &str, to: &str) -> Desk {
    let desk = Desk::with(std::fs::read(Path::new(FROZEN).join("case.toml")).unwrap());
    std::fs::create_dir_all(desk.path(to)).unwrap();
    for entry in std::fs::read_dir(Path::new(FROZEN).join(from)).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), desk.path(to).join(entry.file_name())).unwrap();
    }
    desk
}

#[test]
fn results_of_format_1_are_read_drawn_and_known_as_finished() {
    let desk = desk_with("results-1", "out");
    let file = desk.path("out/results.h5");
    let results = Results::open(&file).unwrap();
    assert_eq!(results.status(), Status::Converged);
    assert_eq!(results.complex("ports/feed/impedance").unwrap().shape(), [2]);
    drop(results);
    let before = std::fs::read(&file).unwrap();
    assert_eq!(desk.zenneck("run case.toml -o out --resume").status, 0);
    assert!(std::fs::read(&file).unwrap() == before, "the case was run again");
    assert_eq!(desk.zenneck("report out").status, 0);
    assert!(std::fs::read_to_string(desk.path("out/report.html")).unwrap().contains("feed"));
}

#[test]
fn a_checkpoint_of_format_2_resumes_to_the_results_of_its_version() {
    let desk = desk_with("checkpoint-2", "out/checkpoint");
    let resumed = desk.zenneck("run case.toml -o out --resume");
    assert_eq!(resumed.status, 0, "{}", resumed.err);
    let files = [desk.path("out/results.h5"), Path::new(FROZEN).join("results-1/results.h5")];
    let [new, old] = files.each_ref().map(|file| bits(file));
    assert_eq!(old.keys().find(|&path| !new.contains_key(path)), None);
    let [new, old] = files.map(|file| Results::open(file).unwrap());
    for path in ["monitors/p/E", "monitors/p/H", "ports/feed/impedance"] {
        let error = difference(&new.complex(path).unwrap(), &old.complex(path).unwrap());
        assert!(error < 1e-4, "{path}: {error}");
    }
    let first_time = |results: &Results| results.real("monitors/p/E_time").unwrap()[[0]];
    assert_eq!(first_time(&new), first_time(&old));
}
