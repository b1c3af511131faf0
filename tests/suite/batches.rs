//! Several cases, sweeps, `--set`, `--resume` and `--shard`.

use crate::desk::{Desk, bits};
use crate::support::*;
use zenneck::Results;

const SAND: &str = "frequency = '10 MHz'
    domain = { geometry = '1d', z = [0, 30] }
    ground = { material = 'sand' }
    material.sand = { permittivity = 4 }
    source = [{ kind = 'plane-wave' }]
    [[monitor]]
    name = 'echo'
    kind = 'reflection'
    ";

fn reflection(desk: &Desk, folder: &str) -> zenneck::Complex64 {
    Results::open(desk.path(folder).join("results.h5"))
        .unwrap()
        .complex("monitors/echo/reflection")
        .unwrap()[[0, 0]]
}

fn summary(desk: &Desk, name: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_path(desk.path(name)).unwrap().records().map(Result::unwrap).collect()
}

#[test]
fn a_sweep_runs_every_combination_and_sums_them_up() {
    let desk = Desk::with(format!(
        "{SAND}[sweep]\n'material.sand.permittivity' = [4, 9, -1]\nfrequency = {{ from = '5 MHz', to = '20 MHz', count = 3, log = true }}"
    ));
    let answer = desk.zenneck("run case.toml");
    assert!(
        answer.status == 2
            && answer.out.contains("6 of 9 runs succeeded")
            && answer.err.contains("is negative"),
        "{}{}",
        answer.out,
        answer.err
    );
    assert!((reflection(&desk, "out/case/0005") + 0.5).norm() < 0.005);
    let rows = summary(&desk, "out/case/summary.csv");
    assert_eq!(
        [&rows[4][1], &rows[4][2], &rows[4][10], &rows[4][11], &rows[8][2]],
        ["0005", "converged", "9", "10 MHz", "failed"]
    );
    let file = hdf5::File::open(desk.path("out/case/summary.h5")).unwrap();
    assert_eq!(
        file.dataset("parameters/2/value").unwrap().read_raw::<f64>().unwrap()[..3],
        [5.0, 10.0, 20.0]
    );

    assert_eq!(
        desk.zenneck(
            "run case.toml -o one --set material.sand.permittivity=9 --set frequency=10~MHz"
        )
        .status,
        0
    );
    assert!(bits(&desk.path("one/results.h5")) == bits(&desk.path("out/case/0005/results.h5")));
}

#[test]
fn a_setting_reaches_into_lists_and_a_misprint_is_refused() {
    let desk = Desk::with(SAND);
    assert_eq!(desk.zenneck("run case.toml -o a --set monitor.echo.reference=7.4948~m --set source.1.polarization=tm --set run.precision=double").status, 0);
    assert!((reflection(&desk, "a") - 1.0 / 3.0).norm() < 0.005);
    for (setting, cause) in [
        ("material.snad.permittivity=3", "did you mean `sand`"),
        ("source.0.polarization=te", "from 1 to 1"),
        ("frequency.x=1", "not a table"),
        ("frequency=1,5MHz", "comma"),
        ("domain.cels=1", "unknown key"),
        ("frequency", "has no `=`"),
        ("sweep.frequency=[]", "has 0 entries"),
        (
            "sweep={frequency={from=1,to=2,count=1000},title={from=1,to=2,count=1000}}",
            "1000000 runs",
        ),
    ] {
        let answer = desk.zenneck(&format!("run case.toml --set {setting}"));
        assert!(
            answer.status == 2 && answer.err.contains(cause) && !desk.path("out").exists(),
            "{setting}: {}",
            answer.err
        );
    }
}

#[test]
fn a_folder_of_cases_goes_on_past_a_failure_and_resumes() {
    let desk = Desk::with("frequency = -1");
    std::fs::write(desk.path("a.toml"), SAND).unwrap();
    std::fs::write(desk.path("=b.toml"), SAND).unwrap();
    let answer = desk.zenneck("run . --json");
    assert_eq!(
        (answer.status, &answer.json()[1]["status"], &answer.json()[2]["status"]),
        (2, &"converged".into(), &"failed".into())
    );
    assert_eq!(&summary(&desk, "out/summary.csv")[0][1], "'=b");

    let stamp =
        |folder: &str| desk.path(folder).join("results.h5").metadata().unwrap().modified().unwrap();
    let before = stamp("out/a");
    std::fs::write(desk.path("case.toml"), SAND).unwrap();
    std::fs::write(desk.path("a.toml"), format!("# only a comment\n{SAND}").replace('\n', "\r\n"))
        .unwrap();
    std::fs::write(desk.path("=b.toml"), edit(SAND, "= 4", "= 9")).unwrap();
    assert_eq!(desk.zenneck("run . --resume").status, 0);
    assert!(stamp("out/a") == before && (reflection(&desk, "out/=b") + 0.5).norm() < 0.005);
    assert!(Results::open(desk.path("out/=b/results.old-1.h5")).is_ok());
    assert_eq!(desk.zenneck("run .").status, 2);
    assert!(summary(&desk, "out/summary.csv").iter().all(|row| &row[2] == "converged"));
}

#[test]
fn a_changed_table_file_changes_the_case() {
    let desk = Desk::with("");
    std::fs::create_dir(desk.path("in")).unwrap();
    let case = "frequency = 1e6
        domain = { geometry = '2d', x = [0, 900], z = [0, 200], cells_per_wavelength = 12 }
        ground = { material = 'perfect', terrain = 'hill.csv' }
        source = [{ kind = 'doublet', at = [100, 90], moment = [0, 0, 1] }]";
    std::fs::write(desk.path("in/case.toml"), case).unwrap();
    for (height, runs) in [(20, true), (20, false), (30, true)] {
        std::fs::write(desk.path("in/hill.csv"), format!("x (m),z (m)\n0,0\n500,{height}\n900,0"))
            .unwrap();
        assert_eq!(desk.zenneck("run in/case.toml --resume").out.contains("converged"), runs);
    }
}

#[test]
fn shards_share_a_batch_without_gap_or_overlap() {
    let desk = Desk::with(format!("{SAND}[sweep]\ntitle = ['=1+1', '../../x', '<b>', 'd', 'e']"));
    let folders: Vec<Vec<String>> = (1..=2)
        .map(|shard| {
            assert_eq!(desk.zenneck(&format!("run case.toml -o o --shard {shard}/2")).status, 0);
            summary(&desk, &format!("o/summary-{shard}-of-2.csv"))
                .iter()
                .map(|row| row[1].into())
                .collect()
        })
        .collect();
    assert_eq!(folders, [vec!["0001", "0003", "0005"], vec!["0002", "0004"]]);
    assert_eq!(desk.zenneck("run case.toml -o o --resume").status, 0);
    assert_eq!(&summary(&desk, "o/summary.csv")[0][10], "'=1+1");
    assert_eq!(desk.files("."), 2);
    for arguments in ["--shard 0/2", "--shard 3/2", "--memory 1MB"] {
        assert_eq!(desk.zenneck(&format!("run case.toml {arguments}")).status, 2, "{arguments}");
    }
}

#[test]
fn a_whole_entry_of_a_list_of_tables_can_be_set() {
    let desk = Desk::with(
        "frequency = 1e7
        [domain]
        geometry = '1d'
        z = [0, 30]
        [[source]]
        kind = 'plane-wave'
        # A comment.
        [[monitor]]
        name = 'a'
        kind = 'points'
        at = [[3]]
        [[monitor]]
        name = 'b'
        kind = 'points'
        at = [[4]]",
    );
    let set = "--set monitor.a={name='c',kind='points',at=[[7]]}";
    let answer = desk.zenneck(&format!("run case.toml -o out {set}"));
    assert_eq!(answer.status, 0, "{}", answer.err);
    let results = Results::open(desk.path("out/results.h5")).unwrap();
    let place = |name| results.real(&format!("monitors/{name}/position")).unwrap()[[0, 0]];
    assert_eq!(["c", "b"].map(place), [7.0, 4.0]);
    assert_eq!(desk.zenneck("plan case.toml --set monitor.a=5").status, 2);
}
