//! Shadow rays: where they start and end, and how much light passes along them.

use super::{Geometry, SurfacePoint};
use crate::accel::Hit;
use crate::material::{Interior, Medium, beer};
use crate::math::{Color, Direction, Point, ROUNDING, Ray, Vector, interpolate};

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

/// A smoothly shaded mesh is lit as if it were round, but its flat faces would shadow each other
/// where the light grazes them, in black facets: the shadow terminator problem. There a shadow ray
/// starts from the round surface instead. The point is lifted to the tangent plane of each of its
/// triangle's corners, and the three lifts are interpolated (Hanika, 2021).
#[inline(always)]
pub(crate) fn terminator_lift(
    &[a, b, c]: &[(Point, Direction); 3],
    position: Point,
    barycentric: [f32; 2],
) -> Vector {
    let lift =
        |(corner, normal): (Point, Direction)| normal * normal.dot(&(corner - position)).max(0.0);
    interpolate([lift(a), lift(b), lift(c)], barycentric)
}

impl SurfacePoint<'_> {
    /// Whether a light needs a shadow ray, given its `N·L` and its strength here. It needs none if it
    /// is behind the surface or shines elsewhere, or if the surface is cut away. With Gouraud
    /// shading, a light that is behind the point may still be in front of a corner.
    pub fn may_be_lit(&self, n_dot_l: f32, strength: f32) -> bool {
        (n_dot_l > 0.0 || self.is_gouraud) && strength > 0.0 && self.parameters.opacity > 0.0
    }
}

impl Geometry {
    /// Whether shadow rays take any notice of the object that was hit.
    pub fn casts_shadow(&self, hit: &Hit) -> bool {
        self.parts[hit.part].casts_shadow
            && hit.instance.is_none_or(|index| self.instance_shading[index].casts_shadow)
    }

    /// The shadow ray from a point towards a light. Where the light grazes a smoothly shaded
    /// triangle, its origin is [lifted](terminator_lift).
    pub fn shadow_ray(&self, point: &SurfacePoint, to_light: Direction) -> Ray {
        let (mut origin, grazing) = (point.just_before(), grazing(point.face_normal, to_light));
        if point.is_smooth
            && grazing > 0.0
            && let Some(corners) = self.corners(&point.hit, point.face_normal)
        {
            let lift = terminator_lift(&corners, point.position, point.hit.barycentric);
            origin += lift * grazing.min(1.0);
        }
        Ray { origin, direction: to_light }
    }

    /// The share of light that passes along a shadow ray to a light at `distance`. `hits` are sorted
    /// by distance. The ray starts within `interior`, and the light lies in the media `ends_in`.
    ///
    /// Each surface passes `(1 − opacity) + opacity·transmit`, and each body absorbs by Beer's law
    /// along the stretch that it fills. Shadow rays do not bend.
    pub fn shadow_transmittance(
        &self,
        ray: &Ray,
        distance: f32,
        mut hits: &[Hit],
        interior: &Interior,
        ends_in: &[Medium],
    ) -> Color {
        let (mut kept, mut interior, mut reached) = (Color::WHITE, interior.for_shadow_ray(), 0.0);
        while let Some(interface) = hits.split_off(..self.coincident_count(ray, hits).max(1)) {
            let mut points = self.points(ray, interface, None);
            kept = kept * beer(self.cross(&mut points, &mut interior), interface[0].t - reached);
            for layer in self.layers(points) {
                kept = kept * layer.parameters.passes();
            }
            reached = interface[0].t;
        }
        kept * beer(interior.absorption_until(ends_in), distance - reached)
    }
}
