//! A surface as a shadow ray passes through it.

use super::{Geometry, PreparedMaterial, SurfacePoint};
use crate::accel::Hit;
use crate::material::{Material, MaterialParameters};
use crate::math::{Color, Point, ROUNDING, Ray, magnitude};

/// A point where a ray crosses a surface, with only the data needed for shadows and for tracking
/// media. It is much cheaper to compute than a [`SurfacePoint`].
pub(crate) struct Crossing<'a> {
    pub hit: Hit<'a>,
    pub material: &'a Material,
    pub absorption: Color,
    /// The fraction of light that the surface [passes](crate::material::MaterialParameters::passes).
    pub passes: Color,
    pub is_entering: bool,
}

impl<'a> Crossing<'a> {
    /// A ray entering a surface whose material is the same everywhere.
    #[inline]
    pub fn of(
        hit: Hit<'a>,
        PreparedMaterial { material, parameters, .. }: &'a PreparedMaterial,
    ) -> Self {
        let (absorption, passes) = (parameters.absorption, parameters.passes());
        Self { hit, material, absorption, passes, is_entering: true }
    }

    #[inline]
    pub fn at(point: &SurfacePoint<'a>) -> Self {
        let SurfacePoint { hit, material, is_entering, ref parameters, .. } = *point;
        Self {
            hit,
            material,
            absorption: parameters.absorption,
            passes: parameters.passes(),
            is_entering,
        }
    }
}

impl Geometry {
    pub fn crossing<'a>(&'a self, hit: Hit<'a>, ray: &Ray) -> Crossing<'a> {
        let part = &self.parts[hit.part];
        let prepared = self.prepared_material(&hit, part);
        let (material, absorption, passes) = match prepared.passage_varies_over(part) {
            true => {
                let (material, parameters) = self.parameters_at_crossing(hit, ray.at(hit.t));
                (material, parameters.absorption, parameters.passes())
            }
            false => {
                (&prepared.material, prepared.parameters.absorption, prepared.parameters.passes())
            }
        };
        let local =
            hit.instance.map_or(*ray, |index| self.accel.instances[index].ray_in_model(ray));
        Crossing {
            hit,
            material,
            absorption,
            passes,
            is_entering: hit.primitive.is_entered(&local, hit.t),
        }
    }

    /// The hit's material if what it passes varies over the surface, in which case a
    /// [`crossing`](Self::crossing) must evaluate it at the hit.
    pub fn varying_material(&self, hit: &Hit) -> Option<&Material> {
        let part = &self.parts[hit.part];
        let prepared_material = self.prepared_material(hit, part);
        prepared_material.passage_varies_over(part).then_some(&prepared_material.material)
    }

    /// The material at a hit, and its values there, with its textures read.
    pub fn parameters_at_crossing(
        &self,
        hit: Hit,
        position: Point,
    ) -> (&Material, MaterialParameters) {
        let (outward, _) = self.face_at(&hit, position);
        let inside = position - outward * (ROUNDING * magnitude(position.coords));
        let (material, context, _) = self.context(&hit, inside, outward, None);
        (material, material.parameters(&context))
    }
}
