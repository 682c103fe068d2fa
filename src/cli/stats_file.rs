//! Where `--stats` writes to.

use super::messages::{Failure, Outcome, print_json};
use lancer::{Destination, Format, Value};
use std::io::Write;
use std::path::{Path, PathBuf};

pub enum StatsFile {
    Nowhere,
    StandardOutput,
    File(Destination),
}

impl StatsFile {
    /// Checks the option's value before any work is done. `output` is the command's main file.
    pub fn new(path: Option<&Path>, output: &Path) -> Outcome<Self> {
        match path {
            None => Ok(Self::Nowhere),
            Some(path) if Format::of(path).is_ok() || path.file_name() == output.file_name() => {
                Err(Failure::Usage(
                    "--stats writes JSON, and under an image's name could replace one",
                ))
            }
            Some(path) if path == Path::new("-") => Ok(Self::StandardOutput),
            Some(path) => Ok(Self::File(Destination::new(path)?)),
        }
    }

    /// Checks that it is none of the files that are read.
    pub fn spare(self, inputs: &[PathBuf]) -> Outcome<Self> {
        Ok(if let Self::File(file) = self { Self::File(file.spare(inputs)?) } else { self })
    }

    pub fn write(&self, stats: &Value) -> Outcome {
        match self {
            Self::Nowhere => Ok(()),
            Self::StandardOutput => print_json(stats),
            Self::File(file) => Ok(file.write(|file| writeln!(file, "{stats:#}"))?),
        }
    }
}
