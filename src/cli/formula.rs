//! The `formula` command: lists, explains and evaluates the closed forms.

use super::formula_inputs::{self, Inputs};
use super::formula_results::Table;
use super::{Exit, formula_manual, print, tell};
use crate::Error;
use crate::error::suggestion;
use zenneck_formulas::catalogue::{self, Entry, Evaluation, Refusal};

pub(super) fn formula(
    id: Option<&str>,
    assignments: &[String],
    json: bool,
    csv: bool,
) -> Result<Exit, Error> {
    if json && csv {
        return Err(Error::input("`--json` and `--csv` are both given", "choose one"));
    }
    let found = id.map(|id| catalogue::find(id).ok_or_else(|| unknown(id))).transpose()?;
    print(match found {
        None if json => format!("{:#}", formula_manual::list_json()),
        None => formula_manual::list(),
        Some((group, entry)) if assignments.is_empty() => match json {
            true => format!("{:#}", formula_manual::explain_json(group, entry)),
            false => formula_manual::explain(group, entry),
        },
        Some((_, entry)) => {
            let inputs = Inputs::read(entry, assignments)?;
            let results = inputs.rows.iter().map(|row| evaluate(entry, &inputs, row));
            let table = Table { entry, results: results.collect::<Result<_, _>>()?, inputs };
            table.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
            match (json, csv) {
                (true, _) => format!("{:#}", table.json()),
                (_, true) => table.csv(),
                _ => table.text(),
            }
        }
    })?;
    Ok(Exit::Success)
}

fn unknown(id: &str) -> Error {
    let nearest = suggestion(id, catalogue::entries().map(|(_, entry)| entry.id));
    // Where no id is near, the suggestion names only the first few.
    let nearest = if nearest.ends_with('?') { nearest + " " } else { String::new() };
    let message = format!("there is no formula `{}`", id.escape_debug());
    Error::input(message, nearest + "`zenneck formula` lists them all")
}

fn evaluate(entry: &Entry, inputs: &Inputs, row: &[f64]) -> Result<Evaluation, Error> {
    entry.evaluate(row).map_err(|refusal| match refusal {
        Refusal::Limit(index) => {
            let parameter = &entry.parameters[index];
            let value = formula_inputs::show(row[index], parameter.unit);
            let message = format!("`{}` cannot be {value}", parameter.name);
            Error::input(message, format!("its limits are {}", formula_manual::limits(parameter)))
        }
        Refusal::Conflict(cause) => {
            let place = inputs.place(entry, row).map(|place| format!(" (at {place})"));
            let remedy = format!("`zenneck formula {}` gives its range and parameters", entry.id);
            Error::input(cause + &place.unwrap_or_default(), remedy)
        }
    })
}
