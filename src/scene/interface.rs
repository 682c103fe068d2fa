//! Interfaces. Surfaces that coincide to within rounding are one interface, which a ray crosses in
//! one step. If they were met one by one, rounding would decide their order, and a ray that starts
//! just beyond the first would skip the second.
//!
//! Nearly every interface is a single surface. Where there are several, they are put in
//! [layers](super::layers).

use super::surface::ray_offset;
use super::{Crossing, Geometry, SurfacePoint};
use crate::accel::{Hit, tie_limit};
use crate::limits;
use crate::material::{Body, Boundary, Extent, Gloss, Interior, Transition, beer};
use crate::math::{Color, Ray, RayDifferentials, magnitude};
use smallvec::SmallVec;
use std::cmp::Reverse;

/// The points of one ray on the surfaces of one interface.
pub(super) type Points<'a> = Vec<SurfacePoint<'a>>;

/// What a ray finds where it ends.
#[derive(Clone)]
pub(crate) struct Interface<'a> {
    /// The point on the surface that the ray sees.
    pub point: SurfacePoint<'a>,
    /// The share of light that is left between that point and the ray's origin.
    pub transmittance: Color,
    /// The bodies that a ray is in once it has passed through the interface.
    pub beyond: Interior,
    /// The point's lobes, once they have been [prepared](super::World::prepare_gloss).
    pub gloss: Option<Gloss>,
}

/// How far a hit may be from the surface that its file meant, along the normal.
struct Uncertainty {
    /// The cosine of the angle between the ray and the normal.
    cosine: f32,
    /// The bound on the rounding of the hit itself.
    ray_offset: f32,
    /// How far the rounding of a mesh's positions in its file may have moved the surface.
    file_rounding: f32,
}

impl Geometry {
    /// The interface at the first of a ray's hits, which are sorted by distance. The ray is within
    /// `interior`, and has already seen the top `layer` layers of this interface.
    pub fn interface<'a>(
        &'a self,
        ray: &Ray,
        hits: &[Hit<'a>],
        differentials: Option<&RayDifferentials>,
        interior: &Interior,
        layer: u8,
    ) -> Interface<'a> {
        let hits = &hits[..self.coincident_count(ray, hits)];
        let (mut points, mut beyond) = (self.points(ray, hits, differentials), interior.clone());
        let absorption = self.cross(&mut points, &mut beyond);
        let mut layers = self.layers(points);
        let point = layers.swap_remove(usize::from(layer).min(layers.len() - 1));
        // The ray for a lower layer is the same ray again, and has been dimmed already.
        let transmittance = if layer == 0 { beer(absorption, point.hit.t) } else { Color::WHITE };
        Interface { point, transmittance, beyond, gloss: None }
    }

    /// How many of a ray's sorted hits make up its first interface.
    #[inline]
    pub fn coincident_count(&self, ray: &Ray, hits: &[Hit]) -> usize {
        let Some((first, rest)) = hits.split_first() else { return 0 };
        let limit = tie_limit(ray.origin, first.t);
        1 + rest.iter().take_while(|hit| hit.t <= limit && self.coincide(ray, first, hit)).count()
    }

    /// Whether the gap between two hits, across each of their surfaces, is within rounding. The
    /// tolerance exceeds the ray offset, so a new ray skips no surface of another interface.
    fn coincide(&self, ray: &Ray, near: &Hit, far: &Hit) -> bool {
        let (a, b) = (self.uncertainty(ray, near), self.uncertainty(ray, far));
        let tolerance = 1.5 * a.ray_offset.max(b.ray_offset) + a.file_rounding + b.file_rounding;
        (far.t - near.t) * a.cosine.max(b.cosine) <= tolerance
    }

    #[inline]
    fn uncertainty(&self, ray: &Ray, hit: &Hit) -> Uncertainty {
        let position = ray.at(hit.t);
        let (normal, operand_size) = self.face_at(hit, position);
        let scale = hit
            .instance
            .map_or(1.0, |index| self.instance_shading[index].to_world.linear.amax() as f32);
        // Flush faces that are perpendicular to an axis share a coordinate, which is rounded alike.
        let is_tilted = magnitude(normal) - normal.amax() > 1e-4;
        let position_error =
            if is_tilted { self.parts[hit.part].position_error * scale } else { 0.0 };
        Uncertainty {
            cosine: normal.dot(&ray.direction).abs(),
            ray_offset: ray_offset(position, hit.t, operand_size),
            file_rounding: 2.0 * position_error * magnitude(normal),
        }
    }

    /// The points of coinciding hits, with the latest in the file first. All are moved to the
    /// nearest hit, and get a ray offset that clears the whole interface.
    pub(super) fn points<'a>(
        &'a self,
        ray: &Ray,
        hits: &[Hit<'a>],
        differentials: Option<&RayDifferentials>,
    ) -> Points<'a> {
        let mut points: Points = hits.iter().map(|&hit| self.begin_point(hit, ray)).collect();
        let greatest =
            |value: fn(&SurfacePoint) -> f32| points.iter().map(value).fold(0.0, f32::max);
        let (nearest, position) = (hits[0].t, points[0].position);
        let thickness =
            (greatest(|point| point.hit.t) - nearest) * greatest(|point| point.cosine());
        let ray_offset = greatest(|point| point.ray_offset) + thickness;

        points.sort_by_key(|point| Reverse((self.rank(&point.hit), point.hit.face)));
        points.truncate(limits::COINCIDENT_SURFACES);
        for point in &mut points {
            (point.hit.t, point.position, point.ray_offset) = (nearest, position, ray_offset);
            self.complete_point(point, differentials);
        }
        points
    }

    /// Takes a ray's interior across the interface of these points, adjusts them to the bodies on
    /// both sides, and returns the absorption on the way there.
    pub(super) fn cross<'a>(&'a self, points: &mut Points<'a>, interior: &mut Interior) -> Color {
        if !points.iter().any(|point| self.may_bound_body(&point.hit)) {
            return interior.absorption();
        }
        let crossings: SmallVec<[_; 4]> = points.iter().map(Crossing::at).collect();
        let transition = self.transition(&crossings, interior);
        points.iter_mut().for_each(|point| self.apply_transition(&transition, point));
        transition.absorption
    }

    /// Takes a ray's interior across coinciding surfaces.
    pub fn transition(&self, crossings: &[Crossing], interior: &mut Interior) -> Transition {
        let mut boundaries = SmallVec::<[Boundary; 4]>::new();
        for crossing in crossings {
            let (is_entering, is_flat) =
                (crossing.is_entering, self.parts[crossing.hit.part].is_flat);
            boundaries.extend(self.body(crossing).map(|body| Boundary {
                body,
                is_entering,
                is_flat,
            }));
        }
        // Of bodies that are entered together the largest comes first, so that a bubble which is
        // flush with the outside of its glass is entered last, and fills its place.
        if boundaries.iter().filter(|boundary| boundary.is_entering).count() > 1 {
            let size = |object| {
                let own = crossings.iter().find(|crossing| self.rank(&crossing.hit) == object);
                own.map_or(0.0, |crossing| self.size(&crossing.hit))
            };
            boundaries.sort_by(|Boundary { body: a, .. }, Boundary { body: b, .. }| {
                size(b.object).total_cmp(&size(a.object)).then(a.object.cmp(&b.object))
            });
        }
        interior.cross(&boundaries)
    }

    /// Gives a point of an interface the ratio of the indices there. It loses its opacity if a body
    /// of higher priority fills its place.
    #[inline]
    pub fn apply_transition<'a>(&'a self, transition: &Transition, point: &mut SurfacePoint<'a>) {
        let priority = point.material.priority;
        if !transition.has_surface_of(priority) {
            point.parameters.to_mut().opacity = 0.0;
        } else if let Some(material) = transition.cut_material_at(priority) {
            self.replace_material(point, &self.materials[material as usize].material);
        } else if point.is_glass() && point.eta != transition.eta {
            point.set_eta(transition.eta);
        }
    }

    /// A quick test of whether a surface can be the boundary of a body at all.
    #[inline]
    pub fn may_bound_body(&self, hit: &Hit) -> bool {
        let part = &self.parts[hit.part];
        self.materials[self.material_id(hit, part)].has_medium | part.is_mixed
    }

    /// The body behind a surface.
    fn body(&self, Crossing { hit, material, absorption, .. }: &Crossing) -> Option<Body> {
        let part = &self.parts[hit.part];
        let id = self.material_id(hit, part);
        // A label only covers its cylinder, which goes on behind it.
        let covered =
            || self.materials[id].material.medium().map(|medium| (medium, medium.absorption));
        let (medium, absorption) =
            material.medium().map(|medium| (medium, *absorption)).or_else(covered)?;
        let extent = if part.is_unbounded {
            Extent::HalfSpace
        } else if part.is_flat && !medium.must_be_tracked() {
            Extent::Sheet
        } else {
            Extent::Bounded
        };
        let opaque_material = self.materials[id].material.is_opaque().then_some(id as u32);
        let (object, casts_shadow) = (self.rank(hit), self.casts_shadow(hit));
        Some(Body { medium, absorption, object, opaque_material, extent, casts_shadow })
    }

    /// The diagonal of the box around the object that was hit.
    fn size(&self, hit: &Hit) -> f64 {
        let bounds = self.parts[hit.part].shape.bounds();
        match bounds.is_finite() {
            true => self.object_to_world(hit).bounds(&bounds).size().norm(),
            false => f64::INFINITY,
        }
    }
}
