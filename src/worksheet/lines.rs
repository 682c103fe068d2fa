//! Worksheets for lines.

use super::figure::{Figure, Role};
use super::{Worksheet, center_of, check_pixels, checked_point, number, pixel_count, written, xy};
use crate::draw::Pixel;
use crate::draw::gupta_sproull::gupta_sproull;
use crate::draw::line::{self, LineAlgorithm, Octant};
use crate::error::Error;
use serde_json::json;

impl Worksheet {
    /// A line between two pixels. The result is `pixels`, in order from `from` to `to`, and for an
    /// antialiased line also their `intensities`.
    ///
    /// # Errors
    ///
    /// If a [limit](super) is passed.
    pub fn line(from: Pixel, to: Pixel, algorithm: LineAlgorithm) -> Result<Self, Error> {
        let ends = [checked_point(center_of(from))?, checked_point(center_of(to))?];
        check_pixels("the line", (ends[1] - ends[0]).amax() + 1.0)?;
        let (mut figure, mut pixels, mut intensities) = (Figure::of_pixels(), vec![], vec![]);
        algorithm.draw(from, to, |pixel, intensity| {
            match algorithm {
                LineAlgorithm::GuptaSproull => figure.shaded_pixel(pixel, intensity),
                _ => figure.pixel(pixel, Role::Result),
            }
            pixels.push(pixel);
            intensities.push(intensity);
        });
        figure.polyline(&ends, Role::Exact);

        let (mut result, mut steps) = (json!({"pixels": pixels}), Vec::new());
        let (name, by, preamble) = match algorithm {
            LineAlgorithm::Equation => {
                line::by_equation(from, to, |[x, y], exact| {
                    steps.push(json!({"exact": exact, "x": x, "y": y}));
                });
                ("equation", "Line by its equation", equation(from, to))
            }
            LineAlgorithm::Bresenham => {
                line::bresenham(from, to, |pixel @ [x, y], e| {
                    let next = (pixel != to).then_some(if e > 0 { "diagonal" } else { "straight" });
                    steps.push(json!({"x": x, "y": y, "e": e, "next": next}));
                });
                ("bresenham", "Bresenham's line", decision_rule(from, to))
            }
            LineAlgorithm::GuptaSproull => {
                gupta_sproull(from, to, |column, e| {
                    steps.extend(column.iter().zip([None, Some(e), None]).map(|(shaded, e)| {
                        let ([x, y], distance) = (shaded.pixel, shaded.distance);
                        json!({"x": x, "y": y, "e": e, "distance": distance, "intensity": shaded.intensity})
                    }));
                });
                result["intensities"] = json!(intensities);
                let rule = "Each of Bresenham's pixels, which have an e, is listed between its two \
                            neighbours.\nThe intensity is the share of a cone of radius 1 that stands \
                            over a line of width 1.";
                let preamble = format!("{}\n{rule}", decision_rule(from, to));
                ("gupta-sproull", "Gupta-Sproull line", preamble)
            }
        };
        Ok(Self {
            algorithm: name,
            title: format!("{by} from {} to {}", written(&xy(ends[0])), written(&xy(ends[1]))),
            preamble,
            steps,
            result,
            conclusion: format!("{}.", pixel_count(pixels.len())),
            figure,
        })
    }
}

/// The line's equation, for the coordinate that changes less.
fn equation(from: Pixel, to: Pixel) -> String {
    let [major, minor] = if Octant::of(from, to).is_steep() { [1, 0] } else { [0, 1] };
    let (run, rise) = (to[major] - from[major], to[minor] - from[minor]);
    let slope = if run == 0 { 0.0 } else { f64::from(rise) / f64::from(run) };
    let intercept = f64::from(from[minor]) - slope * f64::from(from[major]);
    let [major, minor] = [major, minor].map(|axis| ["x", "y"][axis]);
    format!(
        "{major} changes by 1 in each step. {minor} is a·{major} + b, rounded to the nearest pixel, \
         with a = {} and b = {}.",
        number(slope),
        number(intercept)
    )
}

/// Bresenham's rule, with this line's numbers.
fn decision_rule(from: Pixel, to: Pixel) -> String {
    let octant @ Octant { dx, dy, .. } = Octant::of(from, to);
    let ([major, minor], [long, short]) = match octant.is_steep() {
        true => (["y", "x"], ["dy", "dx"]),
        false => (["x", "y"], ["dx", "dy"]),
    };
    format!(
        "Without their signs, {long} = {dx} and {short} = {dy}, so {major} moves in every step. \
         e starts at 2·{short} − {long} = {}.\nIf e > 0, {minor} moves too and e gains \
         2·({short} − {long}) = {}. Otherwise e gains 2·{short} = {}.",
        2 * dy - dx,
        2 * (dy - dx),
        2 * dy
    )
}
