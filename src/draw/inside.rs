//! Three ways to tell whether a point lies in a polygon. Each calls `step` once for each side.

use super::scan_fill::Edge;
use super::{Point2, edge_function, signed_angle};
use std::f64::consts::PI;

/// A point is in a convex polygon if it is on the same side of all its sides. The outline counts as
/// inside. `step` receives the side's [edge function](edge_function).
pub(crate) fn by_half_planes(
    sides: impl Iterator<Item = [Point2; 2]>,
    point: Point2,
    mut step: impl FnMut(f64),
) -> bool {
    let (mut is_left_of_any, mut is_right_of_any) = (false, false);
    for side in sides {
        let value = edge_function(side, point);
        step(value);
        is_left_of_any |= value > 0.0;
        is_right_of_any |= value < 0.0;
    }
    is_left_of_any != is_right_of_any
}

/// Seen from a point outside, the signed angles of the sides cancel. Seen from inside, they add up
/// to 2π times the number of turns that the outline makes around the point: its winding number.
/// `step` receives the side's angle, and the sum so far.
pub(crate) fn by_angles(
    sides: impl Iterator<Item = [Point2; 2]>,
    point: Point2,
    mut step: impl FnMut(f64, f64),
) -> bool {
    let mut sum = 0.0;
    for [from, to] in sides {
        let angle = signed_angle(from - point, to - point);
        sum += angle;
        step(angle, sum);
    }
    sum.abs() > PI
}

/// A ray from a point inside crosses the outline an odd number of times. This ray runs towards
/// greater x. `step` receives the x at which the side meets the ray's line, if it does, and the
/// number of crossings so far.
///
/// A side owns its lower end only. A ray through a corner therefore counts one crossing where the
/// outline passes through, and none or two where it only touches.
pub(crate) fn by_crossings(
    sides: impl Iterator<Item = [Point2; 2]>,
    point: Point2,
    mut step: impl FnMut(Option<f64>, u32),
) -> bool {
    let mut crossings = 0;
    for edge in sides.map(|side| Edge::new(side, 0)) {
        let x = (edge.low.y..edge.high.y).contains(&point.y).then(|| edge.x_at(point.y));
        crossings += u32::from(x.is_some_and(|x| x > point.x));
        step(x, crossings);
    }
    crossings % 2 == 1
}
