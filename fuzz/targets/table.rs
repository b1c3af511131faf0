//! Any file is refused at a place within it, or gives finite rows.
#![no_main]
#![allow(dead_code)]

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/quantity.rs"]
mod quantity;
#[path = "../../src/case/reader.rs"]
mod reader;
#[path = "../../src/case/table_file/mod.rs"]
mod table_file;
#[path = "../../src/case/text.rs"]
mod text;

use error::{Document, Fault};
use quantity::{DENSITY, LENGTH};
use table_file::{Column, TableFile};

const MOST_ROWS: usize = 100;
const RANGE: Column =
    Column { key: "range", names: &["range", "distance", "x"], kind: LENGTH, needs_unit: false };
const HEIGHT: Column =
    Column { key: "height", names: &["height", "z", "km"], kind: LENGTH, needs_unit: false };
const ELECTRONS: Column =
    Column { key: "density", names: &["density", "ne"], kind: DENSITY, needs_unit: true };

fn check(fault: &Fault, case: &Document) {
    let document = fault.document.as_deref().unwrap_or(case);
    assert!(document.text.get(fault.span.clone()).is_some(), "{fault:?}");
    assert!(case.error(fault).to_string().starts_with("error"));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (folder, name) = (std::env::temp_dir(), format!("zenneck-{}.csv", std::process::id()));
    std::fs::write(folder.join(&name), bytes).unwrap();
    for (columns, stated) in [
        ([RANGE, HEIGHT], ""),
        ([HEIGHT, ELECTRONS], ""),
        ([RANGE, HEIGHT], "height_column = 3\nrange_unit = 'km'"),
    ] {
        let case = Document::new("case", format!("file = '{name}'\n{stated}"));
        let keys = toml::de::DeTable::parse(&case.text).unwrap();
        let keys = reader::Table::root(keys.get_ref());
        match TableFile::read_keys(&keys, &folder, columns, MOST_ROWS) {
            Ok(file) => {
                assert!((2..=MOST_ROWS).contains(&file.rows.len()));
                assert!(file.rows.iter().flatten().all(|value| value.is_finite()));
                check(&file.fault(file.rows.len() - 1, "wrong", "mend it"), &case);
            }
            Err(fault) => check(&fault, &case),
        }
    }
    std::fs::remove_file(folder.join(name)).unwrap();
});
