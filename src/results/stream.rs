//! Datasets that grow by a frame at a time.

use super::writer::{DEFLATE_LEVEL, chunk_shape, set_text};
use crate::monitor::field_names;
use hdf5::{Extent, Group, H5Type, Hyperslab, SimpleExtents, SliceOrIndex};
use ndarray::{ArrayViewD, IxDyn};
use std::ops::Range;
use zenneck_solver::{Field, Frames, Precision};

/// Values that a chunk of small frames is filled up to.
const CHUNK_VALUES: usize = 2048;
/// Values that are copied at once.
const COPIED_VALUES: usize = 1 << 22;

/// The part of a probe's frames that is one field.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub field: Field,
    /// Its first value in a frame.
    pub start: usize,
    /// The shape of its places.
    pub shape: Vec<usize>,
    /// Whether a frame holds the three components place by place, or each at all places in turn.
    pub components_last: bool,
    pub compress: bool,
}

/// The datasets `E_series` and `E_time`, or those of H.
pub(crate) struct OpenStream {
    stream: Stream,
    every: u64,
    precision: Precision,
    values: hdf5::Dataset,
    times: hdf5::Dataset,
}

fn create<T: H5Type>(
    group: &Group,
    name: &str,
    units: &str,
    frame: &[usize],
    compress: bool,
) -> hdf5::Result<hdf5::Dataset> {
    let extents = std::iter::once(Extent::resizable(0))
        .chain(frame.iter().map(|&length| Extent::fixed(length)));
    let frames = (CHUNK_VALUES / frame.iter().product::<usize>()).max(1);
    let chunk = chunk_shape(&[&[frames], frame].concat(), size_of::<T>());
    let mut builder = group.new_dataset::<T>().chunk(chunk);
    if compress {
        builder = builder.shuffle().deflate(DEFLATE_LEVEL);
    }
    let dataset = builder.shape(SimpleExtents::from_vec(extents.collect())).create(name)?;
    set_text(&dataset, "units", units)?;
    Ok(dataset)
}

fn append<T: H5Type>(dataset: &hdf5::Dataset, frames: usize, values: &[T]) -> hdf5::Result<()> {
    let mut shape = dataset.shape();
    let first = shape[0];
    shape[0] += frames;
    dataset.resize(shape.as_slice())?;
    let selection = some_frames(shape.len(), first..shape[0]);
    shape[0] = frames;
    dataset.write_slice(ArrayViewD::from_shape(shape, values)?, selection)
}

impl Stream {
    /// It keeps the frames of `every` so many steps.
    pub fn open(
        &self,
        group: &Group,
        every: u64,
        precision: Precision,
    ) -> hdf5::Result<OpenStream> {
        let (name, units) = field_names(self.field);
        let create_values =
            if precision == Precision::Single { create::<f32> } else { create::<f64> };
        let frame = [&self.shape[..], &[3]].concat();
        Ok(OpenStream {
            values: create_values(group, &format!("{name}_series"), units, &frame, self.compress)?,
            times: create::<f64>(group, &format!("{name}_time"), "s", &[], false)?,
            stream: self.clone(),
            every,
            precision,
        })
    }
}

/// Copies `frames` into `dataset` from its namesake in `file`.
fn copy<T: H5Type>(
    dataset: &hdf5::Dataset,
    file: &hdf5::File,
    frames: Range<usize>,
) -> hdf5::Result<()> {
    let (source, shape) = (file.dataset(&dataset.name())?, dataset.shape());
    let at_once = (COPIED_VALUES / shape[1..].iter().product::<usize>()).max(1);
    frames.clone().step_by(at_once).try_for_each(|first| {
        let selection = || some_frames(shape.len(), first..frames.end.min(first + at_once));
        dataset.write_slice(&source.read_slice::<T, _, IxDyn>(selection())?, selection())
    })
}

fn some_frames(rank: usize, frames: Range<usize>) -> Hyperslab {
    let mut selection = vec![SliceOrIndex::from(..); rank];
    selection[0] = frames.into();
    selection.into()
}

impl OpenStream {
    pub fn frames(&self) -> usize {
        self.times.size()
    }

    /// Leaves room for `frames` that another file holds.
    pub fn skip(&self, frames: usize) -> hdf5::Result<()> {
        [&self.values, &self.times]
            .into_iter()
            .try_for_each(|dataset| dataset.resize([&[frames], &dataset.shape()[1..]].concat()))
    }

    /// Fills some of that room.
    pub fn copy_from(&self, file: &hdf5::File, frames: Range<usize>) -> hdf5::Result<()> {
        let values = if self.precision == Precision::Single { copy::<f32> } else { copy::<f64> };
        values(&self.values, file, frames.clone())?;
        copy::<f64>(&self.times, file, frames)
    }

    /// Appends `frames`; `seconds` gives the time of a field after some steps.
    pub fn append(&self, frames: &Frames, seconds: impl Fn(Field, u64) -> f64) -> hdf5::Result<()> {
        let kept = || frames.iter().filter(|frame| frame.0 % self.every == 0);
        let count = kept().count();
        if count == 0 {
            return Ok(());
        }
        let Stream { field, start, ref shape, components_last, .. } = self.stream;
        let places: usize = shape.iter().product();
        let source =
            move |i: usize| start + if components_last { i } else { i % 3 * places + i / 3 };
        let values = kept().flat_map(|(_, frame)| (0..3 * places).map(move |i| frame[source(i)]));
        match self.precision {
            Precision::Single => {
                append(&self.values, count, &Vec::from_iter(values.map(|value| value as f32)))?
            }
            Precision::Double => append(&self.values, count, &Vec::from_iter(values))?,
        }
        let times: Vec<f64> = kept().map(|(step, _)| seconds(field, step)).collect();
        append(&self.times, count, &times)
    }
}
