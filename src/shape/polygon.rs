//! Triangulates a planar polygon, whether convex or concave.

use super::triangle::area_vector;
use crate::math::{Point64, Vector64};

/// Calls `emit` with each of the n − 2 triangles of a polygon with n corners. A triangle is three
/// corner indices, with the same winding as the polygon.
#[inline]
pub(crate) fn triangulate(
    count: usize,
    corner: impl Fn(usize) -> Point64,
    mut emit: impl FnMut([usize; 3]),
) {
    let fan = (2..count).map(|last| [0, last - 1, last]);
    let area_of = |triangle: [usize; 3]| area_vector(triangle.map(&corner));
    if count <= 3 {
        return fan.for_each(emit);
    }
    // A fan is valid if none of its triangles faces against the polygon's normal.
    let normal: Vector64 = fan.clone().map(area_of).sum();
    if !normal.sum().is_finite()
        || fan.clone().all(|triangle| area_of(triangle).dot(&normal) >= 0.0)
    {
        return fan.for_each(emit);
    }

    // Otherwise use ear clipping, in the coordinate plane where the polygon's projection is
    // largest.
    let dropped = normal.iamax();
    let flat = (0..count).map(|k| [1, 2].map(|step| (corner(k) - corner(0))[(dropped + step) % 3]));
    let mut indices: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    for &[a, b, c] in indices.as_chunks().0 {
        emit(if area_of([a, b, c]).dot(&normal) < 0.0 { [a, c, b] } else { [a, b, c] });
    }
    // Ear clipping drops collinear corners. Pad with degenerate triangles to make n − 2 in all.
    (indices.len() / 3..count - 2).for_each(|_| emit([0; 3]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_keeps_its_area_and_its_direction_in_any_plane() {
        for (axis, turn) in [(0, 1.0), (1, -1.0), (2, 1.0), (2, -1.0)] {
            let corner = |index: usize| {
                let (radius, angle) =
                    ([2.0, 1.0][index % 2], turn * index as f64 * std::f64::consts::TAU / 12.0);
                let along =
                    |step: usize, length: f64| Vector64::ith((axis + step) % 3, radius * length);
                Point64::new(1e6, 0.0, 0.0) + along(1, angle.cos()) + along(2, angle.sin())
            };
            let star: Vec<Point64> = (0..12).map(corner).collect();
            let mut areas = Vec::new();
            triangulate(12, corner, |triangle| {
                areas.push(area_vector(triangle.map(|i| star[i]))[axis] * turn / 2.0)
            });
            assert_eq!(areas.len(), 10);
            assert!(areas.iter().all(|&area| area >= 0.0));
            // Twelve triangles of ½ · 2 · 1 · sin 30° about the centre.
            assert!((areas.iter().sum::<f64>() - 6.0).abs() < 1e-6);
        }
    }
}
