//! Interpolation: which point of a facet a sample sees, as the weights of the facet's three
//! corners. Its position, its normal and its texture coordinates all follow from those weights.
//!
//! Perspective squeezes the far part of a triangle, so equal steps on the screen are not equal
//! steps on the surface. What is linear on the screen is 1/w, and any attribute divided by w. The
//! attribute itself is the quotient of the two.

use super::{Facet, View};
use crate::draw::{Point2, edge_function};
use crate::math::{Point64, Vector64};
use nalgebra::Vector4;

pub(super) struct Interpolator {
    /// The facet's corners on the screen, before the division by w.
    corners: [Vector4<f64>; 3],
    /// For affine interpolation, the corners of a polygon on the screen, and their weights. It is
    /// empty for perspective-correct interpolation.
    affine: Vec<(Point2, Vector64)>,
}

impl Interpolator {
    pub fn new(view: &View, facet: &Facet, is_affine: bool) -> Self {
        let corners = facet.corners.map(|corner| view.homogeneous(corner));
        let correct = Self { corners, affine: Vec::new() };
        if !is_affine {
            return correct;
        }
        // A corner behind the eye has no place on the screen, so such a facet is clipped first.
        let on_screen = match corners.iter().all(|corner| corner.w > 0.0) {
            true => Vec::from_iter(corners.map(|corner| corner.xy() / corner.w)),
            false => {
                let clipped = view.clipped(&facet.corners.map(|corner| corner.coords));
                clipped.iter().map(|&corner| view.divided(corner).xy()).collect()
            }
        };
        let affine =
            on_screen.into_iter().map(|corner| (corner, correct.weights(corner))).collect();
        Self { corners, affine }
    }

    /// The weights of the three corners at a point of the screen. They add up to 1.
    pub fn weights(&self, sample: Point2) -> Vector64 {
        self.affine_weights(sample).unwrap_or_else(|| self.correct_weights(sample))
    }

    /// On the screen, a corner's weight is the area of the triangle that the sample makes with the
    /// other two. Perspective-correct weights are those areas, each divided by its own corner's w,
    /// and then all by their sum. Here the three are multiplied through by w₁·w₂·w₃. That leaves no
    /// division by w, so it also holds for a corner that is level with the eye or behind it.
    fn correct_weights(&self, sample: Point2) -> Vector64 {
        let [a, b, c] = self.corners.map(|corner| corner.xy() - sample * corner.w);
        let over_w = Vector64::new(b.perp(&c), c.perp(&a), a.perp(&b));
        over_w / over_w.sum()
    }

    /// Interpolates linearly on the screen, as if there were no perspective. This is right only in
    /// a parallel view; in any other, a texture bends at each edge. A clipped polygon is taken as a
    /// fan of triangles, of which the one that holds the sample has no negative area.
    fn affine_weights(&self, sample: Point2) -> Option<Vector64> {
        let (first, rest) = self.affine.split_first()?;
        let in_triangle = |pair: &[(Point2, Vector64)]| {
            let [a, b, c] = [first, &pair[0], &pair[1]];
            let areas = Vector64::from(
                [[b.0, c.0], [c.0, a.0], [a.0, b.0]].map(|side| edge_function(side, sample)),
            );
            let shares = areas / areas.sum();
            shares
                .sum()
                .is_finite()
                .then(|| (shares.min(), a.1 * shares.x + b.1 * shares.y + c.1 * shares.z))
        };
        let best = rest.windows(2).filter_map(in_triangle).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, weights)| weights)
    }
}

/// The point of a facet that has these weights.
pub(super) fn point_of(facet: &Facet, weights: Vector64) -> Point64 {
    let [a, b, c] = facet.corners;
    a + (b - a) * weights.y + (c - a) * weights.z
}
