//! The shadows on the floor, for a bundle's rays that meet nothing. This follows `reference/floor.rs`.

use super::samples::{UnitPoints, pair};
use super::{FastTracer, lighting::Lighting, paths::Paths};
use crate::accel::{RayMask, Soa, Soa3, vectorized};
use crate::light::Directions;
use crate::math::{Color, Ray};
use crate::scene::{Floor, FloorLight, LightPart, Observer, SampleBatch, World, shadow_limit};

impl FastTracer<'_> {
    /// Dims those of the rays that pass through the floor by the shadows there.
    #[inline(never)]
    pub(super) fn dim_by_floor(
        &mut self,
        floor: Floor,
        batch: &SampleBatch,
        paths: &mut Paths,
        missed: RayMask,
        observer: &mut Option<&mut dyn Observer>,
    ) {
        let (world, vectors, lines) = (self.world, self.world.instruction_set(), &paths.rays);
        let [rays] = vectors.test_each(
            missed,
            &mut self.lighting.just_before,
            #[inline(always)]
            move |points, ray| {
                let (point, is_crossing) = floor.crossing(&lines.ray(ray));
                points.set(ray, point);
                [is_crossing]
            },
        );
        if rays.is_empty() {
            return;
        }
        let mut sums = [Soa3::default(); 2];
        sums.iter_mut().for_each(|sum| sum.fill(world.ambient));
        for source in world.light_parts(&paths.common) {
            let samples =
                self.samples.points(vectors, &world.settings.sampler, source.dimension(), batch);
            let lighting = &mut *self.lighting;
            let traced = match world.floor_table(source) {
                Some(table) => lighting.aim_by_table(world, table, samples, rays),
                None => lighting.aim_from_floor(world, source, samples, rays),
            };
            if traced.is_empty() {
                continue;
            }
            let lit = self.trace_shadow_rays(
                source,
                &paths.interiors,
                traced.when(world.geometry.has_media),
            );
            let lighting = &*self.lighting;
            vectorized!(vectors, &mut sums, |simd, [offered, arrived]| {
                for group in traced.groups(simd) {
                    offered.merge(group, offered.load(group) + lighting.offered.load(group));
                }
                for group in lit.groups(simd) {
                    let own = lighting.offered.load(group) * lighting.color.load(group);
                    arrived.merge(group, arrived.load(group) + own);
                }
            });
            if let Some(observer) = observer {
                self.report_soft_rays(source, lit, paths, None, *observer);
            }
        }
        let [offered, arrived] = &sums;
        vectors.for_each(
            rays,
            &mut paths.weight,
            #[inline(always)]
            move |weight, ray| {
                let dimming = floor.dimming(arrived.get(ray), offered.get(ray));
                weight.set_if(rays, ray, weight.get::<Color>(ray) * dimming);
            },
        );
    }
}

impl Lighting {
    /// Makes the shadow rays to one part of a light from the floor's points, which are in
    /// `just_before`, and returns them. `color` starts as white, and so becomes the share that arrives.
    #[inline(always)]
    fn aim_from_floor(
        &mut self,
        world: &World,
        source: LightPart,
        samples: &UnitPoints,
        rays: RayMask,
    ) -> RayMask {
        [self.shadow_rays.rays] = world.instruction_set().test_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let origin = this.just_before.get(ray);
                let light @ FloorLight { to_light, distance, offered } =
                    world.floor_light(source, origin, pair(samples, ray));
                this.shadow_rays.set(
                    ray,
                    Ray { origin, direction: to_light },
                    shadow_limit(distance, 0.0),
                );
                this.distance[ray] = distance;
                this.offered.set(ray, offered);
                this.color.set(ray, Color::WHITE);
                [light.is_traced(source)]
            },
        );
        self.shadow_rays.rays
    }

    /// The same for a part of the environment, of which only the directions differ.
    fn aim_by_table(
        &mut self,
        world: &World,
        (table, part, offered): (&Directions, (u32, u32), Color),
        samples: &UnitPoints,
        rays: RayMask,
    ) -> RayMask {
        let (vectors, mut indices) = (world.instruction_set(), Soa::default());
        vectors.for_each(
            rays,
            &mut indices,
            #[inline(always)]
            move |indices, ray| indices[ray] = Directions::index(part, pair(samples, ray)),
        );
        // Plain loads of whole entries are quicker than a gather for each of their numbers.
        for ray in rays {
            self.shadow_rays.direction.set(ray, table.entry(indices[ray]).to_light);
        }
        vectorized!(vectors, self, |_simd, this| {
            this.shadow_rays.origin = this.just_before;
            [this.shadow_rays.limit, this.distance] = [Soa::filled(f32::INFINITY); 2];
            this.offered.fill(offered);
            this.color.fill(Color::WHITE);
        });
        self.shadow_rays.rays = rays.when(!offered.is_black());
        self.shadow_rays.rays
    }
}
