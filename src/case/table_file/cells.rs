//! Splits the text of a table into its heading and its numbers.

use crate::error::{Checked, Fault, Span};

/// The lines above the numbers that may hold names and units.
const HEADING_LINES: usize = 3;

/// A line of cells, and where it stands.
#[derive(Debug)]
pub(super) struct Line<T> {
    pub cells: Vec<T>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Cells {
    /// The last lines before the numbers, the nearest first.
    pub heading: Vec<Line<String>>,
    /// `None` where a cell is not a number.
    pub rows: Vec<Line<Option<f64>>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Mark(u8),
    Spaces,
}

impl Separator {
    fn split(self, line: &str) -> Vec<String> {
        let mut cells: Vec<String> = match self {
            Self::Mark(mark) if line.contains('"') => {
                let mut reader = csv::ReaderBuilder::new()
                    .delimiter(mark)
                    .has_headers(false)
                    .buffer_capacity(256)
                    .from_reader(line.as_bytes());
                reader
                    .records()
                    .next()
                    .and_then(Result::ok)
                    .map_or(Vec::new(), |record| record.iter().map(String::from).collect())
            }
            Self::Mark(mark) => line.split(mark as char).map(String::from).collect(),
            Self::Spaces => line.split_whitespace().map(String::from).collect(),
        };
        cells.iter_mut().for_each(|cell| *cell = cell.trim().trim_matches('"').trim().into());
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    }

    /// The separator that splits `line` into the most numbers, if they are two or more and most of it.
    fn of(line: &str) -> Option<Self> {
        let numbers = |separator: &Self| {
            let cells = separator.split(line);
            let count = cells.iter().filter(|cell| number(cell).is_some()).count();
            let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            let mostly =
                if *separator == Self::Spaces { count == filled } else { 2 * count >= filled };
            count >= 2 && mostly
        };
        let marks = [b';', b'\t', b'|'].map(Self::Mark);
        // "1,5 2,5" splits at its space; "1, 5" and "1,5" at the comma.
        marks.into_iter().chain([Self::Spaces, Self::Mark(b',')]).find(numbers)
    }
}

fn number(cell: &str) -> Option<f64> {
    let plain = cell.replace('\u{2212}', "-").replace(',', ".").replace(['d', 'D'], "e");
    plain.parse().ok().filter(|value: &f64| value.is_finite() && !cell.ends_with(','))
}

/// Refuses commas that may be marking thousands.
fn check_commas(rows: &[Line<String>], separator: Separator) -> Checked<()> {
    let numbers = || {
        rows.iter()
            .flat_map(|row| row.cells.iter().map(move |cell| (row, cell)))
            .filter(|entry| number(entry.1).is_some())
    };
    let commas = || numbers().filter(|entry| entry.1.contains(','));
    let Some((row, cell)) = commas().next() else { return Ok(()) };
    let groups = |cell: &str| {
        cell.split_once(',')
            .is_some_and(|(whole, rest)| rest.len() == 3 && whole.trim_start_matches('-') != "0")
    };
    let ambiguous = separator != Separator::Mark(b';') && commas().all(|entry| groups(entry.1));
    match ambiguous || numbers().any(|entry| entry.1.contains('.')) {
        true => Err(Fault::new(
            &row.span,
            format!("the comma in `{cell}` may be a decimal mark or mark thousands"),
            "write every number with a decimal point and no other mark",
        )),
        false => Ok(()),
    }
}

/// Joins each unit in brackets to the name before it, for a heading that is split at spaces.
fn join_units(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        match cells
            .last_mut()
            .filter(|last| word.starts_with(['(', '[']) && !last.starts_with(['(', '[']))
        {
            Some(last) => *last += &format!(" {word}"),
            None => cells.push(word),
        }
    }
    cells
}

/// The heading of a listing that numbers its columns 1, 2, ... and explains each on a line above.
fn legend(above: &[(&str, Span)], numbers: &Line<String>) -> Option<Line<String>> {
    let entry = |(place, cell): (usize, &String)| {
        let label = format!("{} ", place + 1);
        let name = above.iter().rev().find_map(|line| line.0.trim_start().strip_prefix(&label));
        name.filter(|_| label.trim() == cell).map(|name| name.trim().to_string())
    };
    Some(Line {
        cells: numbers.cells.iter().enumerate().map(entry).collect::<Option<_>>()?,
        span: numbers.span.clone(),
    })
}

/// Parts "ElevationFt" into "Elevation Ft". Shorter words, such as "kHz" and "NmF2", stay whole.
fn part_capitals(cell: &str) -> String {
    let mut parted = String::new();
    for letter in cell.chars() {
        if letter.is_uppercase()
            && parted.chars().rev().take_while(|before| before.is_lowercase()).count() >= 3
        {
            parted.push(' ');
        }
        parted.push(letter);
    }
    parted
}

impl Cells {
    /// `is_heading` tells a line that names every wanted column; numbers above it are not data.
    pub fn split(text: &str, is_heading: &dyn Fn(&str) -> bool) -> Checked<Self> {
        let mut start = 0;
        let lines = text.split_inclusive('\n').map(|line| {
            start += line.len();
            (line.trim_end(), start - line.len()..start - line.len() + line.trim_end().len())
        });
        let lines: Vec<(&str, Span)> =
            lines.filter(|line| line.0.contains(char::is_alphanumeric)).collect();
        let is_comment = |line: &str| line.trim_start().starts_with(['#', '%', '!']);
        let data = |(number, line): (usize, &(&str, Span))| {
            Some((number, Separator::of(line.0).filter(|_| !is_comment(line.0))?))
        };
        let heads = |&number: &usize| {
            is_heading(lines[number].0)
                && (1..=2).any(|gap| {
                    lines.get(number + gap).is_some_and(|line| data((0, line)).is_some())
                })
        };
        let skipped = (0..lines.len()).find(heads).unwrap_or(0);
        let Some((mut first, separator)) = lines.iter().enumerate().skip(skipped).find_map(data)
        else {
            return Err(Fault::new(
                &(0..0),
                "the table has no line of two or more numbers",
                "separate its columns with commas, semicolons, tabs or spaces",
            ));
        };
        let split =
            |(line, span): &(&str, Span)| Line { cells: separator.split(line), span: span.clone() };
        let legend = legend(&lines[..first], &split(&lines[first]));
        let heading_end = first;
        let has_more = lines[first + 1..].iter().any(|line| !is_comment(line.0));
        first += usize::from(legend.is_some() && has_more);
        let rows: Vec<Line<String>> =
            lines[first..].iter().filter(|line| !is_comment(line.0)).map(split).collect();
        check_commas(&rows, separator)?;
        let heading = lines[..heading_end].iter().rev().take(HEADING_LINES).map(|(line, span)| {
            let mut line = split(&(line.trim_start_matches([' ', '#', '%', '!']), span.clone()));
            line.cells = line.cells.iter().map(|cell| part_capitals(cell)).collect();
            line.cells =
                if separator == Separator::Spaces { join_units(line.cells) } else { line.cells };
            line
        });
        let parse = |row: Line<String>| Line {
            cells: row.cells.iter().map(|cell| number(cell)).collect(),
            span: row.span,
        };
        Ok(Self {
            heading: legend.map_or_else(|| heading.collect(), |legend| vec![legend]),
            rows: rows.into_iter().map(parse).collect(),
        })
    }
}
