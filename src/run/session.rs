//! Takes the runs of a case in turn, with their checkpoints, and finishes its files.

use super::checkpoint::{Checkpoint, Header, Saved};
use super::destination::results_of;
use super::march::{March, Outcome};
use super::recording::Recording;
use super::{Options, Progress, Report};
use crate::check::Verdict;
use crate::plan::Excitation;
use crate::results::folder::{Folder, write_whole};
use crate::results::{Dataset, FILE_NAME, Values, draw, touchstone};
use crate::team::Order;
use crate::{Error, Plan, Results, Status};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use zenneck_solver::Tuning;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(600);

pub(super) struct Session<'a> {
    pub options: &'a Options,
    pub folder: Option<&'a Folder>,
    pub report: Report<'a>,
}

impl<'a> Session<'a> {
    fn checkpoint(&self) -> Option<Checkpoint> {
        self.folder.map(|folder| Checkpoint::within(&folder.path))
    }

    /// `resumed` tells whether the checkpoint to go on from had calmed absorbers.
    pub fn run(
        &mut self,
        plan: &Plan,
        resumed: Option<bool>,
    ) -> Result<(Results, Vec<Verdict>), Error> {
        if let Some(calmed) = (resumed == Some(true)).then(|| plan.calmed()).flatten() {
            return self.run(&calmed, resumed);
        }
        let crossed =
            plan.crossed().transpose().map_err(|fault| plan.case.document.error(&fault))?;
        let runs = plan.runs(crossed.as_ref());
        let (mut outcomes, recording) = self.take_all(&runs, resumed.is_some())?;
        let diverged = outcomes.iter().any(|outcome| outcome.status == Status::Diverged);
        if let Some(calmed) = diverged.then(|| plan.calmed()).flatten() {
            drop(recording);
            return self.run(&calmed, None);
        }
        let other = crossed
            .as_ref()
            .zip(outcomes.split_off(outcomes.len().min(plan.excitations.len())).pop());
        let (mut outcome, mut circuit) = plan.add_up(outcomes);
        let writer = recording.complete()?;
        if let Some((crossed, other)) = other {
            plan.write_matrices(&writer, &outcome, crossed, &other)
                .map_err(|cause| writer.failure(cause))?;
            if !matches!(other.status, Status::Converged | Status::Completed) {
                (outcome.status, outcome.message) =
                    (other.status, format!("in the other polarization, {}", other.message));
            }
        }
        let whole = outcome.status != Status::Partial;
        if !whole {
            outcome.phasors.fill(None);
            circuit.clear();
        }
        outcome.warnings.extend(
            self.at_risk(plan, whole)
                .then(|| "the folder's earlier results are kept as results.old-N.h5".into()),
        );
        let verdicts = plan
            .write_outcome(&writer, outcome, &circuit)
            .map_err(|cause| writer.failure(cause))?;
        writer.name_dimensions()?;
        let results = writer.finish(|| self.make_way(plan, whole, &circuit))?;
        self.checkpoint().filter(|_| whole).map_or(Ok(()), |checkpoint| checkpoint.remove())?;
        self.folder.map_or(Ok(()), |folder| draw(&folder.path))?;
        Ok((results, verdicts))
    }

    /// Whether the folder holds results that the new ones, `whole` or not, may not replace.
    fn at_risk(&self, plan: &Plan, whole: bool) -> bool {
        let Some(Folder { path, .. }) = self.folder else { return false };
        let superseded = || {
            results_of(&plan.case, path).is_some_and(|results| results.status() == Status::Partial)
        };
        path.join(FILE_NAME).exists() && !(self.options.force && whole) && !superseded()
    }

    /// What must be done to the folder just before the results appear in it.
    fn make_way(&self, plan: &Plan, whole: bool, circuit: &[Dataset]) -> Result<(), Error> {
        let Some(folder) = self.folder else { return Ok(()) };
        if self.at_risk(plan, whole) {
            folder
                .set_aside()
                .map_err(|cause| Error::resource("keep the earlier results", cause))?;
        }
        circuit.iter().try_for_each(|dataset| match &dataset.values {
            Values::Complex(values) if dataset.name == "network/scattering" => {
                let (name, text) = touchstone(&plan.case, values);
                write_whole(&folder.path.join(name), text)
            }
            _ => Ok(()),
        })
    }

    /// The outcome of each of the `runs`, up to one that diverges or is stopped.
    fn take_all<'p>(
        &mut self,
        runs: &[(&'p Plan, Excitation)],
        resumes: bool,
    ) -> Result<(Vec<Outcome>, Recording<'p>), Error>
    where
        'a: 'p,
    {
        let (first, checkpoint) = (runs[0].0, self.checkpoint());
        let (mut saved, mut archive) = match &checkpoint {
            Some(checkpoint) if resumes => checkpoint
                .load(first)
                .map(|(saved, archive)| (saved, Some((archive, checkpoint))))
                .map_err(|cause| checkpoint.refusal(cause))?,
            Some(checkpoint) => checkpoint.remove().map(|()| (Saved::default(), None))?,
            None => (Saved::default(), None),
        };
        if let Some((_, checkpoint)) = &archive {
            let lost = (0..saved.series.len())
                .map(|number| checkpoint.series(number))
                .find(|path| !path.exists());
            lost.map_or(Ok(()), |path| {
                Err(checkpoint.refusal(format!("{} is missing", path.display())))
            })?;
        }
        // A run of fixed length updates every cell, so that its rate can be compared.
        let tuning = Tuning { skips_ahead: first.case.run.steps.is_none(), ..self.options.tuning };
        let (mut recording, mut saved_at) = (None, Instant::now());
        while let Some(&(plan, excitation)) = runs.get(saved.outcomes.len()) {
            let model = plan.model_for(excitation);
            let stepper = match self.options.team.filter(|_| !model.implicit) {
                Some(team) => Ok(team.lead(
                    Order::new(first, saved.outcomes.len(), tuning),
                    &model,
                    plan.precision,
                    tuning,
                )),
                None => model.start(plan.precision, tuning),
            };
            let mut march = March::new(
                plan,
                stepper.map_err(|cause| Error::resource("allocate the fields", cause))?,
                saved.position.take(),
            );
            if let Some((mut archive, checkpoint)) = archive.take() {
                march
                    .exchange(&mut archive)
                    .and_then(|()| archive.finish())
                    .map_err(|cause| checkpoint.refusal(cause))?;
            }
            let mut open = recording.take().map_or_else(
                || {
                    Recording::new(
                        first,
                        self.folder.map(|folder| &*folder.path),
                        saved.series.clone(),
                    )
                },
                Ok,
            )?;
            let done: u64 = saved.outcomes.iter().map(|outcome| outcome.steps).sum();
            let later = (runs.len() - saved.outcomes.len() - 1) as u64
                * saved.outcomes.last().map_or(plan.expected_steps(), |last| last.steps);
            let (mut unwritten, updates) =
                (Vec::new(), saved.outcomes.iter().map(|outcome| outcome.updates).sum::<f64>());
            let outcome = loop {
                let Some(frames) = open.append_during(&unwritten, || march.advance())? else {
                    break march.conclude();
                };
                unwritten = if saved.outcomes.is_empty() { frames } else { Vec::new() };
                let own = march.progress();
                (self.report)(Progress {
                    step: done + own.step,
                    expected: done + own.expected + later,
                    updates: updates + own.updates,
                });
                let stopped = self.options.signal.load(Ordering::Relaxed) != 0;
                if let Some(checkpoint) = checkpoint.as_ref().filter(|_| {
                    stopped
                        || saved_at.elapsed() >= self.options.interval.unwrap_or(DEFAULT_INTERVAL)
                }) {
                    checkpoint.prepare()?;
                    open.append(&std::mem::take(&mut unwritten))?;
                    open = open.keep(checkpoint)?;
                    (saved.series, saved.position) =
                        (open.kept.clone(), Some(march.position.clone()));
                    checkpoint
                        .save(&Header::of(first), &saved, |archive| march.exchange(archive))
                        .map_err(|cause| checkpoint.failure(cause))?;
                    (saved.position, saved_at) = (None, Instant::now());
                }
                if stopped {
                    open.append(&unwritten)?;
                    break march.abandon();
                }
            };
            recording = Some(open);
            let ends = matches!(outcome.status, Status::Diverged | Status::Partial);
            saved.outcomes.push(outcome);
            if ends {
                break;
            }
        }
        let damaged = || Error::input("the checkpoint is damaged", "start again with --force");
        Ok((saved.outcomes, recording.ok_or_else(damaged)?))
    }
}
