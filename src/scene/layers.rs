//! What is seen where several surfaces coincide.
//!
//! - Sheets and opaque surfaces are layers, and the one later in the file lies on top. What the top
//!   layer lets through sees the next one.
//! - All glass is one layer below those, and refracts once. So glass against an opaque surface
//!   shows that surface.
//! - A flat pane of glass that lies on such a surface, and faces the ray, is a sheet like any other.

use super::interface::Points;
use super::{Geometry, SurfacePoint};
use crate::math::Color;
use crate::shape::Primitive;

/// A hit with a barycentric weight below this is on its triangle's edge.
const EDGE_WEIGHT: f32 = 1e-4;

impl Geometry {
    /// The layers that the [points](Self::points) of one interface make, from the top. There is at
    /// least one, though its opacity may be 0.
    pub(super) fn layers<'a>(&self, mut points: Points<'a>) -> Points<'a> {
        if points.len() == 1 {
            return points;
        }
        let distinct = self.distinct_surfaces(&points);
        let (mut layers, mut glass) = (Points::new(), None::<SurfacePoint>);
        for (index, &point) in distinct.iter().enumerate() {
            let is_sheet = self.is_flat(point)
                && point.is_entering
                && distinct[index + 1..].iter().any(|below| !below.is_glass());
            match &mut glass {
                _ if is_sheet || !point.is_glass() => layers.push(point.clone()),
                Some(glass) => merge_glass(glass, point),
                None => glass = Some(point.clone()),
            }
        }
        layers.extend(glass);
        if let Some((_, upper)) = layers.split_last_mut() {
            upper.iter_mut().for_each(|layer| layer.covers_layer = true);
            return layers;
        }
        points.truncate(1);
        points[0].parameters.to_mut().opacity = 0.0;
        points
    }

    /// The points of those surfaces that are there to be seen, each surface once.
    fn distinct_surfaces<'p, 'a>(
        &self,
        points: &'p [SurfacePoint<'a>],
    ) -> Vec<&'p SurfacePoint<'a>> {
        let mut distinct = Vec::<&SurfacePoint>::new();
        for point in points.iter().filter(|point| point.parameters.opacity > 0.0) {
            if points.iter().any(|other| self.is_joint(point, other)) {
                continue;
            }
            match distinct.iter_mut().find(|known| self.is_same_surface(known, point, points)) {
                Some(known) if point.is_entering && !known.is_entering => *known = point,
                Some(_) => {}
                None => distinct.push(point),
            }
        }
        distinct
    }

    /// Whether two bodies of the same glass touch at these points. They are then one body, which
    /// has no surface here.
    fn is_joint(&self, a: &SurfacePoint, b: &SurfacePoint) -> bool {
        a.is_glass()
            && a.is_entering != b.is_entering
            && is_same_material(a, b)
            && !(self.is_flat(a) && self.is_flat(b))
            && self.rank(&a.hit) != self.rank(&b.hit)
    }

    /// Whether two of these points are really on one surface: on two triangles at the edge that
    /// they share, on a face that an object has twice, or on the common outside of two bodies.
    fn is_same_surface(&self, a: &SurfacePoint, b: &SurfacePoint, points: &[SurfacePoint]) -> bool {
        let is_at_edge = is_on_edge(a) && is_on_edge(b) && is_same_material(a, b);
        if self.rank(&a.hit) == self.rank(&b.hit) {
            is_at_edge || a.parameters == b.parameters
        } else if a.is_entering != b.is_entering {
            false
        } else if self.is_flat(a) || self.is_flat(b) {
            is_at_edge && self.adjoin(a, b, points)
        } else {
            is_same_material(a, b) && (a.is_glass() || a.parameters == b.parameters)
        }
    }

    /// Whether the triangles of two objects lie side by side at these points, and not one on the
    /// other: they share some corners but not all, and neither object goes on beyond its triangle.
    fn adjoin(&self, a: &SurfacePoint, b: &SurfacePoint, points: &[SurfacePoint]) -> bool {
        let is_hit_once = |own: &SurfacePoint| {
            points.iter().filter(|point| self.rank(&point.hit) == self.rank(&own.hit)).count() == 1
        };
        let [first, second] = [a, b].map(|point| self.triangle(&point.hit).unwrap_or_default());
        let shared_corners = first.iter().filter(|corner| second.contains(corner)).count();
        (1..3).contains(&shared_corners) && is_hit_once(a) && is_hit_once(b)
    }

    fn is_flat(&self, point: &SurfacePoint) -> bool {
        self.parts[point.hit.part].is_flat
    }
}

/// A material that is written out twice in the file counts as the same.
fn is_same_material(a: &SurfacePoint, b: &SurfacePoint) -> bool {
    std::ptr::eq(a.material, b.material)
        || (a.parameters == b.parameters && a.material.medium() == b.material.medium())
}

fn is_on_edge(point: &SurfacePoint) -> bool {
    let [b1, b2] = point.hit.barycentric;
    matches!(point.hit.primitive, Primitive::Triangle(_))
        && b1.min(b2).min(1.0 - b1 - b2) < EDGE_WEIGHT
}

/// Makes `glass` pass what it and `other` would pass one after the other. It keeps its own
/// highlights and reflection.
fn merge_glass(glass: &mut SurfacePoint, other: &SurfacePoint) {
    let passes = glass.parameters.passes() * other.parameters.passes();
    let missing = (1.0 - glass.parameters.opacity) * (1.0 - other.parameters.opacity);
    let merged = glass.parameters.to_mut();
    merged.opacity = 1.0 - missing;
    merged.transmit =
        (passes - Color::grey(missing)).map(|share| (share / (1.0 - missing)).max(0.0));
}
