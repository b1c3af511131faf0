//! The values of a formula as text, JSON and CSV.

use super::formula_inputs::{DIGITS, Inputs, show, shown_unit};
use super::tables::{aligned, cells};
use crate::quantity::significant;
use serde_json::{Map, Value, json};
use zenneck_formulas::Complex;
use zenneck_formulas::catalogue::{Entry, Evaluation, Output};

/// A formula with a result for each row of its inputs.
pub(super) struct Table<'a> {
    pub entry: &'a Entry,
    pub inputs: Inputs,
    pub results: Vec<Evaluation>,
}

/// Without its unit.
fn cell(output: &Output, value: Option<Complex>) -> String {
    let part = |part: f64| significant(shown_unit(output.unit).0 * part, DIGITS);
    match value {
        None => "none".into(),
        Some(Complex { re, im }) if output.complex => {
            format!("{} {} j{}", part(re), if im < 0.0 { '-' } else { '+' }, part(im.abs()))
        }
        Some(value) => part(value.re),
    }
}

fn heading(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} [{unit}]") }
}

impl Table<'_> {
    fn rows(&self) -> impl Iterator<Item = (&Vec<f64>, &Evaluation)> {
        self.inputs.rows.iter().zip(&self.results)
    }

    /// Each warning once, with the rows that it concerns.
    pub fn warnings(&self) -> Vec<String> {
        let mut found: Vec<(&String, &[f64], usize)> = Vec::new();
        for (row, result) in self.rows() {
            for warning in &result.warnings {
                match found.iter_mut().find(|known| known.0 == warning) {
                    Some(known) => known.2 += 1,
                    None => found.push((warning, row, 1)),
                }
            }
        }
        let line =
            |(warning, first, count): (&String, _, _)| match self.inputs.place(self.entry, first) {
                Some(place) => format!(
                    "{warning} (in {count} of {} rows, first at {place})",
                    self.results.len()
                ),
                None => warning.clone(),
            };
        found.into_iter().map(line).collect()
    }

    pub fn text(&self) -> String {
        if self.inputs.varied.is_empty() { self.single_text() } else { self.table_text() }
    }

    fn single_text(&self) -> String {
        let line = |(output, &value): (&Output, &Option<Complex>)| {
            let unit = value.map_or("", |_| shown_unit(output.unit).1);
            let polar = value.filter(|value| output.complex && value.im != 0.0).map(|value| {
                format!("({} at {})", show(value.norm(), unit), show(value.arg(), "rad"))
            });
            cells(&[
                output.name,
                &format!("{} {unit}", cell(output, value)),
                &polar.unwrap_or_default(),
            ])
        };
        aligned(
            &self.entry.outputs.iter().zip(&self.results[0].values).map(line).collect::<Vec<_>>(),
            "",
        )
    }

    fn table_text(&self) -> String {
        let Entry { parameters, outputs, .. } = self.entry;
        let varied = self.inputs.varied.iter().map(|&index| (index, &parameters[index]));
        let names = varied.clone().map(|(_, one)| (one.name, one.unit));
        let names = names.chain(outputs.iter().map(|one| (one.name, one.unit)));
        let mut table =
            vec![names.map(|(name, unit)| heading(name, shown_unit(unit).1)).collect::<Vec<_>>()];
        for (row, result) in self.rows() {
            let inputs = varied
                .clone()
                .map(|(index, one)| significant(shown_unit(one.unit).0 * row[index], DIGITS));
            let values = outputs.iter().zip(&result.values).map(|(one, &value)| cell(one, value));
            table.push(inputs.chain(values).collect());
        }
        aligned(&table, "")
    }

    pub fn json(&self) -> Value {
        let Entry { id, kind, parameters, outputs, .. } = self.entry;
        let input_units = parameters.iter().map(|one| (one.name, one.unit));
        let units = input_units.chain(outputs.iter().map(|one| (one.name, one.unit)));
        let output = |(one, value): (&Output, &Option<Complex>)| {
            let parts = |value: Complex| {
                if one.complex { json!([value.re, value.im]) } else { json!(value.re) }
            };
            (one.name, value.map(parts))
        };
        let row = |(row, result): (&Vec<f64>, &Evaluation)| {
            json!({
                "inputs": object(parameters.iter().map(|one| one.name).zip(row.iter().copied())),
                "outputs": object(outputs.iter().zip(&result.values).map(output)),
                "warnings": result.warnings,
            })
        };
        json!({
            "id": id,
            "kind": kind.name(),
            "units": object(units),
            "rows": self.rows().map(row).collect::<Value>(),
        })
    }

    /// No name or number holds a comma, so nothing is quoted.
    pub fn csv(&self) -> String {
        let Entry { parameters, outputs, .. } = self.entry;
        let suffixes = |output: &Output| if output.complex { &["_re", "_im"][..] } else { &[""] };
        let mut names: Vec<String> =
            parameters.iter().map(|one| heading(one.name, one.unit)).collect();
        for one in *outputs {
            names.extend(
                suffixes(one).iter().map(|end| heading(&format!("{}{end}", one.name), one.unit)),
            );
        }
        let line = |(row, result): (&Vec<f64>, &Evaluation)| {
            let parts = outputs.iter().zip(&result.values).flat_map(|(one, value)| {
                [value.map(|value| value.re), value.map(|value| value.im)]
                    .into_iter()
                    .take(suffixes(one).len())
            });
            let numbers = row.iter().copied().map(Some).chain(parts);
            let texts =
                numbers.map(|number| number.map_or(String::new(), |number| format!("{number:?}")));
            texts.collect::<Vec<_>>().join(",")
        };
        std::iter::once(names.join(",")).chain(self.rows().map(line)).collect::<Vec<_>>().join("\n")
    }
}

fn object<'a>(pairs: impl Iterator<Item = (&'a str, impl Into<Value>)>) -> Map<String, Value> {
    pairs.map(|(name, value)| (name.into(), value.into())).collect()
}
