//! The material parameters of a bundle's points.

use crate::accel::{InstructionSet, RayMask, Simd, Soa, Soa3, Vectors, vectorized};
use crate::material::{MaterialParameters, PbrParameters};
use crate::math::Color;

/// [`MaterialParameters`] as columns. The absorption has none, because it is nearly always that of
/// the material, and a point whose absorption has a texture is shaded alone.
#[derive(Default)]
pub(super) struct Parameters {
    pub diffuse: Soa3,
    pub ambient: Soa3,
    pub specular: Soa3,
    pub shininess: Soa,
    pub emission: Soa3,
    pub reflect: Soa3,
    pub transmit: Soa3,
    pub opacity: Soa,
    /// These are filled only in a scene that [has gloss](crate::scene::Geometry::has_gloss).
    pub gloss: GlossParameters,
}

/// The roughness and the [`PbrParameters`] as columns.
#[derive(Default)]
pub(super) struct GlossParameters {
    pub roughness: Soa,
    pub base_color: Soa3,
    pub metallic: Soa,
    pub specular_color: Soa3,
    pub specular_factor: Soa,
    pub clearcoat: Soa,
    pub clearcoat_roughness: Soa,
    pub sheen: Soa3,
    pub sheen_roughness: Soa,
}

/// The points that need each of the steps of shading.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    /// Those whose opacity is above 0, and those whose opacity is below 1.
    pub present: RayMask,
    pub see_through: RayMask,
    /// Those whose `specular`, `reflect` and `transmit` are not black.
    pub shiny: RayMask,
    pub mirroring: RayMask,
    pub glass: RayMask,
}

impl Parameters {
    /// A point's parameters, with black for the absorption.
    #[inline(always)]
    pub fn get(&self, ray: usize) -> MaterialParameters {
        MaterialParameters {
            diffuse: self.diffuse.get(ray),
            ambient: self.ambient.get(ray),
            specular: self.specular.get(ray),
            shininess: self.shininess[ray],
            emission: self.emission.get(ray),
            reflect: self.reflect.get(ray),
            transmit: self.transmit.get(ray),
            opacity: self.opacity[ray],
            absorption: Color::BLACK,
            roughness: self.gloss.roughness[ray],
            pbr: self.gloss.pbr(ray),
        }
    }

    /// Sets a point's parameters, but for those in `gloss`, if it is one of `rays`.
    #[inline(always)]
    pub fn set_if(&mut self, rays: RayMask, ray: usize, parameters: &MaterialParameters) {
        self.diffuse.set_if(rays, ray, parameters.diffuse);
        self.ambient.set_if(rays, ray, parameters.ambient);
        self.specular.set_if(rays, ray, parameters.specular);
        self.shininess.set_if(rays, ray, parameters.shininess);
        self.emission.set_if(rays, ray, parameters.emission);
        self.reflect.set_if(rays, ray, parameters.reflect);
        self.transmit.set_if(rays, ray, parameters.transmit);
        self.opacity.set_if(rays, ray, parameters.opacity);
    }

    /// Gives some points the same parameters, but for those in `gloss`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, rays: RayMask, parameters: &MaterialParameters) {
        for group in rays.groups(simd) {
            self.diffuse.merge(group, Vectors::splat(simd, parameters.diffuse));
            self.ambient.merge(group, Vectors::splat(simd, parameters.ambient));
            self.specular.merge(group, Vectors::splat(simd, parameters.specular));
            self.shininess.merge(group, simd.splat(parameters.shininess));
            self.emission.merge(group, Vectors::splat(simd, parameters.emission));
            self.reflect.merge(group, Vectors::splat(simd, parameters.reflect));
            self.transmit.merge(group, Vectors::splat(simd, parameters.transmit));
            self.opacity.merge(group, simd.splat(parameters.opacity));
        }
    }

    /// What some points need.
    #[inline(always)]
    pub fn needs<S: Simd>(&self, simd: S, rays: RayMask) -> Needs {
        let mut needs = Needs::default();
        for group in rays.groups(simd) {
            needs.present |= group.rays_where(self.opacity.load(group).greater(0.0));
            needs.see_through |= group.rays_where(self.opacity.load(group).less(1.0));
            needs.shiny |= group.rays_where(self.specular.load(group).sum().greater(0.0));
            needs.mirroring |= group.rays_where(self.reflect.load(group).sum().greater(0.0));
            needs.glass |= group.rays_where(self.transmit.load(group).sum().greater(0.0));
        }
        needs
    }
}

impl GlossParameters {
    #[inline(always)]
    fn pbr(&self, ray: usize) -> PbrParameters {
        PbrParameters {
            base_color: self.base_color.get(ray),
            metallic: self.metallic[ray],
            specular_color: self.specular_color.get(ray),
            specular_factor: self.specular_factor[ray],
            clearcoat: self.clearcoat[ray],
            clearcoat_roughness: self.clearcoat_roughness[ray],
            sheen: self.sheen.get(ray),
            sheen_roughness: self.sheen_roughness[ray],
        }
    }

    /// Gives some points the same values.
    #[inline(never)]
    pub fn fill(
        &mut self,
        vectors: InstructionSet,
        rays: RayMask,
        parameters: &MaterialParameters,
    ) {
        let pbr = &parameters.pbr;
        vectorized!(vectors, self, |simd, this| {
            for group in rays.groups(simd) {
                this.roughness.merge(group, simd.splat(parameters.roughness));
                this.base_color.merge(group, Vectors::splat(simd, pbr.base_color));
                this.metallic.merge(group, simd.splat(pbr.metallic));
                this.specular_color.merge(group, Vectors::splat(simd, pbr.specular_color));
                this.specular_factor.merge(group, simd.splat(pbr.specular_factor));
                this.clearcoat.merge(group, simd.splat(pbr.clearcoat));
                this.clearcoat_roughness.merge(group, simd.splat(pbr.clearcoat_roughness));
                this.sheen.merge(group, Vectors::splat(simd, pbr.sheen));
                this.sheen_roughness.merge(group, simd.splat(pbr.sheen_roughness));
            }
        });
    }
}

impl Needs {
    /// Sets what some points need, which all have these parameters.
    #[inline(always)]
    pub fn assign(&mut self, rays: RayMask, parameters: &MaterialParameters) {
        self.present.assign(rays, parameters.opacity > 0.0);
        self.see_through.assign(rays, parameters.opacity < 1.0);
        self.shiny.assign(rays, !parameters.specular.is_black());
        self.mirroring.assign(rays, !parameters.reflect.is_black());
        self.glass.assign(rays, !parameters.transmit.is_black());
    }
}
