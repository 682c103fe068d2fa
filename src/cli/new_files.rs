//! Writing a set of new files, for the commands that fill a folder.

use super::messages::Outcome;
use lancer::Destination;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Writes new files, and makes their folders. If any fails, all that was made is removed again.
pub fn write_all_or_none(files: &[(PathBuf, &[u8])]) -> Outcome {
    let mut made = Vec::new();
    let written = files.iter().try_for_each(|(path, bytes)| {
        for folder in Vec::from_iter(path.ancestors().skip(1)).into_iter().rev() {
            // This fails if the folder exists. Any other cause is met again below, and reported.
            made.extend(fs::create_dir(folder).map(|()| folder));
        }
        Destination::with_folder(path)?.write(|file| file.write_all(bytes))?;
        made.push(path);
        Ok(())
    });
    if written.is_err() {
        for path in made.into_iter().rev() {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
    }
    written
}

/// Unlike [`Path::exists`], this counts a link that leads nowhere.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub fn holds(file: &Path, bytes: &[u8]) -> bool {
    file.is_file() && fs::read(file).is_ok_and(|found| found == bytes)
}
