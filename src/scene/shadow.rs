//! Shadow rays: where they start and end, and how much light passes along them.

use super::{Geometry, SurfacePoint};
use crate::accel::Hit;
use crate::math::{Color, Direction, Point, ROUNDING, Ray, Vector, interpolate, magnitude};

/// Where the cosine between a face's normal and the light is above this, the neighbouring faces of
/// a smooth mesh do not shadow it.
const TERMINATOR_COSINE: f32 = 0.2;

/// How closely a light grazes a face: 1 in the face's plane, and 0 or less well above it.
#[inline(always)]
pub(crate) fn grazing(face_normal: Direction, to_light: Direction) -> f32 {
    1.0 - face_normal.dot(&to_light) * (1.0 / TERMINATOR_COSINE)
}

/// The `t` at which a shadow ray ends, for a light at this distance. It stops a little short, so
/// that a light may lie on a surface without being hidden by it.
#[inline(always)]
pub(crate) fn shadow_limit(distance: f32, ray_offset: f32) -> f32 {
    let limit = distance * (1.0 - 64.0 * ROUNDING) - 16.0 * ray_offset;
    if limit > 0.0 { limit } else { 0.0 }
}

impl Geometry {
    /// The shadow ray from a point towards a light.
    ///
    /// A smoothly shaded mesh is lit as if it were round, but its flat faces would shadow each
    /// other where the light grazes them, in black facets: the shadow terminator problem. There
    /// the ray starts from the round surface instead. The point is lifted to each corner's tangent
    /// plane, and the three lifts are interpolated (Hanika, 2021).
    pub fn shadow_ray(&self, point: &SurfacePoint, to_light: Direction) -> Ray {
        let (mut origin, grazing) = (point.just_before(), grazing(point.face_normal, to_light));
        if point.is_smooth && grazing > 0.0 {
            let lift = |(corner, normal): (Point, Direction)| {
                normal * normal.dot(&(corner - point.position)).max(0.0)
            };
            let lifts: [Vector; 3] =
                self.corners(point).map(|all| all.map(lift)).unwrap_or_default();
            origin += interpolate(lifts, point.hit.barycentric) * grazing.min(1.0);
        }
        Ray { origin, direction: to_light }
    }

    /// The share of light that passes along a shadow ray with these hits, nearest first.
    /// Shadow rays do not bend.
    pub fn transmittance(&self, ray: &Ray, hits: &[Hit]) -> Color {
        let (mut kept, mut last) = (Color::WHITE, None);
        for hit in hits {
            let (parameters, is_entering) = self.crossing(hit, ray);
            let before = last.replace((hit.t, is_entering));
            let travelled = hit.t - before.map_or(0.0, |before| before.0);
            // A ray through an edge meets the faces on both sides, which are one surface.
            if before.is_some_and(|before| before.1 == is_entering)
                && travelled <= ROUNDING * (hit.t + magnitude(ray.origin.coords))
            {
                continue;
            }
            kept = kept * parameters.passes();
            if !is_entering && !parameters.absorption.is_black() {
                kept = kept * parameters.absorption.map(|rate| (-rate * travelled).exp());
            }
        }
        kept
    }
}
