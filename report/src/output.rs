//! The files of one page: their names, their writing, and the removal of its earlier ones.

use crate::Error;
use crate::text::slug;
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub const PLOTS: &str = "plots";

pub struct Output {
    folder: PathBuf,
    /// Lists the files of this page, so that no others are ever removed.
    manifest: String,
    stems: BTreeSet<String>,
    written: BTreeSet<String>,
}

/// Whether a line of a manifest, which anyone may have edited, names a file of a report.
fn is_own_name(line: &str) -> bool {
    let (name, extensions) = match line.strip_prefix("plots/") {
        Some(name) => (name, &["svg", "csv", "h5"][..]),
        None => (line, &["xdmf"][..]),
    };
    name.split_once('.').is_some_and(|(stem, extension)| {
        stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
            && extensions.contains(&extension)
    })
}

impl Output {
    pub fn new(folder: &Path, page: &str) -> Result<Self, Error> {
        let plots = folder.join(PLOTS);
        if plots.is_symlink() {
            return Err(Error::new("write in", &plots, "it is a link, which may leave the folder"));
        }
        fs::create_dir_all(&plots).map_err(|cause| Error::new("create", &plots, cause))?;
        Ok(Self {
            folder: folder.into(),
            manifest: format!("{PLOTS}/.{page}.files"),
            stems: BTreeSet::new(),
            written: BTreeSet::new(),
        })
    }

    /// A file name without extension that nothing else on this page has. `title` starts with a
    /// word of ours, which keeps it from being empty or a device's name.
    pub fn stem(&mut self, title: &str) -> String {
        let slug = slug(title);
        let (mut stem, mut number) = (slug.clone(), 1);
        while !self.stems.insert(stem.clone()) {
            number += 1;
            stem = format!("{slug}-{number}");
        }
        stem
    }

    /// Has `create` make a new file, which takes its name only when it is whole.
    pub fn create(
        &mut self,
        name: &str,
        create: impl FnOnce(&Path) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = self.folder.join(name);
        let draft = self.folder.join(format!("{name}.{}.partial", std::process::id()));
        if let Err(cause) = create(&draft).and_then(|()| fs::rename(&draft, &path)) {
            let _ = fs::remove_file(&draft);
            return Err(Error::new("write", &path, cause));
        }
        self.written.insert(name.into());
        Ok(())
    }

    pub fn write(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        self.create(name, |draft| fs::File::create_new(draft)?.write_all(bytes.as_ref()))
    }

    /// Removes the files of the earlier page that this one has not replaced. After a failure that
    /// page still stands, so its files stay, and on the list.
    pub fn close(mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        let earlier = fs::read_to_string(self.folder.join(&self.manifest)).unwrap_or_default();
        for name in earlier.lines().filter(|name| is_own_name(name)) {
            if outcome.is_err() {
                self.written.insert(name.into());
            } else if !self.written.contains(name) {
                // The user may have removed it already.
                let _ = fs::remove_file(self.folder.join(name));
            }
        }
        let list: String = self.written.iter().flat_map(|name| [name, "\n"]).collect();
        let manifest = self.manifest.clone();
        outcome.and(if list == earlier { Ok(()) } else { self.write(&manifest, list) })
    }
}
