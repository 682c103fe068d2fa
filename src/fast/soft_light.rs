//! The environment light and ambient occlusion at a bundle's points. This follows
//! `reference/soft_light.rs`.

use super::samples::{UnitPoints, pair};
use super::{FastTracer, lighting::Lighting, paths::Paths, points::Points};
use crate::accel::{InstructionSet, RayMask, Soa, Soa3, Vectors, vectorized};
use crate::light::{AmbientOcclusion, Environment};
use crate::material::{LightingModel, lambert};
use crate::math::{Color, Ray};
use crate::sampling::pattern::jittered::Cell;
use crate::scene::{LightPart, Observer, SampleBatch, World, grazing, shadow_limit};

/// What the steps for one part of a light all read.
#[derive(Clone, Copy)]
struct Inputs<'i, 'a> {
    source: LightPart,
    paths: &'i Paths,
    points: &'i Points<'a>,
    /// The points that need this part.
    rays: RayMask,
    samples: &'i UnitPoints,
    /// The points that get a Phong or Blinn highlight from the environment.
    shiny: RayMask,
}

impl<'a> FastTracer<'a> {
    /// Adds each part of the soft lights to the points that it reaches.
    #[inline(never)]
    pub(super) fn add_soft_light(
        &mut self,
        batch: &mut SampleBatch,
        paths: &Paths,
        points: &Points<'a>,
        observer: &mut Option<&mut dyn Observer>,
    ) {
        let (world, vectors, view) =
            (self.world, self.world.instruction_set(), points.view(&self.world.geometry));
        let (is_direct, is_foggy) = (paths.common.is_direct(), world.fog.is_some());
        let mut shares = Soa::default();
        let [has_highlight, for_sky] = vectors.test_each(
            points.needs.present,
            &mut shares,
            #[inline(always)]
            move |shares, ray| {
                let is_phong = points.phong.contains(ray);
                let model = if is_phong { LightingModel::Phong } else { LightingModel::BlinnPhong };
                shares[ray] = view.point(ray).highlight_share(model, is_foggy);
                [shares[ray] > 0.0, view.point(ray).needs_sky(is_direct)]
            },
        );
        let shiny = points.needs.present & points.needs.shiny & has_highlight;
        let blurring = points.needs.present & points.lobes.rough;
        // The soft lights' highlights are summed apart from the others, since `shares` applies to them.
        let of_other_lights = std::mem::take(&mut self.lighting.specular);
        for source in world.soft_light_parts(&paths.common) {
            let rays = for_sky | blurring.when(matches!(source, LightPart::Lamps { .. }));
            if rays.is_empty() {
                continue;
            }
            let samples = &{
                *self.samples.points(vectors, &world.settings.sampler, source.dimension(), batch)
            };
            let inputs = Inputs { source, paths, points, rays, samples, shiny };
            let lit = match (source, world.environment.as_deref()) {
                (
                    LightPart::Lamps { part },
                    Some(Environment { color, lamps: Some(lamps), .. }),
                ) => {
                    self.lighting.choose_lamps(world, (points, rays), samples, (lamps, part));
                    let lit = self.add_lamp(inputs, *color);
                    self.add_signatures(batch, paths, points, lit, Some(world.numbers_of(source)));
                    lit
                }
                (LightPart::Sky { part }, Some(light)) => {
                    self.add_sky(inputs, light, light.sky_parts[part as usize])
                }
                (LightPart::Occlusion { light, part }, _) => {
                    self.add_occluded(inputs, &world.occlusions[light], part)
                }
                _ => continue,
            };
            if let Some(observer) = observer {
                self.report_soft_rays(source, lit, paths, Some(points), *observer);
            }
        }
        let soft = std::mem::replace(&mut self.lighting.specular, of_other_lights);
        vectorized!(vectors, &mut self.lighting.specular, |simd, sums| {
            for group in shiny.groups(simd) {
                sums.merge(group, sums.load(group).plus(soft.load(group), shares.load(group)));
            }
        });
    }

    /// Adds the lamps that have been chosen, times the light's `tint`.
    fn add_lamp(&mut self, inputs: Inputs<'_, 'a>, tint: Color) -> RayMask {
        let Inputs { source, paths, points, rays, shiny, .. } = inputs;
        let (world, vectors, view) =
            (self.world, self.world.instruction_set(), points.view(&self.world.geometry));
        let glossy = points.lobes.rays;
        let [facing, behind, grazed] = vectors.test_each(
            rays,
            &mut *self.lighting,
            #[inline(always)]
            move |this, ray| {
                let (point, to_light) = (view.point(ray), this.shadow_rays.direction.get(ray));
                let is_behind = glossy.contains(ray)
                    & point.is_lit_from_behind(&points.lobes.get(ray), to_light);
                let origin =
                    if is_behind { point.just_beyond() } else { this.just_before.get(ray) };
                this.shadow_rays.set(ray, Ray { origin, direction: to_light }, f32::INFINITY);
                this.facing[ray] = lambert(point.normal, to_light);
                this.grazing[ray] = grazing(point.face_normal, to_light);
                (this.strength[ray], this.distance[ray]) = (1.0, f32::INFINITY);
                this.offered.set(ray, this.color.get::<Color>(ray) * tint);
                [this.facing[ray] > 0.0, is_behind, this.grazing[ray] > 0.0]
            },
        );
        self.lighting.shadow_rays.rays = facing | behind;
        if (facing | behind).is_empty() {
            return RayMask::NONE;
        }
        let grazed = (facing & grazed & points.smooth).without(behind);
        if !grazed.is_empty() {
            self.lighting.lift_origins(world, points, grazed);
        }
        let mut interiors = paths.interiors;
        for ray in behind.when(world.geometry.has_media) {
            interiors[ray] = points.beyond[ray];
        }
        let lit = self.trace_shadow_rays(source, &interiors, points.in_bodies | behind);

        // Each point's mirrored share stays black in fog, and is white if its ray has crossed nothing.
        let (mut mirrored, blurring) = (Soa3::default(), lit & points.lobes.rough);
        if !blurring.is_empty() && world.fog.is_none() {
            let crossing =
                self.intersector.crossings().first().map_or(RayMask::NONE, |hits| hits.rays);
            mirrored.fill(Color::WHITE);
            for ray in blurring & crossing {
                let line = self.lighting.shadow_rays.ray(ray);
                mirrored.set(ray, world.mirrored_share(&line, self.intersector.crossings_of(ray)));
            }
        }
        self.lighting.gather_lamp_gloss(world, points, tint, lit & glossy, &mirrored);
        multiply(vectors, &mut self.lighting.color, tint, lit);
        self.lighting.gather(vectors, points, lit.without(behind), shiny);
        lit
    }

    fn add_sky(&mut self, inputs: Inputs<'_, 'a>, light: &Environment, cell: Cell) -> RayMask {
        let Inputs { source, paths, points, shiny, .. } = inputs;
        let (world, vectors, lighting) =
            (self.world, self.world.instruction_set(), &mut *self.lighting);
        lighting.aim_at_sky(world, inputs, cell, f32::INFINITY);
        let rays = lighting.shadow_rays.rays;
        let radiance =
            self.texturing.background(&world.background, &lighting.shadow_rays.direction, rays);
        vectors.for_each(
            rays,
            lighting,
            #[inline(always)]
            move |this, ray| {
                let color =
                    light.color_of_sky_part(this.shadow_rays.direction.get(ray), radiance.get(ray));
                this.color.set(ray, color);
                this.offered.set(ray, color);
            },
        );
        let lit = self.trace_shadow_rays(source, &paths.interiors, points.in_bodies);
        self.lighting.gather(vectors, points, lit, shiny);
        let with_sheen = lit & points.lobes.with_sheen;
        vectors.for_each(
            with_sheen,
            &mut *self.lighting,
            #[inline(always)]
            move |this, ray| {
                let sheen =
                    this.color.get::<Color>(ray) * points.lobes.get(ray).sheen.in_uniform_light();
                this.glossy.set_if(with_sheen, ray, this.glossy.get::<Color>(ray) + sheen);
            },
        );
        lit
    }

    fn add_occluded(
        &mut self,
        inputs: Inputs<'_, 'a>,
        light: &AmbientOcclusion,
        part: u32,
    ) -> RayMask {
        let Inputs { source, paths, points, .. } = inputs;
        self.lighting.aim_at_sky(self.world, inputs, light.parts[part as usize], light.distance);
        self.lighting.color.fill(Color::WHITE);
        let lit = self.trace_shadow_rays(source, &paths.interiors, points.in_bodies);
        vectorized!(self.world.instruction_set(), &mut *self.lighting, |simd, this| {
            let color = Vectors::splat(simd, light.color_of_part());
            for group in lit.groups(simd) {
                this.ambient
                    .merge(group, this.ambient.load(group) + this.color.load(group) * color);
            }
        });
        lit
    }
}

impl Lighting {
    /// Makes a shadow ray from each point through one part of its hemisphere. `strength` is set to
    /// cancel `facing`, since the rays are chosen in proportion to that.
    fn aim_at_sky<'a>(
        &mut self,
        world: &'a World,
        Inputs { points, rays, samples, .. }: Inputs<'_, 'a>,
        cell: Cell,
        distance: f32,
    ) {
        let view = points.view(&world.geometry);
        self.shadow_rays.rays = rays;
        world.instruction_set().for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let (direction, cosine) = view.point(ray).sample_sky(cell.at(pair(samples, ray)));
                let line = Ray { origin: this.just_before.get(ray), direction };
                this.shadow_rays.set(ray, line, shadow_limit(distance, points.ray_offset[ray]));
                (this.facing[ray], this.strength[ray], this.distance[ray]) =
                    (cosine, 1.0 / cosine, distance);
            },
        );
    }

    /// Adds what the lobes of the points that are `lit` return of the current lamp. `mirrored` has each
    /// one's [`World::mirrored_share`].
    fn gather_lamp_gloss<'a>(
        &mut self,
        world: &'a World,
        points: &Points<'a>,
        tint: Color,
        lit: RayMask,
        mirrored: &Soa3,
    ) {
        let (vectors, view) = (world.instruction_set(), points.view(&world.geometry));
        let (blurred, with_sheen) = (lit & points.lobes.rough, lit & points.lobes.with_sheen);
        vectors.for_each(
            blurred,
            self,
            #[inline(always)]
            move |this, ray| {
                let (gloss, to_light) =
                    (points.lobes.get(ray), this.shadow_rays.direction.get(ray));
                let returned = this.color.get::<Color>(ray)
                    * mirrored.get::<Color>(ray)
                    * view.point(ray).blurred_lamp(&gloss, to_light, this.density[ray]);
                this.glossy.set_if(blurred, ray, this.glossy.get::<Color>(ray) + returned);
            },
        );
        vectors.for_each(
            with_sheen,
            self,
            #[inline(always)]
            move |this, ray| {
                let sheen = view
                    .point(ray)
                    .sheen(&points.lobes.get(ray), this.shadow_rays.direction.get(ray));
                let returned = this.color.get::<Color>(ray) * tint * sheen;
                this.glossy.set_if(with_sheen, ray, this.glossy.get::<Color>(ray) + returned);
            },
        );
    }
}

fn multiply(vectors: InstructionSet, colors: &mut Soa3, factor: Color, rays: RayMask) {
    vectorized!(vectors, colors, |simd, colors| {
        for group in rays.groups(simd) {
            colors.store(group, colors.load(group) * Vectors::splat(simd, factor));
        }
    });
}
