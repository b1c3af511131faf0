//! The `formula` command.

use crate::desk::{Answer, Desk};
use zenneck_formulas::catalogue;

fn formula(arguments: &str) -> Answer {
    Desk::with("").zenneck(format!("formula {arguments}").trim_end())
}

fn column(arguments: &str, name: &str) -> Vec<f64> {
    let answer = formula(&format!("{arguments} --json")).json();
    answer["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["inputs"][name].as_f64().unwrap())
        .collect()
}

#[test]
fn lists_every_formula_and_explains_one() {
    let list = formula("").out;
    assert!(
        catalogue::entries()
            .all(|(group, entry)| list.contains(group.name) && list.contains(entry.title))
    );
    assert_eq!(formula("--json").json().as_array().unwrap().len(), catalogue::entries().count());
    let manual = formula("ground-reflection").out;
    for part in
        ["Fresnel", "exact", "Rv = ", "0 deg to 90 deg", "[[check]] with", "incidence=80deg"]
    {
        assert!(manual.contains(part), "{part}: {manual}");
    }
    assert!(formula("austin-field").out.contains("no [[check]]"));
}

#[test]
fn every_example_command_gives_the_worked_case() {
    for (_, entry) in catalogue::entries() {
        let manual = formula(&format!("{} --json", entry.id)).json();
        let example = manual["example"].as_str().unwrap().strip_prefix("zenneck formula ").unwrap();
        let answer = formula(&format!("{example} --json"));
        assert_eq!(answer.status, 0, "{example}: {}", answer.err);
        let inputs = &answer.json()["rows"][0]["inputs"];
        for parameter in entry.parameters {
            let value = inputs[parameter.name].as_f64().unwrap();
            assert!((value - parameter.example).abs() <= 1e-8 * value.abs(), "{example}");
        }
    }
}

#[test]
fn every_parameter_takes_its_unit() {
    let mut seen = std::collections::BTreeSet::new();
    for (_, entry) in catalogue::entries() {
        for one in entry.parameters.iter().filter(|one| seen.insert(one.unit)) {
            let answer =
                formula(&format!("{} {}=1{}", entry.id, one.name, one.unit.replace(' ', "*")));
            assert!(!answer.err.contains(&format!("`{}=", one.name)), "{}", answer.err);
        }
    }
}

#[test]
fn evaluates_with_units_or_in_si() {
    for frequency in ["1MHz", "1\u{a0}MHz", "1e6", "1000kHz"] {
        let answer = formula(&format!("skin-depth conductivity=58MS/m frequency={frequency}"));
        assert!(answer.out.contains("6.60855e-5 m"), "{}", answer.out);
        assert_eq!((answer.status, &*answer.err), (0, ""));
    }
    let land =
        "ground-reflection permittivity=15 conductivity=10mS/m frequency=1MHz incidence=80deg";
    assert!(formula(land).out.contains("0.449387 - j0.318678"));
    let vertical = &formula(&format!("{land} --json")).json()["rows"][0]["outputs"]["vertical"];
    assert!((vertical[1].as_f64().unwrap() + 0.318678).abs() < 1e-6);
    assert!(formula("single-hop-limit height=100km").out.contains("79.9141 deg"));
}

#[test]
fn tabulates_ranges_and_lists() {
    assert_eq!(column("gyrofrequency field=0..1T:3", "field"), [0.0, 0.5, 1.0]);
    assert_eq!(column("single-hop-limit height=1km..1m:4:log", "height"), [1e3, 1e2, 10.0, 1.0]);
    assert_eq!(column("plane-wave-power field=1V/m,2kV/m", "field"), [1.0, 2e3]);
    assert_eq!(column("plane-wave-power field=1,\u{a0}2", "field"), [1.0, 2.0]);
    let grid = "wire-pattern theta=0..180deg:2 half_waves=1..3:3";
    assert_eq!(column(grid, "half_waves"), [1.0, 2.0, 3.0, 1.0, 2.0, 3.0]);
    assert!(formula(grid).out.starts_with("theta [deg]  half_waves  pattern"));
    let csv = formula("line-discontinuity impedance=50 load_resistance=0..50:2 --csv").out;
    let lines: Vec<&str> = csv.lines().collect();
    assert!(lines[0].contains("load_reactance [ohm],at_end_re,at_end_im,"), "{csv}");
    assert!(lines.len() == 3 && lines[1].starts_with("50.0,0.0,0.0,-1.0,"), "{csv}");
}

#[test]
fn warns_once_on_standard_error() {
    let answer = formula("doublet-far-field range=100m..400m:4 frequency=1MHz");
    assert_eq!((answer.status, answer.err.lines().count()), (0, 1));
    assert!(answer.err.contains("in 2 of 4 rows, first at range = 100 m"), "{}", answer.err);
    let endless = formula("gyrofrequency field=0");
    assert!(
        endless.err.contains("`wavelength` has no finite value") && endless.out.contains("none")
    );
}

#[test]
fn refuses_bad_input_with_a_remedy() {
    for (arguments, remedy) in [
        ("skin-dept", "did you mean `skin-depth`?"),
        ("zzz", "lists them all"),
        ("skin-depth frequncy=1", "did you mean `frequency`?"),
        ("skin-depth frequency=1", "needs `conductivity`"),
        ("skin-depth frequency=1 MHz", "is not NAME=VALUE"),
        ("skin-depth frequency=1 frequency=2", "twice"),
        ("skin-depth frequency=1m", "is not a frequency"),
        ("skin-depth frequency=nan", "does not start with a number"),
        ("skin-depth frequency=", "does not start with a number"),
        ("skin-depth frequency=1,5MHz", "decimal point"),
        ("skin-depth frequency=1.000,5", "decimal point"),
        ("skin-depth frequency=1..5MHz:3", "give each its unit"),
        ("skin-depth frequency=1...5:3", "FROM..TO:COUNT"),
        ("skin-depth frequency=1..5", "FROM..TO:COUNT"),
        ("skin-depth frequency=1..5:10001", "from 2 to 10000"),
        ("skin-depth frequency=0..5:3:log", "above zero"),
        ("skin-depth frequency=1..5:101 conductivity=1..5:100", "over 10000 rows"),
        ("skin-depth frequency=-1 conductivity=1", "its limits are"),
        ("secant-law critical=1MHz incidence=70", "`deg`"),
        ("wire-pattern half_waves=1.5 theta=1rad", "whole"),
        ("coax-impedance inner=1mm..3mm:3 outer=2mm", "(at inner = 0.002 m)"),
        ("plane-wave-power field=1 --csv --json", "choose one"),
        (
            "butterworth-multilayer diameter=1mm turns=9 coil_diameter=1 length=1 conductivity=6e7 frequency=1",
            "outside Butterworth's table",
        ),
    ] {
        let answer = formula(arguments);
        assert_eq!((answer.status, &*answer.out), (2, ""), "{arguments}");
        assert!(answer.err.contains(remedy), "{arguments}: {}", answer.err);
    }
}
