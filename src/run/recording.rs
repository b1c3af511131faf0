//! The results file while a run goes on.
//!
//! An open HDF5 file may not survive a crash. So each checkpoint closes the file and keeps it, a new one
//! takes the later frames, and the earlier ones are copied in at the end.

use super::checkpoint::Checkpoint;
use crate::results::writer::Writer;
use crate::results::{FILE_NAME, OpenStream};
use crate::{Error, Plan};
use std::path::Path;
use zenneck_solver::Frames;

const BACKGROUND_VALUES: usize = 100_000;

pub(super) struct Recording<'a> {
    plan: &'a Plan,
    folder: Option<&'a Path>,
    /// Each with the number of its probe. They close before the file does.
    streams: Vec<(usize, OpenStream)>,
    writer: Writer,
    /// For each file that was kept, the frames of each stream up to its end.
    pub kept: Vec<Vec<usize>>,
}

impl<'a> Recording<'a> {
    pub fn new(
        plan: &'a Plan,
        folder: Option<&'a Path>,
        kept: Vec<Vec<usize>>,
    ) -> Result<Self, Error> {
        let writer = Writer::create(folder.map(|folder| folder.join(FILE_NAME)))?;
        let open = || {
            plan.write_layout(&writer)?;
            let mut streams: Vec<(usize, OpenStream)> = Vec::new();
            for (observer, series) in plan
                .observers
                .iter()
                .filter_map(|observer| Some((observer, observer.series.as_ref()?)))
            {
                for stream in &series.streams {
                    let stream = stream.open(
                        &writer.group(&observer.group)?,
                        series.every,
                        plan.precision,
                    )?;
                    kept.last().map_or(Ok(()), |frames| stream.skip(frames[streams.len()]))?;
                    streams.push((series.probe, stream));
                }
            }
            Ok::<_, hdf5::Error>(streams)
        };
        Ok(Self {
            streams: open().map_err(|cause| writer.failure(cause))?,
            plan,
            folder,
            writer,
            kept,
        })
    }

    pub fn append(&self, frames: &[Frames]) -> Result<(), Error> {
        let Plan { model, origin, .. } = self.plan;
        let seconds = |field, step| model.time_of(field, step) * model.time_step - origin;
        self.streams
            .iter()
            .try_for_each(|(probe, stream)| {
                frames.get(*probe).map_or(Ok(()), |frames| stream.append(frames, seconds))
            })
            .map_err(|cause| self.writer.failure(cause))
    }

    /// Compresses and writes `frames` on another thread, if they are worth one, while `work` goes on.
    pub fn append_during<R>(
        &self,
        frames: &[Frames],
        work: impl FnOnce() -> R,
    ) -> Result<R, Error> {
        let values: usize = self
            .streams
            .iter()
            .filter_map(|(probe, _)| Some(frames.get(*probe)?.values.len()))
            .sum();
        if values < BACKGROUND_VALUES {
            return self.append(frames).map(|()| work());
        }
        std::thread::scope(|scope| {
            let (writing, done) = (scope.spawn(|| self.append(frames)), work());
            writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| done)
        })
    }

    /// Hands the frames since the last time to `checkpoint`.
    pub fn keep(self, checkpoint: &Checkpoint) -> Result<Self, Error> {
        let frames: Vec<usize> = self.streams.iter().map(|(_, stream)| stream.frames()).collect();
        if frames.is_empty() || self.kept.last() == Some(&frames) {
            return Ok(self);
        }
        let Self { plan, folder, streams, writer, mut kept } = self;
        drop(streams);
        writer.close(Some(&checkpoint.series(kept.len())), || Ok(()))?;
        kept.push(frames);
        Self::new(plan, folder, kept)
    }

    /// The file with all of its frames.
    pub fn complete(self) -> Result<Writer, Error> {
        let mut starts = vec![0; self.streams.len()];
        for (number, (ends, folder)) in
            self.kept.iter().zip(self.folder.into_iter().cycle()).enumerate()
        {
            let path = Checkpoint::within(folder).series(number);
            let file = hdf5::File::open(&path)
                .map_err(|cause| Error::resource(format!("read {}", path.display()), cause))?;
            for (((_, stream), start), &end) in self.streams.iter().zip(&mut starts).zip(ends) {
                stream
                    .copy_from(&file, std::mem::replace(start, end)..end)
                    .map_err(|cause| self.writer.failure(cause))?;
            }
        }
        Ok(self.writer)
    }
}
