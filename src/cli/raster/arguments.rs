//! The options of `lancer raster`, and the task that they ask for.

use crate::cli::draw::Lines;
use crate::cli::messages::{Failure, Outcome};
use crate::cli::scene_args::{SamplingArguments, SceneArguments};
use crate::cli::values;
use clap::ValueEnum;
use lancer::rasterizer::{Algorithm, Figure, Options, Shading};
use lancer::sampling::{FilterKind, SamplerKind};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("tracer", |arg| arg.hide(true)), mut_arg("seed", |arg| arg.hide(true)))]
pub struct Arguments {
    /// How to find what is visible; `all` makes a labelled sheet and prints a table [default: zbuffer, or what --show needs]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    algorithm: Option<Choice>,
    /// The image to write: .png, .jpg, .ppm or .exr [default: the scene's name and the algorithm's, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Where the lighting is computed [default: as the scene says for each object]
    #[arg(long, value_name = "KIND", ignore_case = true, conflicts_with = "wireframe")]
    shading: Option<Lighting>,
    /// Cull back faces
    #[arg(long)]
    cull: bool,
    /// Give every circle of a round shape this many segments [default: enough to look round]
    #[arg(long, value_name = "N")]
    segments: Option<u32>,
    /// Take a regular grid of about N samples in each pixel, under the scene's filter [default: 1, unless the scene's sampler is `regular`]
    #[arg(long, value_name = "N", value_parser = values::count::<u64>, conflicts_with_all = ["wireframe", "show"])]
    samples: Option<u64>,
    /// The filter that weighs those samples into pixels
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = values::filter(), requires = "samples")]
    filter: Option<FilterKind>,
    /// Stop an algorithm after this many steps
    #[arg(long, value_name = "STEPS", value_parser = steps, default_value_t = Options::default().budget)]
    budget: u64,
    /// Write counts and timings as JSON; - is standard output
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    #[command(flatten)]
    pub switches: Switches,
    #[command(flatten, next_help_heading = "The scene")]
    pub scene: SceneArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For teaching")]
pub struct Switches {
    /// Interpolate linearly on the screen, without correcting for perspective
    #[arg(long, conflicts_with = "wireframe")]
    affine: bool,
    /// Paint in the order of depth, without Newell's tests; with `all`, as one more picture
    #[arg(long)]
    sort_only: bool,
    /// Cull back faces and do nothing else; with `all`, as one more picture
    #[arg(long)]
    cull_only: bool,
    /// Store depths as whole numbers of this many bits, for `zbuffer` and `scanline`
    #[arg(long, value_name = "N")]
    depth_bits: Option<u32>,
    /// Draw edges in place of surfaces: all of them, or only those that are visible
    #[arg(long, value_name = "EDGES", ignore_case = true)]
    wireframe: Option<Edges>,
    /// How a wireframe's lines are drawn [default: bresenham]
    #[arg(long, value_name = "KIND", ignore_case = true, requires = "wireframe")]
    pub lines: Option<Lines>,
    /// Write a figure of the algorithm's work in place of the picture
    #[arg(long, value_name = "FIGURE", ignore_case = true, conflicts_with = "wireframe")]
    show: Option<Work>,
    /// The row for `--show spans`, from 0 at the top [default: the middle one]
    #[arg(long, value_name = "Y", requires = "show")]
    pub row: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    Zbuffer,
    Scanline,
    Watkins,
    Painter,
    Bsp,
    Warnock,
    Raycast,
    All,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lighting {
    Flat,
    Gouraud,
    Phong,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Edges {
    All,
    Visible,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Work {
    /// The picture as it comes about, as .gif or .apng
    Order,
    /// Warnock's squares
    Squares,
    /// Where `bsp` or `painter` splits polygons
    Cuts,
    /// One row of `watkins` or `scanline`, as .svg
    Spans,
    /// The depth buffer
    Depth,
}

/// Reads a count that may be written as 5000000 or as 5e6.
fn steps(text: &str) -> Result<u64, &'static str> {
    let count = text.trim().parse().ok().filter(|count: &f64| *count >= 1.0);
    count.map(|count| count as u64).ok_or("write a number from 1, such as 5e9")
}

/// What the options ask for.
pub enum Task {
    Picture(Algorithm),
    Sheet(Vec<Algorithm>),
    Wireframe { hidden_by: Option<Algorithm> },
    Figure(Work, Algorithm),
}

impl Work {
    pub fn figure(self, row: u32) -> Figure {
        match self {
            Self::Order => Figure::Order,
            Self::Squares => Figure::Squares,
            Self::Cuts => Figure::Cuts,
            Self::Spans => Figure::Spans { row },
            Self::Depth => Figure::Depth,
        }
    }

    fn ending(self) -> &'static str {
        match self {
            Self::Order => "order.gif",
            Self::Squares => "squares.png",
            Self::Cuts => "cuts.png",
            Self::Spans => "spans.svg",
            Self::Depth => "depth.png",
        }
    }
}

impl Task {
    /// The end of the output's name, if the user gives none.
    pub fn ending(&self) -> String {
        match self {
            Self::Picture(algorithm) => format!(".{}.png", algorithm.name()),
            Self::Sheet(_) => ".all.png".to_owned(),
            Self::Wireframe { .. } => ".wireframe.png".to_owned(),
            Self::Figure(work, algorithm) => format!(".{}.{}", algorithm.name(), work.ending()),
        }
    }
}

impl Arguments {
    pub fn task(&self) -> Outcome<Task> {
        let Switches { sort_only, cull_only, depth_bits, wireframe, show, row, .. } = self.switches;
        let refuse_if =
            |is_wrong: bool, why| if is_wrong { Err(Failure::Usage(why)) } else { Ok(()) };
        refuse_if(row.is_some() && show != Some(Work::Spans), "--row is for --show spans")?;
        let algorithm = match (self.algorithm, sort_only, cull_only) {
            (Some(Choice::All), ..) => {
                refuse_if(
                    wireframe.is_some() || show.is_some(),
                    "--wireframe and --show need one algorithm, and not `all`",
                )?;
                let extra = [
                    sort_only.then_some(Algorithm::SortOnly),
                    cull_only.then_some(Algorithm::CullOnly),
                ];
                return Ok(Task::Sheet(
                    Algorithm::classic()
                        .iter()
                        .copied()
                        .chain(extra.into_iter().flatten())
                        .collect(),
                ));
            }
            (None | Some(Choice::Painter), true, false) => Algorithm::SortOnly,
            (None | Some(Choice::Painter), false, true) => Algorithm::CullOnly,
            (_, true, _) | (_, _, true) => {
                return Err(Failure::Usage(
                    "--sort-only and --cull-only each replace the algorithm; only `all` can show them beside others",
                ));
            }
            (None, ..) => show.map_or(Algorithm::ZBuffer, |work| work.figure(0).algorithms()[0]),
            (Some(Choice::Zbuffer), ..) => Algorithm::ZBuffer,
            (Some(Choice::Scanline), ..) => Algorithm::Scanline,
            (Some(Choice::Watkins), ..) => Algorithm::Watkins,
            (Some(Choice::Painter), ..) => Algorithm::Painter,
            (Some(Choice::Bsp), ..) => Algorithm::Bsp,
            (Some(Choice::Warnock), ..) => Algorithm::Warnock,
            (Some(Choice::Raycast), ..) => Algorithm::RayCast,
        };
        refuse_if(
            depth_bits.is_some() && !algorithm.has_depth_buffer(),
            "--depth-bits is for `zbuffer` and `scanline`, which have a depth buffer",
        )?;
        let needs_triangles =
            self.shading.is_some() || self.cull || self.segments.is_some() || self.switches.affine;
        refuse_if(
            algorithm == Algorithm::RayCast && needs_triangles,
            "--shading, --cull, --segments and --affine work on triangles, which `raycast` does not make",
        )?;
        Ok(match (wireframe, show) {
            (Some(edges), _) => {
                Task::Wireframe { hidden_by: (edges == Edges::Visible).then_some(algorithm) }
            }
            (_, Some(work)) => Task::Figure(work, algorithm),
            _ => Task::Picture(algorithm),
        })
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.shading = self.shading.map(|lighting| match lighting {
            Lighting::Flat => Shading::Flat,
            Lighting::Gouraud => Shading::Gouraud,
            Lighting::Phong => Shading::Phong,
        });
        (options.cull, options.segments, options.budget) = (self.cull, self.segments, self.budget);
        (options.affine, options.depth_bits) = (self.switches.affine, self.switches.depth_bits);
        options
    }

    /// `--samples` asks for a regular grid. A single sample is not filtered, unless a filter is named.
    pub fn sampling(&self) -> SamplingArguments {
        let unfiltered = FilterKind::named("box").filter(|_| self.samples == Some(1));
        SamplingArguments {
            sampler: self.samples.and(SamplerKind::named("regular")).map(values::Sampler::BuiltIn),
            samples: self.samples,
            filter: self.filter.clone().or(unfiltered),
        }
    }
}
