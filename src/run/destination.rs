//! What an output folder already holds, and whether a run may go on there.

use super::Options;
use super::checkpoint::Checkpoint;
use crate::results::FILE_NAME;
use crate::{Case, Error, Results, Status};
use std::path::Path;

pub(crate) enum Prior {
    Nothing,
    /// A checkpoint of this case, and whether its absorbers were calmed.
    Checkpoint {
        calm: bool,
    },
    /// The whole results of this case.
    Finished(Results),
}

/// The results in `folder`, if they are of `case`.
pub(super) fn results_of(case: &Case, folder: &Path) -> Option<Results> {
    let path = Some(folder.join(FILE_NAME)).filter(|path| path.exists())?;
    Results::open(path)
        .ok()
        .filter(|results| results.fingerprint().as_ref() == Some(&case.fingerprint))
}

impl Options {
    /// Refuses a folder whose contents would be lost.
    pub(crate) fn prior(&self, case: &Case) -> Result<Prior, Error> {
        let Some(folder) = &self.output else { return Ok(Prior::Nothing) };
        if folder.exists() && !folder.is_dir() {
            return Err(Error::input(
                format!("{} is not a folder", folder.display()),
                "choose another with -o",
            ));
        }
        let (checkpoint, results) = (Checkpoint::within(folder), folder.join(FILE_NAME));
        if !self.resume {
            let refusal = |what: String| {
                Err(Error::input(
                    what,
                    "go on with --resume, replace it with --force, or choose another folder with -o",
                ))
            };
            return match (self.force, checkpoint.exists(), results.exists()) {
                (false, true, _) => refusal(format!("{} holds a checkpoint", folder.display())),
                (false, _, true) => refusal(format!("{} already exists", results.display())),
                _ => Ok(Prior::Nothing),
            };
        }
        if let Some(results) =
            results_of(case, folder).filter(|results| results.status() != Status::Partial)
        {
            return Ok(Prior::Finished(results));
        }
        let own =
            |header: super::checkpoint::Header| match header.case == case.fingerprint {
                true => Ok(Prior::Checkpoint { calm: header.calm }),
                false => Err(checkpoint
                    .refusal("it is the checkpoint of another case, or this one has changed")),
            };
        let found = checkpoint.exists().then(|| checkpoint.header().and_then(own));
        found.filter(|found| found.is_ok() || !self.force).unwrap_or(Ok(Prior::Nothing))
    }
}
