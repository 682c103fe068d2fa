//! What `compare` and `integrate` share.

use super::messages::{Failure, Outcome};
use super::{shell, values};
use lancer::sampling::{Randomization, SamplerKind};

#[derive(clap::Args)]
pub struct Samplers {
    /// The samplers to compare [default: all; `integrate` leaves out adaptive]
    #[arg(long, alias = "sampler", value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = values::SamplerParser)]
    samplers: Vec<values::Sampler>,
    /// How the points of a file vary from pixel to pixel [default: a single set is shifted, and several are used as they are]
    #[arg(long, value_name = "HOW", ignore_case = true, value_parser = values::randomization())]
    randomize: Option<Randomization>,
}

impl Samplers {
    /// The samplers that were asked for, which may be none.
    pub fn load(&self) -> Outcome<Vec<SamplerKind>> {
        if self.randomize.is_some() && self.samplers.iter().all(|sampler| sampler.file().is_none())
        {
            return Err(Failure::Usage(
                "--randomize is for a file of points, which --samplers names as file:PATH",
            ));
        }
        self.samplers.iter().map(|sampler| Ok(sampler.load(self.randomize)?)).collect()
    }
}

/// The command that is running, quoted so that a POSIX shell reads the same words from it.
pub fn command_line() -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,:/=+@%".contains(letter);
    let quoted = |word: std::ffi::OsString| match word.to_string_lossy() {
        word if !word.is_empty() && word.chars().all(is_plain) => format!(" {word}"),
        _ => format!(" {}", String::from_utf8_lossy(&shell::quoted(&word))),
    };
    format!("lancer{}", String::from_iter(std::env::args_os().skip(1).map(quoted)))
}
