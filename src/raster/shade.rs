//! Shading: the reference tracer's local lighting, without its shadow rays.
//!
//! ```text
//! colour = emission + ambient·Ia + diffuse·Σ F·Il·N·L + specular·Σ F·Il·highlight
//!
//! Ia, Il   the colours of the ambient light, and of one other light
//! F        the share of that light that is left at this distance, and within a spot light's cone
//! N, L     the surface's normal, and the direction to the light
//! ```
//!
//! The material is always read at the sample, so textures stay sharp. The three kinds of shading
//! differ in where the two sums over the lights are computed.

use super::interpolate::{Interpolator, point_of};
use super::{Facet, FrameBuffer, View, soft_light};
use crate::accel::Hit;
use crate::draw::Point2;
use crate::material::{Interior, Received, lambert};
use crate::math::{Color, Direction, Point, Ray, RayDifferentials, Vector64, interpolate, narrow};
use crate::scene::{Path, SurfacePoint, World};

/// Where on a triangle the lighting is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// Once, at its middle and with its own normal.
    Flat,
    /// At its three corners, with the results interpolated between them.
    Gouraud,
    /// At every sample, with the normal interpolated. Only this shows bump and normal maps.
    Phong,
}

/// A sample's red, green and blue, and its transparency, which is 1 − alpha.
pub(crate) type SampleColor = [f32; 4];

pub(crate) struct Shader<'a> {
    pub world: &'a World,
    pub view: &'a View,
    pub facets: &'a [Facet<'a>],
    /// If set, this replaces the shading that the scene gives each object.
    pub shading: Option<Shading>,
    pub is_affine: bool,
    /// Whether the background is left out.
    pub is_transparent: bool,
}

/// The light at a triangle's three corners, and the shininess for which it was computed.
type CornerLight = Option<(f32, [Received; 3])>;

impl Shader<'_> {
    /// The colours of row `y` of the frame buffer.
    pub fn shade_row(&self, frame: &FrameBuffer, y: i32) -> Vec<SampleColor> {
        let mut colors = Vec::with_capacity(frame.width as usize);
        for run in frame.row(y).chunk_by(|a, b| a == b) {
            let samples = (colors.len()..).take(run.len()).map(|x| Point2::new(x as f64, y.into()));
            let Some(facet) = self.facets.get(run[0] as usize) else {
                colors.extend(samples.map(|sample| self.background(&self.eye_ray(sample).0)));
                continue;
            };
            // What is the same all over a facet is worked out once for each run of its samples.
            let interpolator = Interpolator::new(self.view, facet, self.is_affine);
            let (normal, mut at_corners) = (narrow(facet.normal()), None);
            colors.extend(samples.map(|sample| {
                let point = self.surface_point(facet, normal, interpolator.weights(sample));
                self.shade(facet, point, &mut at_corners)
            }));
        }
        colors
    }

    /// The eye ray through a point of the screen, and its neighbours if a texture needs them. A
    /// rasteriser has no lens, so they start at the lens's centre.
    pub fn eye_ray(&self, sample: Point2) -> (Ray, Option<RayDifferentials>) {
        let View { camera, grid, .. } = self.view;
        let in_image = grid.image_point(sample.into());
        let neighbours = || camera.differentials(in_image, [0.0; 2], grid.spacing() as f32);
        (camera.ray(in_image, [0.0; 2]), self.world.geometry.uses_differentials.then(neighbours))
    }

    /// The point of a facet that has these weights, with its normals and its material. The ray
    /// tracer makes such a point from a hit, so the weights are handed over as the hit of a ray
    /// from the eye.
    fn surface_point<'a>(
        &'a self,
        facet: &Facet<'a>,
        normal: Direction,
        weights: Vector64,
    ) -> SurfacePoint<'a> {
        let (geometry, position) = (&self.world.geometry, point_of(facet, weights));
        let on_screen = self.view.homogeneous(position);
        let (ray, differentials) = self.eye_ray(on_screen.xy() / on_screen.w);
        let t = (position - ray.origin.cast()).norm() as f32;
        let barycentric = [weights.y as f32, weights.z as f32];
        let mut point = geometry.begin_point(Hit { t, barycentric, ..facet.hit() }, &ray);
        if !facet.is_exact() {
            // The point has the true surface's normal, which stays as its shading normal. Only its
            // face normal becomes that of the flat facet.
            (point.face_normal, point.is_smooth) = (normal, true);
        }
        geometry.complete_point(&mut point, differentials.as_ref());
        point
    }

    fn shade(&self, facet: &Facet, point: SurfacePoint, known: &mut CornerLight) -> SampleColor {
        let own_shading = if point.is_gouraud { Shading::Gouraud } else { Shading::Phong };
        let (shading, shininess) =
            (self.shading.unwrap_or(own_shading), point.parameters.shininess);
        if shading == Shading::Phong {
            return self.color(&point, self.received(&point, (point.position, point.normal)));
        }
        // A texture can vary the shininess, and the light at the corners must then be found again.
        known.take_if(|(known_for, _)| *known_for != shininess);
        let (_, at_corners) = known.get_or_insert_with(|| match shading {
            Shading::Flat => {
                let middle = point_of(facet, Vector64::repeat(1.0 / 3.0)).cast();
                (shininess, [self.received(&point, (middle, point.face_normal)); 3])
            }
            _ => {
                (shininess, self.corners(facet, &point).map(|corner| self.received(&point, corner)))
            }
        });
        self.color(&point, between(*at_corners, point.hit.barycentric))
    }

    /// A facet's corners with their normals, which are turned to the side that the eye sees.
    fn corners(&self, facet: &Facet, point: &SurfacePoint) -> [(Point, Direction); 3] {
        let geometry = &self.world.geometry;
        let corner = |k: usize| {
            if facet.is_exact() {
                return (facet.corners[k].cast(), point.face_normal);
            }
            // A cone's tip has no normal of its own, so each is taken a little way into the facet.
            let near_corner = point_of(facet, Vector64::repeat(0.001) + Vector64::ith(k, 0.997));
            let (outward, _) = geometry.face_at(&point.hit, near_corner.cast());
            (facet.corners[k].cast(), outward * outward.dot(&point.face_normal).signum())
        };
        geometry.corners(&point.hit, point.face_normal).unwrap_or_else(|| [0, 1, 2].map(corner))
    }

    /// The colour for a ray that has been cast into the scene, from its nearest hits.
    pub fn shade_ray(
        &self,
        ray: &Ray,
        differentials: Option<&RayDifferentials>,
        hits: &[Hit],
    ) -> SampleColor {
        if hits.is_empty() {
            return self.background(ray);
        }
        let geometry = &self.world.geometry;
        let point = geometry.interface(ray, hits, differentials, &Interior::default(), 0).point;
        let corners = point.is_gouraud.then(|| geometry.corners(&point.hit, point.face_normal));
        let received = match corners.flatten() {
            Some(corners) => {
                between(corners.map(|at| self.received(&point, at)), point.hit.barycentric)
            }
            None => self.received(&point, (point.position, point.normal)),
        };
        self.color(&point, received)
    }

    /// The two sums over the lights, at a position with a normal, for the material of `point`.
    fn received(&self, point: &SurfacePoint, (position, n): (Point, Direction)) -> Received {
        let (model, shininess) =
            (self.world.lighting_model(point.material), point.parameters.shininess);
        let v = narrow(self.view.to_eye(position.cast()));
        let mut sum = soft_light::received(self.world, n, |l| model.highlight(n, l, v, shininess));
        for light in self.world.lights.iter() {
            // An area light has several parts, and the middle of each stands for it.
            for incoming in
                (0..light.parts()).map(|part| light.illuminate(position, part, [0.5; 2]))
            {
                let (l, f) = (incoming.to_light, incoming.strength);
                if lambert(n, l) > 0.0 && f > 0.0 {
                    sum.diffuse += light.color * (f * lambert(n, l));
                    sum.specular += light.color * (f * model.highlight(n, l, v, shininess));
                }
            }
        }
        sum
    }

    fn color(&self, point: &SurfacePoint, received: Received) -> SampleColor {
        let (world, distance) = (self.world, Some(point.hit.t));
        if !point.material.is_pbr {
            return self.exposed(point.parameters.local(world.ambient, received).sum(), distance);
        }
        // Such a material is black without its reflections, so they are found at each sample.
        let normal =
            if self.shading == Some(Shading::Flat) { point.face_normal } else { point.normal };
        let mut point = SurfacePoint { normal, ..point.clone() };
        let gloss = world.prepare_gloss(&mut point, &Path::FROM_EYE);
        let glossy = gloss.map_or(Color::BLACK, |gloss| soft_light::glossy(world, &point, &gloss));
        self.exposed(
            point.parameters.local(world.ambient, Received { glossy, ..received }).sum(),
            distance,
        )
    }

    fn background(&self, ray: &Ray) -> SampleColor {
        match self.is_transparent {
            true => [0.0, 0.0, 0.0, 1.0],
            false => self.exposed(self.world.background_for(&Path::FROM_EYE, ray.direction), None),
        }
    }

    /// The sample's colour for light that comes from this distance, or else from the background.
    fn exposed(&self, color: Color, distance: Option<f32>) -> SampleColor {
        let fog = self.world.fog_along(&Path::FROM_EYE, distance);
        let Color { r, g, b } = (color * fog.transmittance + fog.light) * self.world.settings.gain;
        [r, g, b, 0.0]
    }
}

/// Interpolates the light at a triangle's corners.
fn between(at_corners: [Received; 3], weights: [f32; 2]) -> Received {
    Received {
        diffuse: interpolate(at_corners.map(|light| light.diffuse), weights),
        specular: interpolate(at_corners.map(|light| light.specular), weights),
        ..at_corners[0]
    }
}
