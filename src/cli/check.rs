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
    let mut lines = vec![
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
    lines.extend(frames.map(|count| format!("frames:    {count}")));
    // The names come from a file, so they are quoted, with any control characters escaped.
    let choices = [("cameras: ", description.cameras()), ("variants:", description.variants())];
    for (label, names) in choices.into_iter().filter(|(_, names)| !names.is_empty()) {
        let quoted = Vec::from_iter(names.iter().map(|name| format!("{name:?}")));
        lines.push(format!("{label}  {}", quoted.join(", ")));
    }
    print(lines.join("\n") + "\n")
}
