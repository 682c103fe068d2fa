//! `lancer merge`

use super::messages::{Outcome, counted, listed, show, tell};
use super::threads;
use lancer::job::{Event, merge_with_events};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The parts of all shards, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    /// The image or the animation to write, as for `render`
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(Arguments { parts, output }: &Arguments) -> Outcome {
    threads::start_with_current(None)?;
    let files = merge_with_events(parts, output, |event| {
        if let Event::Warning(warning) = event {
            show(&warning);
        }
    })?;
    tell(format!("{}: merged from {}", listed(&files), counted(parts.len() as u64, "part")));
    Ok(())
}
