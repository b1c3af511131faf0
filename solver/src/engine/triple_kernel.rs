//! The vector update of triples; [`crate::node`] has the equations.

#![allow(unsafe_code)]

use super::cursor::{Cursor, apart, each};
use super::front::overlap;
use super::layout::Layout;
use super::prefetch::Prefetcher;
use super::triples::{TriplePattern, TripleRow, Triples, state_packs};
use crate::Field;
use crate::real::{Lanes, Real};
use pulp::{Simd, WithSimd};
use std::ops::Range;

/// The fewest packs that are worth a loop of their own.
const SHORTEST_RUN: usize = 8;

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
    /// See [`Triples::lanes`].
    lanes: *const T,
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
fn product<T: Real, S: Simd>(law: &Cursor<T, S>, first: usize, x: Vector<T, S>) -> Vector<T, S> {
    each!(row => {
        let entries = vector(law, first + 3 * row);
        entries[2].mul_add(x[2], entries[1].mul_add(x[1], entries[0] * x[0]))
    })
}

/// What a loop does. The commonest are compiled with all of this constant.
#[derive(Clone, Copy)]
struct Form {
    takes_curls: bool,
    /// See [`TriplePattern::simple`].
    simple: bool,
    species: usize,
    bound: bool,
}

/// The work on one row, whose curls are taken and whose triples are stepped if those are `due`.
struct RowJob<'a, T> {
    sweep: &'a TripleSweep<'a, T>,
    /// The row, and those behind it along v and w.
    rows: [Option<([usize; 2], &'a TripleRow<T>)>; 3],
    packs: Range<usize>,
    due: [bool; 2],
}

impl<T: Real> WithSimd for &RowJob<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let RowJob { sweep, rows, ref packs, due } = *self;
        let Some((at, row)) = rows[0] else { return };
        let leaving = each!(along => sweep.edge(at, row, along));
        // The first triple of a periodic row needs the last curl.
        let together = due == [true; 2] && sweep.seam().is_none();
        let pattern = &sweep.triples.patterns[row.pattern];
        let common = together && (pattern.species, pattern.bound) == (1, false);
        if due[0] && !common {
            sweep.take_curls(simd, row, &leaving, packs);
        }
        if due[1] {
            // With no row behind, the copy has no share, and adds zero to this one.
            let entering = each!(along => rows[along].map_or(leaving[along], |(at, row)| sweep.edge(at, row, along)));
            let (edges, &TriplePattern { species, bound, .. }) = ([leaving, entering], pattern);
            if !common {
                return sweep.step(
                    simd,
                    row,
                    &edges,
                    packs,
                    Form { takes_curls: false, simple: false, species, bound },
                );
            }
            let simple =
                Some(overlap(packs, &pattern.simple)).filter(|simple| simple.len() >= SHORTEST_RUN);
            let simple = simple.unwrap_or(packs.end..packs.end);
            let form = Form { takes_curls: true, simple: false, species: 1, bound: false };
            for (part, packs) in [packs.start..simple.start, simple.clone(), simple.end..packs.end]
                .iter()
                .enumerate()
            {
                match part {
                    _ if packs.is_empty() => {}
                    1 => sweep.step(simd, row, &edges, packs, Form { simple: true, ..form }),
                    _ => sweep.step(simd, row, &edges, packs, form),
                }
            }
        }
    }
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
            lanes: triples.lanes[(9 + 3 * along) * T::LANES..].as_ptr(),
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
        for (start, step) in curls.into_iter().chain([(3 * stride, 2 * states)]) {
            prefetcher.add(
                self.state.wrapping_add(row.state + start + packs.start * step),
                packs.len() * step,
            );
        }
    }

    /// Takes a row's curls and steps its triples, if each is `due`. `behind` are the rows before it
    /// along v and w.
    ///
    /// # Safety
    /// The buffers must be the engine's, and the schedule must have given these rows to the caller.
    #[inline(always)]
    pub unsafe fn update<S: Simd>(
        &self,
        simd: S,
        at: [usize; 2],
        behind: [Option<[usize; 2]>; 2],
        packs: &Range<usize>,
        due: [bool; 2],
    ) {
        let (found, packs) = (|at| Some((at, self.triples.row(at)?)), self.within(packs));
        if let Some(own) = found(at).filter(|_| !packs.is_empty()) {
            let rows = [Some(own), behind[0].and_then(found), behind[1].and_then(found)];
            apart(simd, &RowJob { sweep: self, rows, packs, due });
        }
    }

    /// Moves the curls out of a row's fields.
    #[inline(always)]
    fn take_curls<S: Simd>(
        &self,
        simd: S,
        row: &TripleRow<T>,
        edges: &[Edge<T>; 3],
        packs: &Range<usize>,
    ) {
        let scale = each!(a => Lanes::splat(simd, row.roots[1][a]));
        for lane in (packs.start * T::LANES..packs.end * T::LANES).step_by(Lanes::<T, S>::WIDTH) {
            for (edge, scale) in edges.iter().zip(scale) {
                let [_, kept] = take_curl(edge, scale, lane);
                Cursor::new(simd, edge.field).set(lane, kept);
            }
        }
        if let Some([first, last]) = self.seam() {
            // SAFETY: a spare pack lies before each component's curls.
            unsafe { *edges[0].curl.cast_mut().offset(first - 1) = *edges[0].curl.offset(last) };
        }
    }

    /// Steps both triples of a row's nodes, and adds their parts to the fields of their `edges`.
    ///
    /// The edge that enters along u is one lane back. Its part is added as the next vector is known.
    #[inline(always)]
    fn step<S: Simd>(
        &self,
        simd: S,
        row: &TripleRow<T>,
        edges: &[[Edge<T>; 3]; 2],
        packs: &Range<usize>,
        form: Form,
    ) {
        let (triples, width, first) = (self.triples, Lanes::<T, S>::WIDTH, packs.start * T::LANES);
        let offsets = &triples.patterns[row.pattern].offsets;
        let offsets = each!(copy in 0, 1 => &offsets[copy][packs.clone()]);
        let size = state_packs(form.species, form.bound) * T::LANES;
        let laws = Cursor::new(simd, triples.coefficients.as_ptr());
        let states = Cursor::new(simd, self.state).moved(row.state + 3 * triples.curl_stride());
        let curls = each!(copy in 0, 1 => each!(a => Cursor::new(simd, edges[copy][a].curl)));
        let fields = each!(copy in 0, 1 => each!(a => Cursor::new(simd, edges[copy][a].field)));
        let row_roots =
            each!(copy in 0, 1 => each!(a => Lanes::splat(simd, edges[copy][a].row_root)));
        let scale = each!(a => Lanes::splat(simd, row.roots[1][a]));
        let lanes = each!(a => Cursor::new(simd, edges[0][a].lanes));
        let mut last_curl = curls[0][0].spread(first as isize - 1);
        let mut last_root = lanes[0].spread(9 * first as isize - 8 * T::LANES as isize - 1);
        let mut last_parts = [last_root; 2];
        for (number, pack) in packs.clone().enumerate() {
            for slice in (0..T::LANES).step_by(width) {
                let lane = pack * T::LANES + slice;
                let law = each!(copy in 0, 1 => laws.moved(offsets[copy][number] + slice));
                let state = each!(copy in 0, 1 => states.moved((2 * pack + copy) * size + slice));
                let taken = each!(a => match form.takes_curls {
                    true => take_curl(&edges[0][a], scale[a], lane),
                    false => [curls[0][a].get(lane), fields[0][a].get(lane)],
                });
                let (curl, root) = (
                    each!(a => taken[a][0]),
                    each!(a => lanes[a].get(9 * pack * T::LANES + slice)),
                );
                let next = advance(&law[0], &state[0], curl, form);
                let leaving = each!(a => row_roots[0][a] * (root[a] * next[a]));
                let leaving =
                    if form.simple { leaving } else { each!(a => taken[a][1] + leaving[a]) };
                each!(a in 1, 2 => fields[0][a].set(lane, leaving[a]));

                let behind =
                    [curl[0].behind(last_curl), curls[1][1].get(lane), curls[1][2].get(lane)];
                let (next, roots) = (
                    advance(&law[1], &state[1], behind, form),
                    [root[0].behind(last_root), root[1], root[2]],
                );
                let entering = each!(a => row_roots[1][a] * (roots[a] * next[a]));
                each!(a in 1, 2 => fields[1][a].set(lane, fields[1][a].get(lane) + entering[a]));
                if lane > first {
                    fields[0][0]
                        .set(lane - width, last_parts[0] + last_parts[1].ahead(entering[0]));
                } else {
                    // SAFETY: that lane is the last of the pack before, or of H in the same row.
                    let before = unsafe { &mut *edges[0][0].field.add(first).sub(1) };
                    *before = *before + entering[0].first();
                }
                (last_curl, last_root, last_parts) = (curl[0], root[0], [leaving[0], entering[0]]);
            }
        }
        // Adding -0 changes no bit.
        let last = last_parts[0] + last_parts[1].ahead(Lanes::splat(simd, T::round(-0.0)));
        fields[0][0].set(packs.end * T::LANES - width, last);
        if let Some([first, last]) = self.seam() {
            // SAFETY: every row has a lane beyond each end.
            unsafe {
                let along_u = edges[0][0].field;
                *along_u.offset(last) =
                    *along_u.offset(last) + std::mem::take(&mut *along_u.offset(first - 1));
                for edge in [edges[0][1], edges[0][2], edges[1][1], edges[1][2]] {
                    *edge.field.offset(last + 1) = *edge.field.offset(first);
                }
            }
        }
    }
}

/// Stores and returns d / 2 = f / sqrt(4 length / area), and returns f if the edge is in no triple.
#[inline(always)]
fn take_curl<T: Real, S: Simd>(
    edge: &Edge<T>,
    scale: Lanes<T, S>,
    lane: usize,
) -> [Lanes<T, S>; 2] {
    let factors =
        Cursor::new(scale.simd, edge.lanes).moved(9 * (lane - lane % T::LANES) + lane % T::LANES);
    let value = Cursor::new(scale.simd, edge.field).get(lane);
    let curl = scale * (factors.get(T::LANES) * value);
    Cursor::new(scale.simd, edge.curl).set(lane, curl);
    [curl, factors.get(2 * T::LANES) * value]
}

/// Steps one triple, and returns share e'.
///
/// r = e + share d / 2 - sum a N y, first mean u = Q (y + a K r), mean e = K (r - a first mean u),
/// other mean u = N (y + a mean e); then e' = 2 mean e - e, u' = 2 mean u - u, x' = x + 2 g mean u.
#[inline(always)]
fn advance<T: Real, S: Simd>(
    law: &Cursor<T, S>,
    state: &Cursor<T, S>,
    curl: Vector<T, S>,
    form: Form,
) -> Vector<T, S> {
    let (share, e) = (vector(law, 0), vector(state, 0));
    let mut load = each!(a => share[a].mul_add(curl[a], e[a]));
    for number in 1..form.species {
        let species = Species::new(law, state, number, form.bound);
        let drift = product(&species.law, 3, species.momentum);
        load = each!(a => (-species.coupling[a]).mul_add(drift[a], load[a]));
    }
    let first = Species::new(law, state, 0, form.bound);
    let current = first.advance(respond(law, load, form));
    let mean = respond(law, each!(a => (-first.coupling[a]).mul_add(current[a], load[a])), form);
    for number in 1..form.species {
        Species::new(law, state, number, form.bound).advance(mean);
    }
    let next = each!(a => (mean[a] + mean[a]) - e[a]);
    each!(a => state.set(a * T::LANES, next[a]));
    each!(a => share[a] * next[a])
}

/// K times `load`. With one species K is diagonal.
#[inline(always)]
fn respond<T: Real, S: Simd>(law: &Cursor<T, S>, load: Vector<T, S>, form: Form) -> Vector<T, S> {
    match form.species {
        _ if form.simple => load,
        1 => each!(a => law.get((3 + 4 * a) * T::LANES) * load[a]),
        _ => product(law, 3, load),
    }
}

/// One species of one triple, before its step.
struct Species<T: Real, S: Simd> {
    law: Cursor<T, S>,
    state: Cursor<T, S>,
    bound: bool,
    coupling: Vector<T, S>,
    current: Vector<T, S>,
    /// y = u - g x.
    momentum: Vector<T, S>,
}

impl<T: Real, S: Simd> Species<T, S> {
    #[inline(always)]
    fn new(law: &Cursor<T, S>, state: &Cursor<T, S>, number: usize, bound: bool) -> Self {
        let law = law.moved((12 + 13 * number) * T::LANES);
        let state = state.moved(state_packs(number, bound) * T::LANES);
        let current = vector(&state, 0);
        let momentum = match bound {
            true => each!(a => current[a] - law.get(12 * T::LANES) * state.get((3 + a) * T::LANES)),
            false => current,
        };
        Self { coupling: vector(&law, 0), law, state, bound, current, momentum }
    }

    /// Steps it in a `field`, and returns its mean current.
    #[inline(always)]
    fn advance(&self, field: Vector<T, S>) -> Vector<T, S> {
        let Self { law, state, coupling, .. } = self;
        let mean = product(law, 3, each!(a => coupling[a].mul_add(field[a], self.momentum[a])));
        for (a, mean) in mean.into_iter().enumerate() {
            state.set(a * T::LANES, (mean + mean) - self.current[a]);
            if self.bound {
                let at = (3 + a) * T::LANES;
                state.set(at, state.get(at) + law.get(12 * T::LANES) * (mean + mean));
            }
        }
        mean
    }
}
