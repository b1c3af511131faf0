//! `zenneck run`.

use super::finished::Finished;
use super::overview::{MOST_SHOWN, table};
use super::progress::Display;
use super::{Exit, Settings, options, print, tell, warn};
use crate::batch::summary::{Record, Summary};
use crate::batch::{Batch, Cost, Job, schedule};
use crate::quantity::with_prefix;
use crate::results::FILE_NAME;
use crate::run::Prior;
use crate::{Error, Options, Plan};
use rayon::prelude::*;
use serde_json::{Value, json};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The share of the available memory that runs side by side may take by default.
const MEMORY_SHARE: f64 = 0.8;
/// The plans of a batch this small are kept from the check to the run.
const KEPT_PLANS: usize = 4;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Case files, NEC-2 decks, or folders of them
    #[arg(required = true, value_name = "CASE")]
    cases: Vec<PathBuf>,
    /// Folder for results.h5; several runs get a subfolder each [default: out/NAME]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Skip runs that are finished and unchanged, and go on from checkpoints
    #[arg(long)]
    resume: bool,
    /// Replace existing results
    #[arg(long)]
    force: bool,
    /// Take every Nth run of the batch, from the Ith; I counts from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<[usize; 2]>,
    /// Memory for all the runs at once, such as 8GB [default: 80 % of what is available]
    #[arg(long, value_name = "SIZE")]
    memory: Option<bytesize::ByteSize>,
    /// Time between checkpoints, such as 90s or 1h [default: 10min]
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    checkpoint_every: Option<std::time::Duration>,
}

fn shard(text: &str) -> Result<[usize; 2], &'static str> {
    let numbers =
        text.split_once('/').and_then(|(own, all)| Some([own.parse().ok()?, all.parse().ok()?]));
    numbers
        .filter(|&[own, all]| (1..=all).contains(&own))
        .ok_or("write, for example, 1/4; I runs from 1 to N")
}

struct Runner<'a> {
    batch: &'a Batch,
    jobs: Vec<Job<'a>>,
    options: Options,
    memory: Option<f64>,
    json: bool,
    /// For each job, how it ended, and its JSON if that is wanted.
    records: Mutex<Vec<(Record, Value)>>,
    /// The errors and warnings so far; a sweep repeats them.
    told: Mutex<HashSet<String>>,
}

impl Runner<'_> {
    fn signal(&self) -> usize {
        self.options.signal.load(Ordering::Relaxed)
    }

    fn is_news(&self, text: &str) -> bool {
        let mut told = self.told.lock().expect("nothing panics with it");
        self.batch.is_single || told.len() < MOST_SHOWN && told.insert(text.into())
    }

    fn folder(&self, job: usize) -> PathBuf {
        self.batch.folder.join(self.jobs[job].folder()).components().collect()
    }

    fn note(
        &self,
        job: usize,
        record: Record,
        value: impl FnOnce() -> Result<Value, Error>,
    ) -> Result<(), Error> {
        let mut value = if self.json { value()? } else { Value::Null };
        if self.json && !self.jobs[job].settings().is_empty() {
            value["parameters"] = self.jobs[job]
                .settings()
                .iter()
                .map(|setting| (setting.key(), setting.text()))
                .collect();
        }
        self.records.lock().expect("nothing panics with it")[job] = (record, value);
        Ok(())
    }

    fn fail(&self, job: usize, error: &Error) {
        let (text, name) = (error.to_string(), self.jobs[job].name());
        if self.is_news(&text) {
            tell(if self.batch.is_single { text.clone() } else { format!("{name}: {text}") });
        }
        let first = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
        let record = Record::without_results("failed", first, Exit::of(error) as u8);
        let _ = self.note(job, record, || {
            Ok(json!({ "case": self.jobs[job].file(), "status": "failed", "message": text }))
        });
    }

    fn finish(&self, job: usize, finished: &Finished, skipped: bool) -> Result<(), Error> {
        let (name, file, message) =
            (self.jobs[job].name(), self.folder(job).join(FILE_NAME), finished.results.message());
        self.note(job, Record::of(&finished.results, finished.exit() as u8), || {
            finished.to_json(&self.jobs[job].file(), &file)
        })?;
        if finished.exit() == Exit::Unsettled {
            tell(format_args!("error: {name}: {message}"));
        }
        let swept = !self.jobs[job].settings().is_empty();
        match (skipped, self.json) {
            (true, _) if !swept => {
                tell(format_args!("{name}: finished before, in {}", file.display()))
            }
            (false, false) if !swept => print(finished.to_text(&name, &file)?)?,
            (false, _) if swept => tell(format_args!("{name}: {message}")),
            _ => {}
        }
        Ok(())
    }

    /// The plan of a job that is still to be run.
    fn check(&self, job: usize) -> Result<Option<Plan>, Error> {
        let case = self.jobs[job].case()?;
        if let Prior::Finished(results) =
            self.options.clone().output(self.folder(job)).prior(&case)?
        {
            // It may have been killed between its results and its report.
            if !self.folder(job).join("report.html").exists() {
                crate::results::draw(&self.folder(job))?;
            }
            return self
                .finish(job, &Finished { case: &case, results, verdicts: Vec::new() }, true)
                .map(|()| None);
        }
        let plan = case.plan()?;
        if let Some(memory) = self.memory.filter(|&memory| plan.bytes > memory) {
            let message = format!(
                "the case needs {} of memory, and --memory is {}",
                with_prefix(plan.bytes, "B"),
                with_prefix(memory, "B")
            );
            return Err(Error::input(message, "raise it, or coarsen the mesh"));
        }
        warn(plan.warnings().iter().filter(|warning| self.is_news(warning)));
        Ok(Some(plan))
    }

    fn execute(&self, job: usize, plan: Option<&Plan>, alone: bool) -> Result<(), Error> {
        let made = if plan.is_none() { Some(self.jobs[job].case()?.plan()?) } else { None };
        let (plan, name) =
            (plan.or(made.as_ref()).expect("there is one of them"), self.jobs[job].name());
        let choices =
            plan.choices().into_iter().map(|choice| format!("{}: {choice}", self.jobs[job].file()));
        choices.filter(|choice| self.is_news(choice)).for_each(tell);
        let mut display = alone.then(|| Display::new(&name));
        let show = &mut |progress| display.iter_mut().for_each(|display| display.show(progress));
        let (results, verdicts) =
            plan.run_reporting(&self.options.clone().output(self.folder(job)), show)?;
        drop(display);
        warn(
            results
                .warnings()
                .iter()
                .filter(|warning| !plan.warnings().contains(warning) && self.is_news(warning)),
        );
        self.finish(job, &Finished { case: &plan.case, results, verdicts }, false)
    }

    /// Every job is checked before the first one starts, so that its errors come at once.
    fn run_all(&self) -> Result<(), Error> {
        let check = |job: usize| {
            let plan = self.check(job).inspect_err(|error| self.fail(job, error)).ok()??;
            Some((
                (job, Cost::of(&plan)),
                (self.jobs.len() <= KEPT_PLANS).then(|| (job, Box::new(plan))),
            ))
        };
        let (costs, plans): (Vec<_>, Vec<_>) = (0..self.jobs.len())
            .into_par_iter()
            .filter(|_| self.signal() == 0)
            .filter_map(check)
            .unzip();
        let memory = self
            .memory
            .or_else(|| Some(MEMORY_SHARE * crate::plan::memory::available()?))
            .unwrap_or(f64::MAX);
        schedule(&costs, memory, &|job, alone| {
            let plan = plans
                .iter()
                .take(KEPT_PLANS)
                .flatten()
                .find(|plan| plan.0 == job)
                .map(|plan| &*plan.1);
            if self.signal() == 0
                && let Err(error) = self.execute(job, plan, alone)
            {
                self.fail(job, &error);
            }
        })
    }
}

/// The first signal asks for a checkpoint and a stop; a second interrupt ends the process.
pub(super) fn catch_signals(options: &Options) -> std::io::Result<()> {
    let interrupted = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_default(SIGINT, interrupted.clone())?;
    signal_hook::flag::register(SIGINT, interrupted)?;
    // A limit on the size of files is then an error like a full disk.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    [SIGINT, SIGTERM].into_iter().try_for_each(|signal| {
        signal_hook::flag::register_usize(signal, options.signal.clone(), signal as usize).map(drop)
    })
}

/// The exit status.
pub(super) fn run(arguments: Arguments, json: bool) -> Result<u8, Error> {
    let batch = Batch::new(&arguments.cases, &arguments.settings.parsed()?, arguments.output)?;
    let mut options = options()?.force(arguments.force).resume(arguments.resume);
    (options.interval, options.team) = (arguments.checkpoint_every, crate::team::team());
    catch_signals(&options).map_err(|cause| Error::resource("catch signals", cause))?;
    let [own, all] = arguments.shard.unwrap_or([1, 1]);
    let jobs: Vec<Job> = batch.jobs().skip(own - 1).step_by(all).collect();
    let pending = |job: &Job| {
        (
            Record::without_results("pending", "not started", Exit::Unsettled as u8),
            if json { json!({ "case": job.file(), "status": "pending" }) } else { Value::Null },
        )
    };
    let records = Mutex::new(jobs.iter().map(pending).collect());
    let runner = Runner {
        batch: &batch,
        jobs,
        options,
        memory: arguments.memory.map(|size| size.as_u64() as f64),
        json,
        records,
        told: Mutex::default(),
    };
    runner.run_all()?;
    let signal = runner.signal();
    let (records, mut values): (Vec<Record>, Vec<Value>) =
        runner.records.into_inner().expect("nothing panics with it").into_iter().unzip();
    let summary = Summary(runner.jobs.into_iter().zip(records).collect());
    let mut exit = summary.0.iter().map(|(_, record)| record.exit).max().unwrap_or(0);
    let refused = summary.0.iter().all(|(_, record)| record.exit == Exit::BadInput as u8);
    if json && !(batch.is_single && refused) {
        print(format_args!(
            "{:#}",
            if batch.is_single { values.remove(0) } else { values.into() }
        ))?;
    }
    // A batch that ran nothing leaves the summary of an earlier one as it is.
    if !batch.is_single && !refused {
        let name = arguments
            .shard
            .map_or("summary".into(), |[own, all]| format!("summary-{own}-of-{all}"));
        if !json {
            print(format_args!(
                "{}\nsummary: {}",
                table(&summary),
                batch.folder.join(format!("{name}.csv")).display()
            ))?;
        }
        if let Err(error) = summary.write(&batch.folder, &name) {
            exit = exit.max(super::fail(&error) as u8);
        }
    }
    Ok(if signal == 0 { exit } else { 128 + signal as u8 })
}
