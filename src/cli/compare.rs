//! `lancer compare`

use super::messages::{Outcome, Progress, print, tell};
use super::scene_args::{self, SamplingArguments, SceneArguments};
use super::{experiment, values};
use lancer::lab::{Comparison, Report};
use lancer::sampling::FilterKind;
use lancer::{Crop, Destination, OutputLock};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for index.html, the results as CSV and JSON, the references and the plots; it is made if need be
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    #[command(flatten)]
    samplers: experiment::Samplers,
    /// The filters to compare [default: all but the discrete ones]
    #[arg(long, alias = "filter", value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = values::filter())]
    filters: Vec<FilterKind>,
    /// The numbers of samples in a pixel
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1,4,16,64", value_parser = values::count::<u32>)]
    samples: Vec<u32>,
    /// How many times each is rendered, with another seed
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = values::count::<u32>)]
    seeds: u32,
    /// The pixels to measure [default: the hardest part, as large as can be measured quickly]
    #[arg(long, value_name = "X,Y,W,H", value_parser = values::crop)]
    crop: Option<Crop>,
    #[command(flatten)]
    scene: SceneArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (scene, folder) = (
        scene_args::build(
            arguments.scene.description(&SamplingArguments::default())?,
            arguments.scene.tracer,
        )?,
        &arguments.output,
    );
    let samplers = arguments.samplers.load()?;
    for name in Report::FILES {
        Destination::with_folder(folder.join(name))?.spare(&scene.summary().files)?;
    }
    let _lock = OutputLock::acquire(Report::FILES.iter().map(|name| folder.join(name)))?;

    let progress = Progress::new("comparing");
    let mut comparison = Comparison::new(&scene)
        .samples(&arguments.samples)
        .seeds(arguments.seeds)
        .command(&experiment::command_line())
        .on_progress(|share| progress.set(share));
    if !samplers.is_empty() {
        comparison = comparison.samplers(&samplers);
    }
    if !arguments.filters.is_empty() {
        comparison = comparison.filters(&arguments.filters);
    }
    let report = arguments.crop.into_iter().fold(comparison, Comparison::crop).run()?;
    drop(progress);
    report.save(folder)?;
    print(format!("{report}\n"))?;
    tell(format!("The whole report is {}", folder.join("index.html").display()));
    Ok(())
}
