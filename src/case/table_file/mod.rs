//! Columns of numbers from a file, as a spreadsheet or another program saved it.

mod cells;

use super::reader::{Table, Value};
use super::text;
use crate::error::{Checked, Document, Fault, Span};
use crate::quantity::{Kind, Refusal};
use cells::{Cells, Line};
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

/// A column that is wanted.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// The case may give `KEY_column`, counted from 1, and `KEY_unit`.
    pub key: &'static str,
    /// What a heading may call it.
    pub names: &'static [&'static str],
    pub kind: Kind,
    /// Whether the unit must be given, because more than one is usual.
    pub needs_unit: bool,
}

/// The wanted columns, in SI units.
pub(super) struct TableFile<const N: usize> {
    pub rows: Vec<[f64; N]>,
    spans: Vec<Span>,
    document: Arc<Document>,
}

/// What the case says of a column.
#[derive(Clone, Copy, Default)]
struct Stated {
    index: Option<usize>,
    factor: Option<f64>,
}

impl Column {
    fn keys(&self) -> [String; 2] {
        ["column", "unit"].map(|what| format!("{}_{what}", self.key))
    }

    /// Whether a heading such as "Terrain height [ft]" has one of its names.
    fn is_named_by(&self, heading: &str) -> bool {
        let name = heading.split(['(', '[', '/', ',']).next().unwrap_or_default().to_lowercase();
        let mut words = name.split(|c: char| !c.is_alphabetic());
        words.any(|word| {
            self.names
                .iter()
                .any(|own| word == *own || word.strip_suffix('s') == Some(own) && own.len() > 3)
        })
    }

    /// The size in SI of a unit, which may be spelt out.
    fn factor(&self, unit: &str) -> Result<f64, Refusal> {
        let spelt = [
            ("m", "meters metres meter metre m"),
            ("km", "kilometers kilometres km"),
            ("ft", "feet foot ft"),
            ("mi", "miles"),
        ];
        let unit = ["AMSL", "amsl", "ASL", "asl", "MSL", "a.s.l."]
            .iter()
            .fold(unit, |unit, level| unit.trim_end_matches(level).trim_end());
        let lower = unit.to_lowercase();
        let symbol = spelt.iter().find(|entry| entry.1.split(' ').any(|word| word == lower));
        self.kind.parse(&format!("1 {}", symbol.map_or(unit, |entry| entry.0)))
    }

    /// The unit in a heading: in brackets, after a slash, or as the word that follows the name.
    fn unit_in<'a>(&self, heading: &'a str) -> Option<&'a str> {
        let marked = heading
            .split_once(['(', '[', '/', ','])
            .map(|parts| parts.1.trim_end_matches([')', ']']).trim());
        let mut words = heading.split([' ', '_', ',']).filter(|word| !word.is_empty());
        let last = words.next_back();
        let after_name =
            last.filter(|word| !self.is_named_by(word) && words.any(|word| self.is_named_by(word)));
        marked.or(after_name).or(last.filter(|word| self.factor(word).is_ok()))
    }
}

impl<const N: usize> TableFile<N> {
    /// Reads the file that `value` names: a path, or a table with `file` and what is stated.
    pub fn read(
        value: &Value,
        folder: &Path,
        columns: [Column; N],
        most_rows: usize,
    ) -> Checked<Self> {
        if !value.is_table() {
            return Self::open(value, folder, columns, [Stated::default(); N], most_rows);
        }
        let table = value.table()?;
        let keys: Vec<String> = columns.iter().flat_map(Column::keys).collect();
        table.only(&keys.iter().map(String::as_str).chain(["file"]).collect::<Vec<_>>())?;
        Self::read_keys(&table, folder, columns, most_rows)
    }

    /// Reads the `file` of a table that may have other keys too.
    pub fn read_keys(
        table: &Table,
        folder: &Path,
        columns: [Column; N],
        most_rows: usize,
    ) -> Checked<Self> {
        let mut stated = [Stated::default(); N];
        for (stated, column) in stated.iter_mut().zip(&columns) {
            let [index, unit] = column.keys();
            stated.index = table.optional(&index, |value| Ok(value.count(1..=1000)? - 1))?;
            stated.factor = table.optional(&unit, |value| {
                column.factor(value.text()?).map_err(|Refusal(why, _)| {
                    value.fault(why, format!("use a unit such as \"{}\"", column.kind.unit))
                })
            })?;
        }
        Self::open(&table.require("file", "\"profile.csv\"")?, folder, columns, stated, most_rows)
    }

    fn open(
        name: &Value,
        folder: &Path,
        columns: [Column; N],
        stated: [Stated; N],
        most_rows: usize,
    ) -> Checked<Self> {
        let document = text::read(&folder.join(name.text()?));
        let document = Arc::new(document.map_err(|Refusal(why, remedy)| {
            Fault::new(&name.span, why, format!("{remedy}; paths count from the case file"))
        })?);
        let (rows, spans) = parse(&document.text, columns, stated, most_rows)
            .map_err(|fault| Fault { document: Some(document.clone()), ..fault })?;
        Ok(Self { rows, spans, document })
    }

    /// A fault at a row of the file.
    pub fn fault(&self, row: usize, message: impl Display, remedy: impl Display) -> Fault {
        Fault {
            document: Some(self.document.clone()),
            ..Fault::new(&self.spans[row], message, remedy)
        }
    }
}

fn parse<const N: usize>(
    text: &str,
    columns: [Column; N],
    stated: [Stated; N],
    most_rows: usize,
) -> Checked<(Vec<[f64; N]>, Vec<Span>)> {
    let Cells { heading, rows } = Cells::split(text, &|line| {
        columns
            .iter()
            .all(|column| line.split([' ', ',', ';', '\t']).any(|word| column.is_named_by(word)))
    })?;
    let (first, width) = (&rows[0].span, rows[0].cells.len());
    if !(2..=most_rows).contains(&rows.len()) {
        return Err(Fault::new(
            first,
            format!("the table has {} rows", rows.len()),
            format!("give from 2 to {most_rows}"),
        ));
    }
    let names = heading.iter().position(|line| {
        line.cells.len() == width
            && columns.iter().any(|column| line.cells.iter().any(|cell| column.is_named_by(cell)))
    });
    let mut sources = [(0, 1.0); N];
    for (place, (column, stated)) in columns.iter().zip(stated).enumerate() {
        let named = |column: &Column| -> Vec<usize> {
            (0..width)
                .filter(|&index| {
                    names.is_some_and(|line| column.is_named_by(&heading[line].cells[index]))
                })
                .collect()
        };
        // Of several with the name, such as Ne/cm-3 and Ne/NmF2, the one in a fitting unit is meant.
        let fits = |index: &usize| {
            names
                .and_then(|line| column.unit_in(&heading[line].cells[*index]))
                .is_some_and(|unit| column.factor(unit).is_ok())
        };
        let mut candidates = named(column);
        if candidates.len() > 1 {
            candidates.retain(fits);
        }
        let taken = columns.iter().any(|other| named(other).contains(&place));
        let index = match (stated.index, &candidates[..]) {
            (Some(index), _) | (None, &[index]) => index,
            (None, []) if width == N && !taken => place,
            _ => {
                let span = names.map_or(first, |line| &heading[line].span);
                let message =
                    format!("cannot tell which of the {width} columns is the {}", column.key);
                return Err(Fault::new(
                    span,
                    message,
                    format!(
                        "head one of them `{0}`, or add {0}_column = N beside `file` in the case",
                        column.key
                    ),
                ));
            }
        };
        let lines = &heading[..heading.len().min(names.unwrap_or(0) + 1)];
        sources[place] = (
            index,
            stated.factor.map_or_else(|| unit(lines, column, index, &rows[0].span, width), Ok)?,
        );
    }
    let read = |row: &Line<Option<f64>>| {
        if row.cells.len() > width && rows[0].cells.len() == N {
            return Err(Fault::new(
                &row.span,
                format!("this line has {} cells, and the first had {width}", row.cells.len()),
                "look for a stray separator, or a decimal comma among commas",
            ));
        }
        let mut values = [0.0; N];
        for ((value, (index, factor)), column) in values.iter_mut().zip(sources).zip(&columns) {
            let missing = || {
                Fault::new(
                    &row.span,
                    format!("column {}, the {}, has no number here", index + 1, column.key),
                    "fill it in, or start the line with # to leave it out",
                )
            };
            *value = factor * row.cells.get(index).copied().flatten().ok_or_else(missing)?;
            if !value.is_finite() {
                let message = format!("the {} is too large here", column.key);
                return Err(Fault::new(&row.span, message, "check the number and its unit"));
            }
        }
        Ok(values)
    };
    Ok((
        rows.iter().map(read).collect::<Checked<_>>()?,
        rows.iter().map(|row| row.span.clone()).collect(),
    ))
}

/// The size in SI of the unit that the heading gives a column; 1 if it gives none.
fn unit(
    heading: &[Line<String>],
    column: &Column,
    index: usize,
    first: &Span,
    width: usize,
) -> Checked<f64> {
    let remedy = format!(
        "put a unit such as ({}) in the heading, or add {}_unit = \"...\" beside `file` in the case",
        column.kind.unit, column.key
    );
    for (place, line) in heading.iter().enumerate() {
        if line.cells.len() != width {
            // Such a line cannot be matched to the columns, so a unit in it must not go unread.
            let words =
                line.cells.iter().flat_map(|cell| cell.split(|c: char| " _,()[]".contains(c)));
            if words.filter_map(|word| column.factor(word).ok()).any(|factor| factor != 1.0) {
                return Err(Fault::new(
                    &line.span,
                    format!("cannot tell whether a unit here is that of the {}", column.key),
                    remedy,
                ));
            }
            continue;
        }
        // A line between the names and the numbers holds nothing but units.
        let cell = line.cells.get(index).map_or("", String::as_str);
        let bare = (place + 1 < heading.len() && !cell.is_empty()).then_some(cell);
        if let Some(unit) = column.unit_in(cell).or(bare) {
            return column.factor(unit).map_err(|Refusal(why, _)| {
                Fault::new(&line.span, format!("the heading `{cell}` {why}"), remedy)
            });
        }
    }
    match column.needs_unit {
        true => Err(Fault::new(
            first,
            format!("the table does not give the unit of the {}", column.key),
            remedy,
        )),
        false => Ok(1.0),
    }
}
