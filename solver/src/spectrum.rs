//! Running Fourier transforms of a probe's frames.
//!
//! A transform that stops abruptly is polluted by whatever still rings at other frequencies. So
//! the run is cut into stages, and each stage's estimate fades the signal out smoothly over it.

use crate::{Complex, Field, Frames, Model};
use rayon::prelude::*;
use std::f64::consts::TAU;
use std::ops::Range;

/// Values in a unit of parallel work.
const CHUNK: usize = 1024;

/// The steady-state phasors of every value of one probe.
#[derive(Debug)]
pub struct Spectrum {
    /// The angular frequencies that were asked for, and those at which the steps give them.
    stated: Vec<f64>,
    omegas: Vec<f64>,
    /// For each frequency, what turns a sum over frames into the response to a steady source.
    norms: Vec<Complex>,
    /// The half steps by which each value is older than its frame.
    lags: Vec<u8>,
    time_step: f64,
    /// The largest magnitude of each value in any frame.
    peaks: Vec<f64>,
    /// For each frequency, the pulse's strongest spectrum over its spectrum there.
    weakness: Vec<f64>,
    /// For each value and frequency: the plain sum, and the sum that fades over this stage.
    sums: Vec<[Complex; 2]>,
}

/// Falls from 1 to 0 as `x` goes from 0 to 1; its slope is the window sin^4(pi x).
pub(crate) fn fade(x: f64) -> f64 {
    1.0 - x + (4.0 * (TAU * x).sin() - 0.5 * (2.0 * TAU * x).sin()) / (3.0 * TAU)
}

impl Spectrum {
    /// Bytes for each value and frequency.
    pub const BYTES: usize = size_of::<[Complex; 2]>();

    /// Empty sums for probe number `probe`. The pulse counts as starting at time `origin`.
    pub fn new(model: &Model, probe: usize, omegas: Vec<f64>, origin: f64) -> Self {
        let stated = omegas;
        let omegas: Vec<f64> = stated.iter().map(|&omega| model.sampled(omega)).collect();
        let probe = &model.probes[probe];
        let interval = probe.every as f64 * model.time_step;
        let norm =
            |&omega: &f64| interval * Complex::cis(omega * origin) / model.pulse.spectrum(omega);
        let lags = probe.gathers.iter().flat_map(|g| {
            std::iter::repeat_n(u8::from(g.field == Field::Magnetic && !model.implicit), g.places())
        });
        Self {
            norms: omegas.iter().map(norm).collect(),
            lags: lags
                .chain(std::iter::repeat_n(if model.implicit { 0 } else { 2 }, probe.circuit))
                .collect(),
            peaks: vec![0.0; probe.frame_size()],
            weakness: omegas
                .iter()
                .map(|&omega| {
                    (model.pulse.spectrum(model.pulse.carrier()) / model.pulse.spectrum(omega))
                        .norm()
                })
                .collect(),
            time_step: model.time_step,
            sums: vec![[Complex::ZERO; 2]; probe.frame_size() * omegas.len()],
            omegas,
            stated,
        }
    }

    /// Multiplies the response at each angular frequency by `factor` of it.
    pub fn scale(&mut self, factor: impl Fn(f64) -> f64) {
        for ((norm, weakness), &omega) in
            self.norms.iter_mut().zip(&mut self.weakness).zip(&self.stated)
        {
            *norm *= factor(omega);
            *weakness *= factor(omega);
        }
    }

    /// Adds frames. The estimate fades over the steps of `stage`, if there is one.
    pub fn add(&mut self, frames: &Frames, stage: Option<&Range<u64>>) {
        let count = self.omegas.len();
        let mut kernels = vec![Complex::ZERO; count];
        for (step, frame) in frames.iter() {
            self.peaks
                .iter_mut()
                .zip(frame)
                .for_each(|(peak, value)| *peak = peak.max(value.abs()));
            let weight = stage.map_or(1.0, |stage| {
                fade((step - stage.start) as f64 / (stage.end - stage.start) as f64)
            });
            for (kernel, omega) in kernels.iter_mut().zip(&self.omegas) {
                *kernel = Complex::cis(-omega * step as f64 * self.time_step);
            }
            let add = |(sums, values): (&mut [[Complex; 2]], &[f64])| {
                for (sums, &value) in sums.chunks_exact_mut(count).zip(values) {
                    for ([plain, faded], kernel) in sums.iter_mut().zip(&kernels) {
                        *plain += kernel * value;
                        *faded += kernel * (value * weight);
                    }
                }
            };
            if frame.len() > 4 * CHUNK {
                self.sums.par_chunks_mut(CHUNK * count).zip(frame.par_chunks(CHUNK)).for_each(add);
            } else {
                add((&mut self.sums, frame));
            }
        }
    }

    /// The size that the phasor of a `value` would have if all of its signal were at one `frequency`.
    ///
    /// Rounding errors are in proportion to this, not to the phasor itself.
    pub fn swing(&self, frequency: usize, value: usize) -> f64 {
        self.peaks[value] * self.weakness[frequency]
    }

    /// Saves or restores the sums.
    ///
    /// # Errors
    /// Those of the archive.
    pub fn exchange(&mut self, archive: &mut dyn crate::Archive) -> std::io::Result<()> {
        archive.values(&mut self.peaks)?;
        archive.values(&mut self.sums)
    }

    /// Ends a stage and returns its estimate: for each frequency, the phasor of each value.
    pub fn end_stage(&mut self) -> Vec<Vec<Complex>> {
        let count = self.omegas.len();
        let at_frequency = |f: usize| {
            let norms = [0.0, 0.5, 1.0]
                .map(|lag| self.norms[f] * Complex::cis(self.omegas[f] * lag * self.time_step));
            let sums = self.sums.iter().skip(f).step_by(count).zip(&self.lags);
            sums.map(|([_, faded], &lag)| faded * norms[usize::from(lag)]).collect()
        };
        let estimate = (0..count).map(at_frequency).collect();
        self.sums.iter_mut().for_each(|[plain, faded]| *faded = *plain);
        estimate
    }
}
