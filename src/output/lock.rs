//! Keeping two runs from writing the same files.
//!
//! An output cannot be locked itself: it may not exist yet, it is replaced when it is written, and
//! an animation has more frames than a process may keep open. So a run lists the names of its
//! outputs in a *lock file*, a [temporary file](super::temporary) in their folder, and then reads
//! the lock files of the other runs. Each run writes before it reads, so of two runs that want the
//! same file, at least one sees the other.

use super::{destination, temporary};
use crate::error::{Diagnostic, Error};
use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::NamedTempFile;

const SUFFIX: &str = ".lock";
/// Two runs that start together may see each other. Both then step back for a random time of up to
/// `LONGEST_BACKOFF_MS` milliseconds and try again, so that one of them wins.
const ATTEMPTS: u32 = 5;
const LONGEST_BACKOFF_MS: u64 = 40;

/// The outputs in one folder. The key is the entry in the lock file: the file's name and a zero
/// byte. The value is the path as the user gave it.
type Outputs = BTreeMap<Vec<u8>, PathBuf>;

/// The sole right to write some files, until it is dropped or the process ends. On a file system
/// without locks it is always granted. A [job](crate::job) takes this lock by itself.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let file = || folder.path().join("picture.png");
/// use lancer::OutputLock;
///
/// let first = OutputLock::acquire([file()])?;
/// assert!(OutputLock::acquire([file()]).is_err());
/// drop(first);
/// assert!(OutputLock::acquire([file()]).is_ok());
/// # Ok::<(), lancer::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "the files are locked only until this is dropped"]
pub struct OutputLock {
    _lock_files: Vec<NamedTempFile>,
}

impl OutputLock {
    /// Locks the files, which need not exist yet.
    ///
    /// # Errors
    ///
    /// If any of them is locked already, or its folder is missing or not writable.
    pub fn acquire(files: impl IntoIterator<Item = PathBuf>) -> Result<Self, Error> {
        let mut by_folder = BTreeMap::<PathBuf, Outputs>::new();
        for file in files {
            let target = destination::target_of(&file);
            // A device or a pipe is never replaced, and any number of runs may write to it.
            if target.metadata().is_ok_and(|found| !found.is_file()) {
                continue;
            }
            let entry = [target.file_name().unwrap_or_default().as_encoded_bytes(), b"\0"].concat();
            // With their paths resolved, all runs lock their folders in the same order.
            let folder = destination::target_of(destination::folder_of(&target));
            by_folder.entry(folder).or_default().insert(entry, file);
        }
        let lock_files = by_folder.iter().map(|(folder, outputs)| lock_in(folder, outputs));
        Ok(Self { _lock_files: lock_files.collect::<Result<_, _>>()? })
    }
}

fn lock_in(folder: &Path, outputs: &Outputs) -> Result<NamedTempFile, Error> {
    let mut attempt = 1;
    loop {
        let lock_file = write_lock_file(folder, outputs).map_err(|cause| {
            let first = outputs.values().next().expect("a folder is listed only with an output");
            destination::failure(first, &cause)
        })?;
        let Some(taken) = taken_output(folder, outputs, lock_file.path()) else {
            return Ok(lock_file);
        };
        if attempt == ATTEMPTS {
            let message = format!("another lancer is working on `{}`", taken.display());
            return Err(Diagnostic::error(message)
                .hint("wait until it ends, stop it, or choose another output")
                .into());
        }
        drop(lock_file);
        let backoff = RandomState::new().hash_one(attempt) % LONGEST_BACKOFF_MS;
        std::thread::sleep(Duration::from_millis(backoff));
        attempt += 1;
    }
}

fn write_lock_file(folder: &Path, outputs: &Outputs) -> std::io::Result<NamedTempFile> {
    let lock_file = temporary::create(folder, SUFFIX)?;
    let entries = Vec::from_iter(outputs.keys().flatten().copied());
    // NFS shows new data to other machines when a handle is closed, so a second handle writes them.
    lock_file.as_file().try_clone()?.write_all(&entries)?;
    Ok(lock_file)
}

/// One of the outputs that the lock file of another live run lists, if there is any.
fn taken_output<'a>(folder: &Path, outputs: &'a Outputs, own: &Path) -> Option<&'a PathBuf> {
    let is_other_lock_file = |file: &PathBuf| {
        file.to_string_lossy().ends_with(SUFFIX) && file.file_name() != own.file_name()
    };
    temporary::remove_abandoned(folder).into_iter().filter(is_other_lock_file).find_map(|file| {
        let entries = std::fs::read(file).ok()?;
        entries.split_inclusive(|&byte| byte == 0).find_map(|entry| outputs.get(entry))
    })
}
