//! Random models, split between ranks.

use super::tests::{maybe_wired, seeded, tiling};
use crate::{Archive, Link, Model, Precision, Stepper, Tuning};
use proptest::prelude::*;
use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

/// A rank among threads.
struct Channels {
    rank: usize,
    senders: Vec<Sender<Vec<u8>>>,
    receivers: Mutex<Vec<Receiver<Vec<u8>>>>,
}

impl Link for Channels {
    fn rank(&self) -> [usize; 2] {
        [self.rank, self.senders.len()]
    }

    fn exchange(&self, sends: &[(usize, &[u8])], receives: &mut [(usize, &mut [u8])]) {
        sends.iter().for_each(|(to, bytes)| self.senders[*to].send(bytes.to_vec()).unwrap());
        let receivers = self.receivers.lock().unwrap();
        receives
            .iter_mut()
            .for_each(|(from, bytes)| bytes.copy_from_slice(&receivers[*from].recv().unwrap()));
    }
}

/// Gives `work` a stepper that is split between `ranks`.
fn split<R>(
    model: &Model,
    tuning: Tuning,
    ranks: usize,
    work: impl FnOnce(&mut dyn Stepper) -> R,
) -> R {
    let mut links: Vec<Channels> = (0..ranks)
        .map(|rank| Channels { rank, senders: Vec::new(), receivers: Mutex::default() })
        .collect();
    for (from, to) in (0..ranks * ranks).map(|n| (n / ranks, n % ranks)) {
        let (sender, receiver) = channel();
        links[from].senders.push(sender);
        links[to].receivers.get_mut().unwrap().push(receiver);
    }
    std::thread::scope(|scope| {
        for link in links.split_off(1) {
            scope.spawn(move || model.follow(Precision::Single, tuning, &link).unwrap());
        }
        let link = links.remove(0);
        work(&mut *model.lead(Precision::Single, tuning, &link).unwrap())
    })
}

/// Blocks that are written at first, and read once `reads` is set.
#[derive(Default)]
struct Blocks {
    all: VecDeque<Vec<u8>>,
    reads: bool,
}

impl Archive for Blocks {
    fn bytes(&mut self, bytes: &mut [u8]) -> std::io::Result<()> {
        match self.reads {
            true => bytes.copy_from_slice(&self.all.pop_front().unwrap()),
            false => self.all.push_back(bytes.to_vec()),
        }
        Ok(())
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn ranks_give_the_same_bits_and_take_over_from_any_number(
        model in maybe_wired(true),
        tiling in tiling(),
        ranks in [2..6_usize, 1..6],
        steps in [1..30_u64, 1..30],
    ) {
        let tuning = Tuning { instructions: None, tiling: Some(tiling), skips_ahead: true };
        let mut whole = model.start(Precision::Single, tuning).unwrap();
        let expected = steps.map(|steps| (whole.advance(steps), whole.energy()));
        let mut blocks = Blocks::default();
        let first = split(&model, tuning, ranks[0], |engine| {
            let found = (engine.advance(steps[0]), engine.energy());
            engine.exchange(&mut blocks).unwrap();
            found
        });
        prop_assert!(first == expected[0]);
        blocks.reads = true;
        let second = split(&model, tuning, ranks[1], |engine| {
            engine.exchange(&mut blocks).unwrap();
            (engine.advance(steps[1]), engine.energy(), engine.hot_spot())
        });
        prop_assert!((second.0, second.1) == expected[1] && second.2 == whole.hot_spot());
    }
}
