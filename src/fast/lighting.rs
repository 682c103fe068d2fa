//! Direct light: a shadow ray from each point to each light, and the sums of what arrives.
//!
//! The points are held by column, so that each formula runs for eight of them at once. The shadow
//! ray of a point has the same index as the point.

use super::observer::{Observer, Shadows};
use super::path::{Hits, Paths};
use super::whitted::Whitted;
use crate::accel::{BUNDLE_SIZE, Bundle, Hit, InstructionSet, RayMask, Soa, Soa3};
use crate::light::{Illumination, Kind};
use crate::material::{LightingModel, Received, lambert};
use crate::math::{Color, Direction, Point, ROUNDING, Ray, interpolate, magnitude};
use crate::sampling::Dimension;
use crate::scene::{SurfacePoint, World, grazing};
use arrayvec::ArrayVec;

/// The points that are being lit.
#[derive(Default)]
pub(crate) struct Lighting {
    position: Soa3,
    just_before: Soa3,
    ray_offset: Soa,
    face_normal: Soa3,
    normal: Soa3,
    to_eye: Soa3,
    shininess: Soa,
    /// The points that are there to be lit, and those of them that are of each kind.
    present: RayMask,
    phong: RayMask,
    blinn_phong: RayMask,
    smooth: RayMask,
    gouraud: RayMask,

    // How the light in hand appears from each point.
    on_light: [Soa; 2],
    pub shadow_rays: Bundle,
    grazing: Soa,
    /// `N·L`, or 0.
    pub facing: Soa,
    /// The share of the light that carries this far.
    pub strength: Soa,
    /// Its colour, after the surfaces that it passes through.
    pub color: Soa3,

    // What all lights so far have given.
    diffuse: Soa3,
    specular: Soa3,
}

impl<O: Observer> Whitted<'_, O> {
    /// Adds one light to each point that it reaches.
    pub(super) fn add_light(&mut self, index: usize, paths: &Paths, hits: &Hits) {
        let world = self.world;
        let (light, vectors) = (&world.lights[index], world.instruction_set());
        for part in 0..light.parts() {
            let lighting = &mut *self.lighting;
            match light.kind {
                Kind::Point(bulb) => lighting.aim(
                    vectors,
                    light.color,
                    #[inline(always)]
                    move |point, _| bulb.illuminate(point),
                ),
                Kind::Directional(sun) => lighting.aim(
                    vectors,
                    light.color,
                    #[inline(always)]
                    move |_, _| sun.illuminate(),
                ),
                Kind::Spot(spot) => lighting.aim(
                    vectors,
                    light.color,
                    #[inline(always)]
                    move |point, _| spot.illuminate(point),
                ),
                Kind::Area(ref area) => {
                    let dimension = Dimension::Light { light: index as u32, part };
                    let sample_of =
                        |point: &SurfacePoint| self.samples[paths.paths[point.hit.ray].sample()];
                    let samples: ArrayVec<_, BUNDLE_SIZE> =
                        hits.points.iter().map(sample_of).collect();
                    let on_light: [_; BUNDLE_SIZE] =
                        world.settings.sampler.points(dimension, &samples);
                    let [u, v] = &mut lighting.on_light;
                    lighting.present.for_each(|ray| [u[ray], v[ray]] = on_light[ray]);
                    let part = area.part(part);
                    lighting.aim(
                        vectors,
                        light.color,
                        #[inline(always)]
                        move |point, sample| part.illuminate(point, sample),
                    );
                }
            }
            for ray in vectors
                .positive(&lighting.grazing, lighting.shadow_rays.rays.within(lighting.smooth))
            {
                let origin = world.geometry.shadow_origin(&hits.points[ray], lighting.grazing[ray]);
                lighting.shadow_rays.origin.set(ray, origin);
            }

            let lit = self.tracer.unblocked(&lighting.shadow_rays);
            lighting.tint(world, self.tracer.crossings());
            self.observer.shadowed(&Shadows {
                light: index,
                part,
                paths,
                points: &hits.points,
                lighting,
                lit,
            });
            self.observer.crossed(self.tracer.crossings());
            lighting.gather(vectors, lit.without(lighting.gouraud));
            for ray in lit.within(lighting.gouraud) {
                let sample = lighting.on_light.each_ref().map(|column| column[ray]);
                let is_parallel = paths.kind.is_none() && world.camera.is_parallel();
                let illuminate = |corner| light.illuminate(corner, part, sample);
                lighting.gather_at_corners(world, ray, &hits.points[ray], is_parallel, illuminate);
            }
            self.sign(paths, hits, lit, (index as u64 + 1) << 32 | u64::from(part));
        }
    }
}

impl Lighting {
    pub(super) fn start(&mut self, world: &World, points: &[SurfacePoint]) {
        let [mut present, mut phong, mut shiny, mut smooth, mut gouraud] = [RayMask::default(); 5];
        for (ray, point) in RayMask::first(points.len()).zip(points) {
            self.position.set(ray, point.position);
            self.just_before.set(ray, point.just_before());
            self.face_normal.set(ray, point.face_normal);
            self.normal.set(ray, point.normal);
            self.to_eye.set(ray, point.to_eye);
            (self.ray_offset[ray], self.shininess[ray]) =
                (point.ray_offset, point.parameters.shininess);
            self.diffuse.set(ray, Color::BLACK);
            self.specular.set(ray, Color::BLACK);
            present.insert_if(ray, point.parameters.opacity > 0.0);
            phong.insert_if(ray, world.lighting_model(point.material) == LightingModel::Phong);
            shiny.insert_if(ray, !point.parameters.specular.is_black());
            smooth.insert_if(ray, point.is_smooth);
            gouraud.insert_if(ray, point.is_gouraud);
        }
        (self.present, self.smooth, self.gouraud) = (present, smooth, gouraud);
        (self.phong, self.blinn_phong) = (shiny.within(phong), shiny.without(phong));
    }

    /// What the lights have given to a point.
    #[inline]
    pub fn received(&self, ray: usize) -> Received {
        Received { diffuse: self.diffuse.get(ray), specular: self.specular.get(ray) }
    }

    /// Makes a shadow ray from each point that faces a light.
    #[inline(always)]
    fn aim(
        &mut self,
        vectors: InstructionSet,
        color: Color,
        illuminate: impl Fn(Point, [f32; 2]) -> Illumination + Copy,
    ) {
        vectors.for_each(
            self.present,
            self,
            #[inline(always)]
            move |this, ray| {
                let sample = [this.on_light[0][ray], this.on_light[1][ray]];
                let Illumination { to_light, distance, strength } =
                    illuminate(this.position.get(ray), sample);
                // The ray stops short, so that a light may lie on a surface.
                let limit = distance * (1.0 - 64.0 * ROUNDING) - 16.0 * this.ray_offset[ray];
                let shadow_ray = Ray { origin: this.just_before.get(ray), direction: to_light };
                this.shadow_rays.set(ray, shadow_ray, if limit > 0.0 { limit } else { 0.0 });
                this.facing[ray] = lambert(this.normal.get(ray), to_light);
                this.grazing[ray] = grazing(this.face_normal.get(ray), to_light);
                this.strength[ray] = strength;
                this.color.set(ray, color);
            },
        );
        // Under Gouraud shading it is the corners that face the light, or do not.
        let averted = self
            .present
            .without(vectors.positive(&self.facing, self.present))
            .without(self.gouraud);
        self.shadow_rays.rays = vectors.positive(&self.strength, self.present.without(averted));
    }

    /// Adds the light in hand to the sums of the points that it reaches.
    fn gather(&mut self, vectors: InstructionSet, lit: RayMask) {
        vectors.for_each(
            lit,
            self,
            #[inline(always)]
            move |this, ray| {
                let share = this.strength[ray] * this.facing[ray];
                add(
                    &mut this.diffuse,
                    ray,
                    this.color.get(ray),
                    if lit.contains(ray) { share } else { 0.0 },
                );
            },
        );
        self.gather_highlights(vectors, lit.within(self.phong), LightingModel::Phong);
        self.gather_highlights(vectors, lit.within(self.blinn_phong), LightingModel::BlinnPhong);
    }

    #[inline(always)]
    fn gather_highlights(&mut self, vectors: InstructionSet, lit: RayMask, model: LightingModel) {
        vectors.for_each(
            lit,
            self,
            #[inline(always)]
            move |this, ray| {
                let (normal, to_light) =
                    (this.normal.get(ray), this.shadow_rays.direction.get(ray));
                let share = this.strength[ray]
                    * model.highlight(normal, to_light, this.to_eye.get(ray), this.shininess[ray]);
                add(
                    &mut this.specular,
                    ray,
                    this.color.get(ray),
                    if lit.contains(ray) { share } else { 0.0 },
                );
            },
        );
    }

    /// Gouraud shading lights the triangle's three corners and blends the colours. It is cheap in
    /// a rasteriser, but a highlight that falls between the corners is lost.
    #[inline(never)]
    fn gather_at_corners(
        &mut self,
        world: &World,
        ray: usize,
        point: &SurfacePoint,
        is_parallel: bool,
        illuminate: impl Fn(Point) -> Illumination,
    ) {
        let Some(corners) = world.geometry.corners(point) else { return };
        let eye = point.position + point.to_eye * point.hit.t;
        let lit = corners.map(|(corner, normal): (Point, Direction)| {
            let to_eye = if is_parallel { point.to_eye } else { (eye - corner).normalize() };
            let Illumination { to_light, strength, .. } = illuminate(corner);
            let highlight = world.lighting_model(point.material).highlight(
                normal,
                to_light,
                to_eye,
                point.parameters.shininess,
            );
            [lambert(normal, to_light) * strength, highlight * strength]
        });
        for (term, sums) in [&mut self.diffuse, &mut self.specular].into_iter().enumerate() {
            let share = interpolate(lit.map(|corner| corner[term]), point.hit.barycentric);
            add(sums, ray, self.color.get(ray), share);
        }
    }

    /// Shadow rays do not bend: each surface on the way just takes its toll.
    #[inline]
    fn tint<'a>(&mut self, world: &World, crossings: impl Iterator<Item = Hit<'a>>) {
        let mut last: Option<(usize, f32, bool)> = None;
        for hit in crossings {
            let ray = self.shadow_rays.ray(hit.ray);
            let (parameters, is_entering) = world.geometry.crossing(&hit, &ray);
            let before =
                last.replace((hit.ray, hit.t, is_entering)).filter(|last| last.0 == hit.ray);
            let travelled = hit.t - before.map_or(0.0, |before| before.1);
            // A ray through an edge meets the faces on both sides, which are one surface.
            if before.is_some_and(|before| before.2 == is_entering)
                && travelled <= ROUNDING * (hit.t + magnitude(ray.origin.coords))
            {
                continue;
            }
            let mut kept = self.color.get::<Color>(hit.ray) * parameters.passes();
            if !is_entering && !parameters.absorption.is_black() {
                kept = kept * parameters.absorption.map(|rate| (-rate * travelled).exp());
            }
            self.color.set(hit.ray, kept);
        }
    }
}

#[inline(always)]
fn add(sums: &mut Soa3, ray: usize, color: Color, share: f32) {
    sums.set(ray, sums.get::<Color>(ray) + color * share);
}
