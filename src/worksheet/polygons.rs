//! Worksheets for questions about a polygon: whether it holds a point, and whether it is convex.

use super::figure::{Figure, Role};
use super::{
    Worksheet, checked_point, checked_polygon, corner_name, number, side_name, written, xy,
};
use crate::draw::convexity::{is_convex, turning_number, turns};
use crate::draw::{Point2, edge_function, inside, sides};
use crate::error::{Diagnostic, Error};
use serde_json::{Value, json};

/// A way to tell whether a point is in a polygon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InsideTest {
    /// The point is on the same side of every side. This holds only for convex polygons.
    HalfPlanes,
    /// The angles under which the point sees the sides do not cancel.
    Angles,
    /// A ray from the point crosses the outline an odd number of times.
    Crossings,
}

impl Worksheet {
    /// Tests whether a point is in a polygon. The result is `inside`, and `on_outline`, which marks
    /// the points about which the tests may disagree.
    ///
    /// # Errors
    ///
    /// If half-planes are used on a polygon that is not convex, or a [limit](super) is passed.
    pub fn inside(point: [f64; 2], polygon: &[[f64; 2]], test: InsideTest) -> Result<Self, Error> {
        let (point, polygon) = (checked_point(point)?, checked_polygon(polygon)?);
        let (mut figure, mut steps) = (Figure::of_points(), Vec::<Value>::new());
        figure.named_polygon(&polygon, Role::Secondary);
        let name = |steps: &[Value]| side_name(steps.len(), polygon.len());
        let (algorithm, rule, is_inside) = match test {
            InsideTest::HalfPlanes => {
                if !is_convex(&turns(&polygon)) {
                    let refusal = Diagnostic::error("half-planes work only for a convex polygon");
                    return Err(refusal.hint("use `angles` or `crossings` for this one").into());
                }
                let is_inside = inside::by_half_planes(sides(&polygon), point, |cross| {
                    steps.push(json!({"side": name(&steps), "cross": cross + 0.0}));
                });
                let rule = "For the side AB, cross is (B − A) × (Q − A). Q is inside if no two differ in sign.";
                ("half-planes", rule, is_inside)
            }
            InsideTest::Angles => {
                let is_inside = inside::by_angles(sides(&polygon), point, |angle, sum| {
                    let [angle, sum] = [angle, sum].map(f64::to_degrees);
                    steps.push(json!({"side": name(&steps), "angle": angle, "sum": sum}));
                });
                polygon.iter().for_each(|&corner| figure.polyline(&[point, corner], Role::Given));
                let rule = "The angles are those under which Q sees the sides, in degrees. Q is inside if their sum\nis beyond ±180. Off the outline, the sum is 0 or a multiple of 360.";
                ("angles", rule, is_inside)
            }
            InsideTest::Crossings => {
                let end = polygon.iter().map(|corner| corner.x).fold(point.x, f64::max);
                let ray_end = Point2::new(end + 0.15 * (end - point.x), point.y);
                figure.polyline(&[point, ray_end], Role::Exact);
                let is_inside = inside::by_crossings(sides(&polygon), point, |x, crossings| {
                    steps.push(json!({"side": name(&steps), "x": x, "crossings": crossings}));
                    if let Some(x) = x.filter(|&x| x > point.x) {
                        figure.dot(Point2::new(x, point.y), Role::Result);
                    }
                });
                let rule = "A side with y min ≤ Q's y < y max meets Q's row at x, and counts if that is \
                            greater than Q's x.\nQ is inside if the count is odd.";
                ("crossings", rule, is_inside)
            }
        };
        label_sides(&polygon, &steps, &mut figure);
        figure.dot(point, Role::Exact);
        figure.label(point, Point2::new(-1.0, 1.0), "Q".to_owned(), Role::Exact);

        let is_on_outline = sides(&polygon).any(|side| is_on(side, point));
        let verdict = if is_inside { "inside" } else { "outside" };
        Ok(Self {
            algorithm,
            title: format!("Is Q = {} in the polygon? By {algorithm}", written(&xy(point))),
            preamble: rule.to_owned(),
            steps,
            result: json!({"inside": is_inside, "on_outline": is_on_outline}),
            conclusion: match is_on_outline {
                true => format!("Q is on the outline, and this test counts it as {verdict}."),
                false => format!("Q is {verdict}."),
            },
            figure,
        })
    }

    /// Tests whether a polygon is convex. The result is `convex`, the `turning_number`, and the
    /// `concave_corners`, counted from 1, at which the outline turns against its way round.
    ///
    /// # Errors
    ///
    /// If a [limit](super) is passed.
    pub fn convexity(polygon: &[[f64; 2]]) -> Result<Self, Error> {
        let polygon = checked_polygon(polygon)?;
        let (turns, mut figure) = (turns(&polygon), Figure::of_points());
        let (is_convex, rounds) = (is_convex(&turns), turning_number(&turns));
        let is_concave = |&k: &usize| turns[k].cross * f64::from(rounds) < 0.0;
        let concave = Vec::from_iter((0..polygon.len()).filter(is_concave));
        figure.named_polygon(&polygon, Role::Secondary);
        concave.iter().for_each(|&corner| figure.dot(polygon[corner], Role::Exact));

        let steps = turns.iter().zip(&polygon).enumerate().map(|(index, (turn, &at))| {
            let (corner, angle) = (corner_name(index), turn.angle.to_degrees());
            json!({"corner": corner, "at": xy(at), "cross": turn.cross, "angle": angle})
        });
        let names = Vec::from_iter(concave.iter().copied().map(corner_name));
        Ok(Self {
            algorithm: "turns",
            title: "Is the polygon convex?".to_owned(),
            preamble: "cross is the side that arrives × the side that leaves, and the angle is the turn \
                       in degrees.\nThe polygon is convex if no two turns differ in sign, and they add \
                       up to ±360.\nA turn of 180, straight back, also rules that out."
                .to_owned(),
            steps: steps.collect(),
            result: json!({
                "convex": is_convex,
                "turning_number": rounds,
                "concave_corners": Vec::from_iter(concave.iter().map(|corner| corner + 1)),
            }),
            conclusion: match rounds.abs() {
                _ if is_convex => "It is convex.".to_owned(),
                _ if turns.iter().any(|turn| turn.cross == 0.0 && turn.angle != 0.0) => {
                    "It is not convex: its outline doubles back on itself.".to_owned()
                }
                1 => format!("It is concave at {}.", names.join(", ")),
                _ => format!("It is not convex: its turns add up to {}°.", 360 * rounds),
            },
            figure,
        })
    }
}

/// Whether a point lies on a side, up to the rounding of decimal fractions.
fn is_on(side @ [a, b]: [Point2; 2], point: Point2) -> bool {
    edge_function(side, point).abs() <= 1e-12 * (b - a).norm_squared()
        && (a - point).dot(&(b - point)) <= 0.0
}

/// Writes each side's cross product or angle beside it, if its step has one.
fn label_sides(polygon: &[Point2], steps: &[Value], figure: &mut Figure) {
    let way_round = sides(polygon).map(|[a, b]| a.perp(&b)).sum::<f64>().signum();
    for ([a, b], step) in sides(polygon).zip(steps) {
        let angle = step["angle"].as_f64().map(|angle| format!("{}°", number(angle.round())));
        if let Some(text) = angle.or(step["cross"].as_f64().map(number)) {
            let outward = Point2::new(b.y - a.y, a.x - b.x) * way_round;
            figure.label((a + b) / 2.0, outward, text, Role::Exact);
        }
    }
}
