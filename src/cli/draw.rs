//! `lancer draw`

use super::messages::{Failure, Outcome, print, print_json};
use super::values;
use clap::{Subcommand, ValueEnum};
use lancer::worksheet::{Connectivity, InsideTest, LineAlgorithm, LineClipper, Worksheet};
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    exercise: Exercise,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
    /// Also draw it on a grid, as SVG
    #[arg(short, long, global = true, value_name = "FILE.svg")]
    output: Option<PathBuf>,
    /// Let y run downward in the drawing, as in an image
    #[arg(long, global = true)]
    y_down: bool,
}

#[derive(Subcommand)]
enum Exercise {
    /// The pixels of a line
    Line {
        #[arg(value_name = "X0,Y0", value_parser = pixel)]
        from: [i32; 2],
        #[arg(value_name = "X1,Y1", value_parser = pixel)]
        to: [i32; 2],
        #[arg(long, value_name = "KIND", ignore_case = true, default_value = "bresenham")]
        algorithm: Lines,
    },
    /// The pixels of a circle
    Circle {
        #[arg(value_name = "X,Y", value_parser = pixel)]
        center: [i32; 2],
        #[arg(value_name = "R", value_parser = radius)]
        radius: i32,
        #[command(flatten)]
        algorithm: Midpoint,
    },
    /// The pixels of an ellipse with the radii A along x and B along y
    Ellipse {
        #[arg(value_name = "X,Y", value_parser = pixel)]
        center: [i32; 2],
        #[arg(value_parser = radius)]
        a: i32,
        #[arg(value_parser = radius)]
        b: i32,
        #[command(flatten)]
        algorithm: Midpoint,
    },
    /// The part of a line or a polygon that lies in a window
    Clip {
        /// The two ends of a line, or the corners of a polygon
        #[arg(value_name = "X,Y", value_parser = point, required = true)]
        points: Vec<[f64; 2]>,
        /// Two opposite corners of the window
        #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = window)]
        window: [[f64; 2]; 2],
        /// [default: cohen-sutherland for a line, sutherland-hodgman for a polygon]
        #[arg(long, value_name = "KIND", ignore_case = true)]
        algorithm: Option<Clipper>,
    },
    /// The pixels inside a polygon
    Fill {
        #[command(flatten)]
        polygon: Polygon,
        /// [default: seed if there is a --seed, and otherwise scanline]
        #[arg(long, value_name = "KIND", ignore_case = true)]
        algorithm: Option<Filler>,
        /// The pixel from which a seed fill starts
        #[arg(long, value_name = "X,Y", value_parser = pixel, required_if_eq("algorithm", "seed"))]
        seed: Option<[i32; 2]>,
        /// How many neighbours a pixel has in a seed fill [default: 4]
        #[arg(long, value_name = "N", value_parser = ["4", "8"], requires = "seed")]
        connectivity: Option<String>,
    },
    /// Whether a point is in a polygon
    Inside {
        #[command(flatten)]
        polygon: Polygon,
        /// The point to test
        #[arg(long, value_name = "X,Y", value_parser = point)]
        point: [f64; 2],
        #[arg(long, value_name = "KIND", ignore_case = true, default_value = "crossings")]
        algorithm: Test,
    },
    /// Whether a polygon is convex
    Convex {
        #[command(flatten)]
        polygon: Polygon,
    },
}

#[derive(clap::Args)]
struct Polygon {
    /// The polygon's corners, in order
    #[arg(value_name = "X,Y", value_parser = point, required = true)]
    corners: Vec<[f64; 2]>,
}

#[derive(clap::Args)]
struct Midpoint {
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = ["midpoint"], default_value = "midpoint")]
    algorithm: String,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Lines {
    Equation,
    Bresenham,
    GuptaSproull,
}

impl From<Lines> for LineAlgorithm {
    fn from(lines: Lines) -> Self {
        match lines {
            Lines::Equation => Self::Equation,
            Lines::Bresenham => Self::Bresenham,
            Lines::GuptaSproull => Self::GuptaSproull,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Clipper {
    CohenSutherland,
    LiangBarsky,
    SutherlandHodgman,
}

#[derive(Clone, Copy, ValueEnum)]
enum Filler {
    Scanline,
    Seed,
}

#[derive(Clone, Copy, ValueEnum)]
enum Test {
    HalfPlanes,
    Angles,
    Crossings,
}

/// The parser would take a point such as `-3,2` for an option. So among the arguments of `draw`, the
/// hyphen that starts a number becomes a true minus sign, which [`numbers`] reads too.
pub fn with_minus_signs(mut words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_some_and(|command| command == "draw") {
        for word in &mut words {
            let rest = word.to_str().and_then(|word| word.strip_prefix('-'));
            if let Some(rest) =
                rest.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '.'))
            {
                *word = format!("−{rest}").into();
            }
        }
    }
    words
}

/// N numbers with commas between them, perhaps in round brackets, as the tables print them.
fn numbers<T: std::str::FromStr, const N: usize>(text: &str) -> Option<[T; N]> {
    let text = text.trim().trim_start_matches('(').trim_end_matches(')').replace('−', "-");
    values::numbers(&text, ",")
}

fn pixel(text: &str) -> Result<[i32; 2], &'static str> {
    numbers(text)
        .ok_or("write a pixel as two whole numbers within ±1000000, with a comma between them, such as 3,-2")
}

fn radius(text: &str) -> Result<i32, &'static str> {
    text.trim().parse().ok().filter(|&radius| radius >= 0).ok_or("write a whole number from 0")
}

fn point(text: &str) -> Result<[f64; 2], &'static str> {
    numbers(text).ok_or("write a point as two numbers with a comma between them, such as 3,-2.5")
}

fn window(text: &str) -> Result<[[f64; 2]; 2], &'static str> {
    let corners = numbers(text).map(|[x0, y0, x1, y1]| [[x0, y0], [x1, y1]]);
    corners.ok_or("write two opposite corners as four numbers, such as 0,0,8,6")
}

pub fn run(arguments: &Arguments) -> Outcome {
    let drawing = arguments.output.as_deref().map(values::svg_destination).transpose()?;
    let mut worksheet = worksheet(&arguments.exercise)?;
    if arguments.y_down {
        worksheet = worksheet.with_y_down();
    }
    if let Some(drawing) = drawing {
        drawing.write(|file| file.write_all(worksheet.to_svg().as_bytes()))?;
    }
    if arguments.json { print_json(&worksheet.to_json()) } else { print(format!("{worksheet}\n")) }
}

fn worksheet(exercise: &Exercise) -> Outcome<Worksheet> {
    Ok(match exercise {
        &Exercise::Line { from, to, algorithm } => Worksheet::line(from, to, algorithm.into())?,
        &Exercise::Circle { center, radius, .. } => Worksheet::circle(center, radius)?,
        &Exercise::Ellipse { center, a, b, .. } => Worksheet::ellipse(center, [a, b])?,
        Exercise::Clip { points, window, algorithm } => clip(points, *window, *algorithm)?,
        Exercise::Fill { polygon, seed: None, .. } => Worksheet::scan_fill(&polygon.corners)?,
        Exercise::Fill { algorithm: Some(Filler::Scanline), .. } => {
            return Err(Failure::Usage("--seed is for a seed fill, and not for a scan-line fill"));
        }
        Exercise::Fill { polygon, seed: Some(seed), connectivity, .. } => {
            if polygon.corners.as_flattened().iter().any(|x| x.fract() != 0.0) {
                return Err(Failure::Usage(
                    "a seed fill's corners are pixels: write whole numbers",
                ));
            }
            let corners = Vec::from_iter(polygon.corners.iter().map(|at| at.map(|x| x as i32)));
            let is_eight = connectivity.as_deref() == Some("8");
            let connectivity = if is_eight { Connectivity::Eight } else { Connectivity::Four };
            Worksheet::seed_fill(&corners, *seed, connectivity)?
        }
        Exercise::Inside { polygon, point, algorithm } => {
            let test = match algorithm {
                Test::HalfPlanes => InsideTest::HalfPlanes,
                Test::Angles => InsideTest::Angles,
                Test::Crossings => InsideTest::Crossings,
            };
            Worksheet::inside(*point, &polygon.corners, test)?
        }
        Exercise::Convex { polygon } => Worksheet::convexity(&polygon.corners)?,
    })
}

fn clip(
    points: &[[f64; 2]],
    window: [[f64; 2]; 2],
    clipper: Option<Clipper>,
) -> Outcome<Worksheet> {
    Ok(match (points, clipper) {
        (&[a, b], None | Some(Clipper::CohenSutherland)) => {
            Worksheet::clip_line([a, b], window, LineClipper::CohenSutherland)?
        }
        (&[a, b], Some(Clipper::LiangBarsky)) => {
            Worksheet::clip_line([a, b], window, LineClipper::LiangBarsky)?
        }
        ([_, _, _, ..], None | Some(Clipper::SutherlandHodgman)) => {
            Worksheet::clip_polygon(points, window)?
        }
        _ => {
            return Err(Failure::Usage(
                "cohen-sutherland and liang-barsky take the two ends of a line, and \
                 sutherland-hodgman takes three or more corners",
            ));
        }
    })
}
