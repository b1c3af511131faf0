//! The time loop: batches of steps, stages of convergence, and the watch for divergence.

use super::stopping::{Convergence, EnergyWatch};
use super::{Progress, Report};
use crate::monitor::Phasors;
use crate::quantity::digits;
use crate::results::OpenStream;
use crate::{Plan, Status};
use std::ops::Range;
use std::time::Instant;
use zenneck_mesh::Point;
use zenneck_solver::{Spectrum, Stepper};

/// Cell updates in a batch, which sets how often progress is shown.
const BATCH_UPDATES: u64 = 400_000_000;
/// The fewest and the most steps in a batch, where nothing else ends it.
const BATCH_STEPS: [u64; 2] = [48, 20_000];
/// The fewest steps between looks at the energy, which cost a few steps each.
const SURVEY_STEPS: u64 = 192;
/// The steps between those looks on the way to an overflow.
const RETRACED_STEPS: u64 = 4;

/// The rounding error of a signal, in units of the precision; and that of the pulse's cut ends.
const NOISE: f64 = 25.0;
const PULSE_NOISE: f64 = 1e-8;

pub(super) struct Outcome {
    pub status: Status,
    pub message: String,
    pub warnings: Vec<String>,
    pub steps: u64,
    pub stepping_seconds: f64,
    /// For each observer, its last estimate if it has one.
    pub phasors: Vec<Option<Phasors>>,
}

/// Allocates the fields at zero.
pub(super) type Start<'a> = &'a dyn Fn() -> std::io::Result<Box<dyn Stepper + 'a>>;

pub(super) struct March<'a> {
    plan: &'a Plan,
    start: Start<'a>,
    stepper: Box<dyn Stepper + 'a>,
    /// Each with the number of its probe.
    streams: Vec<(usize, OpenStream)>,
    /// For each observer that has a spectrum, its probe and its sums.
    spectra: Vec<Option<(usize, Spectrum)>>,
    estimates: Vec<Option<Phasors>>,
    energy: EnergyWatch,
    done: u64,
    surveyed: u64,
    /// The last step at which the energy was known to be in bounds.
    sound: u64,
    stepping_seconds: f64,
    report: Report<'a>,
}

impl<'a> March<'a> {
    pub fn new(
        plan: &'a Plan,
        start: Start<'a>,
        streams: Vec<(usize, OpenStream)>,
        report: Report<'a>,
    ) -> std::io::Result<Self> {
        let spectra = plan.observers.iter().map(|observer| {
            let (probe, omegas) = observer.spectrum.clone()?;
            let mut spectrum = Spectrum::new(&plan.model, probe, omegas, plan.origin);
            spectrum.scale(|omega| plan.case.strength(omega));
            Some((probe, spectrum))
        });
        Ok(Self {
            plan,
            start,
            stepper: start()?,
            streams,
            spectra: spectra.collect(),
            estimates: vec![None; plan.observers.len()],
            energy: EnergyWatch::new(plan.may_amplify),
            done: 0,
            surveyed: 0,
            sound: 0,
            stepping_seconds: 0.0,
            report,
        })
    }

    pub fn run(mut self) -> hdf5::Result<Outcome> {
        let timing = self.plan.timing;
        let fixed = self.plan.case.run.steps.is_some();
        let mut convergence = Convergence::new(self.plan.case.run.tolerance, &timing);
        let (mut converged, mut changing) = (false, None);
        self.advance_to(timing.arrival.min(timing.limit), None)?;
        while self.done < timing.limit && !self.energy.has_diverged() && (fixed || !converged) {
            // The last stage takes in what would be too short to stand alone.
            let length = timing.stage(self.done);
            let end = if self.done + 2 * length > timing.limit {
                timing.limit
            } else {
                self.done + length
            };
            let stage = self.done..end;
            self.advance_to(end, Some(&stage))?;
            if let Some((change, observer)) = self.end_stage() {
                converged = convergence.note(change, &stage, self.energy.is_spent());
                changing = observer;
            }
        }
        if self.done <= timing.arrival {
            self.end_stage();
        }
        if self.surveyed < self.done {
            self.survey();
        }
        let doubt = (!converged).then(|| self.describe_doubt(convergence.change, changing));
        Ok(self.conclude(fixed, doubt))
    }

    fn advance_to(&mut self, end: u64, stage: Option<&Range<u64>>) -> hdf5::Result<()> {
        let Plan { model, timing, origin, .. } = self.plan;
        let batch = (BATCH_UPDATES / model.grid.cells()).clamp(BATCH_STEPS[0], BATCH_STEPS[1]);
        let batch = batch.min(self.stepper.longest_batch());
        // The energy peaks in the middle of the pulse, and is the reference at its end.
        let marks =
            [timing.pulse_end / 2, timing.pulse_end / 2 + timing.period / 4, timing.pulse_end];
        while self.done < end && !self.energy.has_diverged() {
            let stop = marks.into_iter().filter(|&mark| mark > self.done).fold(end, u64::min);
            let steps = (stop - self.done).div_ceil((stop - self.done).div_ceil(batch));
            let start = Instant::now();
            let frames = self.stepper.advance(steps);
            self.done += steps;
            for (probe, spectrum) in self.spectra.iter_mut().flatten() {
                spectrum.add(&frames[*probe], stage);
            }
            if marks.contains(&self.done) || self.done - self.surveyed >= SURVEY_STEPS {
                self.survey();
            }
            self.stepping_seconds += start.elapsed().as_secs_f64();
            for (probe, stream) in &self.streams {
                stream.append(&frames[*probe], |field, step| {
                    model.time_of(field, step) * model.time_step - origin
                })?;
            }
            let expected = self.plan.expected_steps().max(end);
            (self.report)(Progress { step: self.done, expected, cells: model.grid.cells() });
        }
        Ok(())
    }

    fn survey(&mut self) {
        self.energy.note(self.stepper.energy(), self.done >= self.plan.timing.pulse_end);
        self.surveyed = self.done;
        self.sound = if self.energy.has_diverged() { self.sound } else { self.done };
    }

    /// Where the field began to grow. An overflow soon spreads, so the steps up to it are taken again.
    fn origin_of_growth(&mut self) -> Point {
        let fresh = (!self.stepper.energy().is_finite()).then(|| (self.start)().ok()).flatten();
        if let Some(fresh) = fresh {
            self.stepper = fresh;
            let mut step = 0;
            while step < self.done && self.stepper.energy().is_finite() {
                let steps = self
                    .sound
                    .saturating_sub(step)
                    .min(self.stepper.longest_batch())
                    .clamp(RETRACED_STEPS, BATCH_STEPS[1]);
                self.stepper.advance(steps);
                step += steps;
            }
        }
        self.stepper.hot_spot()
    }

    /// The largest change since the stage before, and whose it is.
    ///
    /// Where no monitor has a spectrum, a hundredth of the field that remains stands in for it.
    fn end_stage(&mut self) -> Option<(f64, Option<usize>)> {
        if self.spectra.iter().all(Option::is_none) {
            self.survey();
            return Some((0.01 * self.energy.remainder(), None));
        }
        let mut largest: Option<(f64, Option<usize>)> = None;
        for (number, spectrum) in self.spectra.iter_mut().enumerate() {
            let Some((_, spectrum)) = spectrum else { continue };
            let estimate = spectrum.end_stage();
            if let Some(before) = &self.estimates[number] {
                let change = self.plan.observers[number].reading.change(before, &estimate);
                largest =
                    largest.filter(|other| other.0 >= change).or(Some((change, Some(number))));
            }
            self.estimates[number] = Some(estimate);
        }
        largest
    }

    fn describe_doubt(&self, change: Option<f64>, observer: Option<usize>) -> String {
        let tolerance = self.plan.case.run.tolerance;
        match (change, observer) {
            (Some(change), Some(observer)) if change > tolerance => {
                let name = &self.plan.case.monitors[observer].name;
                format!(
                    "monitor `{name}` still changed by {} (the tolerance is {})",
                    digits(change),
                    digits(tolerance)
                )
            }
            (Some(_), Some(_)) => {
                "the results were still drifting, or an echo could still arrive".into()
            }
            (Some(_), None) => "the field had not died away".into(),
            (None, _) => format!(
                "the pulse needs about {} steps to pass the monitors",
                self.plan.timing.likely()
            ),
        }
    }

    fn conclude(mut self, fixed: bool, doubt: Option<String>) -> Outcome {
        let steps = self.done;
        let mut warnings = Vec::new();
        let (status, message) = match doubt {
            _ if self.energy.has_diverged() => {
                self.estimates.fill(None);
                let place = self.origin_of_growth();
                let Plan { case, model, .. } = self.plan;
                let medium = case.materials.name(model.scene.fill_at(place));
                let absorber =
                    if model.grid.interior().contains(place) { "" } else { ", in an absorber" };
                let place = case.domain.geometry.show(place);
                (
                    Status::Diverged,
                    format!("diverged by step {steps} near {place}, in `{medium}`{absorber}"),
                )
            }
            _ if fixed => {
                warnings.extend(doubt.map(|doubt| {
                    format!("the spectra have not converged in {steps} steps: {doubt}")
                }));
                (Status::Completed, format!("completed {steps} steps"))
            }
            Some(doubt) => {
                let remedy = "raise run.max_steps, add some loss, or move the frequency off a resonance or a cutoff";
                (
                    Status::NotConverged,
                    format!("not converged after {steps} steps: {doubt}; {remedy}"),
                )
            }
            None => (Status::Converged, format!("converged after {steps} steps")),
        };
        let noise = (NOISE * self.plan.precision.epsilon()).max(PULSE_NOISE);
        for (number, (spectrum, phasors)) in self.spectra.iter().zip(&self.estimates).enumerate() {
            let (Some((_, spectrum)), Some(phasors), Status::Converged) =
                (spectrum, phasors, status)
            else {
                continue;
            };
            let doubt = self.plan.observers[number]
                .reading
                .doubt(phasors, &|f, value| noise * spectrum.swing(f, value));
            warnings.extend(doubt.map(|doubt| {
                format!("monitor `{}`: {doubt}", self.plan.case.monitors[number].name)
            }));
        }
        Outcome {
            status,
            message,
            warnings,
            steps,
            stepping_seconds: self.stepping_seconds,
            phasors: self.estimates,
        }
    }
}
