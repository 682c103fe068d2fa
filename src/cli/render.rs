//! `lancer render`

use super::messages::{Outcome, Progress, counted, print, tell};
use super::scene_args::{self, SceneArguments};
use lancer::{Destination, Format, Renderer, Rendering, Scene};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// The image to write: .png, .jpg, .ppm or .exr [default: the scene's name with .png, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    scene: SceneArguments,
    /// Write ray counts and timings as JSON; - is standard output
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let started = Instant::now();
    let output = arguments.output.clone().unwrap_or_else(|| default_output(&arguments.scene.scene));
    let (format, destination) = (Format::of(&output)?, Destination::new(&output)?);
    let stats_file = arguments
        .stats
        .as_ref()
        .filter(|path| *path != Path::new("-"))
        .map(Destination::new)
        .transpose()?;

    let mut description = arguments.scene.description()?;
    if !format.has_alpha()
        && description.get("image.transparent").is_some_and(|value| value == true)
    {
        tell(format!(
            "warning: `{}` cannot store transparency, so the background is drawn",
            output.display()
        ));
        description.set("image.transparent", false)?;
    }
    let scene = scene_args::build(&description)?;
    [Some(&destination), stats_file.as_ref()]
        .into_iter()
        .flatten()
        .try_for_each(|written| refuse_input(written.path(), &scene))?;

    let progress = Progress::new("rendering");
    let Rendering { image, stats, .. } =
        Renderer::new(&scene).on_progress(|share| progress.set(share)).render()?;
    drop(progress);
    destination.write(|file| image.write(format, file))?;

    let report = || format!("{:#}\n", lancer::json!(stats));
    match stats_file {
        Some(file) => file.write(|file| file.write_all(report().as_bytes()))?,
        None if arguments.stats.is_some() => print(report())?,
        None => {}
    }
    tell(format!(
        "{}: {} x {}, {} a pixel, {} in {:.2} s ({:.1} million a second), {:.2} s in all",
        output.display(),
        image.width(),
        image.height(),
        counted(scene.summary().samples.into(), "sample"),
        counted(stats.rays.total(), "ray"),
        stats.seconds.render,
        stats.rays.total() as f64 / stats.seconds.render / 1e6,
        started.elapsed().as_secs_f64(),
    ));
    Ok(())
}

fn default_output(scene: &Path) -> PathBuf {
    let mut name = scene.file_stem().unwrap_or("image".as_ref()).to_owned();
    name.push(".png");
    name.into()
}

/// `earth.json` with its texture `earth.png` must not lose the texture to the picture.
pub fn refuse_input(output: &Path, scene: &Scene) -> Outcome {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    match scene
        .summary()
        .files
        .iter()
        .any(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        true => Err(format!(
            "`{}` is one of the scene's own files, and would be lost; choose another name",
            output.display()
        )
        .into()),
        false => Ok(()),
    }
}
