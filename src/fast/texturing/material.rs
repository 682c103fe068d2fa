//! A material's parameters at many points. This follows [`Material::parameters`].

use super::{contexts::Contexts, reader::TextureReader};
use crate::accel::{InstructionSet, RayMask, Soa, Soa3, vectorized};
use crate::fast::parameters::Parameters;
use crate::material::{Material, MaterialParameters, MetalRough, Parameter, alpha_test};
use crate::math::{Color, interpolate};
use crate::scene::Geometry;
use crate::texture::{Source, Texture};

/// The factors that textures vary but that are no parameters of the lighting.
#[derive(Default)]
pub(super) struct Factors {
    /// The product of the textures and the vertex colours that multiply the diffuse colour.
    tint: Soa3,
    metallic: Soa,
    roughness: Soa,
    /// Whether the scene has a use for the columns of the roughness and the layers.
    fills_gloss: bool,
}

/// The points at which textures are read, and the memory for reading them.
pub(super) type Inputs<'i, 'a> = (&'i mut Contexts<'a>, &'i mut TextureReader);

impl Contexts<'_> {
    /// Computes what a texture needs to be read. For a solid texture that is nothing.
    pub fn prepare_for(&mut self, vectors: InstructionSet, texture: &Texture) {
        if !matches!(texture.source, Source::Solid(..)) {
            self.find_uv(vectors, texture.uv_set);
        }
    }
}

impl Factors {
    pub fn new(geometry: &Geometry) -> Self {
        Self { fills_gloss: geometry.has_gloss, ..Self::default() }
    }

    /// Gives some points the parameters that a material has there.
    pub fn apply(
        &mut self,
        vectors: InstructionSet,
        material: &Material,
        (contexts, reader): Inputs,
        rays: RayMask,
        parameters: &mut Parameters,
    ) {
        vectorized!(vectors, self, |simd, this| {
            parameters.fill(simd, rays, &material.base);
            this.tint.fill(Color::WHITE);
            if let Some(MetalRough { metallic, roughness, .. }) = material.metal_rough {
                (this.metallic, this.roughness) = (Soa::filled(metallic), Soa::filled(roughness));
            }
        });
        if self.fills_gloss {
            parameters.gloss.fill(vectors, rays, &material.base);
        }
        let mut last: Option<&Texture> = None;
        for (parameter, texture) in &material.maps {
            contexts.prepare_for(vectors, texture);
            let values =
                match last.replace(texture).is_some_and(|last| last.shares_lookup_with(texture)) {
                    true => reader.light_again(vectors, texture, &contexts.at, rays),
                    false => reader.light(vectors, texture, &contexts.at, rays),
                };
            let gloss = &mut parameters.gloss;
            match parameter {
                Parameter::Diffuse => multiply(vectors, &mut self.tint, values, rays),
                Parameter::Ambient => multiply(vectors, &mut parameters.ambient, values, rays),
                Parameter::Specular => multiply(vectors, &mut parameters.specular, values, rays),
                Parameter::Emission => multiply(vectors, &mut parameters.emission, values, rays),
                Parameter::Reflect => multiply(vectors, &mut parameters.reflect, values, rays),
                Parameter::Transmit => multiply(vectors, &mut parameters.transmit, values, rays),
                Parameter::Shininess => {
                    multiply_by_mean(vectors, &mut parameters.shininess, values, rays)
                }
                Parameter::Opacity => {
                    multiply_by_mean(vectors, &mut parameters.opacity, values, rays)
                }
                Parameter::Metallic if !material.is_pbr => {
                    multiply_by_mean(vectors, &mut self.metallic, values, rays)
                }
                Parameter::Roughness if material.metal_rough.is_some() => {
                    multiply_by_mean(vectors, &mut self.roughness, values, rays)
                }
                Parameter::Metallic => multiply_by_mean(vectors, &mut gloss.metallic, values, rays),
                Parameter::Roughness => {
                    multiply_by_mean(vectors, &mut gloss.roughness, values, rays)
                }
                Parameter::SpecularColor => {
                    multiply(vectors, &mut gloss.specular_color, values, rays)
                }
                Parameter::SpecularFactor => {
                    multiply_by_mean(vectors, &mut gloss.specular_factor, values, rays)
                }
                Parameter::Clearcoat => {
                    multiply_by_mean(vectors, &mut gloss.clearcoat, values, rays)
                }
                Parameter::ClearcoatRoughness => {
                    multiply_by_mean(vectors, &mut gloss.clearcoat_roughness, values, rays)
                }
                Parameter::Sheen => multiply(vectors, &mut gloss.sheen, values, rays),
                Parameter::SheenRoughness => {
                    multiply_by_mean(vectors, &mut gloss.sheen_roughness, values, rays)
                }
                Parameter::Absorption => unreachable!("such points are shaded alone"),
            }
        }
        if material.uses_vertex_color && contexts.has_colors() {
            let opacity = material.uses_vertex_alpha.then_some(&mut parameters.opacity);
            self.apply_vertex_colors(vectors, contexts, rays, opacity);
        }
        multiply(vectors, &mut parameters.diffuse, &self.tint, rays);
        if material.ambient_follows_diffuse {
            multiply(vectors, &mut parameters.ambient, &self.tint, rays);
        }
        self.finish(vectors, material, rays, parameters);
    }

    fn apply_vertex_colors(
        &mut self,
        vectors: InstructionSet,
        contexts: &mut Contexts,
        mut left: RayMask,
        opacity: Option<&mut Soa>,
    ) {
        let Some(shape) = contexts.shape else { return };
        let (all, mut alpha) = (left, Soa::filled(1.0));
        while let Some((face, rays)) = contexts.take_face(vectors, &mut left) {
            // A triangle's colours are fetched once for all its rays.
            let corners = shape.mesh().and_then(|mesh| mesh.colors_of(face));
            for ray in rays {
                let local_hit = contexts.local_hit(ray);
                let on_triangle =
                    corners.map(|corners| interpolate(corners, local_hit.barycentric));
                let Some(rgba) = on_triangle.or_else(|| shape.color(&local_hit)) else { break };
                self.tint
                    .set(ray, self.tint.get::<Color>(ray) * Color::new(rgba.x, rgba.y, rgba.z));
                alpha[ray] = rgba.w;
            }
        }
        if let Some(opacity) = opacity {
            all.for_each(|ray| opacity[ray] *= alpha[ray]);
        }
    }

    /// Applies the alpha test, and turns an unlit or a metallic-roughness material into parameters.
    fn finish(
        &self,
        vectors: InstructionSet,
        material: &Material,
        rays: RayMask,
        parameters: &mut Parameters,
    ) {
        let cutoff = material.cutoff;
        vectors.for_each(
            rays,
            &mut parameters.opacity,
            #[inline(always)]
            move |opacity, ray| opacity.set_if(rays, ray, alpha_test(opacity[ray], cutoff)),
        );
        if material.is_unlit {
            vectors.for_each(
                rays,
                parameters,
                #[inline(always)]
                move |all, ray| all.set_if(rays, ray, &all.get(ray).unlit()),
            );
        } else if material.is_pbr {
            vectors.for_each(
                rays,
                parameters,
                #[inline(always)]
                move |all, ray| {
                    let split = all.get(ray).of_base_color();
                    all.set_if(rays, ray, &split);
                    all.gloss.base_color.set_if(rays, ray, split.pbr.base_color);
                },
            );
        } else if let Some(own) = material.metal_rough {
            match own.has_specular_color {
                true => {
                    self.convert(vectors, (own, MetalRough::of_specular_color), rays, parameters)
                }
                false => self.convert(vectors, (own, MetalRough::of_base_color), rays, parameters),
            }
        }
    }

    /// Applies one of the two formulas of [`MetalRough::apply`].
    fn convert(
        &self,
        vectors: InstructionSet,
        (own, formula): (MetalRough, impl Fn(MetalRough, MaterialParameters) -> MaterialParameters),
        rays: RayMask,
        parameters: &mut Parameters,
    ) {
        vectors.for_each(
            rays,
            parameters,
            #[inline(always)]
            move |all, ray| {
                let (metallic, roughness) = (self.metallic[ray], self.roughness[ray]);
                let here = MetalRough { metallic, roughness, ..own };
                all.set_if(rays, ray, &formula(here, all.get(ray)));
            },
        );
    }
}

#[inline(never)]
fn multiply(vectors: InstructionSet, colors: &mut Soa3, factors: &Soa3, rays: RayMask) {
    vectorized!(vectors, colors, |simd, colors| {
        for group in rays.groups(simd) {
            colors.merge(group, colors.load(group) * factors.load(group));
        }
    });
}

#[inline(never)]
fn multiply_by_mean(vectors: InstructionSet, values: &mut Soa, factors: &Soa3, rays: RayMask) {
    vectorized!(vectors, values, |simd, values| {
        for group in rays.groups(simd) {
            values.merge(group, values.load(group) * (factors.load(group).sum() / 3.0));
        }
    });
}
