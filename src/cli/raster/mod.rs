//! `lancer raster`

mod arguments;

pub use arguments::Arguments;

use super::draw::Lines;
use super::messages::{Outcome, counted, print, tell};
use super::render::fit_background;
use super::scene_args;
use super::stats_file::StatsFile;
use arguments::Task;
use lancer::rasterizer::{Rasterized, Rasterizer, Stats};
use lancer::{Destination, Format, Scene, Summary, json};
use std::time::Instant;

pub fn run(arguments: &Arguments) -> Outcome {
    let (started, task) = (Instant::now(), arguments.task()?);
    let output =
        arguments.output.clone().unwrap_or_else(|| arguments.scene.output_name(&task.ending()));
    if !matches!(task, Task::Figure(..)) {
        Format::of(&output).map_err(|_| {
            format!(
                "`{}` should end in .png, .jpg, .ppm or .exr; `raster` draws one frame, and only \
                 --show order makes an animation",
                output.display()
            )
        })?;
    }
    let stats_file = StatsFile::new(arguments.stats.as_deref(), &output)?;
    let destination = Destination::new(&output)?;

    let mut description = arguments.scene.description(&arguments.sampling())?;
    let is_animated = description.get("animation").is_some_and(|keys| !keys.is_null());
    if matches!(task, Task::Picture(_) | Task::Wireframe { .. }) {
        fit_background(&mut description, &output)?;
    }
    let scene = scene_args::build(description, arguments.scene.tracer)?;
    let Summary { files, width, height, .. } = scene.summary();
    let (destination, stats_file) = (destination.spare(files)?, stats_file.spare(files)?);
    let rasterizer = Rasterizer::new(&scene, &arguments.options())?;
    let is_shaded = !matches!(task, Task::Wireframe { .. });
    let mut left_out = if is_shaded { rasterizer.left_out().to_vec() } else { Vec::new() };
    left_out.extend(is_animated.then(|| "all frames but the first".to_owned()));
    if !left_out.is_empty() {
        tell(format!("note: this leaves out {}", left_out.join("; ")));
    }

    let rows = draw(&task, arguments, &scene, &rasterizer, &destination, &stats_file)?;
    stats_file.write(&json!({"algorithms": rows, "left_out": left_out}))?;
    let visibility: f64 = rows.iter().map(|row| row.seconds.visibility).sum();
    tell(format!(
        "{}: {width} x {height}, {}, visibility in {visibility:.3} s, {:.2} s in all",
        output.display(),
        counted(rows[0].triangles, "triangle"),
        started.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// Does the task and writes its file. Returns the statistics of each algorithm that has run.
fn draw(
    task: &Task,
    arguments: &Arguments,
    scene: &Scene,
    rasterizer: &Rasterizer,
    destination: &Destination,
    stats_file: &StatsFile,
) -> Outcome<Vec<Stats>> {
    let saved =
        |Rasterized { image, stats, .. }| image.save(destination.path()).map(|()| vec![stats]);
    Ok(match task {
        Task::Picture(algorithm) => saved(rasterizer.render(*algorithm)?)?,
        Task::Wireframe { hidden_by } => {
            let lines = arguments.switches.lines.unwrap_or(Lines::Bresenham);
            saved(rasterizer.wireframe(lines.into(), *hidden_by)?)?
        }
        Task::Figure(work, algorithm) => {
            let figure = work.figure(arguments.switches.row.unwrap_or(scene.summary().height / 2));
            vec![rasterizer.show(figure, *algorithm, destination)?]
        }
        Task::Sheet(algorithms) => {
            let sheet = rasterizer.sheet(algorithms)?;
            sheet.image.save(destination.path())?;
            for row in &sheet.rows {
                row.stopped.iter().for_each(|limit| {
                    tell(format!("warning: `{}` stopped at {limit}", row.algorithm))
                });
            }
            // With `--stats -`, standard output is for the JSON alone.
            match stats_file {
                StatsFile::StandardOutput => tell(&sheet),
                _ => print(format!("{sheet}\n"))?,
            }
            sheet.rows
        }
    })
}
