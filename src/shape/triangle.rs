//! The triangle, of which meshes, quads and boxes are made.
//!
//! A point of it is `(1 − b1 − b2)·P0 + b1·P1 + b2·P2`. Each of these barycentric weights is the
//! area of the sub-triangle opposite its corner, over the whole area.

use super::{Intersection, Primitive, plane::PlaneEquation};
use crate::math::{
    Bounds, Point, Point64, Ray, Transform, Vector, Vector64, direction_of_64, magnitude, narrow,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedTriangle {
    pub corners: [Point; 3],
    /// The triangle's plane. Its normal points to the side from which the corners ran anticlockwise
    /// before any mirroring.
    pub plane: PlaneEquation,
}

impl PlacedTriangle {
    /// The transformed triangle, or `None` if it has no area or a corner that is not finite.
    #[inline(always)]
    pub fn primitive(corners: [Point64; 3], transform: &Transform) -> Option<Primitive> {
        let ([a, b, c], is_mirrored) = transform.triangle(corners);
        let normal = direction_of_64(area_vector([a, b, c]))?;
        let plane = PlaneEquation::through(a, if is_mirrored { -normal } else { normal });
        let rounded = |corner: Point64| Point::from(narrow(corner.coords));
        let corners = [rounded(a), rounded(b), rounded(c)];
        let is_finite = corners.iter().all(|corner| magnitude(corner.coords).is_finite());
        is_finite.then_some(Primitive::Triangle(Self { corners, plane }))
    }

    #[inline(always)]
    pub fn bounds(&self) -> Bounds {
        let corner = |k: usize| Bounds { min: self.corners[k], max: self.corners[k] };
        corner(0).union(corner(1)).union(corner(2))
    }

    /// The watertight test of Woop, Benthin and Wald (2013).
    ///
    /// The corners are projected along the ray onto a plane, where the ray is the point (0, 0).
    /// Twice the signed area between that point and an edge is a 2 x 2 determinant, and the ray
    /// is inside if all three agree in sign. A neighbour computes the very same determinant for
    /// the edge it shares, negated, so rounding cannot let a ray slip between the two.
    pub fn intersect(&self, ray: &Ray) -> Option<Intersection> {
        let [across, up] = axes_across(ray.direction);
        let [a, b, c] =
            self.corners.map(|corner| corner - ray.origin).map(|to| [to.dot(&across), to.dot(&up)]);
        let area = |p: [f32; 2], q: [f32; 2]| p[0] * q[1] - p[1] * q[0];
        let areas = [area(b, c), area(c, a), area(a, b)];
        let whole: f32 = areas.iter().sum();
        let is_inside =
            areas.iter().all(|&area| area >= 0.0) || areas.iter().all(|&area| area <= 0.0);
        (is_inside && whole != 0.0).then(|| Intersection {
            t: self.plane.intersect(ray),
            barycentric: [areas[1] / whole, areas[2] / whole],
        })
    }
}

/// Two vectors perpendicular to `direction`. They are the two axes other than its dominant one,
/// each sheared along the dominant axis.
fn axes_across(direction: Vector) -> [Vector; 2] {
    let longest = direction.iamax();
    [1, 2].map(|step| {
        let axis = (longest + step) % 3;
        Vector::ith(axis, 1.0) - Vector::ith(longest, direction[axis] / direction[longest])
    })
}

/// The normal, with twice the triangle's area as its length.
#[inline]
pub(crate) fn area_vector([a, b, c]: [Point64; 3]) -> Vector64 {
    (b - a).cross(&(c - a))
}

/// The weights (b1, b2) of a point in the triangle's plane, as ratios of signed areas.
///
/// A common slip is to solve for them from x and y alone, which fails on an upright triangle.
pub(crate) fn barycentric([a, b, c]: [Point64; 3], point: Point64) -> [f32; 2] {
    let whole = area_vector([a, b, c]);
    [[a, point, c], [a, b, point]]
        .map(|part| (area_vector(part).dot(&whole) / whole.norm_squared()) as f32)
}

/// ∂P/∂u and ∂P/∂v on a plane in which the two `edges` change (u, v) by `steps`.
/// Both are zero if the steps are parallel, as when all corners have one (u, v).
pub(super) fn tangents(
    edges: [Vector64; 2],
    [[du1, dv1], [du2, dv2]]: [[f64; 2]; 2],
) -> [Vector64; 2] {
    let determinant = du1 * dv2 - dv1 * du2;
    let inverse = 1.0 / determinant;
    // Steps that are parallel but for rounding would give tangents whose direction is noise.
    match determinant.abs() > 1e-9 * (du1 * du1 + dv1 * dv1).max(du2 * du2 + dv2 * dv2) {
        true => [
            (edges[0] * dv2 - edges[1] * dv1) * inverse,
            (edges[1] * du1 - edges[0] * du2) * inverse,
        ],
        false => [Vector64::zeros(); 2],
    }
}
