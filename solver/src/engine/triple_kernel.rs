//! The vector update of triples; [`crate::node`] has the equations.

#![allow(unsafe_code)]

use super::kernel::Cursor;
use super::layout::Layout;
use super::prefetch::Prefetcher;
use super::triples::{TriplePattern, TripleRow, Triples};
use crate::Field;
use crate::node::Triple;
use crate::real::{Lanes, Real};
use pulp::Simd;
use std::ops::Range;

type Vector<T, S> = [Lanes<T, S>; 3];

/// The triples of a model, and the buffers that they act on.
pub(super) struct TripleSweep<'a, T> {
    pub triples: &'a Triples<T>,
    pub layout: &'a Layout,
    pub fields: *mut T,
    pub state: *mut T,
}

/// One edge of each triple in a row, at the first lane of the first pack of triples.
#[derive(Clone, Copy)]
struct Edge<T> {
    curl: *const T,
    field: *mut T,
    lane_root: *const T,
    row_root: T,
}

#[inline(always)]
fn vector<T: Real, S: Simd>(cursor: &Cursor<T, S>, first: usize) -> Vector<T, S> {
    [
        cursor.get(first * T::LANES),
        cursor.get((first + 1) * T::LANES),
        cursor.get((first + 2) * T::LANES),
    ]
}

/// The matrix that starts at pack `first`, times `x`.
#[inline(always)]
fn product<T: Real, S: Simd>(cursor: &Cursor<T, S>, first: usize, x: Vector<T, S>) -> Vector<T, S> {
    let mut result = x;
    for (row, result) in result.iter_mut().enumerate() {
        let entries = vector(cursor, first + 3 * row);
        *result = entries[0] * x[0] + entries[1] * x[1] + entries[2] * x[2];
    }
    result
}

/// Builds a vector without a closure, which might not be compiled for the vector instructions.
macro_rules! each {
    ($index:ident => $value:expr) => {
        [
            {
                let $index = 0;
                $value
            },
            {
                let $index = 1;
                $value
            },
            {
                let $index = 2;
                $value
            },
        ]
    };
}

impl<T: Real> TripleSweep<'_, T> {
    /// The packs of triples among `packs`, counted from the first of a row.
    #[inline(always)]
    fn within(&self, packs: &Range<usize>) -> Range<usize> {
        let own = &self.triples.packs;
        packs.start.max(own.start) - own.start..packs.end.clamp(own.start, own.end) - own.start
    }

    #[inline(always)]
    fn edge(&self, at: [usize; 2], row: &TripleRow<T>, along: usize) -> Edge<T> {
        let Self { triples, layout, fields, state } = *self;
        let field = layout.row(at[0], at[1]) * layout.row_length()
            + layout.component(Field::Electric, along);
        Edge {
            curl: state.wrapping_add(row.state + along * triples.curl_stride() + T::LANES),
            field: fields.wrapping_add(field + triples.packs.start * T::LANES),
            lane_root: triples.lanes[along][0][T::LANES..].as_ptr(),
            row_root: row.roots[0][along],
        }
    }

    /// The first and the last sample of a periodic row, counted from the first pack of triples.
    #[inline(always)]
    fn seam(&self) -> Option<[isize; 2]> {
        let first = self.layout.lead as isize - (self.triples.packs.start * T::LANES) as isize;
        self.layout.periodic[0].then_some([first, first + self.layout.samples[0] as isize - 1])
    }

    /// Lists the curls and the state of a row that the sweep is about to meet.
    #[inline(always)]
    pub fn look_ahead(&self, at: [usize; 2], packs: &Range<usize>, prefetcher: &mut Prefetcher) {
        let Some(row) = self.triples.row(at) else { return };
        let (packs, stride) = (self.within(packs), self.triples.curl_stride());
        let states = self.triples.patterns[row.pattern].states() * T::LANES;
        let curls = [0, 1, 2].map(|along| (along * stride + T::LANES, T::LANES));
        let copies =
            [0, 1].map(|triple| (3 * stride + triple * self.triples.packs.len() * states, states));
        for (start, step) in curls.into_iter().chain(copies) {
            prefetcher.add(
                self.state.wrapping_add(row.state + start + packs.start * step),
                packs.len() * step,
            );
        }
    }

    /// Moves the curls out of a row's fields: d = f / sqrt(length / area), f = 0.
    ///
    /// # Safety
    /// The buffers must be the engine's, and the schedule must have given this row to the caller.
    #[inline(always)]
    pub unsafe fn take_curls<S: Simd>(&self, simd: S, at: [usize; 2], packs: &Range<usize>) {
        let Some(row) = self.triples.row(at) else { return };
        let packs = self.within(packs);
        for along in 0..3 {
            let edge = self.edge(at, row, along);
            let [_, inverse, kept] = &self.triples.lanes[along];
            let (field, curl) = (Cursor::new(simd, edge.field), Cursor::new(simd, edge.curl));
            let (inverse, kept) = (
                Cursor::new(simd, inverse[T::LANES..].as_ptr()),
                Cursor::new(simd, kept[T::LANES..].as_ptr()),
            );
            let scale = Lanes::splat(simd, row.roots[1][along]);
            for lane in (packs.start * T::LANES..packs.end * T::LANES).step_by(Lanes::<T, S>::WIDTH)
            {
                let value = field.get(lane);
                curl.set(lane, scale * (inverse.get(lane) * value));
                field.set(lane, kept.get(lane) * value);
            }
            if let (0, Some([first, last])) = (along, self.seam()) {
                // SAFETY: a spare pack lies before each component's curls.
                unsafe { *edge.curl.cast_mut().offset(first - 1) = *edge.curl.offset(last) };
            }
        }
    }

    /// Steps both triples of a row's nodes. `behind` are the rows before it along v and w.
    ///
    /// # Safety
    /// As for `take_curls`, which must have run on this row and on those behind it.
    #[inline(always)]
    pub unsafe fn step<S: Simd>(
        &self,
        simd: S,
        at: [usize; 2],
        behind: [[usize; 2]; 2],
        packs: &Range<usize>,
    ) {
        let Some(row) = self.triples.row(at) else { return };
        let packs = self.within(packs);
        let leaving = each!(along => self.edge(at, row, along));
        let mut entering = leaving;
        entering[0] = Edge {
            curl: leaving[0].curl.wrapping_sub(1),
            field: leaving[0].field.wrapping_sub(1),
            lane_root: leaving[0].lane_root.wrapping_sub(1),
            ..leaving[0]
        };
        for along in 1..3 {
            // With no row behind, the copy has no share, and adds zero to this one.
            if let Some(row) = self.triples.row(behind[along - 1]) {
                entering[along] = self.edge(behind[along - 1], row, along);
            }
        }
        let pattern = &self.triples.patterns[row.pattern];
        for (triple, edges) in [(Triple::Leaving, &leaving), (Triple::Entering, &entering)] {
            let skipped = triple as usize * self.triples.packs.len() * pattern.states() * T::LANES;
            let state =
                self.state.wrapping_add(row.state + 3 * self.triples.curl_stride() + skipped);
            let offsets = &pattern.offsets[triple as usize];
            match (pattern.species, pattern.bound) {
                (1, false) => {
                    self.sweep(simd, edges, state, offsets, &packs, &TriplePattern::ELECTRONS)
                }
                _ => self.sweep(simd, edges, state, offsets, &packs, pattern),
            }
        }
        if let Some([first, last]) = self.seam() {
            // SAFETY: every row has a lane beyond each end.
            unsafe {
                let along_u = leaving[0].field;
                *along_u.offset(last) =
                    *along_u.offset(last) + std::mem::take(&mut *along_u.offset(first - 1));
                for edge in [leaving[1], leaving[2], entering[1], entering[2]] {
                    *edge.field.offset(last + 1) = *edge.field.offset(first);
                }
            }
        }
    }

    /// r = eps e + share d / 2 - sum a N (u - g x), m = M r, e' = 2 m - e, and for each species
    /// mean u = N (u - g x) + N a m, u' = 2 mean u - u, x' = x + 2 g mean u.
    #[inline(always)]
    fn sweep<S: Simd>(
        &self,
        simd: S,
        edges: &[Edge<T>; 3],
        state: *mut T,
        offsets: &[usize],
        packs: &Range<usize>,
        form: &TriplePattern,
    ) {
        let half = Lanes::splat(simd, T::round(0.5));
        let row_roots = each!(a => Lanes::splat(simd, edges[a].row_root));
        let per_species = if form.bound { 6 } else { 3 };
        for pack in packs.clone() {
            for slice in (0..T::LANES).step_by(Lanes::<T, S>::WIDTH) {
                let lane = pack * T::LANES + slice;
                let law = Cursor::new(
                    simd,
                    self.triples.coefficients.as_ptr().wrapping_add(offsets[pack] + slice),
                );
                let state =
                    Cursor::new(simd, state.wrapping_add(pack * form.states() * T::LANES + slice));
                let (share, permittivity, e) =
                    (vector(&law, 0), vector(&law, 3), vector(&state, 0));
                let mut load = each!(a => permittivity[a] * e[a] + half * (share[a] * Cursor::new(simd, edges[a].curl).get(lane)));
                let mut drift = e;
                for species in 0..form.species {
                    let (terms, slot) = (15 + 13 * species, 3 + per_species * species);
                    drift = free_drift(&law, &state, terms, slot, form.bound);
                    let coupling = vector(&law, terms);
                    load = each!(a => load[a] - coupling[a] * drift[a]);
                }
                let mean = product(&law, 6, load);
                for species in 0..form.species {
                    let (terms, slot) = (15 + 13 * species, 3 + per_species * species);
                    if form.species > 1 {
                        drift = free_drift(&law, &state, terms, slot, form.bound);
                    }
                    let coupling = vector(&law, terms);
                    let forced = product(&law, terms + 3, each!(a => coupling[a] * mean[a]));
                    for a in 0..3 {
                        let (twice, at) = (
                            (drift[a] + forced[a]) + (drift[a] + forced[a]),
                            (slot + a) * T::LANES,
                        );
                        state.set(at, twice - state.get(at));
                        if form.bound {
                            let at = at + 3 * T::LANES;
                            state.set(at, state.get(at) + law.get((terms + 12) * T::LANES) * twice);
                        }
                    }
                }
                for a in 0..3 {
                    let next = (mean[a] + mean[a]) - e[a];
                    state.set(a * T::LANES, next);
                    let field = Cursor::new(simd, edges[a].field);
                    let root = Cursor::new(simd, edges[a].lane_root).get(lane);
                    field.set(lane, field.get(lane) + row_roots[a] * (root * (share[a] * next)));
                }
            }
        }
    }
}

/// N (u - g x), for the species whose coefficients and state start at these packs.
#[inline(always)]
fn free_drift<T: Real, S: Simd>(
    law: &Cursor<T, S>,
    state: &Cursor<T, S>,
    terms: usize,
    slot: usize,
    bound: bool,
) -> Vector<T, S> {
    let mut current = vector(state, slot);
    if bound {
        let (spring, displacement) = (law.get((terms + 12) * T::LANES), vector(state, slot + 3));
        current = each!(a => current[a] - spring * displacement[a]);
    }
    product(law, terms + 3, current)
}
