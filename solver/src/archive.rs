//! Saving and restoring state, by one walk over it that serves both.

use bytemuck::Pod;
use std::io;

/// Where state goes to, or comes from.
pub trait Archive {
    /// Writes `bytes`, or overwrites them with those that were written.
    ///
    /// # Errors
    /// If that fails, or their number differs.
    fn bytes(&mut self, bytes: &mut [u8]) -> io::Result<()>;
}

impl dyn Archive + '_ {
    /// The same for any plain `values`.
    ///
    /// # Errors
    /// Likewise.
    pub fn values<T: Pod>(&mut self, values: &mut [T]) -> io::Result<()> {
        self.bytes(bytemuck::cast_slice_mut(values))
    }
}
