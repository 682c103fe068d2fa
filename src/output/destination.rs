//! Atomic writes: a file is written completely or not at all.

use super::temporary;
use crate::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

/// An output file that has been checked to be writable. Make one before a long render, so that a
/// bad path is reported at once and not after the work is done.
#[derive(Clone, Debug)]
#[doc(alias = "atomic write")]
pub struct Destination {
    /// The path as the user gave it.
    name: PathBuf,
    /// The path with symbolic links resolved, so that writing replaces the file and not the link.
    target: PathBuf,
    is_durable: bool,
}

impl Destination {
    /// Checks that the file can be written, without changing it.
    ///
    /// # Errors
    ///
    /// If the file's folder is missing or not writable, or the file is a folder or is read-only.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().to_owned();
        let destination = Self { target: target_of(&name), name, is_durable: false };
        destination.check().map_err(|cause| failure(&destination.name, &cause))?;
        Ok(destination)
    }

    /// Like [`new`](Self::new), but first makes the file's folder if that is missing.
    ///
    /// # Errors
    ///
    /// If the folder cannot be made, or for any reason that `new` fails.
    pub fn with_folder(path: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = path.as_ref().parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder).map_err(|cause| {
            Error::saying(format!("cannot make the folder `{}`: {cause}", folder.display()))
        })?;
        Self::new(path)
    }

    /// Checks that writing will not overwrite any of `inputs`. For example, rendering `earth.json`
    /// to `earth.png` must not destroy a texture of that name.
    ///
    /// # Errors
    ///
    /// If the destination is one of the inputs.
    pub fn spare(self, inputs: &[PathBuf]) -> Result<Self, Error> {
        match inputs
            .iter()
            .any(|input| input.canonicalize().is_ok_and(|input| input == self.target))
        {
            true => Err(Error::saying(format!(
                "`{}` is one of the files that are read, and would be lost; choose another name",
                self.name.display()
            ))),
            false => Ok(self),
        }
    }

    /// Sets whether `write` waits until the data have reached the disk. That is needed before
    /// deleting the files that the output was made from.
    pub(crate) fn durable(self, is_durable: bool) -> Self {
        Self { is_durable, ..self }
    }

    /// The file's name, as it was given.
    pub fn path(&self) -> &Path {
        &self.name
    }

    /// Calls `fill` to write a temporary file in the same folder, which replaces the destination
    /// only if all goes well. Temporary files that killed processes have left there are removed.
    ///
    /// # Errors
    ///
    /// If `fill` or the disk fails. The old file is then as it was.
    pub fn write(
        &self,
        fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let fill_and_flush = |file: &File| {
            let mut writer = BufWriter::new(file);
            fill(&mut writer)?;
            io::Write::flush(&mut writer)
        };
        temporary::remove_abandoned_once(self.folder());
        let written = match fs::metadata(&self.target) {
            // A device or a pipe is written to, and must not be replaced.
            Ok(old) if !old.is_file() => File::options()
                .write(true)
                .open(&self.target)
                .and_then(|file| fill_and_flush(&file)),
            old => temporary::create(self.folder(), "").and_then(|temporary_file| {
                fill_and_flush(temporary_file.as_file())?;
                if self.is_durable {
                    temporary_file.as_file().sync_all()?;
                }
                if let Ok(old) = old {
                    // Some file systems have no permissions to copy.
                    let _ = temporary_file.as_file().set_permissions(old.permissions());
                }
                temporary_file.persist(&self.target).map(drop).map_err(|refusal| refusal.error)
            }),
        };
        written.map_err(|cause| failure(&self.name, &cause))
    }

    fn check(&self) -> io::Result<()> {
        match fs::metadata(&self.target) {
            Ok(old) if old.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(old) if !old.is_file() => Ok(()),
            Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
            Err(_) if !self.folder().is_dir() => {
                Err(io::Error::other(format!("there is no folder `{}`", self.folder().display())))
            }
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause),
            _ => temporary::create(self.folder(), "").map(drop),
        }
    }

    fn folder(&self) -> &Path {
        folder_of(&self.target)
    }
}

/// The path with symbolic links resolved, if it exists.
pub(super) fn target_of(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn failure(file: &Path, cause: &io::Error) -> Error {
    Error::saying(format!("cannot write `{}`: {cause}", file.display()))
}
