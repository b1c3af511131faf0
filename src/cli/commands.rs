//! What each command does.

use super::progress::Display;
use super::{Exit, fail, ports, print, tables, tell};
use crate::check::Verdict;
use crate::error::suggestion;
use crate::quantity::digits;
use crate::results::FILE_NAME;
use crate::{Case, Error, Options, Plan, Results, Status, builtin};
use serde_json::{Value, json};
use std::io::Write;
use std::path::{Path, PathBuf};
use zenneck_solver::InstructionSet;

/// Names an instruction set to use instead of the widest.
const INSTRUCTIONS_VARIABLE: &str = "ZENNECK_SIMD";

/// A run that has ended.
pub(super) struct Finished<'a> {
    case: &'a Case,
    results: Results,
    pub(super) verdicts: Vec<Verdict>,
}

impl Finished<'_> {
    pub(super) fn exit(&self) -> Exit {
        match self.results.status() {
            Status::Diverged | Status::NotConverged => Exit::Unsettled,
            _ if self.verdicts.iter().all(Verdict::passed) => Exit::Success,
            _ => Exit::CheckFailed,
        }
    }

    pub(super) fn to_json(&self, case: &str, file: Option<&Path>) -> Result<Value, Error> {
        let results = &self.results;
        Ok(json!({
            "case": case,
            "results": file.map(|file| file.to_string_lossy()),
            "status": results.status().name(),
            "message": results.message(),
            "cells": results.attribute("cells")? as u64,
            "steps": results.attribute("steps")? as u64,
            "time_step": results.attribute("time_step")?,
            "stepping_seconds": results.attribute("stepping_seconds")?,
            "checks": self.verdicts.iter().map(tables::check_json).collect::<Value>(),
            "ports": ports::json(self.case, results),
            "warnings": results.warnings(),
        }))
    }

    fn to_text(&self, case: &str, file: &Path) -> Result<String, Error> {
        let results = &self.results;
        let (cells, seconds) =
            (results.attribute("cells")?, results.attribute("stepping_seconds")?);
        let rate = digits(cells * results.attribute("steps")? / seconds / 1e6);
        let mut lines = vec![format!(
            "{case}: {} ({cells} cells, {seconds:.2} s, {rate} Mcell/s)",
            results.message()
        )];
        lines.extend(ports::text(self.case, results));
        lines.extend(self.verdicts.iter().map(tables::check_text));
        lines.push(format!("results: {}", file.display()));
        Ok(lines.join("\n"))
    }
}

pub(super) fn options() -> Result<Options, Error> {
    let mut options = Options::default();
    if let Some(name) = std::env::var_os(INSTRUCTIONS_VARIABLE) {
        let (name, sets) = (name.to_string_lossy(), InstructionSet::available());
        let unknown = || {
            let message =
                format!("{INSTRUCTIONS_VARIABLE} is `{name}`, which this processor does not have");
            Error::input(message, suggestion(&name, sets.iter().map(|set| set.name())))
        };
        options.tuning.instructions =
            Some(*sets.iter().find(|set| set.name() == name).ok_or_else(unknown)?);
    }
    Ok(options)
}

fn warn<'a>(warnings: impl IntoIterator<Item = &'a String>) {
    warnings.into_iter().for_each(|warning| tell(format_args!("warning: {warning}")));
}

pub(super) fn execute<'a>(
    name: &str,
    plan: &'a Plan,
    options: &Options,
) -> Result<Finished<'a>, Error> {
    warn(plan.warnings());
    plan.choices().iter().for_each(|choice| tell(format_args!("{name}: {choice}")));
    let mut display = Display::new(name);
    let (results, verdicts) =
        plan.run_reporting(options, &mut |progress| display.show(progress))?;
    drop(display);
    warn(results.warnings().iter().filter(|warning| !plan.warnings().contains(warning)));
    let finished = Finished { case: &plan.case, results, verdicts };
    if finished.exit() == Exit::Unsettled {
        tell(format_args!("error: {name}: {}", finished.results.message()));
    }
    Ok(finished)
}

fn load(path: &Path) -> Result<Case, Error> {
    match path.to_str().filter(|name| !path.exists() && builtin::text(name).is_ok()) {
        Some(name) => Err(Error::input(
            format!("there is no file {name}"),
            format!("write the built-in case out with `zenneck new {name}`"),
        )),
        None => Case::load(path),
    }
}

/// Every case is checked before the first one starts.
pub(super) fn run(
    paths: &[PathBuf],
    output: Option<PathBuf>,
    force: bool,
    json: bool,
) -> Result<Exit, Error> {
    let mut jobs: Vec<(&PathBuf, PathBuf, Plan, Options)> = Vec::new();
    for path in paths {
        let plan = load(path)?.plan()?;
        let stem = path
            .file_stem()
            .filter(|stem| *stem != "." && *stem != "..")
            .unwrap_or("case".as_ref());
        let folder = match &output {
            Some(folder) if paths.len() == 1 => folder.clone(),
            other => other.as_deref().unwrap_or("out".as_ref()).join(stem),
        };
        if let Some((other, ..)) = jobs.iter().find(|job| job.1 == folder) {
            let message = format!(
                "{} and {} would both write to {}",
                other.display(),
                path.display(),
                folder.display()
            );
            return Err(Error::input(message, "rename one, or run them separately"));
        }
        let options = options()?.output(&folder).force(force);
        options.check_destination()?;
        jobs.push((path, folder, plan, options));
    }
    let mut exit = Exit::Success;
    let mut records = Vec::new();
    for (path, folder, plan, options) in jobs {
        let (name, file) = (path.display().to_string(), folder.join(FILE_NAME));
        exit = exit.max(match execute(&name, &plan, &options) {
            Ok(finished) if json => {
                records.push(finished.to_json(&name, Some(&file))?);
                finished.exit()
            }
            Ok(finished) => {
                print(finished.to_text(&name, &file)?)?;
                finished.exit()
            }
            Err(error) => {
                records.push(
                    json!({ "case": name, "status": "failed", "message": error.to_string() }),
                );
                fail(&error)
            }
        });
    }
    if json {
        print(format_args!(
            "{:#}",
            if paths.len() == 1 { records.remove(0) } else { records.into() }
        ))?;
    }
    Ok(exit)
}

pub(super) fn plan(path: &Path, json: bool) -> Result<Exit, Error> {
    let plan = load(path)?.plan()?;
    warn(plan.warnings());
    print(if json { format!("{:#}", plan.to_json()) } else { plan.to_string() })?;
    Ok(Exit::Success)
}

pub(super) fn list(json: bool) -> Result<Exit, Error> {
    let entry = |&(name, _): &(&str, &str)| Ok(vec![name.to_string(), builtin::case(name)?.title]);
    let rows = builtin::CASES.iter().map(entry).collect::<Result<Vec<_>, Error>>()?;
    let records =
        || rows.iter().map(|row| json!({ "name": row[0], "title": row[1] })).collect::<Value>();
    print(if json { format!("{:#}", records()) } else { tables::aligned(&rows, "") })?;
    Ok(Exit::Success)
}

pub(super) fn new(
    name: &str,
    output: Option<PathBuf>,
    force: bool,
    json: bool,
) -> Result<Exit, Error> {
    write_case(
        name,
        builtin::text(name)?,
        output.unwrap_or_else(|| format!("{name}.toml").into()),
        force,
        json,
    )
}

pub(super) fn import(
    deck: &Path,
    output: Option<PathBuf>,
    force: bool,
    json: bool,
) -> Result<Exit, Error> {
    let case = Case::load(deck)?;
    let Some(source) = &case.document.source else {
        return Err(Error::input(
            format!("{} is a case already, not a NEC-2 deck", deck.display()),
            "run it as it is",
        ));
    };
    warn(&source.warnings);
    let name = Path::new(deck.file_name().unwrap_or_default()).with_extension("toml");
    let path = output.unwrap_or(name.clone());
    if path.canonicalize().is_ok_and(|path| deck.canonicalize().is_ok_and(|deck| deck == path)) {
        return Err(Error::input(
            format!("the case would replace the deck {}", deck.display()),
            "choose another name with -o",
        ));
    }
    write_case(&name.with_extension("").to_string_lossy(), &case.document.text, path, force, json)
}

fn write_case(
    name: &str,
    text: &str,
    path: PathBuf,
    force: bool,
    json: bool,
) -> Result<Exit, Error> {
    let file = if force { std::fs::File::create(&path) } else { std::fs::File::create_new(&path) };
    file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(|cause| {
        match cause.kind() {
            std::io::ErrorKind::AlreadyExists => Error::input(
                format!("{} already exists", path.display()),
                "replace it with --force, or choose another name with -o",
            ),
            _ => Error::resource(format!("write {}", path.display()), cause),
        }
    })?;
    let path = path.to_string_lossy();
    print(if json {
        format!("{:#}", json!({ "name": name, "file": path }))
    } else {
        format!("wrote {path}")
    })?;
    Ok(Exit::Success)
}
