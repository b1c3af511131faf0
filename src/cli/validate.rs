//! `zenneck validate`.

use super::tables::{aligned, cells, number, percent, shown, word};
use super::{Exit, print};
use super::{finished::Finished, options, warn};
use crate::check::Verdict;
use crate::{Error, builtin};
use serde_json::Value;

pub(super) fn validate(names: &[String], json: bool) -> Result<Exit, Error> {
    let mut names: Vec<&str> = names.iter().map(String::as_str).collect();
    if names.is_empty() {
        names.extend(
            builtin::CASES.iter().filter(|case| case.1.contains("[[check]]")).map(|case| case.0),
        );
    }
    let cases = names.iter().map(|name| builtin::case(name)).collect::<Result<Vec<_>, _>>()?;
    let options = options()?;
    let mut exit = Exit::Success;
    let (mut records, mut verdicts) = (Vec::new(), Vec::new());
    for (name, case) in names.into_iter().zip(cases) {
        let plan = case.plan()?;
        let (results, own) = plan.run_reporting(&options, &mut |_| {})?;
        warn(results.warnings());
        let finished = Finished { case: &plan.case, results, verdicts: own };
        exit = exit.max(finished.exit());
        records.push(finished.to_json(name, None)?);
        verdicts.extend(finished.verdicts.into_iter().map(|verdict| (name, verdict)));
    }
    print(if json { format!("{:#}", Value::from(records)) } else { validation(&verdicts) })?;
    Ok(exit)
}

/// One line for the worst row of each check.
fn validation(verdicts: &[(&str, Verdict)]) -> String {
    let line = |(case, verdict): &(&str, Verdict)| {
        let [simulated, expected] =
            shown(verdict.worst_first()[0].1).map(|value| number(value, verdict.complex));
        let (error, tolerance) = (percent(verdict.error()), percent(verdict.request.tolerance));
        cells(&[
            case,
            verdict.request.formula.id,
            &simulated,
            &expected,
            verdict.units,
            &error,
            &tolerance,
            word(verdict),
        ])
    };
    let heading = cells(&[
        "case",
        "formula",
        "simulated",
        "expected",
        "units",
        "error",
        "tolerance",
        "verdict",
    ]);
    let table: Vec<Vec<String>> =
        std::iter::once(heading).chain(verdicts.iter().map(line)).collect();
    let passed = verdicts.iter().filter(|entry| entry.1.passed()).count();
    format!("{}\n{passed} of {} checks passed", aligned(&table, ""), verdicts.len())
}
