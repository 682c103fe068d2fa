//! The bodies that rays are in, as numbers.
//!
//! The reference tracer gives each ray its own list of bodies. The rays of a bundle are nearly all
//! in the same few, and cross the same few surfaces. So here a ray holds only the index of its
//! list, and the result of crossing a surface is looked up in a cache.

use super::{paths::Paths, points::Points};
use crate::accel::{Bundle, Intersector, RayMask, Simd, Soa, Soa3, Vectors, vectorized};
use crate::material::{Interior, Material, Transition, beer};
use crate::math::Color;
use crate::scene::{Crossing, World};
use rustc_hash::FxHashMap;

/// The index of an [`Interior`] in [`Media`].
pub(super) type InteriorId = u32;

/// The interior of a ray that is in no body.
pub(super) const OUTSIDE: InteriorId = 0;

const CACHE_SLOTS: usize = 256;
/// Once there are this many interiors, all are forgotten before the next batch.
const MOST_INTERIORS: usize = 4096;

/// All that decides a [`Transition`] at a single surface.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    before: InteriorId,
    part: usize,
    instance: Option<usize>,
    /// The address of the material, which on a labelled cylinder is one of two.
    material: usize,
    absorption: Color,
    is_entering: bool,
}

pub(super) struct Media<'a> {
    world: &'a World,
    /// Each with its absorption.
    interiors: Vec<(Interior, Color)>,
    /// The interiors that hold a body which casts no shadow, each with the interior that a shadow
    /// ray from there starts in.
    for_shadow_rays: FxHashMap<InteriorId, InteriorId>,
    /// The interior around the camera.
    camera: InteriorId,
    /// A direct-mapped cache of transitions, each with the interior that it leads to.
    cache: Vec<Option<(Key, Transition, InteriorId)>>,
    /// The absorption along each ray of the bundle that is crossing its surfaces.
    absorption: Box<Soa3>,
}

impl<'a> Media<'a> {
    pub fn new(world: &'a World) -> Self {
        let (interiors, cache) = (vec![Default::default()], vec![None; CACHE_SLOTS]);
        let (for_shadow_rays, absorption) = Default::default();
        let mut media =
            Self { world, interiors, for_shadow_rays, camera: OUTSIDE, cache, absorption };
        media.camera = media.add(world.surroundings.camera.clone());
        media
    }

    pub fn add(&mut self, interior: Interior) -> InteriorId {
        if interior.bodies.is_empty() {
            return OUTSIDE;
        }
        let absorption = interior.absorption();
        if interior.bodies.iter().any(|body| !body.casts_shadow) {
            let reduced = self.add(interior.for_shadow_ray());
            self.for_shadow_rays.insert(self.interiors.len() as InteriorId, reduced);
        }
        self.interiors.push((interior, absorption));
        (self.interiors.len() - 1) as InteriorId
    }

    /// Takes the bodies that cast no shadow out of the interiors of some shadow rays.
    #[inline]
    pub fn start_shadow_rays(&self, interiors: &mut Soa<InteriorId>, rays: RayMask) {
        for ray in rays.when(!self.for_shadow_rays.is_empty()) {
            interiors[ray] = *self.for_shadow_rays.get(&interiors[ray]).unwrap_or(&interiors[ray]);
        }
    }

    #[inline]
    pub fn interior(&self, id: InteriorId) -> &Interior {
        &self.interiors[id as usize].0
    }

    /// What happens to a ray that crosses a single surface, and the interior beyond that.
    pub fn cross(&mut self, before: InteriorId, crossing: &Crossing) -> (Transition, InteriorId) {
        let Crossing { hit, material, absorption, is_entering, .. } = *crossing;
        let (part, instance) = (hit.part, hit.instance);
        let material = std::ptr::from_ref::<Material>(material).addr();
        let key = Key { before, part, instance, material, absorption, is_entering };
        let mixed = 37 * before as usize + 2 * part + 22 * instance.unwrap_or(0);
        let slot = (mixed + usize::from(is_entering)) % CACHE_SLOTS;
        match &self.cache[slot] {
            Some((known, transition, beyond)) if *known == key => (*transition, *beyond),
            _ => self.cross_anew(key, slot, crossing),
        }
    }

    #[cold]
    fn cross_anew(
        &mut self,
        key: Key,
        slot: usize,
        crossing: &Crossing,
    ) -> (Transition, InteriorId) {
        let mut interior = self.interior(key.before).clone();
        let transition =
            self.world.geometry.transition(std::slice::from_ref(crossing), &mut interior);
        let beyond = self.add(interior);
        self.cache[slot] = Some((key, transition, beyond));
        (transition, beyond)
    }

    /// Finds the bodies that the eye rays of a new batch start in.
    pub fn find_eye_interiors(&mut self, paths: &mut Paths, intersector: &mut Intersector) {
        let (world, geometry) = (self.world, &*self.world.geometry);
        // No ray holds an index now, so the list can be kept from growing without bound.
        if self.interiors.len() >= MOST_INTERIORS {
            *self = Self::new(world);
        }
        paths.interiors = Soa::filled(self.camera);
        if !world.surroundings.may_differ_on_camera {
            return;
        }
        let mut segments = Bundle::default();
        for ray in paths.rays.rays {
            if let Some((segment, length)) = world.segment_from_camera(paths.rays.origin.get(ray)) {
                segments.set(ray, segment, length);
                segments.rays.insert(ray);
            }
        }
        intersector.find_all_hits(&segments);
        for ray in intersector.crossings().first().map_or(RayMask::NONE, |hits| hits.rays) {
            let hits = Vec::from_iter(intersector.crossings_of(ray));
            if hits.iter().any(|hit| geometry.may_bound_body(hit)) {
                let camera = world.surroundings.camera.clone();
                paths.interiors[ray] =
                    self.add(geometry.interior_after(camera, &segments.ray(ray), &hits));
            }
        }
    }

    /// Dims rays that meet nothing by what the bodies that they never leave absorb.
    pub fn dim_to_infinity(&self, paths: &mut Paths, rays: RayMask) {
        vectorized!(self.world.instruction_set(), paths, |simd, paths| {
            let mut left = rays.without(paths.interiors.equal_to(simd, OUTSIDE));
            while let Some((interior, rays)) = paths.interiors.take_class(simd, &mut left) {
                let kept =
                    Vectors::splat(simd, self.interior(interior).transmittance_to_infinity());
                for group in rays.groups(simd) {
                    paths.weight.merge(group, paths.weight.load(group) * kept);
                }
            }
        });
    }

    /// Takes the rays into and out of bodies, except at the points of `layered` interfaces, and dims
    /// them by what was absorbed on the way.
    pub fn cross_single_surfaces(
        &mut self,
        paths: &mut Paths,
        points: &mut Points<'a>,
        layered: RayMask,
    ) {
        let (world, geometry) = (self.world, &*self.world.geometry);
        let (vectors, mut absorbing, mut rebent) =
            (world.instruction_set(), RayMask::NONE, RayMask::NONE);
        let bounding = points.parts.iter().filter(|(hit, _)| geometry.may_bound_body(hit));
        let bounding = bounding.fold(RayMask::NONE, |all, (_, rays)| all | *rays);
        vectorized!(vectors, points, |simd, points| {
            points.in_bodies = points.hits.rays.without(paths.interiors.equal_to(simd, OUTSIDE));
            let mut left = points.hits.rays.without(layered);
            while let Some((ray, rays)) = left.take_class(
                #[inline(always)]
                |ray| {
                    let is_bounding = bounding.contains(ray);
                    let alike = if is_bounding {
                        points.on_same_boundary(ray)
                    } else {
                        RayMask::ALL.without(bounding)
                    };
                    alike & paths.interiors.equal_to(simd, paths.interiors[ray])
                },
            ) {
                let before = paths.interiors[ray];
                let (mut absorption, mut beyond) = (self.interiors[before as usize].1, before);
                if bounding.contains(ray) {
                    let transition;
                    (transition, beyond) = self.cross_at(points, before, ray, rays);
                    absorption = transition.absorption;
                    let glass = (rays & points.needs.glass).without(points.alone);
                    if glass.lowest().is_some_and(|ray| points.eta[ray] != transition.eta) {
                        rebent |= glass;
                        for group in glass.groups(simd) {
                            points.eta.merge(group, simd.splat(transition.eta));
                        }
                    }
                }
                points.beyond.fill_rays(simd, rays, beyond);
                absorbing |= rays.when(!absorption.is_black());
                self.absorption.fill_rays(simd, rays & absorbing, absorption);
            }
        });
        if !rebent.is_empty() {
            points.set_reflectances(world, rebent);
        }
        let (absorption, t) = (&*self.absorption, &points.hits.t);
        vectors.for_each(
            absorbing,
            &mut paths.weight,
            #[inline(always)]
            move |weight, ray| {
                let kept = beer(absorption.get(ray), t[ray]);
                weight.set_if(absorbing, ray, weight.get::<Color>(ray) * kept);
            },
        );
    }

    /// Crosses the boundary on which `ray` and some other `rays` have their points. Where that changes
    /// more than the ratio of the indices, it is applied to each of those points alone.
    #[inline(never)]
    fn cross_at(
        &mut self,
        points: &mut Points<'a>,
        before: InteriorId,
        ray: usize,
        rays: RayMask,
    ) -> (Transition, InteriorId) {
        let (world, geometry) = (self.world, &*self.world.geometry);
        let crossing = Crossing::at(&points.get(geometry, ray));
        let (transition, beyond) = self.cross(before, &crossing);
        let priority = crossing.material.priority;
        let is_plain =
            transition.has_surface_of(priority) && transition.cut_material_at(priority).is_none();
        for ray in if is_plain { rays & points.alone } else { rays } {
            let mut point = points.get(geometry, ray);
            geometry.apply_transition(&transition, &mut point);
            points.set(world, ray, point);
        }
        (transition, beyond)
    }
}

impl Points<'_> {
    /// The points that are on the same side of the same part as a given one, and have its material.
    fn on_same_boundary(&self, ray: usize) -> RayMask {
        let part =
            self.parts.iter().find(|(_, rays)| rays.contains(ray) && !self.alone.contains(ray));
        let Some(&(_, on_part)) = part else { return RayMask::only(ray) };
        on_part & self.on_same_side(ray) & self.material_of(ray).1
    }
}
