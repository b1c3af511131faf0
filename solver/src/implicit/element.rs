//! One edge or dual edge under the trapezoidal rule. With c its curl, its line integral is
//!
//! ```text
//! v = resistance c + idle
//! ```
//!
//! where only `idle` depends on the past.

use crate::Model;
use crate::absorber::Stretch;
use crate::circuit::{Companion, Immittance};
use crate::matter::Matter;
use std::sync::Arc;
use zenneck_mesh::Lattice;

/// Filters of the curl, and then parts in series with their shares of the length.
pub(super) struct Chain {
    filters: Vec<Stretch>,
    parts: Vec<(f64, Companion)>,
}

pub(super) struct Element {
    pub lattice: Lattice,
    pub index: [usize; 3],
    /// Its length over the area that it pierces.
    pub gain: f64,
    pub resistance: f64,
    pub chain: Arc<Chain>,
    pub state: Box<[f64]>,
}

impl Model {
    /// With the absorbers as a uniaxial medium, which keeps the system symmetric.
    pub(super) fn implicit_matter(
        &self,
        bodies: &[usize],
        lattice: Lattice,
        index: [usize; 3],
    ) -> Matter {
        let mut matter = self.matter(bodies, None, lattice, index);
        for (axis, &index) in index.iter().enumerate() {
            let absorber = self
                .absorber_at(axis, lattice.stagger(axis), index)
                .filter(|entry| !entry.0.is_passive());
            let stretch = absorber.map(|(profile, depth)| profile.stretch(depth, self.time_step));
            matter.filters.extend(stretch.map(|stretch| {
                if axis == lattice.direction { stretch.inverse() } else { stretch }
            }));
        }
        matter
    }
}

impl Chain {
    pub fn new(model: &Model, lattice: Lattice, matter: &Matter) -> Self {
        let part = |(length, medium)| {
            (length, Companion::new(&Immittance::of_medium(&medium), model.light_step()))
        };
        Self {
            filters: matter.filters.clone(),
            parts: model.strands(lattice, matter).into_iter().map(part).collect(),
        }
    }
}

impl Element {
    /// `None` if a conductor or a wall holds it at zero.
    pub fn new(
        model: &Model,
        lattice: Lattice,
        index: [usize; 3],
        chain: &Arc<Chain>,
    ) -> Option<Self> {
        let gain: f64 =
            (0..3).map(|axis| model.grid.gain_factor(lattice, axis, index[axis])).product();
        let passed: f64 = chain.filters.iter().map(|filter| filter.pass).product();
        let resistance = gain
            * passed
            * chain.parts.iter().map(|(length, law)| length * law.resistance()).sum::<f64>();
        let states =
            chain.filters.len() + chain.parts.iter().map(|part| part.1.states()).sum::<usize>();
        (resistance > 0.0).then(|| Self {
            lattice,
            index,
            gain,
            resistance,
            chain: chain.clone(),
            state: vec![0.0; states].into(),
        })
    }

    pub fn idle(&self) -> f64 {
        let (memories, mut rest) = self.state.split_at(self.chain.filters.len());
        let curl = self
            .chain
            .filters
            .iter()
            .zip(memories)
            .fold(0.0, |x, (filter, memory)| filter.pass * (x - memory));
        let voltage = |(length, law): &(f64, Companion)| {
            let own;
            (own, rest) = rest.split_at(law.states());
            length * (law.resistance() * curl + law.idle_voltage(own))
        };
        self.gain * self.chain.parts.iter().map(voltage).sum::<f64>()
    }

    /// Ends the step in which its curl is `curl`.
    pub fn advance(&mut self, mut curl: f64) {
        let (memories, mut rest) = self.state.split_at_mut(self.chain.filters.len());
        for (filter, memory) in self.chain.filters.iter().zip(memories) {
            curl = filter.pass * (curl - *memory);
            *memory += filter.feed * curl - filter.decay * *memory;
        }
        for (_, law) in &self.chain.parts {
            let own;
            (own, rest) = rest.split_at_mut(law.states());
            law.advance(curl, own);
        }
    }
}
