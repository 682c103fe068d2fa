//! Hidden temporary files, and the removal of those that a killed process has left behind.
//!
//! A process locks each temporary file for as long as it needs it. The system releases a lock
//! however the process ends, so a file without a lock has been abandoned.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;
use tempfile::NamedTempFile;

const PREFIX: &str = ".lancer-";
/// The number of random letters and digits in a name.
const RANDOM_LENGTH: usize = 6;
/// Where locks tell nothing, a file counts as abandoned once it has not changed for this long.
const LONGEST_IDLE_TIME: Duration = Duration::from_secs(24 * 60 * 60);

/// How the names of this machine's files begin. Some network file systems show a lock only on the
/// machine that took it, so a name includes a hash of the host's name.
static LOCAL_PREFIX: LazyLock<String> = LazyLock::new(|| {
    let host = fs::read("/proc/sys/kernel/hostname").unwrap_or_default();
    format!("{PREFIX}{:08x}-", crc32fast::hash(&host))
});

/// Creates a locked file whose name ends in `suffix`, and which is deleted when it is dropped. It
/// is made as an ordinary new file, so that it gets the user's default permissions.
pub(super) fn create(folder: &Path, suffix: &str) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(&*LOCAL_PREFIX).rand_bytes(RANDOM_LENGTH).suffix(suffix);
    builder.make_in(folder, |path| {
        let file = File::create_new(path)?;
        // Until the file is locked, another process may take it for abandoned and remove it. The
        // error `AlreadyExists` makes the builder try another name.
        let is_lost = matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !path.exists();
        if is_lost { Err(io::ErrorKind::AlreadyExists.into()) } else { Ok(file) }
    })
}

/// Removes a folder's abandoned temporary files, and returns those that are locked.
pub(super) fn remove_abandoned(folder: &Path) -> Vec<PathBuf> {
    let mut locked = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let Ok(name) = entry.file_name().into_string() else { continue };
        if !is_temporary(&name) || !entry.file_type().is_ok_and(|kind| kind.is_file()) {
            continue;
        }
        let Ok(file) = File::open(entry.path()) else { continue };
        // The lock is a shared one, so that two processes that test a file do not mistake each
        // other for its owner.
        let is_abandoned = match file.try_lock_shared() {
            Err(TryLockError::WouldBlock) => {
                locked.push(entry.path());
                false
            }
            Ok(()) if name.starts_with(&*LOCAL_PREFIX) => true,
            _ => idle_time(&file).is_some_and(|time| time > LONGEST_IDLE_TIME),
        };
        if is_abandoned {
            // In a shared folder the file may be another user's, and then has to stay.
            let _ = fs::remove_file(entry.path());
        }
    }
    locked
}

/// Does that only the first time that it is called for a folder. To list the folder for each frame
/// of an animation would take a time quadratic in the number of frames.
pub(super) fn remove_abandoned_once(folder: &Path) {
    static VISITED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if VISITED.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.to_owned()) {
        remove_abandoned(folder);
    }
}

/// Whether a name is one that [`create`] makes on any machine. A user's `.lancer-config` is not.
fn is_temporary(name: &str) -> bool {
    let parts = name.strip_prefix(PREFIX).and_then(|rest| rest.split_once('-'));
    parts.is_some_and(|(host, rest)| {
        let random = rest.split('.').next().unwrap_or_default();
        host.len() == 8 && u32::from_str_radix(host, 16).is_ok() && random.len() == RANDOM_LENGTH
    })
}

fn idle_time(file: &File) -> Option<Duration> {
    file.metadata().ok()?.modified().ok()?.elapsed().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::SystemTime;

    #[test]
    fn only_abandoned_files_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let long_ago = SystemTime::now() - 2 * LONGEST_IDLE_TIME;
        let in_use = create(folder.path(), "").unwrap();
        in_use.as_file().set_modified(long_ago).unwrap();
        let cases = [
            (format!("{}abc123", *LOCAL_PREFIX), SystemTime::now(), false),
            (".lancer-0123abcd-remote".to_owned(), SystemTime::now(), true),
            (".lancer-0123abcd-stale1.lock".to_owned(), long_ago, false),
            (".lancer-config".to_owned(), long_ago, true),
            (".lancer-settings-backup".to_owned(), long_ago, true),
        ];
        for (name, changed, _) in &cases {
            File::create(folder.path().join(name)).unwrap().set_modified(*changed).unwrap();
        }
        assert_eq!(remove_abandoned(folder.path()), [in_use.path()]);
        assert!(in_use.path().exists());
        for (name, _, stays) in cases {
            assert_eq!(folder.path().join(&name).exists(), stays, "{name}");
        }
    }
}
