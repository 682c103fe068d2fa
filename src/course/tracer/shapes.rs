//! Intersections and normals, with the slips of the assignments on spheres and triangles.

use crate::course::scene::Shape;
use crate::course::slip::{Slips, Variant::*};
use crate::math::{Line, Vector64};

#[derive(Clone, Copy)]
pub(in crate::course) struct Hit {
    pub t: f64,
    /// On a triangle, the weights of its second and third corner.
    pub barycentric: [f64; 2],
}

/// A ray's first hit on a shape.
pub(in crate::course) fn intersect(shape: &Shape, ray: &Line, slips: Slips) -> Option<Hit> {
    let t = match shape {
        Shape::Floor => Some(-ray.origin.y / ray.direction.y)
            .filter(|t| t.is_finite() && (*t > 0.0 || slips.has(FloorBehind))),
        Shape::Sphere { center, radius } => {
            let [near, far] = roots(ray, center, *radius, slips)?;
            let roots = if slips.has(FarRoot) { [far, near] } else { [near, far] };
            roots.into_iter().find(|t| *t > 0.0 || *t < 0.0 && slips.has(SphereBehind))
        }
        Shape::Triangle { vertices, .. } => return triangle(vertices, ray, slips),
    };
    t.map(|t| Hit { t, barycentric: [0.0; 2] })
}

/// How often a ray crosses a shape's surface before `t = limit`.
pub(in crate::course) fn crossings(shape: &Shape, ray: &Line, limit: f64, slips: Slips) -> usize {
    let all = match shape {
        Shape::Sphere { center, radius } => roots(ray, center, *radius, slips),
        _ => intersect(shape, ray, slips).map(|hit| [hit.t, -1.0]),
    };
    all.into_iter().flatten().filter(|t| *t > 0.0 && *t < limit).count()
}

/// The roots of `t² + 2bt + c = 0`, which is the sphere's equation if the direction has length 1. A
/// root that a slip overlooks is not a number, and so fails every comparison.
fn roots(ray: &Line, center: &Vector64, radius: f64, slips: Slips) -> Option<[f64; 2]> {
    let squared_radius = if slips.has(UnsquaredRadius) { radius } else { radius * radius };
    let from_center = ray.origin.coords - center;
    let (b, c) = (from_center.dot(&ray.direction), from_center.norm_squared() - squared_radius);
    let half_chord = Some(b * b - c).filter(|squared| *squared >= 0.0)?.sqrt();
    Some([-b - half_chord, if slips.has(NearRootOnly) { f64::NAN } else { -b + half_chord }])
}

/// Solves `O + t·D = P0 + b1·E1 + b2·E2` by Cramer's rule.
fn triangle([p0, p1, p2]: &[Vector64; 3], ray: &Line, slips: Slips) -> Option<Hit> {
    let (e1, e2, s) = (p1 - p0, p2 - p0, ray.origin.coords - p0);
    let (h, q) = (ray.direction.cross(&e2), s.cross(&e1));
    let determinant = e1.dot(&h);
    let [t, b1, b2] = [e2.dot(&q), s.dot(&h), ray.direction.dot(&q)].map(|x| x / determinant);
    let reach = if slips.has(Parallelogram) { b1.max(b2) } else { b1 + b2 };
    let is_culled = slips.has(OneSided) && determinant < 0.0;
    (t > 0.0 && t.is_finite() && b1 >= 0.0 && b2 >= 0.0 && reach <= 1.0 && !is_culled)
        .then_some(Hit { t, barycentric: [b1, b2] })
}

/// The outward normal at a point of a shape, before it is normalised.
pub(super) fn outward(shape: &Shape, point: Vector64) -> Vector64 {
    match shape {
        Shape::Floor => Vector64::y(),
        Shape::Sphere { center, .. } => point - center,
        Shape::Triangle { vertices: [p0, p1, p2], .. } => (p1 - p0).cross(&(p2 - p0)),
    }
}
