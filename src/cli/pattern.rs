//! `lancer pattern`

use super::messages::{Failure, Outcome, print, print_json};
use super::{threads, values};
use lancer::Destination;
use lancer::lab::{PointSet, PointStats};
use lancer::sampling::{Randomization, SamplerKind};
use std::path::PathBuf;

const USUAL_SAMPLES: u32 = 16;
/// Without `--pixels`, the number of pixels is chosen so that they hold about this many points.
const USUAL_POINTS: u32 = 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// A sampler, or a file with your own points as CSV, plain columns or .npy
    #[arg(value_name = "KIND", value_parser = source)]
    source: values::Sampler,
    /// The number of samples in a pixel; with it, a file is used as a render uses it [default: 16]
    #[arg(long, value_name = "N", value_parser = values::count::<u32>)]
    samples: Option<u32>,
    /// Cover K x K pixels [default: enough for about a thousand points]
    #[arg(long, value_name = "K", value_parser = values::count::<u32>)]
    pixels: Option<u32>,
    /// Selects another pattern of the same kind
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Look at these two dimensions; a sampler's 3,4 are those of the lens, and 5,6 those of a light [default: 1,2]
    #[arg(long, value_name = "A,B", value_parser = dimensions)]
    dimensions: Option<[usize; 2]>,
    /// With --samples, how the points of a file vary from pixel to pixel
    #[arg(long, value_name = "HOW", ignore_case = true, requires = "samples", value_parser = values::randomization())]
    randomize: Option<Randomization>,
    /// Write the points as .csv, or draw them and their measures as .svg or .png
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the measures as JSON
    #[arg(long)]
    json: bool,
}

fn dimensions(text: &str) -> Result<[usize; 2], &'static str> {
    let are_valid = |&[a, b]: &[usize; 2]| a != b && a.min(b) > 0;
    values::numbers(text, ",")
        .filter(are_valid)
        .ok_or("write two different numbers from 1, such as 3,4")
}

fn source(text: &str) -> Result<values::Sampler, String> {
    let is_file = text.contains(['.', '/', '\\']) || std::path::Path::new(text).exists();
    SamplerKind::named(text)
        .map(values::Sampler::BuiltIn)
        .or(values::file_of_points(text)
            .or(is_file.then(|| text.into()))
            .map(values::Sampler::File))
        .ok_or_else(|| {
            format!(
                "give a file of points, or one of {}",
                Vec::from_iter(SamplerKind::built_in().iter().map(SamplerKind::name)).join(", ")
            )
        })
}

pub fn run(arguments: &Arguments) -> Outcome {
    threads::start_with_current(None)?;
    let samples = arguments.samples.unwrap_or(USUAL_SAMPLES);
    let (file, output) = (arguments.source.file(), arguments.output.as_ref());
    if let Some((file, output)) = file.zip(output) {
        Destination::new(output)?.spare(std::slice::from_ref(file))?;
    }
    let as_it_is = file.filter(|_| arguments.samples.is_none());
    let points = match as_it_is {
        Some(_) if arguments.seed.is_some() => {
            return Err(Failure::Usage(
                "--seed is for a sampler, or for a file of points with --samples",
            ));
        }
        None if file.is_none() && arguments.randomize.is_some() => {
            return Err(Failure::Usage("--randomize is for a file of points"));
        }
        Some(file) => PointSet::from_csv(file, arguments.pixels)?,
        None => {
            let pixels = arguments.pixels.unwrap_or((USUAL_POINTS / samples).isqrt().max(1));
            let kind = arguments.source.load(arguments.randomize)?;
            PointSet::of_sampler(&kind, samples, pixels, arguments.seed.unwrap_or(0))?
        }
    };
    let points = arguments.dimensions.into_iter().try_fold(points, PointSet::projected)?;
    output.iter().try_for_each(|output| points.save(output))?;

    let stats = points.stats();
    let taken = stats.points / (stats.pixels as usize).pow(2);
    if as_it_is.is_none() && taken != samples as usize {
        super::messages::tell(format!("warning: this sampler rounds {samples} samples to {taken}"));
    }
    if as_it_is.is_some() && arguments.pixels.is_none() && stats.pixels > 1 {
        super::messages::tell(format!(
            "note: the points cover {0} x {0} pixels; if they are meant for one, scale them to 0 to 1",
            stats.pixels
        ));
    }
    if arguments.json { print_json(&lancer::json!(stats)) } else { print(in_words(&stats)) }
}

/// The lines on the measures that are single numbers, or can be summed up in one.
fn summary(stats: &PointStats) -> String {
    let peak = |curve: &[[f64; 2]]| curve.iter().copied().max_by(|a, b| a[1].total_cmp(&b[1]));
    let mut lines = vec![format!(
        "Nyquist:        {:.2} of a regular grid's (effective)",
        stats.effective_nyquist
    )];
    if let Some([frequency, most]) = peak(&stats.anisotropy) {
        let mean = stats.anisotropy.iter().map(|ring| ring[1]).sum::<f64>()
            / stats.anisotropy.len() as f64;
        let isotropic = 10.0 * (1.0 / stats.windows as f64).log10();
        lines.push(format!(
            "anisotropy:     {mean:.1} dB, and {most:.1} at frequency {frequency:.2}; isotropic is about {isotropic:.1}"
        ));
    }
    if let Some([distance, most]) = peak(&stats.pair_correlation) {
        lines.push(format!(
            "pairs:          correlation at most {most:.2}, at {distance:.2} mean spacings"
        ));
    }
    let full = stats.elementary_intervals.iter().filter(|grid| grid.filled == 1.0);
    let full = Vec::from_iter(full.map(|grid| format!("{}x{}", grid.columns, grid.rows)));
    lines.extend(stats.t.map(|t| {
        let grids = match full.len() {
            _ if t == 0 => "every grid".to_owned(),
            0 => "no grid".to_owned(),
            _ => full.join(", "),
        };
        format!("intervals:      t = {t}; one point in each cell of {grids}")
    }));
    lines.iter().map(|line| format!("{line}\n")).collect()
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
    let [a, b] = stats.projection;
    let sets =
        if stats.sets > 1 { format!(", in each of {} sets", stats.sets) } else { String::new() };
    let of_all = stats.dimensions.map(|all| format!(" of {all}")).unwrap_or_default();
    let (name, summary) = (&stats.name, summary(stats));
    format!(
        "points:         {} in {1} x {1} pixels{sets}\nsource:         {name}, dimensions {a} and {b}{of_all}\n\
         least distance: {2}\nmean distance:  {3}\ndiscrepancy:    {4:.5} (L2 star, of one pixel's points)\n\
         {summary}power spectrum, by cycles per mean spacing:\n{5}",
        stats.points,
        stats.pixels,
        distance(stats.least_distance),
        distance(stats.mean_distance),
        stats.discrepancy,
        (1..=10).filter_map(band).collect::<String>()
    )
}
