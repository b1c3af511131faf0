//! How a source varies in time.

use crate::Pulse;
use std::sync::Arc;

/// A source's multiplier as a function of time.
#[derive(Clone, Debug, PartialEq)]
pub enum Waveform {
    /// The model's pulse.
    Pulse,
    /// Values at equal intervals, joined by cubics, and zero beyond.
    Table {
        /// Seconds between values.
        interval: f64,
        /// The values, from time zero.
        values: Arc<[f32]>,
    },
}

impl Waveform {
    pub(crate) fn duration(&self, pulse: &Pulse) -> f64 {
        match self {
            Self::Pulse => pulse.duration(),
            Self::Table { interval, values } => interval * values.len() as f64,
        }
    }

    pub(crate) fn value(&self, pulse: &Pulse, time: f64) -> f64 {
        let Self::Table { interval, values } = self else { return pulse.value(time) };
        let whole = (time / interval).floor();
        let x = time / interval - whole;
        let at = |offset: isize| {
            usize::try_from(whole as isize + offset)
                .ok()
                .and_then(|i| values.get(i))
                .map_or(0.0, |&v| f64::from(v))
        };
        (x - 1.0) * (x - 2.0) * (3.0 * (x + 1.0) * at(0) - x * at(-1)) / 6.0
            + (x + 1.0) * x * ((x - 1.0) * at(2) - 3.0 * (x - 2.0) * at(1)) / 6.0
    }
}
