//! What surfaces are made of: their colours, their lighting model and their relief.

mod bump;
mod displacement;
mod lighting;
mod medium;
mod metal_rough;
mod normal_map;

pub(crate) use bump::Bump;
pub(crate) use displacement::Displacement;
pub(crate) use lighting::{LightingModel, Local, MaterialParameters, Received, lambert};
pub(crate) use medium::{Body, Boundary, Extent, Interior, Medium, Transition, beer};
pub(crate) use metal_rough::MetalRough;
pub(crate) use normal_map::NormalMap;

use crate::math::{Color, Uv, Vector64};
use crate::shape::{LocalHit, Shape, UvDerivatives};
use crate::texture::{Channel, Rgba, Source, Texture, TexturePoint};
use std::sync::Arc;

/// A part of a material that a texture can vary.
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

#[derive(Clone)]
pub(crate) struct Material {
    /// The values before any texture multiplies them.
    pub base: MaterialParameters,
    pub maps: Vec<(Parameter, Arc<Texture>)>,
    /// Whether the ambient colour takes on the diffuse colour's texture.
    pub ambient_follows_diffuse: bool,
    pub model: LightingModel,
    /// The index of refraction: absolute if there is a priority, and else relative to the surroundings.
    pub ior: f32,
    /// Where bodies with priorities overlap, the one with the highest fills the space.
    pub priority: Option<i32>,
    /// Whether it is a thin wall with nothing behind it, even where it lets light through.
    pub is_thin_walled: bool,
    pub fresnel: bool,
    /// From behind, neither the eye nor a light sees the surface.
    pub is_single_sided: bool,
    /// Opacity below this becomes 0, and any other 1.
    pub cutoff: Option<f32>,
    /// Whether a mesh's vertex colours multiply the diffuse colour, and their alpha the opacity.
    pub uses_vertex_color: bool,
    pub uses_vertex_alpha: bool,
    /// The diffuse colour is shown as it is, whatever the light.
    pub is_unlit: bool,
    /// If set, the diffuse colour is a base colour from which highlights and reflections follow.
    pub metal_rough: Option<MetalRough>,
    pub bump: Option<Bump>,
    pub normal_map: Option<NormalMap>,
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
            bump: None,
            normal_map: None,
            displacement: None,
        }
    }
}

/// A spot of a shape, as its textures see it. All of it is in the shape's own coordinates.
pub(crate) struct TextureContext<'a> {
    pub shape: &'a dyn Shape,
    pub local_hit: LocalHit,
    /// The shading normal before bumps, outward.
    pub normal: Vector64,
    /// The steps along the surface to where the neighbouring samples land.
    pub differentials: Option<[Vector64; 2]>,
    /// Nearly all textures follow the first set of (u, v), so that is worked out only once.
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

    /// How a set of (u, v) lies here, and where its textures are read.
    #[inline]
    pub fn uv_derivatives(&self, uv_set: usize) -> (UvDerivatives, TexturePoint) {
        match uv_set {
            0 => *self.first_uv_set.get_or_init(|| self.compute_uv(0)),
            _ => self.compute_uv(uv_set),
        }
    }

    fn compute_uv(&self, uv_set: usize) -> (UvDerivatives, TexturePoint) {
        let uv_derivatives = self.shape.uv_derivatives(&self.local_hit, uv_set);
        let differentials = self.differentials.and_then(|steps| {
            let across = uv_derivatives.tangents[0].cross(&uv_derivatives.tangents[1]);
            let [along_u, along_v] = uv_derivatives.gradients(across.normalize())?;
            Some(steps.map(|step| Uv::new(along_u.dot(&step) as f32, along_v.dot(&step) as f32)))
        });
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

    /// A solid texture needs no (u, v).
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
    /// Readies the textures for rendering. Where an image's alpha is the opacity, the colours that
    /// are read from that image are weighted by it.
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
            if is_cut_out && let Source::Image(image) = &mut Arc::make_mut(texture).source {
                image.weights_by_alpha = true;
            }
        }
        let displacement = self.displacement.iter().map(|displacement| &displacement.texture);
        self.textures().chain(displacement).for_each(|texture| texture.prepare());
    }

    /// The material's values at a site.
    #[inline]
    pub fn parameters(&self, context: &TextureContext) -> MaterialParameters {
        let vertex_color = context.shape.mesh().and_then(|mesh| mesh.color(&context.local_hit));
        self.parameters_with(vertex_color, |texture| texture.light(&context.point(texture)))
    }

    /// The values where every texture is white.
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
                Parameter::Metallic => metal_rough.metallic *= value.mean(),
                Parameter::Roughness => metal_rough.roughness *= value.mean(),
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
        parameters.opacity = self.cutoff.map_or(parameters.opacity.clamp(0.0, 1.0), |cutoff| {
            f32::from(parameters.opacity >= cutoff)
        });
        match self.metal_rough {
            _ if self.is_unlit => MaterialParameters {
                emission: parameters.diffuse,
                opacity: parameters.opacity,
                ..MaterialParameters::BLACK
            },
            Some(_) => metal_rough.apply(parameters),
            None => parameters,
        }
    }

    /// The outward shading normal after the normal map and then the bumps; `None` if there are neither.
    #[inline]
    pub fn relief_normal(&self, context: &TextureContext) -> Option<Vector64> {
        let mapped = self.normal_map.as_ref().map(|map| map.normal(context));
        self.bump
            .as_ref()
            .map(|bump| bump.normal(context, mapped.unwrap_or(context.normal)))
            .or(mapped)
    }

    /// What fills a body of this material; `None` if that can make no difference to a ray.
    #[inline]
    pub fn medium(&self) -> Option<Medium> {
        let refracts = !self.base.transmit.is_black() || self.priority.is_some();
        let (ior, absorption) = (if refracts { self.ior } else { 1.0 }, self.base.absorption);
        let is_filled = (refracts || !absorption.is_black()) && !self.is_thin_walled;
        is_filled.then_some(Medium { ior, priority: self.priority, absorption })
    }

    /// Whether every hit stops a shadow ray. A surface with a priority may not exist where it is hit.
    pub fn blocks_shadow_rays(&self) -> bool {
        self.is_opaque() && self.priority.is_none()
    }

    /// Whether no light gets through anywhere.
    pub fn is_opaque(&self) -> bool {
        let opacity_varies =
            self.uses_vertex_alpha || self.maps.iter().any(|map| map.0 == Parameter::Opacity);
        !opacity_varies && self.base.opacity >= 1.0 && self.base.transmit.is_black()
    }

    /// About how many look-ups in an image it takes to shade a point.
    pub fn reads(&self) -> u32 {
        // A bump's texture is read on either side along u and v, and if it has 8 bits at three distances.
        let more =
            |bump: &Bump| bump.texture.reads() * if bump.texture.quantum() > 0.0 { 11 } else { 3 };
        self.textures().map(|texture| texture.reads()).sum::<u32>()
            + self.bump.as_ref().map_or(0, more)
    }

    /// The textures that are read while rendering.
    pub fn textures(&self) -> impl Iterator<Item = &Arc<Texture>> {
        let relief = [
            self.bump.as_ref().map(|bump| &bump.texture),
            self.normal_map.as_ref().map(|map| &map.texture),
        ];
        self.maps.iter().map(|(_, texture)| texture).chain(relief.into_iter().flatten())
    }
}
