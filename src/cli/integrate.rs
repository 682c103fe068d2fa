//! `lancer integrate`

use super::messages::{Outcome, Progress, print, print_json};
use super::{experiment, threads, values};
use lancer::OutputLock;
use lancer::lab::{Integrand, Integration};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The functions to integrate
    #[arg(value_name = "INTEGRAND", value_delimiter = ',', default_value = "all", ignore_case = true, value_parser = values::integrands())]
    integrands: Vec<Vec<Integrand>>,
    /// Integrate over the pixel, or over the pixel and the lens
    #[arg(long, value_name = "2|4", default_value_t = 2, value_parser = dimensions)]
    dimensions: u32,
    #[command(flatten)]
    samplers: experiment::Samplers,
    /// The numbers of samples [default: the powers of two from 16 to 4096, as far as a file has points]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = values::count::<u32>)]
    samples: Vec<u32>,
    /// How many times each integral is estimated, with other points
    #[arg(long, alias = "seeds", value_name = "N", default_value_t = 256, value_parser = values::count::<u32>)]
    trials: u32,
    /// Selects other patterns of the same kinds
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// A folder for the results as CSV and JSON, and for the plots as SVG; it is made if need be
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

fn dimensions(text: &str) -> Result<u32, &'static str> {
    text.trim().parse().ok().filter(|count| [2, 4].contains(count)).ok_or("write 2 or 4")
}

pub fn run(arguments: &Arguments) -> Outcome {
    threads::start_with_current(arguments.threads)?;
    let samplers = arguments.samplers.load()?;
    let lock = |folder: &PathBuf| {
        OutputLock::acquire([lancer::Destination::with_folder(folder.join("results.json"))?
            .path()
            .to_owned()])
    };
    let _lock = arguments.output.as_ref().map(lock).transpose()?;

    let progress = Progress::new("integrating");
    let mut integration = Integration::new(&arguments.integrands.concat())
        .dimensions(arguments.dimensions)
        .trials(arguments.trials)
        .seed(arguments.seed)
        .command(&experiment::command_line())
        .on_progress(|share| progress.set(share));
    if !samplers.is_empty() {
        integration = integration.samplers(&samplers);
    }
    if !arguments.samples.is_empty() {
        integration = integration.samples(&arguments.samples);
    }
    let report = integration.run()?;
    drop(integration);
    drop(progress);
    arguments.output.iter().try_for_each(|folder| report.save(folder))?;
    if arguments.json { print_json(&report.to_json()) } else { print(format!("{report}\n")) }
}
