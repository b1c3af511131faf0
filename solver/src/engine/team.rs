//! One stepper on several ranks: rank 0 announces each call, and all of them make it.

use super::{Precision, Stepper, Tuning};
use crate::{Archive, Frames, Link, Model};
use std::io;
use zenneck_mesh::Point;

const ADVANCE: u64 = 0;
const ENERGY: u64 = 1;
const HOT_SPOT: u64 = 2;
const EXCHANGE: u64 = 3;
const RESTART: u64 = 4;
const END: u64 = 5;

struct Leader<'a> {
    own: Box<dyn Stepper + 'a>,
    link: &'a dyn Link,
}

/// The other ranks' state passes through rank 0, so they have no archive.
struct Absent;

impl Archive for Absent {
    fn bytes(&mut self, _: &mut [u8]) -> io::Result<()> {
        Ok(())
    }
}

impl Leader<'_> {
    fn announce(&self, call: u64, steps: u64) {
        self.link.broadcast(vec![call, steps]);
    }
}

impl Stepper for Leader<'_> {
    fn advance(&mut self, steps: u64) -> Vec<Frames> {
        self.announce(ADVANCE, steps);
        self.own.advance(steps)
    }

    fn share_updated(&self) -> f64 {
        self.own.share_updated()
    }

    fn longest_batch(&self) -> u64 {
        self.own.longest_batch()
    }

    fn energy(&self) -> f64 {
        self.announce(ENERGY, 0);
        self.own.energy()
    }

    fn hot_spot(&self) -> Point {
        self.announce(HOT_SPOT, 0);
        self.own.hot_spot()
    }

    fn exchange(&mut self, archive: &mut dyn Archive) -> io::Result<()> {
        self.announce(EXCHANGE, 0);
        self.own.exchange(archive)
    }

    fn restart(&mut self) {
        self.announce(RESTART, 0);
        self.own.restart();
    }
}

impl Drop for Leader<'_> {
    fn drop(&mut self) {
        // In a panic the others may be in the middle of a call.
        if !std::thread::panicking() {
            self.announce(END, 0);
        }
    }
}

impl Model {
    /// [`start`](Self::start) on rank 0, while the others [`follow`](Self::follow). The steps must be explicit.
    ///
    /// # Errors
    /// If the system refuses the memory. The other ranks are then left waiting.
    pub fn lead<'a>(
        &'a self,
        precision: Precision,
        tuning: Tuning,
        link: &'a dyn Link,
    ) -> io::Result<Box<dyn Stepper + 'a>> {
        Ok(Box::new(Leader { own: self.engine(precision, tuning, link)?, link }))
    }

    /// Steps this rank's part until rank 0 drops its stepper.
    ///
    /// # Errors
    /// Likewise.
    pub fn follow(&self, precision: Precision, tuning: Tuning, link: &dyn Link) -> io::Result<()> {
        let mut own = self.engine(precision, tuning, link)?;
        loop {
            match link.broadcast(Vec::<u64>::new())[..] {
                [ADVANCE, steps] => _ = own.advance(steps),
                [ENERGY, _] => _ = own.energy(),
                [HOT_SPOT, _] => _ = own.hot_spot(),
                [EXCHANGE, _] => own.exchange(&mut Absent)?,
                [RESTART, _] => own.restart(),
                _ => return Ok(()),
            }
        }
    }
}
