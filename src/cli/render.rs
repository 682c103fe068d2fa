//! `lancer render`

use super::messages::{Failure, Outcome, Progress, counted, listed, show, tell};
use super::scene_args::{SamplingArguments, SceneArguments};
use super::stats_file::StatsFile;
use super::{signals, values};
use lancer::job::{Event, Job, Options, Shard};
use lancer::{Crop, Description, Format, Stage};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    job: JobArguments,
    /// Render only the Ith of N shares, into an EXR part for `lancer merge`
    #[arg(long, value_name = "I/N", value_parser = values::shard)]
    shard: Option<Shard>,
    /// Keep a checkpoint beside the output, go on from one that is there, and skip finished frames
    #[arg(long)]
    resume: bool,
    /// Write ray counts and timings as JSON; - is standard output
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
}

/// What is rendered, and where to.
#[derive(clap::Args)]
pub struct JobArguments {
    /// The image to write: .png, .jpg, .ppm or .exr. An animation goes to .gif, .apng, or images with the frame's number for #### [default: the scene's name with .png, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub scene: SceneArguments,
    #[command(flatten)]
    pub sampling: SamplingArguments,
    /// Also write these stages: as layers of an EXR, or else as pictures beside the image
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = values::stages())]
    aov: Vec<Vec<Stage>>,
    /// Render only these pixels of the image
    #[arg(long, value_name = "X,Y,W,H", value_parser = values::crop)]
    crop: Option<Crop>,
    /// Render only the frames from A to B, both included
    #[arg(long, value_name = "A..B", value_parser = values::frames, conflicts_with = "frame")]
    frames: Option<RangeInclusive<u32>>,
}

impl JobArguments {
    pub fn output(&self, usual_ending: &str) -> PathBuf {
        self.output.clone().unwrap_or_else(|| self.scene.output_name(usual_ending))
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.crop, options.stages, options.frames) =
            (self.crop, self.aov.concat(), self.frames.clone());
        options.tracer = self.scene.tracer;
        options
    }
}

/// Turns off `image.transparent` if the output format has no alpha. Returns whether it did so.
pub fn fit_background(description: &mut Description, output: &Path) -> Outcome<bool> {
    let is_lost = Format::of(output).is_ok_and(|format| !format.has_alpha())
        && description.get("image.transparent").is_some_and(|value| value == true);
    if is_lost {
        tell(format!(
            "warning: `{}` cannot store transparency, so the background is drawn",
            output.display()
        ));
        description.set("image.transparent", false)?;
    }
    Ok(is_lost)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let started = Instant::now();
    let ending = arguments
        .shard
        .map_or(".png".to_owned(), |Shard { index, count }| format!(".{index}-of-{count}.exr"));
    let output = arguments.job.output(&ending);
    let stats_file = StatsFile::new(arguments.stats.as_deref(), &output)?;

    let mut description = arguments.job.scene.description(&arguments.job.sampling)?;
    fit_background(&mut description, &output)?;
    let mut options = arguments.job.options();
    (options.shard, options.resume) = (arguments.shard, arguments.resume);
    let job = Job::new(&description, &output, &options)?;
    let summary = job.scene().summary();
    job.scene().warnings().iter().for_each(show);
    let stats_file = stats_file.spare(&summary.files)?;

    let (stop, signal) =
        signals::catch().map_err(|cause| format!("cannot catch signals: {cause}"))?;
    let progress = Progress::new("rendering");
    let outcome = job.run(&stop, |event| match event {
        Event::Progress(share) => progress.set(share),
        Event::Warning(warning) => progress.warn(&warning),
        _ => {}
    });
    drop(progress);
    let outcome = outcome.map_err(|error| match error.is_cancelled() {
        true => Failure::Stopped {
            signal: signal.load(Ordering::Relaxed) as u8,
            message:
                "Stopped. The work so far is kept: to go on, run the same command with --resume."
                    .to_owned(),
        },
        false => error.into(),
    })?;

    let stats = &outcome.stats;
    stats_file.write(&lancer::json!(stats))?;
    let (width, height) =
        options.crop.map_or((summary.width, summary.height), |crop| (crop.width, crop.height));
    tell(format!(
        "{}: {width} x {height}, {}{} a pixel, {} in {:.2} s ({:.1} million a second), {:.2} s in all{}",
        listed(&outcome.files),
        if summary.sampler == "adaptive" { "up to " } else { "" },
        counted(summary.samples.into(), "sample"),
        counted(stats.rays.total(), "ray"),
        stats.seconds.render,
        stats.rays.total() as f64 / stats.seconds.render.max(1e-9) / 1e6,
        started.elapsed().as_secs_f64(),
        if outcome.resumed > 0.0 {
            format!("; {:.0}% was done already", 100.0 * outcome.resumed)
        } else {
            String::new()
        },
    ));
    // The program is about to end, and the system frees a large scene sooner than `drop` does.
    std::mem::forget((job, description));
    Ok(())
}
