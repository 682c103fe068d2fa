//! Direct light: shadow rays, and what the light that arrives makes of a surface.

use super::observer::{Observer, Term};
use super::path::Shaded;
use super::whitted::Whitted;
use crate::accel::BUNDLE_SIZE;
use crate::light::Illumination;
use crate::material::Response;
use crate::math::{Color, Direction, Point, ROUNDING, Ray, interpolate, magnitude};
use crate::sampling::Dimension;

/// One light, or one part of an area light.
#[derive(Clone, Copy)]
struct Source {
    light: usize,
    part: u32,
}

impl<O: Observer> Whitted<'_, O> {
    /// Adds one light to each point that it reaches.
    pub(super) fn add_light(&mut self, light: usize, points: &[Shaded]) {
        for part in 0..self.world.lights[light].parts() {
            let source = Source { light, part };
            self.aim_shadow_rays(source, points);
            if self.asked.is_empty() {
                continue;
            }
            let unblocked = self.tracer.unblocked(&self.shadow_rays);
            self.observer.shadowed(&self.shadow_rays, unblocked);
            let tints = self.tints();
            for ray in unblocked {
                let (index, illumination) = self.asked[ray];
                let Shaded { point, path } = &points[index];
                let response = match point.is_gouraud {
                    true => self.gouraud(source, &points[index]),
                    false => response(&points[index], point.normal, point.to_eye, illumination),
                };
                let arriving = self.world.lights[light].color * point.finish.opacity;
                let arriving = tints.as_ref().map_or(arriving, |tints| arriving * tints[ray]);
                self.add(path, Term::Diffuse, arriving * response.diffuse);
                self.add(path, Term::Specular, arriving * response.specular);
            }
        }
    }

    /// Sends a ray to the source from each point that faces it.
    #[inline]
    fn aim_shadow_rays(&mut self, source: Source, points: &[Shaded]) {
        self.shadow_rays.clear();
        self.asked.clear();
        for (index, shaded @ Shaded { point, .. }) in points.iter().enumerate() {
            let illumination @ Illumination { to_light, distance, strength } =
                self.illuminate(source, shaded, point.position);
            // Under Gouraud shading it is the corners that face the light, or do not.
            let faces_it = point.normal.dot(&to_light) > 0.0 || point.is_gouraud;
            if faces_it && strength > 0.0 && point.finish.opacity > 0.0 {
                let origin = self.world.geometry.shadow_origin(point, to_light);
                // The ray stops short, so that a light may lie on a surface.
                let limit = distance * (1.0 - 64.0 * ROUNDING) - 16.0 * point.clearance;
                self.shadow_rays.push(Ray { origin, direction: to_light }, limit.max(0.0));
                self.asked.push((index, illumination));
            }
        }
    }

    #[inline]
    fn illuminate(
        &self,
        Source { light, part }: Source,
        shaded: &Shaded,
        position: Point,
    ) -> Illumination {
        let dimension = Dimension::Light { light: light as u32, part };
        let sample =
            || self.world.settings.sampler.point(self.samples[shaded.path.sample()], dimension);
        self.world.lights[light].illuminate(position, part, sample)
    }

    /// The share of light that each unblocked shadow ray keeps, or `None` if all keep all of it.
    /// Shadow rays do not bend: each surface on the way just takes its toll.
    #[inline]
    fn tints(&self) -> Option<[Color; BUNDLE_SIZE]> {
        let mut crossings = self.tracer.crossings().peekable();
        crossings.peek()?;
        let mut tints = [Color::WHITE; BUNDLE_SIZE];
        let mut last: Option<(usize, f32, bool)> = None;
        for hit in crossings {
            let ray = self.shadow_rays.ray(hit.ray);
            let (finish, is_entering) = self.world.geometry.crossing(&hit, &ray);
            let before =
                last.replace((hit.ray, hit.t, is_entering)).filter(|last| last.0 == hit.ray);
            let travelled = hit.t - before.map_or(0.0, |before| before.1);
            // A ray through an edge meets the faces on both sides, which are one surface.
            if before.is_some_and(|before| before.2 == is_entering)
                && travelled <= ROUNDING * (hit.t + magnitude(ray.origin.coords))
            {
                continue;
            }
            tints[hit.ray] = tints[hit.ray] * finish.passes();
            if !is_entering && !finish.absorption.is_black() {
                tints[hit.ray] =
                    tints[hit.ray] * finish.absorption.map(|rate| (-rate * travelled).exp());
            }
        }
        Some(tints)
    }

    /// Gouraud shading lights the triangle's three corners and blends the colours. It is cheap in
    /// a rasteriser, but a highlight that falls between the corners is lost.
    #[inline(never)]
    fn gouraud(&self, source: Source, shaded: &Shaded) -> Response {
        let point = &shaded.point;
        let Some(corners) = self.world.geometry.corners(point) else { return Response::default() };
        let eye = point.position + point.to_eye * point.hit.t;
        let lit = corners.map(|(corner, normal)| {
            let is_parallel = shaded.path.first_bounce.is_none() && self.world.camera.is_parallel();
            let to_eye = if is_parallel { point.to_eye } else { (eye - corner).normalize() };
            response(shaded, normal, to_eye, self.illuminate(source, shaded, corner))
        });
        let blend = |term: fn(Response) -> Color| interpolate(lit.map(term), point.hit.barycentric);
        Response {
            diffuse: blend(|corner| corner.diffuse),
            specular: blend(|corner| corner.specular),
        }
    }
}

/// The lighting model's answer, times the share of the light that carries this far.
#[inline]
fn response(
    shaded: &Shaded,
    normal: Direction,
    to_eye: Direction,
    light: Illumination,
) -> Response {
    let full =
        shaded.point.finish.response(shaded.point.material.model, normal, light.to_light, to_eye);
    Response { diffuse: full.diffuse * light.strength, specular: full.specular * light.strength }
}
