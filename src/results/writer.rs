//! Writes `results.h5`, which takes its name only when it is whole.

use super::{Dataset, FILE_NAME, Results, Values};
use crate::Error;
use hdf5::types::VarLenUnicode;
use hdf5::{File, Group, H5Type, Location};
use ndarray::ArrayD;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// Bytes in a chunk, at most; that is the size of HDF5's chunk cache.
const CHUNK_BYTES: usize = 1 << 20;
pub(super) const DEFLATE_LEVEL: u8 = 1;

pub(crate) struct Writer {
    file: File,
    /// `None` if the file is in memory.
    draft: Option<Draft>,
}

/// A file that is removed unless it is moved into place.
struct Draft {
    path: PathBuf,
    destination: PathBuf,
}

impl Drop for Draft {
    fn drop(&mut self) {
        // After a successful rename there is nothing to remove.
        let _ = std::fs::remove_file(&self.path);
    }
}

/// Refuses a folder whose results would be lost.
pub(crate) fn check_destination(folder: &Path, force: bool) -> Result<(), Error> {
    let path = folder.join(FILE_NAME);
    if folder.exists() && !folder.is_dir() {
        return Err(Error::input(
            format!("{} is not a folder", folder.display()),
            "choose another with -o",
        ));
    }
    match path.exists() && !force {
        true => Err(Error::input(
            format!("{} already exists", path.display()),
            "replace it with --force, or choose another folder with -o",
        )),
        false => Ok(()),
    }
}

impl Writer {
    /// Starts a file in `folder`, or else in memory.
    pub fn create(folder: Option<&Path>) -> Result<Self, Error> {
        static FILES: AtomicU64 = AtomicU64::new(0);
        let name = format!(
            "{FILE_NAME}.{}-{}.partial",
            std::process::id(),
            FILES.fetch_add(1, Ordering::Relaxed)
        );
        let Some(folder) = folder else {
            let file =
                File::with_options().with_fapl(|access| access.core_filebacked(false)).create(name);
            return Ok(Self {
                file: file.map_err(|cause| Error::resource("hold the results in memory", cause))?,
                draft: None,
            });
        };
        let failed = |cause: &dyn std::fmt::Display| {
            Error::resource(format!("write in {}", folder.display()), cause)
        };
        std::fs::create_dir_all(folder).map_err(|cause| failed(&cause))?;
        let draft = Draft { path: folder.join(name), destination: folder.join(FILE_NAME) };
        Ok(Self {
            file: File::create(&draft.path).map_err(|cause| failed(&cause))?,
            draft: Some(draft),
        })
    }

    /// The error for a failure of the HDF5 library while writing.
    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        match &self.draft {
            Some(draft) => Error::resource(format!("write {}", draft.destination.display()), cause),
            None => Error::resource("hold the results in memory", cause),
        }
    }

    /// The group at `path`, which is created if need be.
    pub fn group(&self, path: &str) -> hdf5::Result<Group> {
        self.file.group(path).or_else(|_| self.file.create_group(path))
    }

    pub fn datasets(&self, path: &str, datasets: &[Dataset]) -> hdf5::Result<()> {
        let group = self.group(path)?;
        for dataset in datasets.iter().filter(|dataset| dataset.saved) {
            let written = match &dataset.values {
                Values::Real(values) => write(&group, dataset, values)?,
                Values::Complex(values) => write(&group, dataset, values)?,
            };
            set_text(&written, "units", dataset.units)?;
        }
        Ok(())
    }

    /// `companions` are the names and texts of the files that go beside the results.
    pub fn finish(
        self,
        companions: impl Iterator<Item = (String, String)>,
    ) -> Result<Results, Error> {
        self.file.flush().map_err(|cause| self.failure(cause))?;
        let Some(draft) = self.draft else { return Results::from_file(self.file) };
        let failed = |cause: &dyn std::fmt::Display| {
            Error::resource(format!("write {}", draft.destination.display()), cause)
        };
        self.file.close().map_err(|cause| failed(&cause))?;
        for (name, text) in companions {
            let own = Draft {
                path: draft.path.with_extension("text.partial"),
                destination: draft.destination.with_file_name(name),
            };
            std::fs::write(&own.path, text)
                .and_then(|()| std::fs::rename(&own.path, &own.destination))
                .map_err(|cause| {
                    Error::resource(format!("write {}", own.destination.display()), cause)
                })?;
        }
        std::fs::rename(&draft.path, &draft.destination).map_err(|cause| failed(&cause))?;
        Results::open(&draft.destination)
    }
}

fn write<T: H5Type>(
    group: &Group,
    dataset: &Dataset,
    values: &ArrayD<T>,
) -> hdf5::Result<hdf5::Dataset> {
    let mut builder = group.new_dataset_builder().with_data(values);
    if dataset.compress || values.len() * size_of::<T>() > CHUNK_BYTES {
        builder = builder.chunk(chunk_shape(values.shape(), size_of::<T>()));
    }
    if dataset.compress {
        builder = builder.shuffle().deflate(DEFLATE_LEVEL);
    }
    builder.create(dataset.name.as_str())
}

/// The largest block of whole inner dimensions that fits in a chunk.
pub(super) fn chunk_shape(shape: &[usize], bytes: usize) -> Vec<usize> {
    let mut room = CHUNK_BYTES / bytes;
    let mut chunk = shape.to_vec();
    for length in chunk.iter_mut().rev() {
        *length = (*length).clamp(1, room.max(1));
        room /= *length;
    }
    chunk
}

pub(crate) fn set_number<T: H5Type>(owner: &Location, name: &str, value: T) -> hdf5::Result<()> {
    owner.new_attr::<T>().create(name)?.write_scalar(&value)
}

pub(crate) fn set_text(owner: &Location, name: &str, text: &str) -> hdf5::Result<()> {
    let text: VarLenUnicode = text.parse().map_err(|cause| format!("{name}: {cause}"))?;
    set_number(owner, name, text)
}
