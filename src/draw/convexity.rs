//! A polygon is convex if its outline always turns the same way, and goes round once. The second
//! condition is often forgotten: a five-pointed star also turns one way, but goes round twice.

use super::{Point2, signed_angle};
use std::f64::consts::{PI, TAU};

/// How the outline turns at one corner.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    /// The cross product of the side that arrives with the side that leaves. It is positive for a
    /// turn to the left, and 0 where the two are in line.
    pub cross: f64,
    /// The angle of the turn, from −π to π.
    pub angle: f64,
}

/// The turn at each corner of a polygon. No two neighbouring corners may be the same.
pub(crate) fn turns(polygon: &[Point2]) -> Vec<Turn> {
    let count = polygon.len();
    let turn = |k: usize| {
        let arriving = polygon[k] - polygon[(k + count - 1) % count];
        let leaving = polygon[(k + 1) % count] - polygon[k];
        // Decimal fractions are rounded, so sides that are meant to be in line are only nearly so.
        let cross = arriving.perp(&leaving);
        match cross.abs() > 1e-12 * arriving.norm() * leaving.norm() {
            true => Turn { cross, angle: signed_angle(arriving, leaving) },
            false => {
                Turn { cross: 0.0, angle: if arriving.dot(&leaving) < 0.0 { PI } else { 0.0 } }
            }
        }
    };
    (0..count).map(turn).collect()
}

/// How many times the outline goes round: 1 for a simple polygon that runs anticlockwise, and −1
/// for one that runs clockwise.
pub(crate) fn turning_number(turns: &[Turn]) -> i32 {
    (turns.iter().map(|turn| turn.angle).sum::<f64>() / TAU).round() as i32
}

/// Whether the polygon with these turns is convex. An outline that doubles back on itself is not.
pub(crate) fn is_convex(turns: &[Turn]) -> bool {
    let all_turn = |sign: f64| turns.iter().all(|turn| (0.0..PI).contains(&(turn.angle * sign)));
    (all_turn(1.0) || all_turn(-1.0)) && turning_number(turns).abs() == 1
}
