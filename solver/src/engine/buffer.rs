//! Zeroed, aligned storage.

use crate::real::Real;
use memmap2::{MmapMut, MmapOptions};
use std::io;
use std::marker::PhantomData;

/// Pages are mapped on first use, so each lands near the thread that steps it.
pub(super) struct Buffer<T> {
    map: MmapMut,
    element: PhantomData<T>,
}

impl<T: Real> Buffer<T> {
    pub fn zeroed(length: usize) -> io::Result<Self> {
        let map =
            MmapOptions::new().len(length.max(1) * size_of::<T>()).no_reserve_swap().map_anon()?;
        // Only a hint: without huge pages the sweep is slower, not wrong.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { map, element: PhantomData })
    }
}

impl<T: Real> std::ops::Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map)
    }
}

impl<T: Real> std::ops::DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.map)
    }
}
