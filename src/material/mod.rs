//! What surfaces are made of: their colours, their lighting model and their relief.

mod albedo;
pub(crate) mod bump;
mod displacement;
mod gloss;
mod lighting;
mod medium;
mod metal_rough;
mod microfacet;
pub(crate) mod normal_map;
mod pbr;
mod sheen;

pub(crate) use albedo::Albedos;
pub(crate) use bump::Bump;
pub(crate) use displacement::Displacement;
pub(crate) use gloss::{Gloss, GlossKind, GlossView};
pub(crate) use lighting::{LightingModel, Local, MaterialParameters, Received, lambert};
pub(crate) use medium::{Body, Boundary, Extent, Interior, Medium, Transition, beer};
pub(crate) use metal_rough::MetalRough;
pub(crate) use microfacet::{Lobe, halfway};
pub(crate) use normal_map::NormalMap;
pub(crate) use pbr::PbrParameters;
pub(crate) use sheen::Sheen;

use crate::math::{Color, Vector64};
use crate::shape::{LocalHit, Shape, UvDerivatives};
use crate::texture::{Channel, Rgba, Source, Texture, TexturePoint};
use std::sync::Arc;

/// A part of a material that a texture can vary.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Parameter {
    Diffuse,
    Ambient,
    Specular,
    Shininess,
    Emission,
    Reflect,
    Transmit,
    Opacity,
    Absorption,
    Metallic,
    Roughness,
    SpecularColor,
    SpecularFactor,
    Clearcoat,
    ClearcoatRoughness,
    Sheen,
    SheenRoughness,
}

#[derive(Clone)]
pub(crate) struct Material {
    /// The values before any texture multiplies them.
    pub base: MaterialParameters,
    pub maps: Vec<(Parameter, Arc<Texture>)>,
    /// Whether the ambient colour takes on the diffuse colour's texture.
    pub ambient_follows_diffuse: bool,
    pub model: LightingModel,
    /// The index of refraction. It is absolute if the material has a priority, and otherwise
    /// relative to the surrounding medium.
    pub ior: f32,
    /// Where bodies with priorities overlap, the one with the highest fills the space.
    pub priority: Option<i32>,
    /// Whether it is a thin wall with nothing behind it, even where it lets light through.
    pub is_thin_walled: bool,
    pub fresnel: bool,
    /// Whether back faces are culled, so that neither the eye nor a light sees them.
    pub is_single_sided: bool,
    /// The threshold of the alpha test: an opacity below it becomes 0, and any other becomes 1.
    pub cutoff: Option<f32>,
    /// Whether a mesh's vertex colours multiply the diffuse colour, and their alpha the opacity.
    pub uses_vertex_color: bool,
    pub uses_vertex_alpha: bool,
    /// Whether the diffuse colour is shown as it is, without lighting.
    pub is_unlit: bool,
    /// If set, the diffuse colour is a base colour from which highlights and reflections follow.
    pub metal_rough: Option<MetalRough>,
    /// Whether it is [physically based](pbr). The diffuse colour is then a base colour too.
    pub is_pbr: bool,
    /// The physically based form of a model's material, which a scene may choose instead.
    pub pbr_form: Option<Arc<Material>>,
    pub bump: Option<Bump>,
    pub normal_map: Option<NormalMap>,
    /// A clearcoat has a normal map of its own, and does not follow the relief beneath it.
    pub coat_normal_map: Option<NormalMap>,
    pub displacement: Option<Displacement>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            base: MaterialParameters::default(),
            maps: Vec::new(),
            ambient_follows_diffuse: true,
            model: LightingModel::BlinnPhong,
            ior: 1.5,
            priority: None,
            is_thin_walled: false,
            fresnel: false,
            is_single_sided: false,
            cutoff: None,
            uses_vertex_color: true,
            uses_vertex_alpha: false,
            is_unlit: false,
            metal_rough: None,
            is_pbr: false,
            pbr_form: None,
            coat_normal_map: None,
            bump: None,
            normal_map: None,
            displacement: None,
        }
    }
}

/// All that is needed to evaluate textures at one point of a shape, in the shape's own coordinates.
pub(crate) struct TextureContext<'a> {
    pub shape: &'a dyn Shape,
    pub local_hit: LocalHit,
    /// The outward shading normal, before normal mapping and bump mapping.
    pub normal: Vector64,
    /// The offsets along the surface to the points where the two ray differentials land.
    pub differentials: Option<[Vector64; 2]>,
    /// The result for UV set 0, which is cached because nearly all textures use that set.
    first_uv_set: std::cell::OnceCell<(UvDerivatives, TexturePoint)>,
}

impl<'a> TextureContext<'a> {
    #[inline]
    pub fn new(
        shape: &'a dyn Shape,
        local_hit: LocalHit,
        normal: Vector64,
        differentials: Option<[Vector64; 2]>,
    ) -> Self {
        Self { shape, local_hit, normal, differentials, first_uv_set: Default::default() }
    }

    /// The derivatives of a UV set at this point, and the point at which its textures are read.
    #[inline]
    pub fn uv_derivatives(&self, uv_set: usize) -> (UvDerivatives, TexturePoint) {
        match uv_set {
            0 => *self.first_uv_set.get_or_init(|| self.compute_uv(0)),
            _ => self.compute_uv(uv_set),
        }
    }

    fn compute_uv(&self, uv_set: usize) -> (UvDerivatives, TexturePoint) {
        let uv_derivatives = self.shape.uv_derivatives(&self.local_hit, uv_set);
        let differentials = self.differentials.map(|steps| uv_derivatives.changes(steps));
        (
            uv_derivatives,
            TexturePoint {
                uv: uv_derivatives.uv,
                has_pole: uv_derivatives.has_pole,
                differentials: differentials.unwrap_or_default(),
                position: self.local_hit.point,
            },
        )
    }

    /// The point at which to read a texture. For a solid texture, (u, v) is not computed.
    #[inline]
    pub fn point(&self, texture: &Texture) -> TexturePoint {
        match texture.source {
            Source::Solid(..) => {
                TexturePoint { position: self.local_hit.point, ..Default::default() }
            }
            _ => self.uv_derivatives(texture.uv_set).1,
        }
    }
}

impl Material {
    /// Prepares the textures for rendering. If an image's alpha is used as the opacity, the colours
    /// read from that image are weighted by alpha when they are filtered.
    pub fn prepare_textures(&mut self) {
        let is_alpha = |(parameter, texture): &&(Parameter, Arc<Texture>)| {
            *parameter == Parameter::Opacity && texture.channel == Channel::One(3)
        };
        let cutout =
            self.maps.iter().find(is_alpha).and_then(|(_, texture)| texture.image().cloned());
        for (_, texture) in &mut self.maps {
            let is_cut_out = texture.image().zip(cutout.as_ref()).is_some_and(|(own, cutout)| {
                std::ptr::eq(own.image(), cutout.image()) && own.image().has_alpha()
            });
            if is_cut_out {
                let images = Arc::make_mut(texture).images_mut();
                images.iter_mut().for_each(|image| image.weight_by_alpha());
            }
        }
        let displacement = self.displacement.iter().map(|displacement| &displacement.texture);
        self.textures().chain(displacement).for_each(|texture| texture.prepare());
    }

    /// The material's parameters at a surface point, with its textures and vertex colours applied.
    #[inline]
    pub fn parameters(&self, context: &TextureContext) -> MaterialParameters {
        let vertex_color = context.shape.color(&context.local_hit);
        self.parameters_with(vertex_color, |texture| texture.light(&context.point(texture)))
    }

    /// The parameters that the material would have if every texture were white.
    pub fn untextured_parameters(&self) -> MaterialParameters {
        self.parameters_with(None, |_| Color::WHITE)
    }

    #[inline(always)]
    fn parameters_with(
        &self,
        vertex_color: Option<Rgba>,
        read: impl Fn(&Texture) -> Color,
    ) -> MaterialParameters {
        let (mut parameters, mut metal_rough) = (self.base, self.metal_rough.unwrap_or_default());
        let mut tint = Color::WHITE;
        for (parameter, texture) in &self.maps {
            let value = read(texture);
            match parameter {
                Parameter::Diffuse => tint = tint * value,
                Parameter::Ambient => parameters.ambient = parameters.ambient * value,
                Parameter::Specular => parameters.specular = parameters.specular * value,
                Parameter::Shininess => parameters.shininess *= value.mean(),
                Parameter::Emission => parameters.emission = parameters.emission * value,
                Parameter::Reflect => parameters.reflect = parameters.reflect * value,
                Parameter::Transmit => parameters.transmit = parameters.transmit * value,
                Parameter::Opacity => parameters.opacity *= value.mean(),
                Parameter::Absorption => parameters.absorption = parameters.absorption * value,
                Parameter::Metallic if !self.is_pbr => metal_rough.metallic *= value.mean(),
                Parameter::Roughness if self.metal_rough.is_some() => {
                    metal_rough.roughness *= value.mean()
                }
                Parameter::Roughness => parameters.roughness *= value.mean(),
                _ => parameters.pbr.multiply(*parameter, value),
            }
        }
        if let Some(rgba) = vertex_color.filter(|_| self.uses_vertex_color) {
            tint = tint * Color::new(rgba.x, rgba.y, rgba.z);
            parameters.opacity *= if self.uses_vertex_alpha { rgba.w } else { 1.0 };
        }
        parameters.diffuse = parameters.diffuse * tint;
        if self.ambient_follows_diffuse {
            parameters.ambient = parameters.ambient * tint;
        }
        parameters.opacity = alpha_test(parameters.opacity, self.cutoff);
        match self.metal_rough {
            _ if self.is_unlit => parameters.unlit(),
            Some(_) => metal_rough.apply(parameters),
            None if self.is_pbr => parameters.of_base_color(),
            None => parameters,
        }
    }

    /// The outward shading normal after normal mapping and then bump mapping, or `None` if the
    /// material has neither.
    #[inline]
    pub fn relief_normal(&self, context: &TextureContext) -> Option<Vector64> {
        let mapped = self.normal_map.as_ref().map(|map| map.normal(context));
        self.bump
            .as_ref()
            .map(|bump| bump.normal(context, mapped.unwrap_or(context.normal)))
            .or(mapped)
    }

    /// The outward shading normal of the clearcoat, or `None` if it is that of the surface.
    pub fn coat_normal(&self, context: &TextureContext) -> Option<Vector64> {
        let mapped =
            || self.coat_normal_map.as_ref().map_or(context.normal, |map| map.normal(context));
        self.has_own_coat_normal().then(mapped)
    }

    /// Whether it has a clearcoat whose normal can differ from that of the surface.
    #[inline]
    pub fn has_own_coat_normal(&self) -> bool {
        self.base.pbr.clearcoat > 0.0
            && (self.coat_normal_map.is_some() || self.normal_map.is_some() || self.bump.is_some())
    }

    /// Whether it is rough or physically based, so that its points need [lobes](Gloss).
    pub fn has_gloss(&self) -> bool {
        self.is_pbr || self.base.roughness > 0.0
    }

    /// The medium inside a body of this material, or `None` if it could not affect a ray.
    #[inline]
    pub fn medium(&self) -> Option<Medium> {
        let refracts = !self.base.transmit.is_black() || self.priority.is_some();
        let (ior, absorption) = (if refracts { self.ior } else { 1.0 }, self.base.absorption);
        let is_filled = (refracts || !absorption.is_black()) && !self.is_thin_walled;
        is_filled.then_some(Medium { ior, priority: self.priority, absorption })
    }

    /// Whether every hit on this material blocks a shadow ray. That is not so if it has a priority,
    /// because the surface is ignored where it lies inside a body of higher priority.
    pub fn blocks_shadow_rays(&self) -> bool {
        self.is_opaque() && self.priority.is_none()
    }

    /// Whether no light gets through anywhere.
    pub fn is_opaque(&self) -> bool {
        self.has_full_opacity() && self.base.transmit.is_black()
    }

    /// Whether its opacity is 1 everywhere, so that nothing is cut out of it. It may still be glass.
    pub fn has_full_opacity(&self) -> bool {
        let varies = self.uses_vertex_alpha || self.has_map(Parameter::Opacity);
        !varies && self.base.opacity >= 1.0
    }

    /// Whether a texture varies this parameter.
    pub fn has_map(&self, parameter: Parameter) -> bool {
        self.maps.iter().any(|map| map.0 == parameter)
    }

    /// Whether textures decide how much light passes the surface, or how much is absorbed behind it.
    pub fn has_textured_passage(&self) -> bool {
        // glTF's transmission is tinted by the base colour, and a metal has none.
        let has_base_color = self.metal_rough.is_some() || self.is_pbr;
        let follows_color = has_base_color && !self.base.transmit.is_black();
        self.maps.iter().any(|(parameter, _)| match parameter {
            Parameter::Opacity | Parameter::Transmit | Parameter::Absorption => true,
            Parameter::Diffuse | Parameter::Metallic => follows_color,
            _ => false,
        })
    }

    /// About how many look-ups in an image it takes to shade a point.
    pub fn reads(&self) -> u32 {
        // Central differences read a bump texture 4 times, on either side along u and v, or 12
        // times if it has 8 bits. One of those reads is already counted in the sum below.
        let more = |Bump { texture, .. }: &Bump| {
            texture.reads() * (4 * bump::reaches(texture.quantization_step()).len() as u32 - 1)
        };
        self.textures().map(|texture| texture.reads()).sum::<u32>()
            + self.bump.as_ref().map_or(0, more)
    }

    /// The textures that are read while rendering.
    pub fn textures(&self) -> impl Iterator<Item = &Arc<Texture>> {
        let relief = [
            self.bump.as_ref().map(|bump| &bump.texture),
            self.normal_map.as_ref().map(|map| &map.texture),
            self.coat_normal_map.as_ref().map(|map| &map.texture),
        ];
        self.maps.iter().map(|(_, texture)| texture).chain(relief.into_iter().flatten())
    }
}

/// A filter's weights sum to 1 only up to rounding, so the mean of equal texels can fall short of
/// them by this share. It is less than one step of a 16-bit image.
const FILTER_ROUNDING: f32 = 1e-5;

/// An opacity within [0, 1]. With a [cutoff](Material::cutoff), it is one of those two.
#[inline(always)]
pub(crate) fn alpha_test(opacity: f32, cutoff: Option<f32>) -> f32 {
    let reaches = |threshold: f32| opacity >= threshold * (1.0 - FILTER_ROUNDING);
    match cutoff {
        Some(cutoff) => f32::from(reaches(cutoff)),
        None if reaches(1.0) => 1.0,
        None => opacity.clamp(0.0, 1.0),
    }
}
