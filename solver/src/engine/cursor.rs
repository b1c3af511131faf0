//! Unchecked access to vectors, for the kernels.

#![allow(unsafe_code)]

use crate::real::{Lanes, Real};
use pulp::Simd;

/// A position in a stream of packs. Creating one promises that every pack it reaches is valid.
#[derive(Clone, Copy)]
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

    /// One value, in every lane.
    #[inline(always)]
    pub fn spread(&self, offset: isize) -> Lanes<T, S> {
        // SAFETY: as in `get`.
        Lanes::splat(self.simd, unsafe { *self.at.offset(offset) })
    }

    #[inline(always)]
    pub fn moved(self, values: usize) -> Self {
        Self { at: self.at.wrapping_add(values), ..self }
    }

    /// Hides how the position advances. The optimizer would keep a pointer for every offset that is
    /// read from it, and run out of registers.
    #[inline(always)]
    pub fn opaque(self) -> Self {
        #[allow(unused_mut, reason = "some processors have no assembly")]
        let mut at = self.at;
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        // SAFETY: the assembly is a comment.
        unsafe {
            std::arch::asm!("/* {0} */", inout(reg) at, options(pure, readonly, nostack, preserves_flags));
        }
        Self { at, ..self }
    }

    #[inline(always)]
    pub fn take(&mut self) -> Lanes<T, S> {
        let lanes = self.get(0);
        *self = self.moved(T::LANES);
        lanes
    }

    #[inline(always)]
    pub fn put(&mut self, lanes: Lanes<T, S>) {
        self.set(0, lanes);
        *self = self.moved(T::LANES);
    }
}

/// Runs `job` as a function of its own, so that its loops have the registers to themselves.
#[inline(never)]
pub(super) fn apart<S: Simd>(simd: S, job: impl pulp::WithSimd<Output = ()>) {
    simd.vectorize(job);
}

/// Builds three values without a closure, which might not be compiled for the vector instructions.
macro_rules! each {
    ($index:ident => $value:expr) => {
        each!($index in 0, 1, 2 => $value)
    };
    ($index:ident in $($number:literal),* => $value:expr) => {
        [$({
            let $index = $number;
            $value
        }),*]
    };
}
pub(super) use each;
