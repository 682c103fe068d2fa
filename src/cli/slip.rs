//! `lancer slip`

use super::grade::AssignmentArguments;
use super::messages::{Outcome, print, tell};
use super::threads;
use lancer::{Destination, Format};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    assignment: AssignmentArguments,
    /// The slips to make, of this assignment or earlier ones. Without any, its own are listed
    #[arg(value_name = "SLIP")]
    slips: Vec<String>,
    /// The samples in a pixel, rounded to a square [default: the scene's]
    #[arg(long, value_name = "N", requires = "slips", value_parser = clap::value_parser!(u32).range(1..=1024))]
    samples: Option<u32>,
    /// The image to write [default: the first slip's name, with .png]
    #[arg(short, long, value_name = "FILE", requires = "slips")]
    output: Option<PathBuf>,
}

pub fn run(Arguments { assignment, slips, samples, output }: &Arguments) -> Outcome {
    let assignment = assignment.assignment()?;
    let Some(first) = slips.first() else {
        let entries = assignment.slips().map(|slip| format!("{}\n  {}\n", slip.name, slip.advice));
        return print(String::from_iter(entries));
    };
    if let Some(output) = output {
        Format::of(output)?;
        Destination::new(output)?;
    }
    threads::start_with_current(None)?;
    let picture = assignment.picture(slips, *samples)?;
    let output = output.clone().unwrap_or_else(|| format!("{first}.png").into());
    picture.save(&output)?;
    tell(format!("Wrote {}", output.display()));
    Ok(())
}
