//! The commands that run nothing.

use super::{Exit, print, tables, warn};
use crate::batch;
use crate::case::Setting;
use crate::quantity::{significant, with_prefix};
use crate::results::folder::Folder;
use crate::results::{FILE_NAME, draw};
use crate::{Case, Error, Results, builtin};
use serde_json::{Value, json};
use std::io::Write;
use std::path::{Path, PathBuf};

/// Every run of a sweep is checked, and the first is shown.
pub(super) fn plan(path: &Path, settings: &[Setting], json: bool) -> Result<Exit, Error> {
    let sweep = batch::load(path, settings)?;
    let plan = sweep.case(0)?.plan()?;
    warn(plan.warnings());
    let (mut seconds, mut bytes) = (plan.estimated_seconds(), plan.bytes);
    for run in 1..sweep.runs() {
        let plan = sweep.case(run)?.plan()?;
        (seconds, bytes) = (seconds + plan.estimated_seconds(), bytes.max(plan.bytes));
    }
    let (mut record, mut text) = (plan.to_json(), plan.to_string());
    if sweep.is_swept() {
        record["sweep"] = json!({ "runs": sweep.runs(), "estimated_seconds": seconds, "memory_bytes": bytes.round() as u64 });
        text += &format!(
            "\nsweep      {} runs, of which this is the first; roughly {} s in all, and up to {}",
            sweep.runs(),
            significant(seconds, 1),
            with_prefix(bytes, "B")
        );
    }
    print(if json { format!("{record:#}") } else { text })?;
    Ok(Exit::Success)
}

/// Of a run, or of a batch and all of its runs.
pub(super) fn report(folder: &Path, json: bool) -> Result<Exit, Error> {
    let pages = redraw(folder, 2)?;
    if pages == 0 {
        return Err(Error::input(
            format!("{} holds no {FILE_NAME}", folder.display()),
            "give the folder that a run wrote to",
        ));
    }
    let page = folder.join("report.html");
    print(if json {
        format!("{:#}", json!({ "report": page.to_string_lossy(), "pages": pages }))
    } else {
        format!("report: {}", page.display())
    })?;
    Ok(Exit::Success)
}

/// The number of pages in `folder`, and as far as `depth` folders below it.
fn redraw(folder: &Path, depth: usize) -> Result<usize, Error> {
    if folder.join(FILE_NAME).exists() {
        let _held = Folder::hold(folder)?;
        // The report would draw what a lost file of a rank held as an empty map.
        drop(Results::open(folder.join(FILE_NAME))?);
        return draw(folder).map(|()| 1);
    }
    let entries: Vec<PathBuf> = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    let mut pages = 0;
    for inner in entries.iter().filter(|path| depth > 0 && path.is_dir()) {
        pages += redraw(inner, depth - 1)?;
    }
    for name in entries
        .iter()
        .filter_map(|path| path.file_name()?.to_str())
        .filter(|name| name.starts_with("summary") && name.ends_with(".h5"))
    {
        batch::summary::draw(folder, name)?;
        pages += 1;
    }
    Ok(pages)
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
