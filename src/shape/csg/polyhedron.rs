//! The box around what some solids have in common. A half-space has no box, and yet a few of them
//! together enclose a polyhedron, such as a cut gem.

use crate::math::{Bounds, Line, Point64, Vector64, direction_of_64};
use crate::shape::solid::Operand;

/// Only this many half-spaces are taken into account, since the work grows with the cube of their
/// number.
const MOST_HALF_SPACES: usize = 256;
/// Two directions are parallel if the sine of their angle is below this.
const PARALLEL: f64 = 1e-9;

/// A point on a plane, and the unit normal that points out of the half-space.
type HalfSpace = (Point64, Vector64);

/// A box around what lies within all of `inside`, and within none of `outside`.
pub(super) fn bounds_of_common(inside: &[Operand], outside: &[Operand]) -> Bounds<f64> {
    let boxes = inside.iter().map(|operand| operand.bounds);
    let bounds @ Bounds { min, max } = boxes.fold(Bounds::everything(), Bounds::intersection);
    let complements = outside.iter().filter_map(half_space).map(|(point, normal)| (point, -normal));
    let mut planes = Vec::from_iter(
        inside.iter().filter_map(half_space).chain(complements).take(MOST_HALF_SPACES),
    );
    if planes.is_empty() || bounds.is_empty() {
        return bounds;
    }
    if bounds.is_finite() {
        planes.extend(
            (0..3).flat_map(|k| [(min, Vector64::ith(k, -1.0)), (max, Vector64::ith(k, 1.0))]),
        );
    }
    bounds_of_edges(&planes).map_or(bounds, |edges| edges.intersection(bounds))
}

fn half_space(Operand { solid, transform, .. }: &Operand) -> Option<HalfSpace> {
    let (point, normal) = solid.half_space()?;
    Some((transform.point(point), direction_of_64(transform.inverse_linear().tr_mul(&normal))?))
}

/// The box around a convex polyhedron, or `None` if that is infinite. Each of its edges lies on the
/// line in which two of the planes meet, and is the part of that line within all the half-spaces.
fn bounds_of_edges(planes: &[HalfSpace]) -> Option<Bounds<f64>> {
    let slack = PARALLEL * Bounds::of(planes.iter().map(|(point, _)| *point)).size().norm();
    let pairs = (0..planes.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let lines =
        Vec::from_iter(pairs.filter_map(|(first, second)| meeting(planes[first], planes[second])));
    let mut bounds = Bounds::empty();
    for line in &lines {
        let (mut from, mut to) = (f64::NEG_INFINITY, f64::INFINITY);
        for (point, normal) in planes {
            let (room, climb) =
                (normal.dot(&(point - line.origin)) + slack, normal.dot(&line.direction));
            if climb > PARALLEL {
                to = to.min(room / climb);
            } else if climb < -PARALLEL {
                from = from.max(room / climb);
            } else if room < -PARALLEL * line.origin.coords.amax() {
                (from, to) = (f64::INFINITY, f64::NEG_INFINITY);
            }
        }
        if from <= to {
            (to - from).is_finite().then_some(())?;
            bounds = bounds.union(Bounds::of([line.at(from), line.at(to)]));
        }
    }
    // Planes that are all parallel have no edges, and enclose nothing finite.
    (!lines.is_empty()).then_some(bounds)
}

/// The line in which two planes meet, unless they are parallel.
fn meeting((a, first): HalfSpace, (b, second): HalfSpace) -> Option<Line> {
    let along = Some(first.cross(&second)).filter(|along| along.norm() > PARALLEL)?.normalize();
    // From a, go within the first plane and across the line, as far as the second plane.
    let across = along.cross(&first);
    Some(Line {
        origin: a + across * (second.dot(&(b - a)) / second.dot(&across)),
        direction: along,
    })
}
