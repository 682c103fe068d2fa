//! The bodies that rays are in, as numbers.
//!
//! The reference tracer gives each ray its own list of bodies. The rays of a bundle are nearly all
//! in the same few, and cross the same few surfaces. So here a ray holds only the index of its
//! list, and the result of crossing a surface is looked up in a cache.

use crate::accel::{Hit, tie_limit};
use crate::material::{Interior, Material, Transition, beer};
use crate::math::{Color, Ray};
use crate::scene::{Crossing, World};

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
    /// The interior around the camera.
    pub camera: InteriorId,
    /// A direct-mapped cache of transitions, each with the interior that it leads to.
    cache: Vec<Option<(Key, Transition, InteriorId)>>,
}

impl<'a> Media<'a> {
    pub fn new(world: &'a World) -> Self {
        let (interiors, cache) = (vec![Default::default()], vec![None; CACHE_SLOTS]);
        let mut media = Self { world, interiors, camera: OUTSIDE, cache };
        media.camera = media.add(world.surroundings.camera.clone());
        media
    }

    /// Keeps the memory bounded. No ray may hold an index during this call.
    pub fn forget_if_full(&mut self) {
        if self.interiors.len() >= MOST_INTERIORS {
            *self = Self::new(self.world);
        }
    }

    pub fn add(&mut self, interior: Interior) -> InteriorId {
        if interior.bodies.is_empty() {
            return OUTSIDE;
        }
        let absorption = interior.absorption();
        self.interiors.push((interior, absorption));
        (self.interiors.len() - 1) as InteriorId
    }

    #[inline]
    pub fn interior(&self, id: InteriorId) -> &Interior {
        &self.interiors[id as usize].0
    }

    #[inline]
    pub fn absorption(&self, id: InteriorId) -> Color {
        self.interiors[id as usize].1
    }

    /// What happens to a ray that crosses a single surface, and the interior beyond that.
    #[inline(always)]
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

    /// Computes [`Geometry::shadow_transmittance`](crate::scene::Geometry::shadow_transmittance)
    /// for the light with this index, quickly unless two hits are close together. `hits` is `None`
    /// if the ray crosses nothing.
    #[inline]
    pub fn shadow_transmittance(
        &mut self,
        ray: &Ray,
        distance: f32,
        hits: Option<&[Hit]>,
        mut id: InteriorId,
        light: usize,
    ) -> Color {
        let (geometry, ends_in) = (&*self.world.geometry, &self.world.surroundings.lights[light]);
        let (mut kept, mut optical_depth, mut reached) = (Color::WHITE, Color::BLACK, 0.0);
        if let Some(hits) = hits {
            if hits.windows(2).any(|pair| pair[1].t <= tie_limit(ray.origin, pair[0].t)) {
                let interior = self.interior(id);
                return geometry.shadow_transmittance(ray, distance, hits, interior, ends_in);
            } else if !geometry.has_media {
                return hits
                    .iter()
                    .fold(kept, |kept, &hit| kept * geometry.crossing(hit, ray).passes);
            }
            for &hit in hits {
                let crossing = geometry.crossing(hit, ray);
                let (transition, beyond) = self.cross(id, &crossing);
                let priority = crossing.material.priority;
                if transition.has_surface_of(priority) {
                    let is_cut_face = priority.and(transition.cut_material).is_some();
                    kept = if is_cut_face { Color::BLACK } else { kept * crossing.passes };
                }
                optical_depth += transition.absorption * (hit.t - reached);
                (id, reached) = (beyond, hit.t);
            }
        }
        if id != OUTSIDE {
            let absorption = self.interior(id).absorption_until(ends_in);
            kept = kept * beer(absorption, distance - reached);
        }
        kept * beer(optical_depth, 1.0)
    }
}
