//! Axes, grading and shapes for Zenneck. This crate knows no fields.
//!
//! It is internal to `zenneck`: its interface may change in any release.

mod axis;
mod bounds;
mod grading;
mod grid;
mod mixture;
mod scene;
mod shape;
mod stencil;

pub use axis::{Axis, End, Stagger};
pub use bounds::{Bounds, Interval, Point};
pub use grading::{Demand, graded_lines};
pub use grid::{Grid, Lattice};
pub use mixture::{Mixture, Strand};
pub use scene::{Body, Fill, Scene};
pub use shape::Shape;
pub use stencil::Stencil;
