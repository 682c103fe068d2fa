//! How much light passes along shadow rays that cross surfaces or run through bodies. This follows
//! [`Geometry::shadow_transmittance`], for all rays' first crossings, then their second, and so on.

use super::FastTracer;
use super::media::{InteriorId, Media, OUTSIDE};
use super::surface::face_at;
use super::texturing::{FEWEST_POINTS, Texturing};
use crate::accel::{
    Bundle, Hit, Hits, InstructionSet, RayMask, Simd, Soa, Soa3, Vectors, vectorized,
};
use crate::material::{Medium, beer};
use crate::math::{Color, ROUNDING};
use crate::scene::{Crossing, Geometry, LightPart};

/// The shadow rays on their way to the light.
#[derive(Default)]
pub(super) struct Passage {
    /// The bodies that each ray is in after its crossings so far, and the distance of the last.
    interiors: Soa<InteriorId>,
    reached: Soa,
    /// The sum of absorption times length over the stretches so far.
    optical_depth: Soa3,
    is_absorbing: bool,
    /// At the current crossings, the share of light that passes, and a point just inside the surface.
    passes: Soa3,
    inside: Soa3,
}

/// All that a [`Passage`] reads and consults.
struct Crosser<'s, 'a> {
    geometry: &'a Geometry,
    rays: &'s Bundle,
    hits: &'s Hits,
    media: &'s mut Media<'a>,
    texturing: &'s mut Texturing<'a>,
}

impl FastTracer<'_> {
    /// Traces the shadow rays to one part of a light, and returns those that nothing opaque blocks.
    /// They start within these interiors, of which only those of `in_bodies` can be other than empty.
    #[inline(always)]
    pub(super) fn trace_shadow_rays(
        &mut self,
        source: LightPart,
        interiors: &Soa<InteriorId>,
        in_bodies: RayMask,
    ) -> RayMask {
        let lit = self.intersector.unblocked(&self.lighting.shadow_rays);
        self.rays.shadow += u64::from(self.lighting.shadow_rays.rays.size());
        if !self.intersector.crossings().is_empty() || !(lit & in_bodies).is_empty() {
            self.dim_light(source, lit, interiors);
        }
        lit
    }

    /// Dims the light, at the points that are `lit`, by the surfaces that their shadow rays cross and
    /// the bodies that they run through.
    #[inline(never)]
    fn dim_light(&mut self, source: LightPart, lit: RayMask, interiors: &Soa<InteriorId>) {
        let (geometry, ends_in) = (&*self.world.geometry, self.world.media_at(source));
        let (vectors, intersector) = (self.world.instruction_set(), &self.intersector);
        let (lighting, passage) = (&mut *self.lighting, &mut *self.passage);
        let tied = vectorized!(vectors, passage, |simd, passage| {
            if geometry.has_media {
                (passage.interiors, passage.reached) = (*interiors, Soa::filled(0.0));
                passage.optical_depth.fill(Color::BLACK);
            }
            passage.is_absorbing = false;
            intersector.tied_crossings(simd, &lighting.shadow_rays)
        });
        self.media.start_shadow_rays(&mut passage.interiors, lit);

        // Surfaces that may coincide are crossed by one ray at a time.
        for ray in tied {
            let (line, hits) =
                (lighting.shadow_rays.ray(ray), Vec::from_iter(intersector.crossings_of(ray)));
            let (distance, interior) =
                (lighting.distance[ray], self.media.interior(interiors[ray]));
            let kept = geometry.shadow_transmittance(&line, distance, &hits, interior, ends_in);
            lighting.color.set(ray, lighting.color.get::<Color>(ray) * kept);
        }

        for hits in intersector.crossings() {
            let (media, texturing) = (&mut self.media, &mut *self.texturing);
            let mut crosser =
                Crosser { geometry, rays: &lighting.shadow_rays, hits, media, texturing };
            let (rays, color) = (hits.rays.without(tied), &mut lighting.color);
            vectorized!(vectors, passage, |simd, passage| {
                passage.cross(simd, &mut crosser, rays);
                for group in rays.groups(simd) {
                    color.merge(group, color.load(group) * passage.passes.load(group));
                }
            });
        }
        if geometry.has_media {
            let rays = lit.without(tied);
            passage.reach_light(vectors, &self.media, (&lighting.distance, ends_in), rays);
            let (depths, rays) = (&passage.optical_depth, rays.when(passage.is_absorbing));
            vectors.for_each(
                rays,
                &mut lighting.color,
                #[inline(always)]
                move |color, ray| {
                    color.set_if(rays, ray, color.get::<Color>(ray) * beer(depths.get(ray), 1.0))
                },
            );
        }
    }
}

impl Passage {
    /// Takes some rays across their next surfaces, and finds what those pass.
    #[inline(always)]
    fn cross<S: Simd>(&mut self, simd: S, crosser: &mut Crosser, mut left: RayMask) {
        let (geometry, hits) = (crosser.geometry, crosser.hits);
        while let Some((ray, rays)) = hits.take_item(simd, &mut left) {
            let hit = geometry.accel.hit(hits, ray);
            let part = &geometry.parts[hit.part];
            let prepared = &geometry.materials[geometry.material_id(&hit, part)];
            let varies = prepared.passage_varies_over(part);

            let mut entering = RayMask::NONE;
            let instance = hit.instance.map(|index| &geometry.accel.instances[index]);
            for group in rays.when(varies || geometry.has_media).groups(simd) {
                let direction = crosser.rays.direction.load(group);
                let position = crosser.rays.origin.load(group).plus(direction, hits.t.load(group));
                let (outward, _) = face_at(hit.primitive, instance, group, position);
                entering |= group.rays_where(outward.dot(direction).less(0.0));
                self.inside.store(group, position.plus(outward, position.magnitude() * -ROUNDING));
            }
            if varies {
                self.cross_varying(crosser, hit, rays, entering);
                continue;
            }
            self.passes.fill_rays(simd, rays, prepared.parameters.passes());
            if geometry.has_media {
                self.change_bodies(crosser, Crossing::of(hit, prepared), rays, entering);
            }
        }
    }

    /// Crosses a surface whose textures decide what passes.
    #[inline(never)]
    fn cross_varying<'a>(
        &mut self,
        crosser: &mut Crosser<'_, 'a>,
        hit: Hit<'a>,
        rays: RayMask,
        entering: RayMask,
    ) {
        let (geometry, mut alone) = (crosser.geometry, rays);
        if rays.size() >= FEWEST_POINTS {
            crosser.texturing.locate_crossings(&hit, crosser.hits, &self.inside, rays);
            for (material, rays) in crosser.texturing.materials(&hit, rays) {
                let prepared = &geometry.materials[material];
                if !prepared.has_textured_absorption {
                    alone = alone.without(rays);
                    crosser.texturing.passes(prepared, rays, &mut self.passes);
                    self.change_bodies(crosser, Crossing::of(hit, prepared), rays, entering);
                }
            }
        }
        for ray in alone {
            let crossing =
                geometry.crossing(geometry.accel.hit(crosser.hits, ray), &crosser.rays.ray(ray));
            self.passes.set(ray, crossing.passes);
            self.change_bodies(crosser, crossing, RayMask::only(ray), entering);
        }
    }

    /// Takes rays that cross one surface into or out of its body, and adds the stretch before it to
    /// their optical depth. A surface that a body of higher priority overlaps passes all light.
    #[inline(never)]
    fn change_bodies(
        &mut self,
        crosser: &mut Crosser,
        mut crossing: Crossing,
        mut left: RayMask,
        entering: RayMask,
    ) {
        left = left.when(crosser.geometry.has_media);
        vectorized!(crosser.geometry.accel.instruction_set, self, |simd, this| {
            while let Some((before, rays)) = this.interiors.take_class(simd, &mut left) {
                for (is_entering, rays) in
                    [(true, rays & entering), (false, rays.without(entering))]
                {
                    if rays.is_empty() {
                        continue;
                    }
                    crossing.is_entering = is_entering;
                    let (transition, beyond) = crosser.media.cross(before, &crossing);
                    let priority = crossing.material.priority;
                    let instead = match transition.has_surface_of(priority) {
                        true => transition.cut_material_at(priority).map(|_| Color::BLACK),
                        false => Some(Color::WHITE),
                    };
                    this.is_absorbing |= !transition.absorption.is_black();
                    let absorption = Vectors::splat(simd, transition.absorption);
                    for group in rays.groups(simd) {
                        let (t, depth) =
                            (crosser.hits.t.load(group), this.optical_depth.load(group));
                        this.optical_depth
                            .merge(group, depth.plus(absorption, t - this.reached.load(group)));
                        this.reached.merge(group, t);
                        this.interiors.merge(group, simd.splat_integer(beyond));
                        if let Some(passes) = instead {
                            this.passes.merge(group, Vectors::splat(simd, passes));
                        }
                    }
                }
            }
        });
    }

    /// Adds the last stretch of each ray, up to a light at these distances and within these media.
    fn reach_light(
        &mut self,
        vectors: InstructionSet,
        media: &Media,
        (distances, ends_in): (&Soa, &[Medium]),
        rays: RayMask,
    ) {
        vectorized!(vectors, self, |simd, this| {
            let mut left = rays.without(this.interiors.equal_to(simd, OUTSIDE));
            while let Some((interior, rays)) = this.interiors.take_class(simd, &mut left) {
                let absorption = media.interior(interior).absorption_until(ends_in);
                this.is_absorbing |= !absorption.is_black();
                for group in rays.groups(simd) {
                    // The distance to a directional light is infinite, and a rate of 0 must still
                    // give a depth of 0.
                    let length = (distances.load(group) - this.reached.load(group)).min(f32::MAX);
                    let depth = this.optical_depth.load(group);
                    this.optical_depth
                        .merge(group, depth.plus(Vectors::splat(simd, absorption), length));
                }
            }
        });
    }
}
