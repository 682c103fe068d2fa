//! Local lighting and shadows, with the slips of those two assignments.

use super::{RAY_OFFSET, Surface, Tracer, mirror, shapes};
use crate::course::scene::Rgb;
use crate::course::slip::{Slips, Variant::*};
use crate::material::LightingModel;
use crate::math::{Line, Vector64};

impl Tracer<'_> {
    pub(super) fn local_lighting(&self, surface: &Surface, to_eye: Vector64) -> Rgb {
        let (scene, slips, material) = (self.scene, self.slips, surface.material);
        let ambient_count = match () {
            () if slips.has(NoAmbient) => 0,
            () if slips.has(AmbientForEachLight) => scene.lights.len(),
            () => 1,
        };
        let model = match () {
            () if slips.has(OnlyPhong) => LightingModel::Phong,
            () if slips.has(OnlyBlinn) => LightingModel::BlinnPhong,
            () => material.model,
        };
        let mut sum = surface.diffuse.component_mul(&scene.ambient) * ambient_count as f64;
        for light in &scene.lights {
            let offset = light.position - surface.position;
            let to_light = if slips.has(UnnormalisedLight) { offset } else { offset.normalize() };
            let n_dot_l = surface.normal.dot(&to_light);
            if n_dot_l > 0.0 || slips.has(NegativeLight) {
                let directions = [surface.normal, to_light, to_eye];
                let returned = surface.diffuse * n_dot_l
                    + material.specular * highlight(model, directions, material.shininess, slips);
                let arriving = light.color.component_mul(&self.visibility(surface, offset));
                sum += arriving.component_mul(&returned);
            }
        }
        sum
    }

    /// The share of a light that reaches a surface. `offset` leads from the surface to the light.
    fn visibility(&self, surface: &Surface, offset: Vector64) -> Rgb {
        let (scene, slips) = (self.scene, self.slips);
        let has_shadows =
            (scene.has_shadows || slips.has(UnwantedShadows)) && !slips.has(NoShadows);
        if !has_shadows || self.has_acne() {
            return Rgb::repeat(f64::from(!has_shadows));
        }
        let origin = (surface.position + surface.side * RAY_OFFSET).into();
        let (ray, mut share) = (Line { origin, direction: offset.normalize() }, Rgb::repeat(1.0));
        let distance = if slips.has(BeyondLight) { f64::INFINITY } else { offset.norm() };
        self.bvh.visit(&ray, distance, &mut |object, limit| {
            let object = &scene.objects[object];
            let transmit = scene.materials[object.material].transmit;
            let is_glass = transmit != Rgb::zeros();
            let passed = match shapes::crossings(&object.shape, &ray, limit, slips) {
                0 => Rgb::repeat(1.0),
                _ if slips.has(OpaqueGlass) => Rgb::zeros(),
                _ if slips.has(ShadowlessGlass) => Rgb::repeat(f64::from(is_glass)),
                _ if slips.has(GlassCountedOnce) => transmit,
                count => transmit.map(|own| own.powi(count as i32)),
            };
            share = share.component_mul(&passed);
            if share == Rgb::zeros() { 0.0 } else { limit }
        });
        share
    }
}

/// Phong's or Blinn's highlight, from the normal and the directions to the light and to the eye.
pub(in crate::course) fn highlight(
    model: LightingModel,
    [normal, to_light, to_eye]: [Vector64; 3],
    shininess: f64,
    slips: Slips,
) -> f64 {
    let cosine = match model {
        LightingModel::Phong => mirror(-to_light, normal).dot(&to_eye),
        _ if slips.has(HalvedSum) => normal.dot(&(to_light + to_eye)) / 2.0,
        _ if slips.has(PlainSum) => normal.dot(&(to_light + to_eye)),
        _ => normal.dot(&(to_light + to_eye).normalize()),
    };
    // A slip can make the cosine far more than 1, and its power must stay finite.
    if normal.dot(&to_light) > 0.0 { cosine.max(0.0).powf(shininess).min(1e6) } else { 0.0 }
}
