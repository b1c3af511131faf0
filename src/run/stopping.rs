//! Decides when a run has converged, or has diverged.

use crate::plan::Timing;
use serde::{Deserialize, Serialize};

/// The share of the energy at the end of the pulse below which nothing is left to arrive.
const SPENT: f64 = 1e-8;
/// Energy this many times its peak during the pulse means divergence.
const RUNAWAY: f64 = 1e4;

/// So does a revival to this many times an earlier lull, where an absorber may amplify.
const REVIVAL: f64 = 30.0;
/// Surveys in a lull: enough to span the energy's swings into and out of the media.
const LULL_SURVEYS: usize = 8;

/// Follows the energy in the grid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct EnergyWatch {
    /// Whether a revival counts as divergence.
    wary: bool,
    peak: f64,
    after_pulse: Option<f64>,
    /// The latest surveys since the pulse.
    recent: Vec<f64>,
    /// The least that the largest of `recent` has been.
    lull: Option<f64>,
    latest: f64,
}

impl EnergyWatch {
    pub fn new(wary: bool) -> Self {
        Self { wary, ..Self::default() }
    }

    pub fn note(&mut self, energy: f64, pulse_over: bool) {
        self.latest = energy;
        if self.after_pulse.is_none() {
            self.peak = self.peak.max(energy);
            self.after_pulse = pulse_over.then_some(energy);
            return;
        }
        self.recent.push(energy);
        if self.recent.len() == LULL_SURVEYS {
            let largest = self.recent.drain(..).fold(0.0, f64::max);
            self.lull = Some(self.lull.map_or(largest, |lull| lull.min(largest)));
        }
    }

    pub fn has_diverged(&self) -> bool {
        let revived = self.wary && self.lull.is_some_and(|lull| self.latest > REVIVAL * lull);
        !self.latest.is_finite() || self.latest > RUNAWAY * self.peak || revived
    }

    pub fn is_spent(&self) -> bool {
        self.after_pulse.is_some_and(|reference| self.latest <= SPENT * reference)
    }

    /// The root of the energy's share of its peak: how strong the field still is.
    pub fn remainder(&self) -> f64 {
        (self.latest / self.peak).sqrt()
    }
}

/// Follows the changes of the results from stage to stage.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Convergence {
    tolerance: f64,
    echo: u64,
    /// The change over the latest stage.
    pub change: Option<f64>,
    /// The step since which every stage has been steady.
    steady_since: Option<u64>,
}

impl Convergence {
    pub fn new(tolerance: f64, timing: &Timing) -> Self {
        Self { tolerance, echo: timing.echo, change: None, steady_since: None }
    }

    /// Notes the change over `stage`; returns whether the results have converged.
    pub fn note(&mut self, change: f64, stage: &std::ops::Range<u64>, spent: bool) -> bool {
        // If the changes shrink by this ratio each stage, ratio / (1 - ratio) of one is yet to come.
        let ratio = self.change.map_or(1.0, |before| change / before).min(0.97);
        let steady = change * (ratio / (1.0 - ratio)).max(1.0) <= self.tolerance;
        self.change = Some(change);
        self.steady_since = steady.then(|| self.steady_since.unwrap_or(stage.start));
        // While energy remains, a silence may be only the gap before an echo.
        self.steady_since.is_some_and(|since| spent || stage.end - since >= self.echo)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stages_to_converge(echo: u64, changes: &[f64]) -> Option<usize> {
        let timing = Timing { pulse_end: 0, arrival: 0, echo, period: 10, limit: 1000 };
        let mut convergence = Convergence::new(1e-4, &timing);
        (0..)
            .zip(changes)
            .position(|(i, &change)| convergence.note(change, &(10 * i..10 * i + 10), false))
    }

    #[test]
    fn a_slow_drift_is_not_convergence() {
        assert_eq!(stages_to_converge(0, &[1e-2, 5e-5]), Some(1));
        assert_eq!(stages_to_converge(0, &[5e-5, 5e-5, 6e-5, 5.9e-5]), None);
    }

    #[test]
    fn a_silence_shorter_than_an_echo_is_not_convergence() {
        assert_eq!(stages_to_converge(30, &[0.0, 0.0, 0.1, 0.0, 0.0, 0.0]), Some(5));
    }
}
