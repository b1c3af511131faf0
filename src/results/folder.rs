//! An output folder, which one run holds at a time and whose files appear only when they are whole.

use super::FILE_NAME;
use crate::Error;
use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

const LOCK_NAME: &str = ".lock";

/// The system releases the lock if the process dies.
pub(crate) struct Folder {
    pub path: PathBuf,
    _lock: File,
}

/// A file that is removed unless it is moved into place.
pub(crate) struct Draft {
    pub path: PathBuf,
}

impl Draft {
    pub fn of(destination: &Path) -> Self {
        let mut name = destination.as_os_str().to_owned();
        name.push(".partial");
        Self { path: name.into() }
    }

    /// Its contents reach the disk before its name does.
    pub fn keep_as(self, destination: &Path) -> io::Result<()> {
        File::options().write(true).open(&self.path)?.sync_data()?;
        std::fs::rename(&self.path, destination)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // After a successful rename there is nothing to remove.
        let _ = std::fs::remove_file(&self.path);
    }
}

pub(crate) fn write_whole(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let draft = Draft::of(path);
    std::fs::write(&draft.path, contents)
        .and_then(|()| draft.keep_as(path))
        .map_err(|cause| Error::resource(format!("write {}", path.display()), cause))
}

/// Whether `file` is still the one at `path`, which an earlier holder removes as it leaves.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|own| path.metadata().is_ok_and(|named| own.ino() == named.ino()))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}

impl Folder {
    /// Creates it if need be.
    pub fn hold(path: &Path) -> Result<Self, Error> {
        let failed = |cause| Error::resource(format!("write in {}", path.display()), cause);
        std::fs::create_dir_all(path).map_err(failed)?;
        loop {
            let lock = File::options()
                .append(true)
                .create(true)
                .open(path.join(LOCK_NAME))
                .map_err(failed)?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    return Err(failed(io::Error::other(
                        "another run is writing there; wait for it, or choose another folder with -o",
                    )));
                }
                // Some file systems have no locks.
                _ if is_at(&lock, &path.join(LOCK_NAME)) => {
                    return Ok(Self { path: path.into(), _lock: lock });
                }
                _ => {}
            }
        }
    }

    /// Renames the results to the first of `results.old-1.h5`, ... that is free.
    pub fn set_aside(&self) -> io::Result<PathBuf> {
        let mut names = (1..).map(|number| self.path.join(format!("results.old-{number}.h5")));
        let free = names.find(|path| !path.exists()).expect("the numbers do not run out");
        std::fs::rename(self.path.join(FILE_NAME), &free).map(|()| free)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(self.path.join(LOCK_NAME));
    }
}
