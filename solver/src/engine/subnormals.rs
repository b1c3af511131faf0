//! Flushes subnormal numbers to zero: a wave's leading edge is full of them, and they are slow.

#![allow(unsafe_code)]

/// Runs `work` with subnormal operands and results taken as zero on this thread.
///
/// The compiler assumes the default mode, so `work` must do nothing that it could fold or move
/// across this call with a different outcome. The sweep only does arithmetic on values in memory.
pub(crate) fn flushed<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(mode::Word);
    impl Drop for Restore {
        fn drop(&mut self) {
            mode::write(self.0);
        }
    }
    let saved = Restore(mode::read());
    mode::write(saved.0 | mode::FLUSH);
    work()
}

#[cfg(target_arch = "x86_64")]
mod mode {
    use std::arch::asm;

    pub type Word = u32;
    /// The FTZ and DAZ bits of MXCSR.
    pub const FLUSH: Word = 0x8040;

    pub fn read() -> Word {
        let mut word = 0;
        // SAFETY: stores four bytes to a live local; every x86-64 processor has MXCSR.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut word, options(nostack)) };
        word
    }

    pub fn write(word: Word) {
        // SAFETY: `word` came from `read`, with at most the two flush bits added.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod mode {
    use std::arch::asm;

    pub type Word = u64;
    /// The FZ bit of FPCR.
    pub const FLUSH: Word = 1 << 24;

    pub fn read() -> Word {
        let word;
        // SAFETY: reads a register that every AArch64 program may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack)) };
        word
    }

    pub fn write(word: Word) {
        // SAFETY: `word` came from `read`, with at most the flush bit added.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod mode {
    pub type Word = u32;
    pub const FLUSH: Word = 0;

    pub fn read() -> Word {
        0
    }

    pub fn write(_: Word) {}
}
