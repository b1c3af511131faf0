//! NEC-2 decks, as `run` and `import` take them.

use crate::desk::Desk;
use crate::support::*;
use zenneck::{Complex64, Results};

const MONOPOLE: &str = "CM A quarter wave\r\nCE\r\nSY h=24\r\ngw,1,21,0,0,0,0,0,h,.005\r\nGE 1\r\nGN 1\r\nEX 0 1 1 0 1\r\nFR 0 1 0 0 3\r\nRP 0 2 1 1000 30 0 50\r\nEN\r\n";

#[test]
fn a_deck_and_its_import_give_the_results_of_nec() {
    let desk = Desk::with("");
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(MONOPOLE.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    std::fs::write(desk.path("MAST.NEC"), utf16).unwrap();
    assert_eq!(desk.zenneck("import MAST.NEC").status, 0);
    assert_eq!(desk.zenneck("import MAST.NEC").status, 2);
    assert_eq!(desk.zenneck("import MAST.NEC -o MAST.NEC --force").status, 2);
    assert_eq!(desk.zenneck("import MAST.toml -o other.toml").status, 2);
    let [deck, case] = ["MAST.NEC", "MAST.toml"].map(|name| {
        assert_eq!(desk.zenneck(&format!("run {name} -o out --force")).status, 0);
        let results = Results::open(desk.path("out/results.h5")).unwrap();
        (
            results.complex("ports/port1/impedance").unwrap()[0],
            results.real("monitors/pattern/gain").unwrap()[[0, 1, 0]],
        )
    });
    assert_eq!(deck, case);
    // nec2c 1.3 gives these.
    assert!(
        (deck.0 - Complex64::new(35.04, -7.12)).norm() < 1.0 && (deck.1 - 4.95).abs() < 0.05,
        "{deck:?}"
    );
}

#[test]
fn errors_point_into_the_deck() {
    let unsupported = refusal(&edit(MONOPOLE, "GE 1", "SP 0 0 1 1 1\r\nGE 1"));
    assert!(unsupported.contains("SP") && unsupported.contains("case:5:"), "{unsupported}");
    let overlapping = refusal(&edit(MONOPOLE, "GE 1", "GW 2 5 0 0 4 0 0 9 .005\r\nGE 1"));
    assert!(overlapping.contains("GW 2 5") && overlapping.contains("case:5:"), "{overlapping}");
}
