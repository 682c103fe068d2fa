//! Direct light: a shadow ray from each point to each light, and the sums of what arrives.

use super::{
    FastTracer,
    paths::Paths,
    points::Points,
    samples::{UnitPoints, pair},
};
use crate::accel::{Bundle, InstructionSet, RayMask, Soa, Soa3, vectorized};
use crate::light::{Illumination, Kind};
use crate::material::{LightingModel, Received, lambert};
use crate::math::{Color, Point, Ray};
use crate::scene::{LightPart, SampleBatch, World, grazing, shadow_limit, terminator_lift};

/// The light on a bundle's points.
#[derive(Default)]
pub(super) struct Lighting {
    pub just_before: Soa3,
    /// The [lift](terminator_lift) of each point that is in `lifted`.
    lift: Soa3,
    lifted: RayMask,

    // How the current light appears from each point.
    pub shadow_rays: Bundle,
    pub distance: Soa,
    pub grazing: Soa,
    /// `N·L`, or 0.
    pub facing: Soa,
    /// The share of the light that is left after attenuation with distance.
    pub strength: Soa,
    /// The light's colour, after the surfaces that it passes through.
    pub color: Soa3,
    /// For soft light and for the floor, the light's colour before those surfaces.
    pub offered: Soa3,
    /// For the environment's lamps, the density of each direction.
    pub density: Soa,

    // What all lights so far have given.
    diffuse: Soa3,
    pub specular: Soa3,
    /// This stays black unless the scene [has gloss](crate::scene::Geometry::has_gloss).
    pub glossy: Soa3,
    /// This stays black unless the scene has ambient occlusion.
    pub ambient: Soa3,
}

impl<'a> FastTracer<'a> {
    /// Adds one part of one light to each point that it reaches, and returns those points.
    pub(super) fn add_light(
        &mut self,
        (index, part): (usize, u32),
        batch: &SampleBatch,
        paths: &Paths,
        points: &Points<'a>,
    ) -> RayMask {
        let (world, lighting) = (self.world, &mut *self.lighting);
        let (light, vectors) = (&world.lights[index], world.instruction_set());
        let source = LightPart::Direct { light: index, part };
        let dimension = source.dimension();
        let samples = match light.kind {
            Kind::Area(_) => {
                self.samples.points(vectors, &world.settings.sampler, dimension, batch)
            }
            // The other lights read no sample, so any will do.
            _ => &batch.positions,
        };
        let inputs = (vectors, points, samples, light.color);
        let grazed = match light.kind {
            Kind::Point(bulb) => lighting.make_shadow_rays(
                inputs,
                #[inline(always)]
                move |point, _| bulb.illuminate(point),
            ),
            Kind::Directional(sun) => lighting.make_shadow_rays(
                inputs,
                #[inline(always)]
                move |_, _| sun.illuminate(),
            ),
            Kind::Spot(spot) => lighting.make_shadow_rays(
                inputs,
                #[inline(always)]
                move |point, _| spot.illuminate(point),
            ),
            Kind::Area(ref area) => {
                let part = area.part(part);
                lighting.make_shadow_rays(
                    inputs,
                    #[inline(always)]
                    move |point, sample| part.illuminate(point, sample),
                )
            }
        };
        if lighting.shadow_rays.rays.is_empty() {
            return RayMask::NONE;
        }
        if !grazed.is_empty() {
            lighting.lift_origins(world, points, grazed);
        }

        let lit = self.trace_shadow_rays(source, &paths.interiors, points.in_bodies);
        let lighting = &mut *self.lighting;
        lighting.gather(vectors, points, lit.without(points.gouraud), points.needs.shiny);
        if world.geometry.has_gloss {
            lighting.gather_pbr_highlights(world, points, lit & points.lobes.kinds.pbr);
        }
        for ray in lit & points.gouraud {
            let sample = match light.kind {
                Kind::Area(_) => world.settings.sampler.point(dimension, batch.ids.get(ray)),
                _ => [0.0; 2],
            };
            let illuminate = |corner| light.illuminate(corner, part, sample);
            let point = points.get(&world.geometry, ray);
            let [diffuse, specular] = world.gouraud_shares(&point, &paths.path(ray), illuminate);
            add(&mut lighting.diffuse, ray, lighting.color.get(ray), diffuse);
            add(&mut lighting.specular, ray, lighting.color.get(ray), specular);
        }
        lit
    }
}

impl Lighting {
    /// Begins to light new points.
    pub fn start<'a>(&mut self, world: &'a World, points: &Points<'a>) {
        let view = points.view(&world.geometry);
        self.lifted = RayMask::NONE;
        if world.geometry.has_gloss {
            self.glossy.fill(Color::BLACK);
        }
        if !world.occlusions.is_empty() {
            self.ambient.fill(Color::BLACK);
        }
        world.instruction_set().for_each(
            points.hits.rays,
            self,
            #[inline(always)]
            move |this, ray| {
                this.just_before.set(ray, view.point(ray).just_before());
                this.diffuse.set(ray, Color::BLACK);
                this.specular.set(ray, Color::BLACK);
            },
        );
    }

    /// What the lights have given to a point.
    #[inline(always)]
    pub fn received(&self, ray: usize) -> Received {
        Received {
            diffuse: self.diffuse.get(ray),
            specular: self.specular.get(ray),
            glossy: self.glossy.get(ray),
            ambient: self.ambient.get(ray),
        }
    }

    /// Makes a shadow ray from each point that faces a light of this colour. Returns those of them
    /// that graze a smoothly shaded triangle.
    #[inline(always)]
    fn make_shadow_rays(
        &mut self,
        (vectors, points, samples, color): (InstructionSet, &Points, &UnitPoints, Color),
        illuminate: impl Fn(Point, [f32; 2]) -> Illumination,
    ) -> RayMask {
        let [facing, reached, grazed] = vectors.test_each(
            points.needs.present,
            self,
            #[inline(always)]
            move |this, ray| {
                let Illumination { to_light, distance, strength } =
                    illuminate(points.position.get(ray), pair(samples, ray));
                let shadow_ray = Ray { origin: this.just_before.get(ray), direction: to_light };
                this.shadow_rays.set(
                    ray,
                    shadow_ray,
                    shadow_limit(distance, points.ray_offset[ray]),
                );
                this.facing[ray] = lambert(points.normal.get(ray), to_light);
                this.grazing[ray] = grazing(points.face_normal.get(ray), to_light);
                (this.strength[ray], this.distance[ray]) = (strength, distance);
                this.color.set(ray, color);
                [this.facing[ray] > 0.0, strength > 0.0, this.grazing[ray] > 0.0]
            },
        );
        // Under Gouraud shading it is the corners that face the light, or do not.
        self.shadow_rays.rays = reached & (facing | points.gouraud);
        self.shadow_rays.rays & grazed & points.smooth
    }

    /// Moves the origins of shadow rays that graze their triangles, as
    /// [`Geometry::shadow_ray`](crate::scene::Geometry::shadow_ray) does.
    #[inline(never)]
    pub fn lift_origins<'a>(&mut self, world: &'a World, points: &Points<'a>, grazed: RayMask) {
        let (vectors, geometry) = (world.instruction_set(), &*world.geometry);
        let mut left = grazed.without(self.lifted);
        while let Some(ray) = left.lowest() {
            // All points on one side of a triangle are lifted, for other lights may graze them.
            let mut rays = RayMask::only(ray);
            if !points.alone.contains(ray) {
                rays = points.on_same_side(ray)
                    & vectorized!(vectors, &mut (), |simd, _| points.hits.on_same_item(simd, ray));
            }
            (left, self.lifted) = (left.without(rays), self.lifted | rays);
            let hit = points.hit(geometry, ray);
            let corners = geometry.corners(&hit, points.face_normal.get(ray)).unwrap_or_default();
            if rays.size() == 1 {
                self.lift
                    .set(ray, terminator_lift(&corners, points.position.get(ray), hit.barycentric));
                continue;
            }
            vectors.for_each(
                rays,
                &mut self.lift,
                #[inline(always)]
                move |lift, ray| {
                    let barycentric = points.hits.barycentric_of(ray);
                    lift.set_if(
                        rays,
                        ray,
                        terminator_lift(&corners, points.position.get(ray), barycentric),
                    );
                },
            );
        }
        vectorized!(vectors, self, |simd, this| {
            for group in grazed.groups(simd) {
                let (origin, share) =
                    (this.just_before.load(group), this.grazing.load(group).min(1.0));
                this.shadow_rays.origin.merge(group, origin.plus(this.lift.load(group), share));
            }
        });
    }

    /// Adds the current light to the sums of the points that it reaches, with highlights on those
    /// that are `shiny`.
    pub fn gather(
        &mut self,
        vectors: InstructionSet,
        points: &Points,
        lit: RayMask,
        shiny: RayMask,
    ) {
        vectorized!(vectors, self, |simd, this| {
            for group in lit.groups(simd) {
                let share = this.strength.load(group) * this.facing.load(group);
                this.diffuse
                    .merge(group, this.diffuse.load(group).plus(this.color.load(group), share));
            }
        });
        let shiny = lit & shiny;
        self.gather_highlights(vectors, points, shiny & points.phong, || LightingModel::Phong);
        self.gather_highlights(vectors, points, shiny.without(points.phong), || {
            LightingModel::BlinnPhong
        });
    }

    #[inline(never)]
    fn gather_pbr_highlights<'a>(&mut self, world: &'a World, points: &Points<'a>, lit: RayMask) {
        let view = points.view(&world.geometry);
        world.instruction_set().for_each(
            lit,
            self,
            #[inline(always)]
            move |this, ray| {
                let highlight = view
                    .point(ray)
                    .pbr_highlight(&points.lobes.get(ray), this.shadow_rays.direction.get(ray));
                let arrived = this.color.get::<Color>(ray) * this.strength[ray];
                this.glossy.set_if(lit, ray, this.glossy.get::<Color>(ray) + arrived * highlight);
            },
        );
    }

    /// The model is given as a function, so that each has a loop of its own.
    #[inline(always)]
    fn gather_highlights(
        &mut self,
        vectors: InstructionSet,
        points: &Points,
        lit: RayMask,
        model: impl Fn() -> LightingModel,
    ) {
        vectors.for_each(
            lit,
            self,
            #[inline(always)]
            move |this, ray| {
                let (normal, to_eye) = (points.normal.get(ray), points.to_eye.get(ray));
                let (to_light, shininess) =
                    (this.shadow_rays.direction.get(ray), points.parameters.shininess[ray]);
                let share =
                    this.strength[ray] * model().highlight(normal, to_light, to_eye, shininess);
                let sum = this.specular.get::<Color>(ray) + this.color.get::<Color>(ray) * share;
                this.specular.set_if(lit, ray, sum);
            },
        );
    }
}

fn add(sums: &mut Soa3, ray: usize, color: Color, share: f32) {
    sums.set(ray, sums.get::<Color>(ray) + color * share);
}
