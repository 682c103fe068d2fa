//! Worksheets for clipping to a window.

use super::figure::{Figure, Role};
use super::{Worksheet, checked_point, checked_polygon, written, xy, xys};
use crate::draw::cohen_sutherland::{self, Action, outcode};
use crate::draw::{HalfSpace, Point2, liang_barsky, sutherland_hodgman};
use crate::error::Error;
use serde_json::{Value, json};

/// The names of the borders, in the order of [`HalfSpace::window`].
const BORDERS: [&str; 4] = ["x min", "x max", "y min", "y max"];

/// A way to clip a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineClipper {
    /// By outcodes, one cut at a time.
    CohenSutherland,
    /// By the range of the line's parameter.
    LiangBarsky,
}

/// A rectangle whose sides are parallel to the axes.
struct Window {
    min: Point2,
    max: Point2,
    borders: [HalfSpace<2>; 4],
}

impl Window {
    fn between([a, b]: [[f64; 2]; 2]) -> Result<Self, Error> {
        let (min, max) = checked_point(a)?.inf_sup(&checked_point(b)?);
        match min < max {
            true => Ok(Self { min, max, borders: HalfSpace::window(min, max) }),
            false => Err(Error::saying("the window has no area: give two opposite corners")),
        }
    }

    /// A figure of the window, with its borders continued outward.
    fn figure(&self) -> Figure {
        let (mut figure, min, max) = (Figure::of_points(), self.min, self.max);
        figure.polygon(&[min, [max.x, min.y].into(), max, [min.x, max.y].into()], Role::Border);
        figure.guides = vec![min, max];
        figure
    }

    /// Writes the outcode into each of the nine regions that the borders make, unless a long line
    /// leaves the window too small in the figure for that.
    fn label_regions(&self, [a, b]: [Point2; 2], figure: &mut Figure) {
        let (size, center) = (self.max - self.min, (self.min + self.max) / 2.0);
        if (self.max.sup(&a).sup(&b) - self.min.inf(&a).inf(&b)).max() > 6.0 * size.min() {
            return;
        }
        let reach = size / 2.0 + Point2::repeat(0.2 * size.amax());
        for region in (0..9).map(|k| Point2::new(f64::from(k % 3 - 1), f64::from(k / 3 - 1))) {
            let place = center + region.component_mul(&reach);
            let code = format!("{:04b}", outcode(place, &self.borders));
            figure.label(place, Point2::zeros(), code, Role::Given);
        }
    }

    fn described(&self) -> String {
        format!("The window runs from {} to {}.", written(&xy(self.min)), written(&xy(self.max)))
    }
}

impl Worksheet {
    /// Clips a line to the window between two opposite corners. The result is `clipped`: the two
    /// ends of what remains, or `null`.
    ///
    /// # Errors
    ///
    /// If the window has no area, or a [limit](super) is passed.
    pub fn clip_line(
        [a, b]: [[f64; 2]; 2],
        window: [[f64; 2]; 2],
        clipper: LineClipper,
    ) -> Result<Self, Error> {
        let (line, window) = ([checked_point(a)?, checked_point(b)?], Window::between(window)?);
        let (mut figure, mut steps) = (window.figure(), Vec::new());
        figure.polyline(&line, Role::Given);
        let (algorithm, name, rule, clipped) = match clipper {
            LineClipper::CohenSutherland => {
                window.label_regions(line, &mut figure);
                let rule = "From left to right, an outcode's bits mean: beyond y max, y min, x max, x min.";
                let clipped = by_outcodes(line, &window, &mut steps, &mut figure);
                ("cohen-sutherland", "Cohen-Sutherland", rule, clipped)
            }
            LineClipper::LiangBarsky => {
                let rule = "The line is A + t·(B − A), and each border keeps p·t ≤ q. It enters at \
                            t = q/p if p < 0, and leaves there if p > 0.";
                let clipped = by_parameter(line, &window, &mut steps, &mut figure);
                ("liang-barsky", "Liang-Barsky", rule, clipped)
            }
        };
        if let Some(clipped) = clipped {
            figure.polyline(&clipped, Role::Result);
            clipped.iter().for_each(|&end| figure.dot(end, Role::Result));
        }
        for (end, name) in [(0, "A"), (1, "B")] {
            figure.dot(line[end], Role::Given);
            figure.label(line[end], line[end] - line[1 - end], name.to_owned(), Role::Border);
        }
        let from_to = |[a, b]: [Point2; 2]| format!("{} to {}", written(&xy(a)), written(&xy(b)));
        Ok(Self {
            algorithm,
            title: format!("{name} clipping of {}", from_to(line)),
            preamble: format!("{}\n{rule}", window.described()),
            steps,
            result: json!({"clipped": clipped.map(|ends| xys(&ends))}),
            conclusion: clipped.map_or("Nothing remains.".to_owned(), |ends| {
                format!("{} remains.", from_to(ends))
            }),
            figure,
        })
    }

    /// Clips a polygon to the window between two opposite corners, by Sutherland and Hodgman's
    /// algorithm. The result is `clipped`: the corners of what remains, or `null`.
    ///
    /// # Errors
    ///
    /// If the window has no area, or a [limit](super) is passed.
    pub fn clip_polygon(polygon: &[[f64; 2]], window: [[f64; 2]; 2]) -> Result<Self, Error> {
        let (polygon, window) = (checked_polygon(polygon)?, Window::between(window)?);
        let (mut clipped, mut steps) = (polygon.clone(), Vec::new());
        for (border, name) in window.borders.iter().zip(BORDERS) {
            let record = |step: sutherland_hodgman::Step<2>| {
                let case = step.is_inside.map(|is_inside| if is_inside { "in" } else { "out" });
                let ([from, to], output) = (step.side.map(xy), xys(step.output));
                let case = case.join(" to ");
                steps.push(
                    json!({"border": name, "from": from, "to": to, "case": case, "output": output}),
                );
            };
            clipped = sutherland_hodgman::clip(&clipped, |at| border.distance(at), record).to_vec();
        }
        // A polygon that only touches the window leaves corners that all lie on one border.
        let is_on = |border: &HalfSpace<2>| clipped.iter().all(|&at| border.distance(at) <= 0.0);
        let clipped = (clipped.len() > 2 && !window.borders.iter().any(is_on)).then_some(clipped);

        let mut figure = window.figure();
        figure.named_polygon(&polygon, Role::Given);
        if let Some(clipped) = &clipped {
            figure.polygon(clipped, Role::Result);
            clipped.iter().for_each(|&corner| figure.dot(corner, Role::Result));
        }
        Ok(Self {
            algorithm: "sutherland-hodgman",
            title: "Sutherland-Hodgman clipping of a polygon".to_owned(),
            preamble: format!(
                "{}\nA side that crosses the border outputs the crossing, and one that ends inside \
                 outputs its end.",
                window.described()
            ),
            steps,
            result: json!({"clipped": clipped.as_deref().map(xys)}),
            conclusion: clipped.map_or("No area remains.".to_owned(), |corners| {
                format!("{} corners remain: {}.", corners.len(), written(&xys(&corners)))
            }),
            figure,
        })
    }
}

fn by_outcodes(
    line: [Point2; 2],
    window: &Window,
    steps: &mut Vec<Value>,
    figure: &mut Figure,
) -> Option<[Point2; 2]> {
    cohen_sutherland::clip(line, &window.borders, |ends, codes, action| {
        let action = match action {
            Action::Accept => "accept".to_owned(),
            Action::Reject => "reject".to_owned(),
            Action::Cut { end, border } => {
                format!("cut {} at {}", ["A", "B"][end], BORDERS[border])
            }
        };
        let [of_a, of_b, both] =
            [codes[0], codes[1], codes[0] & codes[1]].map(|bits| format!("{bits:04b}"));
        let [a, b] = ends.map(xy);
        steps.push(
            json!({"a": a, "b": b, "code_a": of_a, "code_b": of_b, "and": both, "action": action}),
        );
        ends.iter().for_each(|&end| figure.dot(end, Role::Exact));
    })
}

fn by_parameter(
    line: [Point2; 2],
    window: &Window,
    steps: &mut Vec<Value>,
    figure: &mut Figure,
) -> Option<[Point2; 2]> {
    liang_barsky::clip(line, &window.borders, |step| {
        let liang_barsky::Step { border, p, q, range: [enter, leave], is_rejected } = step;
        let t = (p != 0.0).then(|| q / p + 0.0);
        let kind = t.map_or("parallel", |_| if p < 0.0 { "enters" } else { "leaves" });
        steps.push(json!({
            "border": BORDERS[border], "p": p, "q": q, "t": t, "kind": kind,
            "t_enter": enter + 0.0, "t_leave": leave + 0.0, "rejected": is_rejected,
        }));
        if let Some(t) = t.filter(|&t| 0.0 < t && t < 1.0) {
            // Two crossings near a corner are close together, so their labels go to opposite sides.
            let (place, along) = (line[0].lerp(&line[1], t), line[1] - line[0]);
            let across = Point2::new(along.y, -along.x) * if border < 2 { -1.0 } else { 1.0 };
            figure.dot(place, Role::Exact);
            figure.label(place, across, format!("t = {}", written(&json!(t))), Role::Exact);
        }
    })
}
