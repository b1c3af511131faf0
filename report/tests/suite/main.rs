//! Tests on small HDF5 files that they build.

mod batch;
mod dimensions;
mod files;
mod fixture;
mod page;
