//! `lancer compare`

use super::messages::{Outcome, Progress, print, tell};
use super::scene_args::{self, SamplingArguments, SceneArguments};
use super::values;
use lancer::lab::{Comparison, Report};
use lancer::sampling::{FilterKind, Randomization};
use lancer::{Crop, Destination, OutputLock};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for index.html, results.csv and results.json; it is made if need be
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    /// The samplers to compare [default: all]
    #[arg(long, alias = "sampler", value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = values::SamplerParser)]
    samplers: Vec<values::Sampler>,
    /// How the points of a file vary from pixel to pixel [default: a single set is shifted, and several are used as they are]
    #[arg(long, value_name = "HOW", ignore_case = true, value_parser = values::randomization())]
    randomize: Option<Randomization>,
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
    for name in Report::FILES {
        Destination::with_folder(folder.join(name))?.spare(&scene.summary().files)?;
    }
    let _lock = OutputLock::acquire(Report::FILES.iter().map(|name| folder.join(name)))?;

    let progress = Progress::new("comparing");
    let mut comparison = Comparison::new(&scene)
        .samples(&arguments.samples)
        .seeds(arguments.seeds)
        .on_progress(|share| progress.set(share));
    if !arguments.samplers.is_empty() {
        let kinds = arguments.samplers.iter().map(|sampler| sampler.load(arguments.randomize));
        comparison = comparison.samplers(&kinds.collect::<Result<Vec<_>, _>>()?);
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
