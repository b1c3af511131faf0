//! Three axes, and the lengths and areas that belong to their samples.

use crate::{Axis, Bounds, Point, Stagger};

/// A staggered set of directed line elements: the edges of the mesh, or those of its dual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lattice {
    /// Whether the elements join cell centres instead of nodes.
    pub dual: bool,
    /// The axis that the elements point along.
    pub direction: usize,
}

impl Lattice {
    /// How the elements are staggered along `axis`.
    pub fn stagger(self, axis: usize) -> Stagger {
        if (axis == self.direction) == self.dual { Stagger::Line } else { Stagger::Cell }
    }
}

/// An orthogonal grid. Every length and area on it is a product of one factor per axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// The axes x, y and z; those that a geometry lacks are flat.
    pub axes: [Axis; 3],
}

impl Grid {
    /// The number of cells, absorbers included.
    pub fn cells(&self) -> u64 {
        self.axes.iter().map(|axis| axis.cells() as u64).product()
    }

    /// The axes along which fields can vary.
    pub fn live_axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&axis| !self.axes[axis].is_flat())
    }

    /// The part of the grid between the absorbers.
    pub fn interior(&self) -> Bounds {
        Bounds(self.axes.each_ref().map(Axis::interior))
    }

    /// The middle of an element.
    pub fn position(&self, lattice: Lattice, index: [usize; 3]) -> Point {
        [0, 1, 2].map(|axis| self.axes[axis].position(lattice.stagger(axis), index[axis]))
    }

    /// The factor that `axis` contributes to an element's length.
    pub fn length_factor(&self, lattice: Lattice, axis: usize, index: usize) -> f64 {
        let along = axis == lattice.direction;
        if along { self.axes[axis].width(lattice.stagger(axis), index) } else { 1.0 }
    }

    /// The factor that `axis` contributes to the area of the face that an element pierces.
    pub fn area_factor(&self, lattice: Lattice, axis: usize, index: usize) -> f64 {
        let along = axis == lattice.direction;
        if along { 1.0 } else { self.axes[axis].width(lattice.stagger(axis), index) }
    }

    /// The factor that `axis` contributes to length over area; zero where a wall pins the sample.
    pub fn gain_factor(&self, lattice: Lattice, axis: usize, index: usize) -> f64 {
        if !self.axes[axis].is_live(lattice.stagger(axis), index) {
            return 0.0;
        }
        self.length_factor(lattice, axis, index) / self.area_factor(lattice, axis, index)
    }
}
