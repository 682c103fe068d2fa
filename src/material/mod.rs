//! What surfaces are made of: their colours, their lighting model and their relief.

mod bump;
mod displacement;
mod lighting;
mod metal_rough;
mod normal_map;

pub(crate) use bump::Bump;
pub(crate) use displacement::Displacement;
pub(crate) use lighting::{Finish, LightingModel, Local, Received, lambert};
pub(crate) use metal_rough::MetalRough;
pub(crate) use normal_map::NormalMap;

use crate::math::{Color, Uv, Vector64};
use crate::shape::{Chart, Shape, Spot};
use crate::texture::{Rgba, Source, Texture, TexturePoint};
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
    pub base: Finish,
    pub maps: Vec<(Parameter, Arc<Texture>)>,
    /// Whether the ambient colour takes on the diffuse colour's texture.
    pub ambient_follows_diffuse: bool,
    pub model: LightingModel,
    pub ior: f32,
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
            base: Finish::default(),
            maps: Vec::new(),
            ambient_follows_diffuse: true,
            model: LightingModel::BlinnPhong,
            ior: 1.5,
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
pub(crate) struct Site<'a> {
    pub shape: &'a dyn Shape,
    pub spot: Spot,
    /// The shading normal before bumps, outward.
    pub normal: Vector64,
    /// The steps along the surface to where the neighbouring samples land.
    pub footprint: Option<[Vector64; 2]>,
    /// Nearly all textures follow the first set of (u, v), so that is worked out only once.
    first_chart: std::cell::OnceCell<(Chart, TexturePoint)>,
}

impl<'a> Site<'a> {
    #[inline]
    pub fn new(
        shape: &'a dyn Shape,
        spot: Spot,
        normal: Vector64,
        footprint: Option<[Vector64; 2]>,
    ) -> Self {
        Self { shape, spot, normal, footprint, first_chart: Default::default() }
    }

    /// How a set of (u, v) lies here, and where its textures are read.
    #[inline]
    pub fn chart(&self, uv_set: usize) -> (Chart, TexturePoint) {
        match uv_set {
            0 => *self.first_chart.get_or_init(|| self.work_out_chart(0)),
            _ => self.work_out_chart(uv_set),
        }
    }

    fn work_out_chart(&self, uv_set: usize) -> (Chart, TexturePoint) {
        let chart = self.shape.chart(&self.spot, uv_set);
        let footprint = self.footprint.and_then(|steps| {
            let across = chart.tangents[0].cross(&chart.tangents[1]);
            let [along_u, along_v] = chart.gradients(across.normalize())?;
            Some(steps.map(|step| Uv::new(along_u.dot(&step) as f32, along_v.dot(&step) as f32)))
        });
        (
            chart,
            TexturePoint {
                uv: chart.uv,
                footprint: footprint.unwrap_or_default(),
                position: self.spot.point,
            },
        )
    }

    /// A solid texture needs no (u, v).
    #[inline]
    pub fn point(&self, texture: &Texture) -> TexturePoint {
        match texture.source {
            Source::Solid(..) => TexturePoint { position: self.spot.point, ..Default::default() },
            _ => self.chart(texture.uv_set).1,
        }
    }
}

impl Material {
    /// The material's values at a site.
    #[inline]
    pub fn finish(&self, site: &Site) -> Finish {
        let vertex_color = site.shape.mesh().and_then(|mesh| mesh.color(&site.spot));
        self.finish_with(vertex_color, |texture| texture.light(&site.point(texture)))
    }

    /// The values where every texture is white.
    pub fn untextured_finish(&self) -> Finish {
        self.finish_with(None, |_| Color::WHITE)
    }

    #[inline(always)]
    fn finish_with(&self, vertex_color: Option<Rgba>, read: impl Fn(&Texture) -> Color) -> Finish {
        let (mut finish, mut metal_rough) = (self.base, self.metal_rough.unwrap_or_default());
        let mut tint = Color::WHITE;
        for (parameter, texture) in &self.maps {
            let value = read(texture);
            match parameter {
                Parameter::Diffuse => tint = tint * value,
                Parameter::Ambient => finish.ambient = finish.ambient * value,
                Parameter::Specular => finish.specular = finish.specular * value,
                Parameter::Shininess => finish.shininess *= value.mean(),
                Parameter::Emission => finish.emission = finish.emission * value,
                Parameter::Reflect => finish.reflect = finish.reflect * value,
                Parameter::Transmit => finish.transmit = finish.transmit * value,
                Parameter::Opacity => finish.opacity *= value.mean(),
                Parameter::Absorption => finish.absorption = finish.absorption * value,
                Parameter::Metallic => metal_rough.metallic *= value.mean(),
                Parameter::Roughness => metal_rough.roughness *= value.mean(),
            }
        }
        if let Some(rgba) = vertex_color.filter(|_| self.uses_vertex_color) {
            tint = tint * Color::new(rgba.x, rgba.y, rgba.z);
            finish.opacity *= if self.uses_vertex_alpha { rgba.w } else { 1.0 };
        }
        finish.diffuse = finish.diffuse * tint;
        if self.ambient_follows_diffuse {
            finish.ambient = finish.ambient * tint;
        }
        finish.opacity = self
            .cutoff
            .map_or(finish.opacity.clamp(0.0, 1.0), |cutoff| f32::from(finish.opacity >= cutoff));
        match self.metal_rough {
            _ if self.is_unlit => {
                Finish { emission: finish.diffuse, opacity: finish.opacity, ..Finish::BLACK }
            }
            Some(_) => metal_rough.apply(finish),
            None => finish,
        }
    }

    /// The outward shading normal after the normal map and then the bumps; `None` if there are neither.
    #[inline]
    pub fn relief_normal(&self, site: &Site) -> Option<Vector64> {
        let mapped = self.normal_map.as_ref().map(|map| map.normal(site));
        self.bump.as_ref().map(|bump| bump.normal(site, mapped.unwrap_or(site.normal))).or(mapped)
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
