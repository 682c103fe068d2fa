//! `lancer check`

use super::messages::{Outcome, counted, print};
use super::scene_args::{self, SamplingArguments, SceneArguments};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    scene: SceneArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let description = arguments.scene.description(&arguments.sampling)?;
    let (scene, frames) = (
        scene_args::build(description.clone(), arguments.scene.tracer)?,
        description.frame_count()?,
    );
    if let Some(last) = frames {
        description.frame(last)?.build()?;
    }
    let summary = scene.summary();
    let point = |point: [f64; 3]| format!("({})", point.map(|x| (x as f32).to_string()).join(", "));
    let lines = [
        format!(
            "{} is valid, with {}",
            arguments.scene.scene.display(),
            counted(scene.warnings().len() as u64, "warning")
        ),
        format!("image:     {} x {}", summary.width, summary.height),
        format!("samples:   {} {}, {} filter", summary.samples, summary.sampler, summary.filter),
        format!("objects:   {}", summary.objects),
        format!("triangles: {}", summary.triangles),
        format!("lights:    {}", summary.lights),
        format!(
            "bounds:    {}",
            summary.bounds.map_or("none".to_owned(), |[min, max]| format!(
                "{} to {}",
                point(min),
                point(max)
            ))
        ),
        format!("files:     {}", summary.files.len()),
    ];
    print(
        lines.join("\n")
            + "\n"
            + &frames.map(|count| format!("frames:    {count}\n")).unwrap_or_default(),
    )
}
