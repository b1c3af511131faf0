//! The page of a batch.

use crate::fixture::*;
use hdf5::types::VarLenUnicode;
use std::fs;
use std::path::Path;
use tempfile::tempdir;

/// A sweep of `height` in which the last run failed, and gives its page.
fn sweep(folder: &Path, part: &str, runs: usize) -> String {
    let file = create(&folder.join(format!("summary{part}.h5")));
    let texts = |name, text: &dyn Fn(usize) -> String| {
        put(&file, name, "1", &[runs], |run| text(run).parse::<VarLenUnicode>().unwrap());
    };
    let failed = |run| run + 1 == runs;
    texts("case", &|_| "mast.toml".into());
    texts("folder", &|run| format!("run #{run}"));
    texts("status", &|run| if failed(run) { "diverged" } else { "converged" }.into());
    texts("message", &|run| format!("<i>run {run}"));
    texts("parameters/1/text", &|run| format!("{run} km"));
    put(&file, "parameters/1/value", "m", &[runs], |run| 1e3 * run as f64);
    set_text(&file.group("parameters/1").unwrap(), "key", "=height");
    put(&file, "exit", "1", &[runs], |run| if failed(run) { 3.0 } else { 0.0 });
    put(&file, "check_error", "1", &[runs], |run| 1e-3 * run as f64);
    drop(file);
    zenneck_report::write_batch(folder, &format!("summary{part}.h5")).unwrap();
    fs::read_to_string(folder.join(format!("report{part}.html"))).unwrap()
}

#[test]
fn runs_are_linked_overlaid_and_drawn_against_the_parameter() {
    let folder = tempdir().unwrap();
    for run in 0..3 {
        let own = folder.path().join(format!("run #{run}"));
        let file = results(&own, 3);
        flux(&file, "box", &[0.0, 10.0 + f64::from(run), 0.0]);
        draw(file, &own);
    }
    let page = sweep(folder.path(), "", 5);
    assert!(page.contains("href='./run%20%232/report.html'") && !page.contains("%233/"));
    assert!(
        page.contains("=height = 2 km")
            && page.contains("&lt;i&gt;run 4")
            && page.contains("1 of 5 runs")
    );
    let csv =
        fs::read_to_string(folder.path().join("plots/report-flux-through-box-power-at-2-mhz.csv"));
    assert_eq!(csv.unwrap(), "'=height (m),Power (W)\n0.0,10.0\n1000.0,11.0\n2000.0,12.0\n");
    assert_sound(folder.path());
}

#[test]
fn shards_keep_each_others_plots() {
    let folder = tempdir().unwrap();
    for part in ["-1-of-2", "-2-of-2"] {
        sweep(folder.path(), part, 4);
    }
    assert_eq!(files(&folder.path().join("plots"), "svg").len(), 2);
}

#[test]
fn a_batch_may_be_empty_or_huge() {
    let folder = tempdir().unwrap();
    assert!(sweep(folder.path(), "", 0).contains("Batch of 0 runs"));
    let page = sweep(folder.path(), "", 100_000);
    assert!(page.len() < 1 << 20);
    assert!(page.contains("&lt;i&gt;run 99999") && page.contains("of 100000 runs, with priority"));
}
