//! Direct light: a shadow ray from each point to each light, and the sums of what arrives.
//!
//! The points are held as a structure of arrays, so that each formula runs for eight of them at
//! once. The shadow ray of a point has the same index as the point.

use super::FastTracer;
use super::{hits::Hits, media::Media, paths::Paths};
use crate::accel::{
    BUNDLE_SIZE, Bundle, Hit, InstructionSet, Intersector, RayMask, Soa, Soa3, vectorized,
};
use crate::light::{Illumination, Kind};
use crate::material::{LightingModel, Received, lambert};
use crate::math::{Color, Point, Ray};
use crate::sampling::Dimension;
use crate::scene::{Observer, SurfacePoint, World, grazing, shadow_limit};
use arrayvec::ArrayVec;

/// The points that are being lit.
#[derive(Default)]
pub(super) struct Lighting {
    position: Soa3,
    just_before: Soa3,
    ray_offset: Soa,
    face_normal: Soa3,
    normal: Soa3,
    to_eye: Soa3,
    shininess: Soa,
    /// The points whose opacity is above 0, and masks of the points that need each kind of shading.
    present: RayMask,
    phong: RayMask,
    blinn_phong: RayMask,
    smooth: RayMask,
    gouraud: RayMask,

    // How the current light appears from each point.
    on_light: [Soa; 2],
    shadow_rays: Bundle,
    distance: Soa,
    grazing: Soa,
    /// `N·L`, or 0.
    facing: Soa,
    /// The share of the light that is left after attenuation with distance.
    strength: Soa,
    /// The light's colour, after the surfaces that it passes through.
    color: Soa3,

    // What all lights so far have given.
    diffuse: Soa3,
    specular: Soa3,
}

impl FastTracer<'_> {
    /// Adds one light to each point that it reaches.
    pub(super) fn add_light<O: Observer>(
        &mut self,
        index: usize,
        paths: &Paths,
        hits: &Hits,
        observer: &mut O,
    ) {
        let world = self.world;
        let (light, vectors) = (&world.lights[index], world.instruction_set());
        for part in 0..light.parts() {
            let lighting = &mut *self.lighting;
            match light.kind {
                Kind::Point(bulb) => lighting.make_shadow_rays(
                    vectors,
                    light.color,
                    #[inline(always)]
                    move |point, _| bulb.illuminate(point),
                ),
                Kind::Directional(sun) => lighting.make_shadow_rays(
                    vectors,
                    light.color,
                    #[inline(always)]
                    move |_, _| sun.illuminate(),
                ),
                Kind::Spot(spot) => lighting.make_shadow_rays(
                    vectors,
                    light.color,
                    #[inline(always)]
                    move |point, _| spot.illuminate(point),
                ),
                Kind::Area(ref area) => {
                    let dimension = Dimension::Light { light: index as u32, part };
                    let sample_of = |point| self.samples[paths.sample(hits.ray(point))];
                    let samples: ArrayVec<_, BUNDLE_SIZE> =
                        (0..hits.points.len()).map(sample_of).collect();
                    let on_light: [_; BUNDLE_SIZE] =
                        world.settings.sampler.points(dimension, &samples);
                    let [u, v] = &mut lighting.on_light;
                    lighting.present.for_each(|ray| [u[ray], v[ray]] = on_light[ray]);
                    let part = area.part(part);
                    lighting.make_shadow_rays(
                        vectors,
                        light.color,
                        #[inline(always)]
                        move |point, sample| part.illuminate(point, sample),
                    );
                }
            }
            for ray in
                positive(vectors, &lighting.grazing) & lighting.shadow_rays.rays & lighting.smooth
            {
                let to_light = lighting.shadow_rays.direction.get(ray);
                let lifted = world.geometry.shadow_ray(&hits.points[ray], to_light);
                lighting.shadow_rays.origin.set(ray, lifted.origin);
            }

            let lit = self.intersector.unblocked(&lighting.shadow_rays);
            self.rays.shadow += u64::from(lighting.shadow_rays.rays.size());
            lighting.dim(&mut self.media, &self.intersector, (index, lit), paths, hits);
            if O::IS_WATCHING {
                let crossed = lit.flat_map(|ray| self.intersector.crossings_of(ray));
                crossed.for_each(|hit| observer.crossed(&hit));
                lighting.report(light.color, lit, paths, hits, observer);
            }

            lighting.gather(vectors, lit.without(lighting.gouraud));
            for ray in lit & lighting.gouraud {
                let sample = lighting.on_light.each_ref().map(|values| values[ray]);
                let illuminate = |corner| light.illuminate(corner, part, sample);
                let path = &paths.paths[hits.ray(ray)];
                let [diffuse, specular] = world.gouraud_shares(&hits.points[ray], path, illuminate);
                add(&mut lighting.diffuse, ray, lighting.color.get(ray), diffuse);
                add(&mut lighting.specular, ray, lighting.color.get(ray), specular);
            }
            self.add_signatures(paths, hits, lit, Some((index, part)));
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
            present |= RayMask::only(ray).when(point.parameters.opacity > 0.0);
            phong |= RayMask::only(ray)
                .when(world.lighting_model(point.material) == LightingModel::Phong);
            shiny |= RayMask::only(ray).when(!point.parameters.specular.is_black());
            smooth |= RayMask::only(ray).when(point.is_smooth);
            gouraud |= RayMask::only(ray).when(point.is_gouraud);
        }
        (self.present, self.smooth, self.gouraud) = (present, smooth, gouraud);
        (self.phong, self.blinn_phong) = (shiny & phong, shiny.without(phong));
    }

    /// What the lights have given to a point.
    #[inline]
    pub fn received(&self, ray: usize) -> Received {
        Received { diffuse: self.diffuse.get(ray), specular: self.specular.get(ray) }
    }

    /// Makes a shadow ray from each point that faces a light.
    #[inline(always)]
    fn make_shadow_rays(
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
                let shadow_ray = Ray { origin: this.just_before.get(ray), direction: to_light };
                this.shadow_rays.set(ray, shadow_ray, shadow_limit(distance, this.ray_offset[ray]));
                this.facing[ray] = lambert(this.normal.get(ray), to_light);
                this.grazing[ray] = grazing(this.face_normal.get(ray), to_light);
                (this.strength[ray], this.distance[ray]) = (strength, distance);
                this.color.set(ray, color);
            },
        );
        // Under Gouraud shading it is the corners that face the light, or do not.
        let facing_away =
            self.present.without(positive(vectors, &self.facing)).without(self.gouraud);
        self.shadow_rays.rays =
            positive(vectors, &self.strength) & self.present.without(facing_away);
    }

    /// Dims the light with this index, at the points that are `lit`, by the surfaces that their
    /// shadow rays cross and the bodies that they run through.
    #[inline(never)]
    fn dim(
        &mut self,
        media: &mut Media,
        intersector: &Intersector,
        (light, lit): (usize, RayMask),
        paths: &Paths,
        hits: &Hits,
    ) {
        let mut dim = |index: usize, crossed: Option<&[Hit]>| {
            let (ray, interior) = (self.shadow_rays.ray(index), paths.interiors[hits.ray(index)]);
            let kept =
                media.shadow_transmittance(&ray, self.distance[index], crossed, interior, light);
            self.color.set(index, self.color.get::<Color>(index) * kept);
        };
        let crossing = intersector.crossings().first().map_or(RayMask::NONE, |hits| hits.rays);
        for index in crossing {
            dim(index, Some(&Vec::from_iter(intersector.crossings_of(index))));
        }
        (lit & hits.in_bodies).without(crossing).for_each(|index| dim(index, None));
    }

    /// Adds the current light to the sums of the points that it reaches.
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
        self.gather_highlights(vectors, lit & self.phong, LightingModel::Phong);
        self.gather_highlights(vectors, lit & self.blinn_phong, LightingModel::BlinnPhong);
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

    /// Tells an observer of each shadow ray to the current light, which has this colour.
    fn report(
        &self,
        color: Color,
        lit: RayMask,
        paths: &Paths,
        hits: &Hits,
        observer: &mut impl Observer,
    ) {
        for index in self.shadow_rays.rays {
            let (ray, opacity) = (hits.ray(index), hits.points[index].parameters.opacity);
            let share = opacity * self.strength[index] * self.facing[index];
            let arrived = if lit.contains(index) { self.color.get(index) } else { Color::BLACK };
            observer.shadowed(paths.sample(ray), &paths.paths[ray], color * share, arrived * share);
        }
    }
}

#[inline(always)]
fn add(sums: &mut Soa3, ray: usize, color: Color, share: f32) {
    sums.set(ray, sums.get::<Color>(ray) + color * share);
}

fn positive(vectors: InstructionSet, values: &Soa) -> RayMask {
    vectorized!(vectors, &mut (), |simd, _| values.positive(simd))
}
