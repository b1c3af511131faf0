//! Runs a plan and stores what it gives.

mod layout;
mod march;
mod stopping;
mod sum;

use crate::check::Verdict;
use crate::results::writer::{Writer, check_destination, set_number, set_text};
use crate::results::{Dataset, OpenStream, Values, touchstone};
use crate::{Error, Plan, Results, Status};
use march::{March, Outcome};
use ndarray::Array3;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use zenneck_solver::Tuning;

/// Where and how to run. By default the results stay in memory and every core is used.
#[derive(Clone, Debug, Default)]
pub struct Options {
    output: Option<PathBuf>,
    force: bool,
    threads: Option<NonZeroUsize>,
    pub(crate) tuning: Tuning,
}

impl Options {
    /// Writes `results.h5` in `folder`, which is created if need be.
    #[must_use]
    pub fn output(self, folder: impl Into<PathBuf>) -> Self {
        Self { output: Some(folder.into()), ..self }
    }

    /// Whether existing results may be replaced. They are kept until the new ones are whole.
    #[must_use]
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Uses this many threads; 0 means every core. The results do not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    pub(crate) fn check_destination(&self) -> Result<(), Error> {
        self.output.as_ref().map_or(Ok(()), |folder| check_destination(folder, self.force))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub step: u64,
    /// The steps that the run is now expected to take.
    pub expected: u64,
    pub cells: u64,
}

pub(crate) type Report<'a> = &'a mut (dyn FnMut(Progress) + Send);

impl Plan {
    /// Steps the fields until the results converge, and evaluates the checks.
    ///
    /// A run that diverges or does not converge still gives results: see [`Results::status`].
    ///
    /// # Errors
    /// If results would be overwritten, or memory or a file cannot be had.
    pub fn run(&self, options: &Options) -> Result<Results, Error> {
        Ok(self.run_reporting(options, &mut |_| {})?.0)
    }

    pub(crate) fn run_reporting(
        &self,
        options: &Options,
        report: Report,
    ) -> Result<(Results, Vec<Verdict>), Error> {
        options.check_destination()?;
        let mut work = || self.attempt(options, report);
        let Some(threads) = options.threads else { return rayon::scope(|_| work()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build();
        pool.map_err(|cause| Error::resource(format!("start {threads} threads"), cause))?
            .install(work)
    }

    fn attempt(&self, options: &Options, report: Report) -> Result<(Results, Vec<Verdict>), Error> {
        // A run of fixed length updates every cell, so that its rate can be compared.
        let tuning = Tuning { skips_ahead: self.case.run.steps.is_none(), ..options.tuning };
        let writer = Writer::create(options.output.as_deref())?;
        let mut streams = self.open_streams(&writer).map_err(|cause| writer.failure(cause))?;
        let mut outcomes: Vec<Outcome> = Vec::new();
        for (number, &excitation) in self.excitations.iter().enumerate() {
            let model = self.model_for(excitation);
            let start = || model.start(self.precision, tuning);
            let done: u64 = outcomes.iter().map(|outcome| outcome.steps).sum();
            let later = (self.excitations.len() - number - 1) as u64
                * outcomes.last().map_or(self.expected_steps(), |last| last.steps);
            let mut report = |own: Progress| {
                report(Progress {
                    step: done + own.step,
                    expected: done + own.expected + later,
                    ..own
                })
            };
            let march = March::new(self, &start, std::mem::take(&mut streams), &mut report);
            let march = march.map_err(|cause| Error::resource("allocate the fields", cause))?;
            outcomes.push(march.run().map_err(|cause| writer.failure(cause))?);
            if outcomes[number].status == Status::Diverged {
                break;
            }
        }
        let (outcome, circuit) = self.add_up(outcomes);
        if let Some(calmed) = (outcome.status == Status::Diverged).then(|| self.calmed()).flatten()
        {
            drop(writer);
            return calmed.attempt(options, report);
        }
        let mut outcome = outcome;
        if let Some(crossed) = self.crossed().filter(|_| outcome.status != Status::Diverged) {
            let crossed = crossed.map_err(|fault| self.case.document.error(&fault))?;
            let (other, _) =
                crossed.attempt(&Options { output: None, ..options.clone() }, report)?;
            if matches!(other.status(), Status::Diverged | Status::NotConverged) {
                (outcome.status, outcome.message) =
                    (other.status(), format!("in the other polarization, {}", other.message()));
            }
            self.write_matrices(&writer, &outcome, &other)
                .map_err(|cause| writer.failure(cause))?;
        }
        let verdicts = self
            .write_outcome(&writer, outcome, &circuit)
            .map_err(|cause| writer.failure(cause))?;
        let companions = circuit.iter().filter_map(|dataset| match &dataset.values {
            Values::Complex(values) if dataset.name == "network/scattering" => {
                Some(touchstone(&self.case, values))
            }
            _ => None,
        });
        Ok((writer.finish(companions)?, verdicts))
    }

    fn open_streams(&self, writer: &Writer) -> hdf5::Result<Vec<(usize, OpenStream)>> {
        self.write_layout(writer)?;
        let mut streams = Vec::new();
        for observer in &self.observers {
            let group = writer.group(&observer.group)?;
            for series in observer.series.iter() {
                for stream in &series.streams {
                    streams
                        .push((series.probe, stream.open(&group, series.every, self.precision)?));
                }
            }
        }
        Ok(streams)
    }

    /// Joins each column of this run with that of the run in the `other` polarization.
    fn write_matrices(
        &self,
        writer: &Writer,
        outcome: &Outcome,
        other: &Results,
    ) -> hdf5::Result<()> {
        let own_column = self.case.sources.plane_waves[0].polarization;
        for (observer, phasors) in self.observers.iter().zip(&outcome.phasors) {
            let datasets = phasors.iter().flat_map(|phasors| observer.reading.datasets(phasors));
            for dataset in datasets
                .filter(|dataset| ["reflection", "transmission"].contains(&&dataset.name[..]))
            {
                let (Values::Complex(own), Ok(crossed)) = (
                    &dataset.values,
                    other.complex(&format!("{}/{}", observer.group, dataset.name)),
                ) else {
                    continue;
                };
                let entry = |(f, row, column): (usize, usize, usize)| {
                    if column == own_column { own[[f, row]] } else { crossed[[f, row]] }
                };
                let matrix = Array3::from_shape_fn((own.shape()[0], 2, 2), entry);
                writer.datasets(
                    &observer.group,
                    &[Dataset::complex(&format!("{}_matrix", dataset.name), "1", matrix)],
                )?;
            }
        }
        Ok(())
    }

    /// `circuit` holds the results of the wires and ports, which any check may read.
    fn write_outcome(
        &self,
        writer: &Writer,
        outcome: Outcome,
        circuit: &[Dataset],
    ) -> hdf5::Result<Vec<Verdict>> {
        let warnings = [self.warnings(), &outcome.warnings].concat();
        let mut verdicts = Vec::new();
        writer.datasets("/", circuit)?;
        for (number, phasors) in outcome.phasors.into_iter().enumerate() {
            let (Some(phasors), observer) = (phasors, &self.observers[number]) else { continue };
            let mut datasets = observer.reading.datasets(&phasors);
            writer.datasets(&observer.group, &datasets)?;
            datasets.extend_from_slice(if self.checks.is_empty() { &[] } else { circuit });

            let checks = self.checks.iter().filter(|check| check.request.monitor == number);
            verdicts.extend(checks.map(|check| check.judge(&self.case, &datasets)));
        }
        verdicts.iter().try_for_each(|verdict| verdict.write(writer))?;
        let root = writer.group("/")?;
        set_text(&root, "status", outcome.status.name())?;
        set_text(&root, "message", &outcome.message)?;
        set_text(&root, "warnings", &warnings.join("\n"))?;
        set_number(&root, "steps", outcome.steps as i64)?;
        set_number(&root, "stepping_seconds", outcome.stepping_seconds)?;
        Ok(verdicts)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Case, Options, Status};

    #[test]
    fn divergence_is_reported_with_its_place_and_medium() {
        let case: Case = r#"
            frequency = "10 MHz"
            domain = { geometry = "2d", x = [0, 300], z = [0, 200], cell = 1 }
            material.fast = { permittivity = 0.5 }
            object = [{ shape = "box", from = [240, 40], to = [250, 50], material = "fast" }]
            source = [{ kind = "doublet", at = [200, 60], moment = [0, 0, 1] }]
            monitor = [{ name = "far", kind = "points", at = [[20, 20]] }]
        "#
        .parse()
        .unwrap();
        let mut plan = case.plan().unwrap();
        // Stable in vacuum, but not in the box.
        plan.model.time_step *= 1.05;
        let results = plan.run(&Options::default()).unwrap();
        assert_eq!(results.status(), Status::Diverged);
        assert!(
            results.message().contains("near [24") && results.message().contains("in `fast`"),
            "{}",
            results.message()
        );
        assert!(results.complex("monitors/far/E").is_err());
    }
}
