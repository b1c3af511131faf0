//! What joins the processes that share one grid. Rank 0 leads.

use bytemuck::Pod;

/// Messages between two ranks arrive in the order in which they were sent.
pub trait Link: Sync {
    /// This process's number, and the number of processes.
    fn rank(&self) -> [usize; 2];

    /// Sends to and receives from the ranks that are named, all at once.
    fn exchange(&self, sends: &[(usize, &[u8])], receives: &mut [(usize, &mut [u8])]);
}

/// The link of a process that has the grid to itself.
pub(crate) struct Alone;

impl Link for Alone {
    fn rank(&self) -> [usize; 2] {
        [0, 1]
    }

    fn exchange(&self, _: &[(usize, &[u8])], _: &mut [(usize, &mut [u8])]) {}
}

impl dyn Link + '_ {
    /// Rank `to` gets the `values` of rank `from`; every other rank keeps its own.
    pub(crate) fn pass<T: Pod>(&self, from: usize, to: usize, mut values: Vec<T>) -> Vec<T> {
        let (own, mut count) = (self.rank()[0], (values.len() as u64).to_le_bytes());
        if own == from && own != to {
            self.exchange(&[(to, &count), (to, bytemuck::cast_slice(&values))], &mut []);
        } else if own == to && own != from {
            self.exchange(&[], &mut [(from, &mut count)]);
            values = vec![T::zeroed(); u64::from_le_bytes(count) as usize];
            self.exchange(&[], &mut [(from, bytemuck::cast_slice_mut(&mut values))]);
        }
        values
    }

    /// Every rank gets the `values` of rank 0.
    pub fn broadcast<T: Pod>(&self, values: Vec<T>) -> Vec<T> {
        (1..self.rank()[1]).fold(values, |values, to| self.pass(0, to, values))
    }

    /// Rank 0 gets the `values` of every rank, in their order.
    pub(crate) fn gather<T: Pod>(&self, mut values: Vec<T>) -> Vec<T> {
        match self.rank() {
            [0, ranks] => {
                (1..ranks).for_each(|from| values.extend(self.pass::<T>(from, 0, Vec::new())))
            }
            [own, _] => values = self.pass(own, 0, values),
        }
        values
    }
}
