//! The files of an experiment, and what they record so that it can be repeated.

use crate::error::Error;
use crate::output::Destination;
use crate::sampling::pattern::file::OwnPoints;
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
    #[serde(skip)]
    notes: Vec<String>,
}

/// Says how a file's points are used at these numbers of samples, since the results depend on that.
fn notes(name: &str, points: &OwnPoints, counts: &[u32]) -> Vec<String> {
    let sets = counts.iter().map(|&count| points.sets_for(count).len());
    let sets = match [sets.clone().min(), sets.max()].map(Option::unwrap_or_default) {
        [1, 1] => "1 set".to_owned(),
        [least, most] if least == most => format!("{most} sets"),
        [least, most] => format!("{least} to {most} sets"),
    };
    let varied = match points.randomization {
        Randomization::None => "not randomised",
        Randomization::Shift => "shifted at random in each pixel",
        Randomization::Owen => "Owen-scrambled in each pixel",
    };
    let at = |holds: fn(&OwnPoints, u32) -> bool| {
        let counts = Vec::from_iter(
            counts.iter().filter(|&&count| holds(points, count)).map(u32::to_string),
        );
        (!counts.is_empty()).then(|| format!("At {} samples", counts.join(", ")))
    };
    let dimensions = points.dimensions;
    let cut = at(OwnPoints::is_cut_at)
        .map(|at| format!(" {at}, only the first points of a set are taken."));
    let usage = format!(
        "{name} gives {sets} in {dimensions} dimensions, {varied}; further dimensions are padded."
    );
    let lopsided = at(OwnPoints::is_lopsided_at).map(|at| {
        format!("{at} those lie to one side of the pixel, so these errors and the slope say nothing of the pattern.")
    });
    [usage + &cut.unwrap_or_default()].into_iter().chain(lopsided).collect()
}

impl Setup {
    pub fn new(
        command: Option<String>,
        seed: u64,
        (samplers, counts): (&[SamplerKind], &[u32]),
        inputs: &[PathBuf],
    ) -> Self {
        let setup = |kind: &SamplerKind| SamplerSetup {
            name: kind.name().to_owned(),
            randomize: kind.own_points.as_ref().map(|points| points.randomization),
            notes: kind
                .own_points
                .iter()
                .flat_map(|points| notes(kind.name(), points, counts))
                .collect(),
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

    /// The notes on how files of points were used.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.samplers.iter().flat_map(|sampler| sampler.notes.clone())
    }

    /// Writes files into a folder, each from its name and its bytes. If one of them is an input,
    /// none is written.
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

/// A name as a field. A spreadsheet would evaluate one that begins like a formula, unless a `'`
/// precedes it.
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
