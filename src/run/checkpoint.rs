//! The folder `checkpoint`: the file `state`, and the time series up to it.
//!
//! `state` is a line of JSON, then blocks of bytes, each after its length, and then the CRC-32 of
//! the blocks. Numbers are little-endian. The first block is a [`Saved`], and the rest is raw state.

use super::march::{Outcome, Position};
use super::recording::Kept;
use crate::results::folder::Draft;
use crate::{Error, Plan};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use zenneck_solver::Archive;

const FORMAT: u32 = 2;
const LONGEST_HEADER: u64 = 4096;

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    zenneck_checkpoint: u32,
    version: String,
    /// The fingerprint of the case.
    pub case: String,
    /// Whether the run had fallen back on calmed absorbers.
    pub calm: bool,
    /// The cells along each axis, and the time step in single precision.
    grid: ([usize; 3], f32),
}

/// All of the state that is not a large array.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Saved {
    /// Of the runs that have ended.
    pub outcomes: Vec<Outcome>,
    pub position: Option<Position>,
    pub series: Kept,
}

pub(super) struct Checkpoint(PathBuf);

/// A file, and the checksum of what has passed.
pub(super) struct Summed<F>(F, crc32fast::Hasher);

pub(super) type Loaded = Summed<BufReader<File>>;

impl Archive for Summed<BufWriter<File>> {
    fn bytes(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        self.1.update(bytes);
        self.0.write_all(&(bytes.len() as u64).to_le_bytes())?;
        self.0.write_all(bytes)
    }
}

impl Loaded {
    fn word<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut word = [0; N];
        self.0.read_exact(&mut word).map(|()| word)
    }

    /// Checks that all that was read is what was written.
    pub fn finish(mut self) -> io::Result<()> {
        let written = u32::from_le_bytes(self.word()?);
        if written == self.1.finalize() {
            Ok(())
        } else {
            Err(io::Error::other("its checksum is wrong"))
        }
    }
}

impl Archive for Loaded {
    fn bytes(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        if u64::from_le_bytes(self.word()?) != bytes.len() as u64 {
            return Err(io::Error::other("an array has another size"));
        }
        self.0.read_exact(bytes).map(|()| self.1.update(bytes))
    }
}

impl Header {
    pub fn of(plan: &Plan) -> Self {
        Self {
            zenneck_checkpoint: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            case: plan.case.fingerprint.clone(),
            calm: plan.calm,
            grid: (
                plan.model.grid.axes.each_ref().map(|axis| axis.cells()),
                plan.model.time_step as f32,
            ),
        }
    }
}

impl Checkpoint {
    pub fn within(folder: &Path) -> Self {
        Self(folder.join("checkpoint"))
    }

    fn state(&self) -> PathBuf {
        self.0.join("state")
    }

    pub fn series(&self, number: usize) -> PathBuf {
        self.0.join(format!("series-{}.h5", number + 1))
    }

    pub fn exists(&self) -> bool {
        self.state().exists()
    }

    pub fn refusal(&self, problem: impl std::fmt::Display) -> Error {
        Error::input(
            format!("cannot resume from {}: {problem}", self.0.display()),
            "start again with --force, or choose another folder with -o",
        )
    }

    pub fn failure(&self, cause: io::Error) -> Error {
        Error::resource(format!("write {}", self.0.display()), cause)
    }

    fn open(&self) -> io::Result<(Header, BufReader<File>)> {
        let (mut file, mut line) = (BufReader::new(File::open(self.state())?), String::new());
        file.by_ref().take(LONGEST_HEADER).read_line(&mut line)?;
        let header: Header =
            serde_json::from_str(&line).map_err(|_| io::Error::other("it is not a checkpoint"))?;
        let age = match header.zenneck_checkpoint.cmp(&FORMAT) {
            Ordering::Equal => return Ok((header, file)),
            Ordering::Less => "an older",
            Ordering::Greater => "a newer",
        };
        Err(io::Error::other(format!("version {} wrote it in {age} format", header.version)))
    }

    pub fn header(&self) -> Result<Header, Error> {
        Ok(self.open().map_err(|cause| self.refusal(cause))?.0)
    }

    /// The small state, and the archive of the rest.
    pub fn load(&self, plan: &Plan) -> io::Result<(Saved, Loaded)> {
        let (header, file) = self.open()?;
        if header.grid != Header::of(plan).grid {
            return Err(io::Error::other(format!(
                "version {} wrote it on another mesh",
                header.version
            )));
        }
        let (mut archive, mut bytes) = (Summed(file, crc32fast::Hasher::new()), Vec::new());
        let length = u64::from_le_bytes(archive.word()?);
        archive.0.by_ref().take(length).read_to_end(&mut bytes)?;
        archive.1.update(&bytes);
        Ok((postcard::from_bytes(&bytes).map_err(|_| io::Error::other("it is damaged"))?, archive))
    }

    pub fn prepare(&self) -> Result<(), Error> {
        std::fs::create_dir_all(&self.0).map_err(|cause| self.failure(cause))
    }

    /// The last checkpoint stays until this one is whole.
    pub fn save(
        &self,
        header: &Header,
        saved: &Saved,
        arrays: impl FnOnce(&mut dyn Archive) -> io::Result<()>,
    ) -> io::Result<()> {
        let draft = Draft::of(&self.state());
        let mut archive =
            Summed(BufWriter::new(File::create(&draft.path)?), crc32fast::Hasher::new());
        writeln!(archive.0, "{}", serde_json::to_string(header)?)?;
        archive.bytes(&mut postcard::to_stdvec(saved).map_err(io::Error::other)?)?;
        arrays(&mut archive)?;
        archive.0.write_all(&archive.1.finalize().to_le_bytes())?;
        archive.0.flush()?;
        draft.keep_as(&self.state())
    }

    /// Only its own files; `state` first, since the others are nothing without it.
    pub fn remove(&self) -> Result<(), Error> {
        if self.exists() {
            std::fs::remove_file(self.state()).map_err(|cause| self.failure(cause))?;
        }
        let _ = std::fs::remove_file(self.0.join("state.partial"));
        let _ = (0..).try_for_each(|number| std::fs::remove_file(self.series(number)));
        let _ = std::fs::remove_dir(&self.0);
        Ok(())
    }
}
