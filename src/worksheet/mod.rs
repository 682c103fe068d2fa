//! The algorithms of the plane as worked exercises: lines, circles, clipping, filling, and tests on
//! polygons. A [`Worksheet`] displays as the table of steps that a student would fill in by hand.
//!
//! ```
//! use lancer::worksheet::{LineAlgorithm, Worksheet};
//!
//! let line = Worksheet::line([0, 0], [3, 1], LineAlgorithm::Bresenham)?;
//! assert_eq!(line.to_json()["pixels"], lancer::json!([[0, 0], [1, 0], [2, 1], [3, 1]]));
//! assert!(line.to_string().contains("e starts at 2·dy − dx = -1"));
//! # Ok::<(), lancer::Error>(())
//! ```
//!
//! Every constructor fails if a coordinate is beyond ±1,000,000, if there would be more than
//! 262,144 pixels, or if a polygon has fewer than 3 or more than 1,000 corners, or the same one
//! twice in a row.

mod clipping;
mod figure;
mod filling;
mod lines;
mod polygons;
mod round;
mod svg;

pub use crate::draw::{line::LineAlgorithm, seed_fill::Connectivity};
pub use clipping::LineClipper;
pub use polygons::InsideTest;

use crate::draw::{Pixel, Point2};
use crate::error::Error;
use crate::limits;
use crate::output::table;
use figure::Figure;
use serde_json::{Value, json};
use std::fmt;

/// One run of an algorithm, with each of its steps and its result.
#[derive(Clone, Debug)]
pub struct Worksheet {
    /// The algorithm's name on the command line.
    algorithm: &'static str,
    title: String,
    /// What is worked out before the first step, and how to read the table.
    preamble: String,
    /// The rows of the table. Each is a JSON object, and all have the same keys.
    steps: Vec<Value>,
    /// The result as a JSON object, and as a sentence.
    result: Value,
    conclusion: String,
    figure: Figure,
}

impl Worksheet {
    /// An object with the keys `algorithm` and `steps`, and those of the result, such as `pixels`.
    pub fn to_json(&self) -> Value {
        let result = self.result.as_object().into_iter().flatten();
        let result = result.map(|(key, value)| (key.as_str(), value.clone()));
        let (first, last) = (("algorithm", json!(self.algorithm)), ("steps", json!(self.steps)));
        [first].into_iter().chain(result).chain([last]).collect()
    }

    /// A drawing on a grid, with its title and its result.
    pub fn to_svg(&self) -> String {
        self.figure.to_svg(&self.title, &self.conclusion)
    }

    /// Makes y run downward in the drawing, as it does in an image. The steps stay the same.
    #[must_use]
    pub fn with_y_down(mut self) -> Self {
        self.figure.is_y_down = true;
        self
    }
}

impl fmt::Display for Worksheet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let table = table_of(&self.steps);
        write!(out, "{}\n{}\n\n{table}\n{}", self.title, self.preamble, self.conclusion)
    }
}

/// The table whose rows are these JSON objects, and whose headings are their keys.
fn table_of(rows: &[Value]) -> String {
    let rows = rows.iter().filter_map(Value::as_object);
    let heading = rows.clone().take(1).map(|row| row.keys().cloned().collect());
    table(&Vec::from_iter(heading.chain(rows.map(|row| row.values().map(written).collect()))))
}

/// A value as it is written by hand: a number to three decimals, and a point in round brackets.
fn written(value: &Value) -> String {
    match value {
        Value::Number(_) => number(value.as_f64().unwrap_or_default()),
        Value::String(text) => text.clone(),
        Value::Bool(is_true) => if *is_true { "yes" } else { "no" }.to_owned(),
        Value::Array(items) if !items.is_empty() => {
            let each = Vec::from_iter(items.iter().map(written));
            if items[0].is_number() { format!("({})", each.join(", ")) } else { each.join(" ") }
        }
        _ => "–".to_owned(),
    }
}

fn number(value: f64) -> String {
    // Adding 0 turns −0 into 0.
    ((value * 1000.0).round() / 1000.0 + 0.0).to_string()
}

/// A point as JSON.
fn xy(point: Point2) -> Value {
    json!([point.x + 0.0, point.y + 0.0])
}

fn xys(points: &[Point2]) -> Value {
    points.iter().copied().map(xy).collect()
}

fn center_of([x, y]: Pixel) -> Point2 {
    Point2::new(x.into(), y.into())
}

/// A count of pixels, as in "1 pixel" or "6 pixels".
fn pixel_count(count: usize) -> String {
    format!("{count} pixel{}", if count == 1 { "" } else { "s" })
}

/// The name of a polygon's corner. Corners are counted from 1.
fn corner_name(index: usize) -> String {
    format!("P{}", index + 1)
}

/// The name of the side that starts at a corner, among so many.
fn side_name(index: usize, corners: usize) -> String {
    corner_name(index) + &corner_name((index + 1) % corners)
}

fn checked_point(point: impl Into<Point2>) -> Result<Point2, Error> {
    let (point, limit) = (point.into(), limits::WORKSHEET_COORDINATE);
    match point.iter().find(|x| !(-limit..=limit).contains(x)) {
        Some(x) => Err(Error::saying(format!("the coordinate {x} is not within ±{limit}"))),
        None => Ok(point),
    }
}

/// A polygon's corners. The first may be given again at the end.
fn checked_polygon(corners: &[[f64; 2]]) -> Result<Vec<Point2>, Error> {
    let mut polygon: Vec<Point2> =
        corners.iter().map(|&corner| checked_point(corner)).collect::<Result<_, _>>()?;
    if let Some(index) = polygon.windows(2).position(|pair| pair[0] == pair[1]) {
        let [first, second] = [index, index + 1].map(corner_name);
        return Err(Error::saying(format!("the corner {second} is the same as {first}")));
    }
    if polygon.len() > 1 && polygon.first() == polygon.last() {
        polygon.pop();
    }
    match polygon.len() {
        3..=limits::WORKSHEET_CORNERS => Ok(polygon),
        count => Err(Error::saying(format!(
            "a polygon needs from 3 to {} corners, and this has {count}",
            limits::WORKSHEET_CORNERS
        ))),
    }
}

/// Checks a bound on the number of pixels before they are made.
fn check_pixels(what: &str, count: f64) -> Result<(), Error> {
    match count <= limits::WORKSHEET_PIXELS {
        true => Ok(()),
        false => Err(Error::saying(format!(
            "{what} would take about {count:.0} pixels, and the limit is {}",
            limits::WORKSHEET_PIXELS
        ))),
    }
}
