//! `lancer pattern`

use super::messages::{Failure, Outcome, print, print_json};
use super::threads;
use lancer::Destination;
use lancer::lab::{PointSet, PointStats};
use lancer::sampling::SamplerKind;
use std::path::PathBuf;

const USUAL_SAMPLES: u32 = 16;
/// Without `--pixels`, the number of pixels is chosen so that they hold about this many points.
const USUAL_POINTS: u32 = 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// A sampler, or a CSV file with your own points as x,y in pixels
    #[arg(value_name = "KIND", value_parser = source)]
    source: Source,
    /// The number of samples in a pixel [default: 16]
    #[arg(long, value_name = "N", value_parser = super::values::count::<u32>)]
    samples: Option<u32>,
    /// Cover K x K pixels [default: enough for about a thousand points]
    #[arg(long, value_name = "K", value_parser = super::values::count::<u32>)]
    pixels: Option<u32>,
    /// Selects another pattern of the same kind
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write the points as .csv, or draw them and their spectrum as .svg or .png
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the measures as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone)]
enum Source {
    Sampler(SamplerKind),
    File(PathBuf),
}

fn source(text: &str) -> Result<Source, String> {
    let is_file = text.contains(['.', '/', '\\']) || std::path::Path::new(text).exists();
    SamplerKind::named(text)
        .map(Source::Sampler)
        .or(is_file.then(|| Source::File(text.into())))
        .ok_or_else(|| {
            format!(
                "give a CSV file, or one of {}",
                Vec::from_iter(SamplerKind::built_in().iter().map(SamplerKind::name)).join(", ")
            )
        })
}

pub fn run(arguments: &Arguments) -> Outcome {
    threads::start_with_current(None)?;
    let samples = arguments.samples.unwrap_or(USUAL_SAMPLES);
    let points = match &arguments.source {
        Source::Sampler(kind) => {
            let pixels = arguments.pixels.unwrap_or((USUAL_POINTS / samples).isqrt().max(1));
            PointSet::of_sampler(kind, samples, pixels, arguments.seed.unwrap_or(0))?
        }
        Source::File(_) if arguments.samples.is_some() || arguments.seed.is_some() => {
            return Err(Failure::Usage(
                "--samples and --seed are for a sampler, and not for a file of points",
            ));
        }
        Source::File(file) => {
            arguments.output.iter().try_for_each(|output| {
                Destination::new(output)?.spare(std::slice::from_ref(file)).map(drop)
            })?;
            PointSet::from_csv(file, arguments.pixels)?
        }
    };
    arguments.output.iter().try_for_each(|output| points.save(output))?;

    let stats = points.stats();
    let taken = stats.points / (stats.pixels as usize).pow(2);
    if matches!(arguments.source, Source::Sampler(_)) && taken != samples as usize {
        super::messages::tell(format!("warning: this sampler rounds {samples} samples to {taken}"));
    }
    if arguments.json { print_json(&lancer::json!(stats)) } else { print(in_words(&stats)) }
}

fn in_words(stats: &PointStats) -> String {
    let distance = |distance: f64| match distance.is_finite() {
        true => format!(
            "{distance:.5} pixels, {:.3} of the hexagonal spacing",
            distance / stats.hexagonal_distance
        ),
        false => "none".to_owned(),
    };
    let band = |band: u8| {
        let powers = Vec::from_iter(
            stats
                .radial_power
                .iter()
                .filter(|[frequency, _]| (frequency * 4.0).ceil() == f64::from(band))
                .map(|[_, power]| power),
        );
        let (power, end) =
            (powers.iter().copied().sum::<f64>() / powers.len() as f64, f64::from(band) / 4.0);
        (!powers.is_empty()).then(|| {
            format!(
                "  up to {end:.2}: {power:6.3} {}\n",
                "#".repeat((16.0 * power).min(56.0).round() as usize)
            )
        })
    };
    format!(
        "points:         {} in {1} x {1} pixels\nleast distance: {2}\nmean distance:  {3}\ndiscrepancy:    {4:.5} (L2 star, of one pixel's points)\n\
         power spectrum, by cycles per mean spacing:\n{5}",
        stats.points,
        stats.pixels,
        distance(stats.least_distance),
        distance(stats.mean_distance),
        stats.discrepancy,
        (1..=10).filter_map(band).collect::<String>()
    )
}
