//! `lancer explain`

use super::messages::{Outcome, print, print_json};
use super::scene_args::{self, SamplingArguments, SceneArguments};
use super::values;
use lancer::Explanation;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The column and the row, from 0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = values::pixel)]
    pixel: [u32; 2],
    /// Follow the rays of this one of its samples, from 0 [default: the nearest to its centre]
    #[arg(long, value_name = "N")]
    sample: Option<u32>,
    /// Print the samples, and every ray, shadow ray and term
    #[arg(long)]
    full: bool,
    /// Print JSON, which is always in full
    #[arg(long)]
    json: bool,
    /// Also draw the rays in the scene, as SVG
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,
    /// Draw them in their plane, or from the side [default: plane, or side with --boxes]
    #[arg(long, value_enum, ignore_case = true, requires = "output")]
    view: Option<View>,
    /// Draw the boxes of this level of the BVH as well, from 1 at its top
    #[arg(long, value_name = "LEVEL", requires = "output", value_parser = clap::value_parser!(u32).range(1..))]
    boxes: Option<u32>,
    #[command(flatten)]
    scene: SceneArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum View {
    Plane,
    Side,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let destination = arguments.output.as_deref().map(values::svg_destination).transpose()?;
    let scene = scene_args::build(
        arguments.scene.description(&arguments.sampling)?,
        arguments.scene.tracer,
    )?;
    let explanation = Explanation::of(&scene, arguments.pixel, arguments.sample)?;
    if let Some(destination) = destination {
        let mut drawing = explanation.drawing();
        if arguments.view.map_or(arguments.boxes.is_some(), |view| view == View::Side) {
            drawing = drawing.side_view();
        }
        let svg = arguments.boxes.map_or(drawing, |level| drawing.bvh_level(level)).to_svg()?;
        destination.spare(&scene.summary().files)?.write(|file| file.write_all(svg.as_bytes()))?;
    }
    match (arguments.json, arguments.full) {
        (true, _) => print_json(&explanation.to_json()),
        (false, true) => print(format!("{explanation:#}\n")),
        (false, false) => print(format!("{explanation}\n")),
    }
}
