//! The tuned sweep: tiled in time, vectorized and threaded.

mod buffer;
mod footprint;
mod kernel;
pub(crate) mod layout;
mod pattern;
mod prefetch;
pub(crate) mod program;
mod recorder;
mod schedule;
pub(crate) mod subnormals;
mod survey;
mod sweep;
mod tiling;
mod triple_kernel;
pub(crate) mod triples;

use crate::circuit::CircuitState;
use crate::real::Real;
use crate::{Archive, Frames, Model};
use buffer::Buffer;
use program::Program;
use pulp::Simd;
use recorder::Recorder;
use schedule::Schedule;
use std::io;
use std::sync::Mutex;
use survey::Survey;
use sweep::{Batch, CircuitRun, Job, Shared};
pub use tiling::Tiling;
use zenneck_mesh::Point;

/// Steps in a batch while the far ends of the rows are still being left out.
const SKIPPING_STEPS: u64 = 96;
/// Cells behind a window that are stepped too, since a disturbance on the grid outruns light a little.
const WINDOW_MARGIN: usize = 32;
/// Bytes of frames that a batch of steps should stay within.
pub(crate) const FRAME_BYTES: usize = 32 << 20;

/// The type that fields are stored and stepped in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    /// `f32`.
    #[default]
    Single,
    /// `f64`.
    Double,
}

impl Precision {
    /// The relative rounding error of one operation.
    pub fn epsilon(self) -> f64 {
        if self == Self::Single { <f32 as Real>::EPSILON } else { f64::EPSILON }
    }

    /// The size of one value.
    pub fn bytes(self) -> usize {
        if self == Self::Single { 4 } else { 8 }
    }
}

/// Vector instructions that this processor has. All give the same results.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(pulp::Arch);

impl InstructionSet {
    /// All that can run here, the widest first.
    pub fn available() -> Vec<Self> {
        let mut sets = vec![Self(pulp::Arch::new())];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(|simd| Self(pulp::Arch::V3(simd))));
        sets.push(Self(pulp::Arch::Scalar));
        sets.dedup_by_key(|set| set.name());
        sets
    }

    /// "avx512", "avx2", "neon" or "portable".
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(_) => "neon",
            _ => "portable",
        }
    }

    fn run(self, job: impl pulp::WithSimd<Output = ()>) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(simd) => Simd::vectorize(simd, job),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(simd) => Simd::vectorize(simd, job),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(simd) => Simd::vectorize(simd, job),
            _ => pulp::Scalar128b.vectorize(job),
        }
    }
}

/// Choices that change the speed and nothing else.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// By default, the widest.
    pub instructions: Option<InstructionSet>,
    /// By default, from the size of the cache.
    pub tiling: Option<Tiling>,
    /// Whether to leave out the far ends of long rows until the field reaches them.
    pub skips_ahead: bool,
}

/// The fields of a model at one time. It runs on the current rayon pool.
pub trait Stepper: Send {
    /// Takes `steps` steps and returns each probe's frames.
    fn advance(&mut self, steps: u64) -> Vec<Frames>;

    /// The share of the cells that the last batch updated.
    fn share_updated(&self) -> f64 {
        1.0
    }

    /// The most steps to ask for at once if the frames are to stay small.
    fn longest_batch(&self) -> u64;

    /// The integral of E^2 + (eta0 H)^2, in arbitrary units.
    fn energy(&self) -> f64;

    /// Where the field is strongest, or has overflowed.
    fn hot_spot(&self) -> Point;

    /// Saves or restores all that the steps so far have changed. It does not depend on the threads.
    ///
    /// # Errors
    /// Those of the archive.
    fn exchange(&mut self, archive: &mut dyn Archive) -> io::Result<()>;
}

impl Model {
    /// Allocates the fields, at zero.
    ///
    /// # Errors
    /// If the system refuses the memory.
    pub fn start(&self, precision: Precision, tuning: Tuning) -> io::Result<Box<dyn Stepper + '_>> {
        Ok(match precision {
            _ if self.implicit => Box::new(crate::implicit::Implicit::new(self)?),
            Precision::Single => Box::new(Engine::<f32>::new(self, tuning)?),
            Precision::Double => Box::new(Engine::<f64>::new(self, tuning)?),
        })
    }

    /// A model of how many threads the tiles for `threads` can keep busy: work over critical path.
    pub fn parallelism(&self, precision: Precision, threads: usize) -> Option<f64> {
        fn of<T: Real>(model: &Model, threads: usize) -> Option<f64> {
            let program = Program::<T>::new(model, &model.injections().0).ok()?;
            let schedule = Schedule::new(
                &program.layout,
                program.tiling(threads),
                0..program.layout.packs,
                &program.around_contacts(),
                tiling::TYPICAL_BATCH,
            );
            Some(if schedule.is_small() {
                1.0
            } else {
                schedule.parallelism(&|packs, v, w| program.cost(packs, v, w))
            })
        }
        match precision {
            _ if self.implicit => Some(1.0),
            Precision::Single => of::<f32>(self, threads),
            Precision::Double => of::<f64>(self, threads),
        }
    }

    /// The bytes that [`start`](Self::start) will take, apart from the probes.
    pub fn footprint(&self, precision: Precision) -> f64 {
        match precision {
            _ if self.implicit => crate::implicit::footprint(self),
            Precision::Single => footprint::bytes::<f32>(self),
            Precision::Double => footprint::bytes::<f64>(self),
        }
    }
}

struct Engine<'a, T> {
    model: &'a Model,
    program: Program<T>,
    recorder: Recorder,
    survey: Survey<T>,
    fields: Buffer<T>,
    state: Buffer<T>,
    circuit: Option<CircuitState<'a>>,
    /// What a stored value of 1 stands for.
    volts: f64,
    instructions: InstructionSet,
    tiling: Tiling,
    /// The packs of a row beyond which every field has always been zero, if those are skipped.
    reached: Option<usize>,
    done: u64,
    /// Those that the last batch updated.
    updated: std::ops::Range<usize>,
}

impl<'a, T: Real> Engine<'a, T> {
    fn new(model: &'a Model, tuning: Tuning) -> io::Result<Self> {
        let (injections, volts) = model.injections();
        let program = Program::new(model, &injections)?;
        let layout = &program.layout;
        let circuit = model.circuit.as_ref().map(|circuit| {
            CircuitState::new(circuit, model.light_step())
                .ok_or(io::Error::other("the circuit is singular"))
        });
        let contacts = program.around_contacts()[0].end;
        Ok(Self {
            model,
            circuit: circuit.transpose()?,
            volts,
            recorder: Recorder::new(model, layout, volts),
            survey: Survey::new(&model.grid, layout),
            fields: Buffer::zeroed(layout.length())?,
            state: Buffer::zeroed(program.all_state())?,
            instructions: tuning.instructions.unwrap_or(InstructionSet::available()[0]),
            tiling: tuning.tiling.unwrap_or_else(|| program.tiling(rayon::current_num_threads())),
            reached: (tuning.skips_ahead && layout.splits_rows())
                .then(|| {
                    program.drives.iter().map(|drive| drive.pack + 1).fold(contacts, usize::max)
                })
                .filter(|&reached| reached < layout.packs),
            updated: 0..layout.packs,
            program,
            done: 0,
        })
    }

    /// The first pack of a row that is still stepped after `done` steps.
    fn window_start(&self, done: u64) -> usize {
        let layout = &self.program.layout;
        let window = self
            .model
            .window
            .filter(|_| layout.axes[0] == 0 && layout.splits_rows() && self.circuit.is_none());
        window.map_or(0, |window| {
            self.model.grid.axes[0]
                .cell_at(window.back(done as f64 * self.model.time_step))
                .saturating_sub(WINDOW_MARGIN)
                / T::LANES
        })
    }

    fn waveforms(&self, steps: u64) -> Vec<Vec<T>> {
        let end = self.model.excitation().high / self.model.time_step;
        let at_step = |step: u64| {
            let active = if (step as f64) < end { self.model.sources.len() } else { 0 };
            (0..active).map(|source| T::round(self.model.waveform(source, step))).collect()
        };
        (self.done..self.done + steps).map(at_step).collect()
    }
}

impl<T: Real> Stepper for Engine<'_, T> {
    fn advance(&mut self, steps: u64) -> Vec<Frames> {
        let mut tape = self.recorder.tape(self.model, self.done, steps as usize);
        if steps > 0 {
            let layout = &self.program.layout;
            // No value moves more than two samples in a step.
            let packs = self.reached.map_or(layout.packs, |reached| {
                layout.packs.min(reached + 1 + 2 * steps as usize / T::LANES)
            });
            let first = self.window_start(self.done).min(packs - 1);
            let left = self.updated.start.min(first) * T::LANES..first * T::LANES;
            if !left.is_empty() {
                self.fields
                    .chunks_exact_mut(layout.stride)
                    .for_each(|values| values[left.clone()].fill(T::default()));
            }
            self.updated = first..packs;
            let schedule = Schedule::new(
                layout,
                self.tiling,
                first..packs,
                &self.program.around_contacts(),
                steps as usize,
            );
            let waveforms = self.waveforms(steps);
            let scaled =
                |step| self.model.generator_volts(step).map(|volts| volts / self.volts).collect();
            let circuit = self.circuit.as_mut().map(|state| {
                Mutex::new(CircuitRun {
                    state,
                    volts: (self.done..self.done + steps).map(scaled).collect(),
                    unit: self.volts,
                    frames: &mut tape.circuit,
                })
            });
            let batch = Batch {
                waveforms: &waveforms,
                circuit: circuit.as_ref(),
                program: &self.program,
                recorder: &self.recorder,
                schedule: &schedule,
                fields: Shared::new(&mut self.fields),
                state: Shared::new(&mut self.state),
                samples: Shared::new(&mut tape.samples),
                offsets: &tape.offsets,
            };
            let instructions = self.instructions;
            schedule.run(&|tile| subnormals::flushed(|| instructions.run(Job(&batch, tile))));
            batch.record_last_step();
            self.done += steps;
            self.reached = self
                .reached
                .map(|reached| survey::reach(layout, &self.fields, reached..packs))
                .filter(|&reached| reached < layout.packs);
        }
        self.recorder.develop(tape)
    }

    fn share_updated(&self) -> f64 {
        self.updated.len() as f64 / self.program.layout.packs as f64
    }

    fn longest_batch(&self) -> u64 {
        self.recorder.steps_within::<T>(self.model, FRAME_BYTES).min(
            if (self.reached.is_some() || self.model.window.is_some())
                && self.program.layout.rows() > 1
            {
                SKIPPING_STEPS
            } else {
                u64::MAX
            },
        )
    }

    fn energy(&self) -> f64 {
        self.survey.energy(&self.program.layout, &self.fields)
            + self.circuit.as_ref().map_or(0.0, CircuitState::energy)
    }

    fn exchange(&mut self, archive: &mut dyn Archive) -> io::Result<()> {
        let mut counts = [self.done, self.reached.map_or(u64::MAX, |reached| reached as u64)];
        archive.values(&mut counts)?;
        (self.done, self.reached) = (
            counts[0],
            (counts[1] < self.program.layout.packs as u64).then_some(counts[1] as usize),
        );
        archive.values(&mut self.fields)?;
        archive.values(&mut self.state)?;
        self.circuit.as_mut().map_or(Ok(()), |circuit| circuit.exchange(archive))
    }

    fn hot_spot(&self) -> Point {
        self.survey.hot_spot(&self.model.grid, &self.program.layout, &self.fields)
    }
}
