//! The update of a run of packs. One kernel serves both fields.
//!
//! With f the field that is updated, g the other, and D(g) = g - g at the neighbour (behind for
//! E, ahead for H), Ampere's and Faraday's laws both read
//!
//! ```text
//! C_u = Dv(g_w) - Dw(g_v)      C_v = Dw(g_u) - Du(g_w)      C_w = Du(g_v) - Dv(g_u)
//! ```
//!
//! Each D passes through the absorber's filter ([`crate::absorber`]), and then C drives the
//! medium ([`crate::law`]). [`super::pattern`] gives the order of coefficients and state.

#![allow(unsafe_code)]

use super::pattern::{Form, Kind};
use crate::real::{Lanes, Real};
use pulp::Simd;

/// Everything that the update of consecutive packs of one row reads and writes.
#[derive(Clone, Copy)]
pub(super) struct Operands<T> {
    /// The first lane of f_u.
    pub target: *mut T,
    /// The first lane of g_u, and the same at the neighbours along u, v and w.
    pub other: *const T,
    pub neighbours: [*const T; 3],
    /// Values from one component to the next.
    pub stride: usize,
    pub packs: usize,
    pub coefficients: *const T,
    pub state: *mut T,
    pub scale: [T; 3],
    /// The filters along v and w, where the row lies in those absorbers.
    pub sides: [Option<[T; 3]>; 2],
}

/// A position in a stream of packs. Creating one promises that every pack it reaches is valid.
pub(super) struct Cursor<T, S> {
    simd: S,
    at: *mut T,
}

impl<T: Real, S: Simd> Cursor<T, S> {
    #[inline(always)]
    pub fn new(simd: S, at: *const T) -> Self {
        Self { simd, at: at.cast_mut() }
    }

    #[inline(always)]
    pub fn get(&self, offset: usize) -> Lanes<T, S> {
        // SAFETY: cursors are made only in the kernels, whose callers vouch for the streams.
        let values = unsafe { self.at.add(offset).cast::<T::Vector<S>>().read_unaligned() };
        Lanes { simd: self.simd, values }
    }

    #[inline(always)]
    pub fn set(&self, offset: usize, lanes: Lanes<T, S>) {
        // SAFETY: as in `get`; only the target and the state are ever set.
        unsafe { self.at.add(offset).cast::<T::Vector<S>>().write_unaligned(lanes.values) }
    }

    #[inline(always)]
    fn skip(&mut self) {
        self.at = self.at.wrapping_add(T::LANES);
    }

    #[inline(always)]
    fn take(&mut self) -> Lanes<T, S> {
        let lanes = self.get(0);
        self.skip();
        lanes
    }

    #[inline(always)]
    fn put(&mut self, lanes: Lanes<T, S>) {
        self.set(0, lanes);
        self.skip();
    }
}

/// The coefficients and the state of the pack in hand.
struct Streams<T, S> {
    coefficients: Cursor<T, S>,
    state: Cursor<T, S>,
}

/// y = pass (x - m), m' = m + (feed y - decay m).
#[inline(always)]
fn stretch<T: Real, S: Simd>(
    x: Lanes<T, S>,
    [pass, feed, decay]: [Lanes<T, S>; 3],
    state: &mut Cursor<T, S>,
) -> Lanes<T, S> {
    let memory = state.get(0);
    let y = pass * (x - memory);
    state.put(memory + (feed * y - decay * memory));
    y
}

/// How the medium turns a curl into the next value of one component.
trait Response: Copy {
    fn next<T: Real, S: Simd>(
        self,
        along: usize,
        field: Lanes<T, S>,
        curl: Lanes<T, S>,
        scale: Lanes<T, S>,
        streams: &mut Streams<T, S>,
    ) -> Lanes<T, S>;
}

#[derive(Clone, Copy)]
struct Plain<const LOSSY: bool>;

impl<const LOSSY: bool> Response for Plain<LOSSY> {
    /// f' = f + (gain C - loss f).
    #[inline(always)]
    fn next<T: Real, S: Simd>(
        self,
        _: usize,
        field: Lanes<T, S>,
        curl: Lanes<T, S>,
        scale: Lanes<T, S>,
        Streams { coefficients, .. }: &mut Streams<T, S>,
    ) -> Lanes<T, S> {
        let change = coefficients.take() * (scale * curl);
        field + if LOSSY { change - coefficients.take() * field } else { change }
    }
}

impl Response for &Form {
    /// For each part: p' = p + (feed f - decay p), f' = f + (gain C - loss f - sum(p' + decay p / 2)).
    #[inline(always)]
    fn next<T: Real, S: Simd>(
        self,
        along: usize,
        field: Lanes<T, S>,
        mut curl: Lanes<T, S>,
        scale: Lanes<T, S>,
        Streams { coefficients, state }: &mut Streams<T, S>,
    ) -> Lanes<T, S> {
        let zero = Lanes::splat(field.simd, T::default());
        let half = Lanes::splat(field.simd, T::round(0.5));
        if self.driven {
            curl = curl + state.get(0);
            state.put(zero);
        }
        for _ in 0..self.filters[along] {
            curl = stretch(
                curl,
                [coefficients.take(), coefficients.take(), coefficients.take()],
                state,
            );
        }
        let split = self.parts[along] > 1;
        let mut total = zero;
        for _ in 0..self.parts[along] {
            let voltage = Cursor { ..*state };
            let part = if split { state.take() } else { field };
            let mut change = coefficients.take() * (scale * curl) - coefficients.take() * part;
            for _ in 0..self.branches[along] {
                let (feed, decay) = (coefficients.take(), coefficients.take());
                let before = state.get(0);
                let drag = decay * before;
                let after = before + (feed * part - drag);
                state.put(after);
                change = change - (after + half * drag);
            }
            if split {
                voltage.set(0, part + change);
            }
            total = total + (part + change);
        }
        total
    }
}

/// Steps the packs; `absorbs` says which of u, v and w have an absorber here.
///
/// # Safety
/// As for [`update`].
#[inline(always)]
unsafe fn sweep<T: Real, S: Simd>(
    simd: S,
    operands: &Operands<T>,
    absorbs: [bool; 3],
    response: impl Response,
) {
    let Operands { target, other, neighbours, stride, packs, scale, sides, .. } = *operands;
    let splat = |value| Lanes::splat(simd, value);
    let cursor = |at: *const T| Cursor::new(simd, at);
    let scale = [splat(scale[0]), splat(scale[1]), splat(scale[2])];
    let [[v0, v1, v2], [w0, w1, w2]] = [sides[0].unwrap_or_default(), sides[1].unwrap_or_default()];
    let (v_filter, w_filter) =
        ([splat(v0), splat(v1), splat(v2)], [splat(w0), splat(w1), splat(w2)]);
    let (f, g) = (cursor(target), cursor(other));
    let (gu, gv, gw) = (cursor(neighbours[0]), cursor(neighbours[1]), cursor(neighbours[2]));
    // Narrow vectors take one slice of every pack in each pass, so the streams keep one layout.
    for lane in (0..T::LANES).step_by(Lanes::<T, S>::WIDTH) {
        let mut streams = Streams {
            coefficients: cursor(operands.coefficients.wrapping_add(lane)),
            state: cursor(operands.state.wrapping_add(lane)),
        };
        for pack in 0..packs {
            let u = pack * T::LANES + lane;
            let (v, w) = (u + stride, u + 2 * stride);
            let (g_u, g_v, g_w) = (g.get(u), g.get(v), g.get(w));
            let (mut du_v, mut du_w) = (g_v - gu.get(v), g_w - gu.get(w));
            let (mut dv_w, mut dv_u) = (g_w - gv.get(w), g_u - gv.get(u));
            let (mut dw_u, mut dw_v) = (g_u - gw.get(u), g_v - gw.get(v));
            let Streams { coefficients, state } = &mut streams;
            if absorbs[0] {
                let filter = [coefficients.take(), coefficients.take(), coefficients.take()];
                (du_v, du_w) = (stretch(du_v, filter, state), stretch(du_w, filter, state));
            }
            if absorbs[1] {
                (dv_w, dv_u) = (stretch(dv_w, v_filter, state), stretch(dv_u, v_filter, state));
            }
            if absorbs[2] {
                (dw_u, dw_v) = (stretch(dw_u, w_filter, state), stretch(dw_v, w_filter, state));
            }
            f.set(u, response.next(0, f.get(u), dv_w - dw_v, scale[0], &mut streams));
            f.set(v, response.next(1, f.get(v), dw_u - du_w, scale[1], &mut streams));
            f.set(w, response.next(2, f.get(w), du_v - dv_u, scale[2], &mut streams));
        }
    }
}

/// Steps the packs with the kernel made for their kind and their absorbers.
///
/// # Safety
/// Every pointer of `operands` must be valid for its packs, with coefficients and state laid out
/// for `kind` and these absorbers, and no other thread may write what is read or touch what is
/// written.
#[inline(always)]
pub(super) unsafe fn update<T: Real, S: Simd>(
    simd: S,
    operands: &Operands<T>,
    kind: &Kind,
    absorbs_along_u: bool,
) {
    let absorbs = [absorbs_along_u, operands.sides[0].is_some(), operands.sides[1].is_some()];
    macro_rules! specialize {
        ($response:expr; $($u:literal $v:literal $w:literal),*) => {
            match absorbs {
                $([$u, $v, $w] => sweep(simd, operands, [$u, $v, $w], $response),)*
            }
        };
        ($response:expr) => {
            specialize!($response; false false false, false false true, false true false,
                false true true, true false false, true false true, true true false, true true true)
        };
    }
    // SAFETY: the caller's promise is passed on unchanged.
    unsafe {
        match kind {
            Kind::Lossless => specialize!(Plain::<false>),
            Kind::Lossy => specialize!(Plain::<true>),
            Kind::General(form) => sweep(simd, operands, absorbs, form),
        }
    }
}
