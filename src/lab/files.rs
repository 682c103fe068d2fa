//! The files of an experiment, and what they record so that it can be repeated.

use crate::error::Error;
use crate::output::Destination;
use crate::sampling::{Randomization, SamplerKind};
use serde::Serialize;
use std::io::Write;
use std::path::{Path, PathBuf};

/// What it takes to run an experiment again.
#[derive(Serialize)]
pub(super) struct Setup {
    /// The version of lancer.
    pub release: &'static str,
    pub command: Option<String>,
    /// The first of the seeds.
    pub seed: u64,
    pub samplers: Vec<SamplerSetup>,
    /// The files that were read, which the results must not overwrite.
    #[serde(skip)]
    pub inputs: Vec<PathBuf>,
}

#[derive(Serialize)]
pub(super) struct SamplerSetup {
    pub name: String,
    /// For points from a file, how they were varied.
    randomize: Option<Randomization>,
}

impl Setup {
    pub fn new(
        command: Option<String>,
        seed: u64,
        samplers: &[SamplerKind],
        inputs: &[PathBuf],
    ) -> Self {
        let setup = |kind: &SamplerKind| SamplerSetup {
            name: kind.name().to_owned(),
            randomize: kind.own_points.as_ref().map(|points| points.randomization),
        };
        let points =
            samplers.iter().filter_map(|kind| Some(kind.own_points.as_ref()?.file.clone()));
        Self {
            release: env!("CARGO_PKG_VERSION"),
            command,
            seed,
            samplers: samplers.iter().map(setup).collect(),
            inputs: points.chain(inputs.iter().cloned()).collect(),
        }
    }

    /// Writes files into a folder, each from its name and its bytes. If one of them is an input, none is
    /// written.
    pub fn save(&self, folder: &Path, files: Vec<(String, Vec<u8>)>) -> Result<(), Error> {
        let destination = |(name, _): &(String, _)| {
            Destination::with_folder(folder.join(name))?.spare(&self.inputs)
        };
        let destinations: Vec<_> = files.iter().map(destination).collect::<Result<_, _>>()?;
        destinations
            .iter()
            .zip(&files)
            .try_for_each(|(to, (_, bytes))| to.write(|file| file.write_all(bytes)))
    }
}

/// A table as CSV, from a header and rows of fields.
pub(super) fn csv(header: &str, rows: impl Iterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(format!("{header}\n").into_bytes());
    rows.for_each(|row| writer.write_record(row).expect("memory can be written to"));
    writer.into_inner().expect("memory can be written to")
}

/// A name as a field. A spreadsheet would evaluate one that begins like a formula, unless a `'` precedes it.
pub(super) fn text(name: &str) -> String {
    format!("{}{name}", if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" })
}

/// A number as a field, which is empty if there is none.
pub(super) fn number(number: Option<f64>) -> String {
    number.map(|number| number.to_string()).unwrap_or_default()
}

/// For each name, a word that is safe in a file's name and that no other has, even in another case.
pub(super) fn file_words<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for name in names {
        let parts = name
            .split(|letter: char| !letter.is_ascii_alphanumeric())
            .filter(|part| !part.is_empty());
        let mut word = Vec::from_iter(parts).join("-").to_lowercase();
        word.drain(..word.len().saturating_sub(60));
        if word.is_empty() || words.contains(&word) {
            word = format!("{word}_{}", words.len() + 1);
        }
        words.push(word);
    }
    words
}
