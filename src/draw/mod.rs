//! The algorithms of the plane, one in each file: lines and circles on a grid of pixels, clipping,
//! filling, and tests on polygons.
//!
//! `lancer draw` prints the steps of these algorithms, so most take a closure that is called for every
//! step. The raster pipeline uses the lines, the clippers, the scan-line fill and the half-planes.
//!
//! Pixels are the points with whole coordinates. Words such as "left" and "anticlockwise" assume
//! that x runs to the right and y upward.

pub(crate) mod circle;
pub(crate) mod cohen_sutherland;
pub(crate) mod convexity;
pub(crate) mod ellipse;
pub(crate) mod gupta_sproull;
mod half_space;
pub(crate) mod inside;
pub(crate) mod liang_barsky;
pub(crate) mod line;
pub(crate) mod scan_fill;
pub(crate) mod seed_fill;
pub(crate) mod sutherland_hodgman;
#[cfg(test)]
mod tests;

pub(crate) use half_space::{HalfSpace, beyond};

pub(crate) type Pixel = [i32; 2];
pub(crate) type Point2 = nalgebra::Vector2<f64>;

/// The two ends of each side of a polygon. The last side leads back to the first corner.
pub(crate) fn sides<T: Copy>(polygon: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    let next = |k: usize| if k + 1 < polygon.len() { k + 1 } else { 0 };
    (0..polygon.len()).map(move |k| [polygon[k], polygon[next(k)]])
}

/// The edge function: twice the signed area of the triangle that a side makes with a point. It is
/// positive if the point lies to the left of the side, and 0 if it lies on the side's line.
///
/// Written in this way it changes only its sign when the two ends are swapped, even after rounding.
/// So two polygons never disagree about the side that they share.
pub(crate) fn edge_function([from, to]: [Point2; 2], point: Point2) -> f64 {
    (from - point).perp(&(to - point))
}

/// The angle through which `from` must turn to point along `to`, from −π to π. It is positive if
/// the turn is anticlockwise.
fn signed_angle(from: Point2, to: Point2) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}
