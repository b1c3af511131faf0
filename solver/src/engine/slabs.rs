//! Divides the planes along w between the ranks, by their cost.
//!
//! A rank also steps a halo of its neighbours' planes. What is wrong beyond it creeps in a plane or two
//! at each step, so the halo lasts for a block of steps, and is then fetched anew. A circuit ties its
//! planes together, so a rank that holds one of them holds them all, and steps the same circuit.

use super::layout::Layout;
use crate::Model;
use std::ops::Range;
use zenneck_mesh::{Fill, Stagger};

/// The fewest and the most steps in a block, and the planes that a rank should own for each in its halo.
const BLOCK: [usize; 2] = [2, 8];
const OWNED_PER_HALO: usize = 8;
/// What a cell costs beyond a plain one: in an absorber, for each current, and in triples.
const ABSORBER: f64 = 0.3;
const CURRENT: f64 = 0.8;
const TRIPLES: f64 = 6.0;

pub(super) struct Slabs {
    /// The first plane of each rank, and the end of the last.
    bounds: Vec<usize>,
    /// For each rank, the planes that it steps. On a periodic axis they may run past its end.
    held: Vec<Range<usize>>,
    /// The steps for which a halo lasts.
    pub block: usize,
}

fn costs(model: &Model, layout: &Layout) -> Vec<f64> {
    let along = &model.grid.axes[layout.axes[2]];
    let absorbs = |w: usize| along.absorber_depth(Stagger::Cell, w).is_some();
    let mut costs: Vec<f64> =
        (0..layout.samples[2]).map(|w| 1.0 + ABSORBER * f64::from(absorbs(w))).collect();
    let mut add = |indices: [Range<usize>; 3], cost: f64| {
        let share = (indices[0].len() * indices[1].len()) as f64
            / (layout.samples[0] * layout.samples[1]) as f64;
        costs[indices[2].clone()].iter_mut().for_each(|sum| *sum += share * cost);
    };
    let coupled = model.coupled_nodes();
    coupled.iter().for_each(|nodes| add(layout.axes.map(|axis| nodes[axis].clone()), TRIPLES));
    let bodies =
        model.scene.bodies().iter().enumerate().filter_map(|(number, body)| match body.fill {
            Fill::Medium(medium) if !model.media[medium].is_coupled() => {
                Some((model.scene.reach(number), model.media[medium].currents.len()))
            }
            _ => None,
        });
    for (reach, currents) in
        bodies.chain(model.air.iter().filter(|air| !air.is_coupled()).map(|air| (air.extent(), 1)))
    {
        let cells = |axis: usize| {
            model.grid.axes[axis].cell_at(reach[axis].low)
                ..model.grid.axes[axis].cell_at(reach[axis].high) + 1
        };
        add(layout.axes.map(cells), CURRENT * currents as f64);
    }
    costs
}

impl Slabs {
    pub fn new(model: &Model, layout: &Layout, ranks: usize) -> Self {
        let [_, _, tied] = layout.tied(model);
        let tied = model.circuit.as_ref().map(|_| tied.start..tied.end.max(1));
        let (costs, count) = (costs(model, layout), layout.samples[2]);
        let (total, mut sum, mut bounds) = (costs.iter().sum::<f64>(), 0.0, vec![0]);
        for (w, cost) in costs.iter().enumerate() {
            bounds.resize(
                (((sum + 0.5 * cost) / total * ranks as f64) as usize + 1)
                    .clamp(bounds.len(), ranks),
                w,
            );
            sum += cost;
        }
        bounds.resize(ranks + 1, count);
        let speed = if model.coupled_nodes().is_some() { 2 } else { 1 };
        let block = (count / ranks / (OWNED_PER_HALO * speed)).clamp(BLOCK[0], BLOCK[1]);
        let depth = speed * block;
        let hold = |own: &[usize]| {
            let around = |planes: Range<usize>| {
                planes.start.saturating_sub(depth)..count.min(planes.end + depth)
            };
            let start = (own[0] + count - depth % count) % count;
            let held = if layout.periodic[2] {
                start..start + own[1] - own[0] + 2 * depth
            } else {
                around(own[0]..own[1])
            };
            match tied.clone().filter(|tied| held.clone().any(|w| tied.contains(&(w % count)))) {
                _ if own[0] == own[1] => 0..0,
                // The two ends of a part of a ring must not touch.
                tied if layout.periodic[2] && (tied.is_some() || held.len() + 2 > count) => {
                    0..count
                }
                Some(tied) => {
                    held.start.min(around(tied.clone()).start)..held.end.max(around(tied).end)
                }
                None => held,
            }
        };
        Self {
            held: bounds.windows(2).map(hold).collect(),
            bounds,
            block: if ranks == 1 { usize::MAX } else { block },
        }
    }

    pub fn owned(&self, rank: usize) -> Range<usize> {
        self.bounds[rank]..self.bounds[rank + 1]
    }

    pub fn held(&self, rank: usize) -> Range<usize> {
        self.held[rank].clone()
    }

    pub fn holds(&self, rank: usize, w: usize) -> bool {
        self.held[rank].contains(&w)
            || self.held[rank].contains(&(w + self.bounds[self.held.len()]))
    }

    pub fn owner(&self, w: usize) -> usize {
        self.bounds.partition_point(|&bound| bound <= w) - 1
    }
}
