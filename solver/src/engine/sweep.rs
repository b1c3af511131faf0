//! Runs one tile. Sources, absorbers, media and probes all act on a row while it is in the cache.

#![allow(unsafe_code)]

use super::kernel::{self, Operands};
use super::prefetch::Prefetcher;
use super::program::Program;
use super::recorder::Recorder;
use super::schedule::{Schedule, Tile};
use super::triple_kernel::TripleSweep;
use crate::Field;
use crate::circuit::CircuitState;
use crate::real::Real;
use pulp::Simd;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Mutex;

/// A slice that tiles write at once, each in places that the schedule gives to it alone.
pub(super) struct Shared<'a, T> {
    start: *mut T,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: it is only dereferenced by `Batch`, under the schedule's ordering.
unsafe impl<T: Send> Sync for Shared<'_, T> {}

impl<'a, T> Shared<'a, T> {
    pub fn new(values: &'a mut [T]) -> Self {
        Self { start: values.as_mut_ptr(), borrow: PhantomData }
    }
}

/// A batch of steps. The slices must have the sizes that `program` and `recorder` call for.
pub(super) struct Batch<'a, 'm, T> {
    pub program: &'a Program<T>,
    pub recorder: &'a Recorder,
    pub schedule: &'a Schedule,
    pub fields: Shared<'a, T>,
    pub state: Shared<'a, T>,
    pub samples: Shared<'a, T>,
    /// For each step, each probe's offset in `samples`.
    pub offsets: &'a [Vec<Option<usize>>],
    /// For each step, each source's waveform; empty once all have ended.
    pub waveforms: &'a [Vec<T>],
    pub circuit: Option<&'a Mutex<CircuitRun<'a, 'm>>>,
}

/// The circuit during a batch.
pub(super) struct CircuitRun<'a, 'm> {
    pub state: &'a mut CircuitState<'m>,
    /// For each step, each generator's voltage.
    pub volts: Vec<Vec<f64>>,
    /// What a stored value of 1 stands for.
    pub unit: f64,
    /// For each step, room for its frame if a probe is due.
    pub frames: &'a mut [Option<Vec<f64>>],
}

/// One tile of a batch, which only the schedule may hand out.
pub(super) struct Job<'a, 'b, 'm, T>(pub &'a Batch<'b, 'm, T>, pub &'a Tile);

impl<T: Real> pulp::WithSimd for Job<'_, '_, '_, T> {
    type Output = ();

    /// Sweeps along w, taking every step of the block on a few neighbouring planes at a time.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Job(batch, tile) = self;
        let [along_u, along_v, along_w] = &batch.schedule.cuts;
        let (us, vs) = (along_u.skewed(tile.at[0]), along_v.skewed(tile.at[1]));
        let mut prefetcher = Prefetcher::default();
        for front in along_w.skewed(tile.at[2]) {
            batch.look_ahead(tile, front + 1, &mut prefetcher);
            for (lag, step) in tile.steps.clone().enumerate() {
                let [packs, ..] = along_u.active(&us, lag);
                let rows = along_v.active(&vs, lag);
                let planes = along_w.active(&(front..front + 1), lag);
                if packs.is_empty() {
                    continue;
                }
                if let Some(circuit) = batch.circuit
                    && along_u.holds_tied(&packs, lag)
                    && along_v.holds_tied(&rows[0], lag)
                    && along_w.holds_tied(&planes[0], lag)
                {
                    batch.step_circuit(circuit, step);
                }
                let first = planes
                    .iter()
                    .find(|planes| !planes.is_empty())
                    .map_or(usize::MAX, |planes| planes.start);
                for w in first..planes[2].end {
                    let due =
                        [planes[0].contains(&w), planes[1].contains(&w), planes[2].contains(&w)];
                    let w = along_w.wrap(w);
                    for v in rows[0].start..rows[2].end {
                        let at = [along_v.wrap(v), w];
                        for field in Field::BOTH {
                            if due[field as usize] && rows[field as usize].contains(&v) {
                                prefetcher.turn();
                                batch.row(simd, field, at, &packs, step);
                            }
                        }
                        if let Some(triples) =
                            batch.triples().filter(|_| due[2] && rows[2].contains(&v))
                        {
                            let behind = [0, 1].map(|side| {
                                batch
                                    .neighbour(Field::Electric, at, side)
                                    .unwrap_or([usize::MAX; 2])
                            });
                            // SAFETY: the schedule has run E on this row and those behind, and H on none yet.
                            unsafe { triples.step(simd, at, behind, &packs) };
                        }
                    }
                }
            }
        }
    }
}

impl<T: Real> Batch<'_, '_, T> {
    /// Reads the field at the contacts, steps the circuit, and sets its currents on them.
    #[inline(never)]
    fn step_circuit(&self, circuit: &Mutex<CircuitRun>, step: usize) {
        let mut run = circuit.lock().expect("a step does not panic");
        let CircuitRun { state, volts, unit, frames } = &mut *run;
        let contacts = &self.program.contacts;
        state.step(&volts[step], |number| {
            // SAFETY: `Program` computed the offsets, and the schedule has given this tile every contact.

            unsafe { *self.fields.start.add(contacts[number].field) }.into()
        });
        for (contact, drive) in contacts.iter().zip(state.drives()) {
            // SAFETY: as above.
            unsafe { *self.state.start.add(contact.slot) = T::round(drive) };
        }
        if let Some(frame) = &mut frames[step] {
            frame.extend(state.frame(*unit));
        }
    }

    /// Lists the rows that the sweep first meets at `front`: a new plane, and each step's edge.
    #[inline(always)]
    fn look_ahead(&self, tile: &Tile, front: usize, prefetcher: &mut Prefetcher) {
        let Program { layout, rows, state_length, .. } = self.program;
        if self.schedule.is_small() {
            return;
        }
        let [along_u, along_v, along_w] = &self.schedule.cuts;
        let (us, vs) = (along_u.skewed(tile.at[0]), along_v.skewed(tile.at[1]));
        let [packs, ..] = along_u.active(&us, 0);
        let packs = along_u.active(&us, tile.steps.len())[0].start..packs.end;
        prefetcher.clear();
        for lag in 0..tile.steps.len() {
            let [mut fresh, ..] = along_v.active(&vs, lag);
            if lag > 0 {
                fresh = fresh.start.saturating_sub(1)..fresh.start.min(fresh.end);
            }
            let Some(w) = (front + 1)
                .checked_sub(lag)
                .map(|unit| along_w.index(unit))
                .filter(|&w| w < layout.samples[2])
            else {
                continue;
            };
            for row in fresh.map(|v| layout.row(along_v.wrap(v), w)) {
                let start = self.fields.start.wrapping_add(row * layout.row_length());
                if packs.len() < layout.packs {
                    for component in 0..6 {
                        let first = component * layout.stride + packs.start * T::LANES;
                        prefetcher.add(start.wrapping_add(first), packs.len() * T::LANES);
                    }
                } else {
                    prefetcher.add(start, layout.row_length());
                    let end = rows.get(row + 1).map_or(*state_length, |next| next[0].state);
                    prefetcher.add(
                        self.state.start.wrapping_add(rows[row][0].state),
                        end - rows[row][0].state,
                    );
                }
                prefetcher.add(rows[row..].as_ptr(), 2);
                if let Some(triples) = self.triples() {
                    triples.look_ahead([row % layout.samples[1], w], &packs, prefetcher);
                }
            }
        }
        prefetcher.spread_over(2 * vs.len().min(layout.samples[1]) * tile.steps.len());
    }

    /// The row beside `at` along v (0) or w (1) that `field` is differenced against.
    #[inline(always)]
    fn neighbour(&self, field: Field, mut at: [usize; 2], side: usize) -> Option<[usize; 2]> {
        let layout = &self.program.layout;
        let last = layout.samples[side + 1] - 1;
        let (edge, wrapped) = if field == Field::Electric { (0, last) } else { (last, 0) };
        at[side] = match at[side] == edge {
            true if layout.periodic[side + 1] => wrapped,
            true => return None,
            false if field == Field::Electric => at[side] - 1,
            false => at[side] + 1,
        };
        Some(at)
    }

    #[inline(always)]
    fn triples(&self) -> Option<TripleSweep<'_, T>> {
        let Program { triples, layout, .. } = self.program;
        Some(TripleSweep {
            triples: triples.as_ref()?,
            layout,
            fields: self.fields.start,
            state: self.state.start,
        })
    }

    /// Copies the samples that probes want of one field of a row after `step`.
    ///
    /// # Safety
    /// The field must be at that step, and no other thread may be writing `packs` of it.
    #[inline(always)]
    unsafe fn record(&self, row: usize, field: Field, packs: &Range<usize>, step: usize) {
        let offsets = &self.offsets[step];
        if offsets.is_empty() {
            return;
        }
        for tap in self.recorder.taps(row, field as usize) {
            let Some(frame) = offsets[tap.probe] else { continue };
            let lanes = &self.recorder.lanes[tap.lanes];
            let first = lanes.partition_point(|&lane| lane < packs.start * T::LANES);
            let within = lanes[first..].iter().take_while(|&&lane| lane < packs.end * T::LANES);
            let source = row * self.program.layout.row_length() + tap.component;
            for (slot, &lane) in within.enumerate() {
                // SAFETY: `Recorder` computed these offsets, and gave each sample a place of its own.
                unsafe {
                    *self.samples.start.add(frame + tap.destination + first + slot) =
                        *self.fields.start.add(source + lane)
                };
            }
        }
    }

    /// E is recorded when the next step comes to its row; this does that for the batch's last step.
    pub fn record_last_step(self, planes: Range<usize>) {
        let layout = &self.program.layout;
        for row in layout.row(0, planes.start)..layout.row(0, planes.end) {
            // SAFETY: the batch has been consumed, so no tile is running.
            unsafe {
                self.record(row, Field::Electric, &(0..layout.packs), self.offsets.len() - 1)
            };
        }
    }

    /// Takes one field of `packs` of one row through one step.
    #[inline(always)]
    fn row<S: Simd>(
        &self,
        simd: S,
        field: Field,
        at: [usize; 2],
        packs: &Range<usize>,
        step: usize,
    ) {
        let Program { layout, rows, runs, coefficients, drives, stretches, .. } = self.program;
        let number = layout.row(at[0], at[1]);
        let row = &rows[number][field as usize];
        let electric = field == Field::Electric;
        let start_of = |row: usize| self.fields.start.wrapping_add(row * layout.row_length());
        let (own, other) = if electric { (3 * layout.stride, 0) } else { (0, 3 * layout.stride) };
        let sides = [stretches[field as usize][0][at[0]], stretches[field as usize][1][at[1]]];
        let absorbers = usize::from(sides[0].is_some()) + usize::from(sides[1].is_some());
        let beside = [0, 1].map(|side| {
            start_of(
                self.neighbour(field, at, side).map_or(layout.rows(), |[v, w]| layout.row(v, w)),
            )
        });
        let start = start_of(number);

        // SAFETY: `Program` and `Recorder` computed every offset for buffers of these sizes. A
        // read one lane beyond a component stays in its row. The schedule runs this after every
        // write to what it reads, and before any other access to what it writes.
        unsafe {
            if !row.drives.is_empty() && !self.waveforms[step].is_empty() {
                let drives = &drives[row.drives.start as usize..row.drives.end as usize];
                for drive in drives.iter().filter(|drive| packs.contains(&drive.pack)) {
                    let slot = self.state.start.add(drive.slot);
                    *slot = *slot + drive.weight * self.waveforms[step][drive.source];
                }
            }
            for run in &runs[row.runs.start as usize..row.runs.end as usize] {
                let (first, end) = (run.packs.start.max(packs.start), run.packs.end.min(packs.end));
                if first >= end {
                    continue;
                }
                let lane = first * T::LANES;
                let skipped = (first - run.packs.start) * run.coefficients.step;
                let facing = start.add(other + lane);
                let operands = Operands {
                    target: start.add(own + lane),
                    other: facing,
                    neighbours: [
                        facing.wrapping_offset(if electric { -1 } else { 1 }),
                        beside[0].add(other + lane),
                        beside[1].add(other + lane),
                    ],
                    stride: layout.stride,
                    packs: end - first,
                    coefficients: coefficients
                        .as_ptr()
                        .add((run.coefficients.start + skipped) * T::LANES),
                    state: self
                        .state
                        .start
                        .add(row.state + run.state_at(first, absorbers) * T::LANES),
                    scale: row.scale,
                    sides,
                };
                kernel::update(simd, &operands, &run.kind, run.absorbs);
            }
            if layout.periodic[0] {
                let (first, beyond) = (layout.lead, layout.lead + layout.samples[0]);
                let (from, to) = if electric { (first, beyond) } else { (beyond - 1, first - 1) };
                for component in [own + layout.stride, own + 2 * layout.stride] {
                    *start.add(component + to) = *start.add(component + from);
                }
            }
            if electric {
                if let Some(triples) = self.triples() {
                    triples.take_curls(simd, at, packs);
                }
            } else {
                self.record(number, Field::Magnetic, packs, step);
                // Only now have the triples of the rows ahead added their parts to the last E.
                if step > 0 {
                    self.record(number, Field::Electric, packs, step - 1);
                }
            }
        }
    }
}
