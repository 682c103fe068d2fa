//! Materials and their textures.

use super::data::{Data, Resource, resolve};
use super::item;
use super::json::{self, TextureTransform, TextureUse};
use crate::error::Diagnostic;
use crate::import::{Assets, picture};
use crate::material::{
    Material, MaterialParameters, MetalRough, NormalMap, Parameter, PbrParameters,
};
use crate::math::{Color, Transform, Vector64};
use crate::texture::{
    Channel, Encoding, Image, ImageTexture, Interpolation, Source, Texture, Wrap,
};
use nalgebra::Matrix3;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub(super) struct Materials<'a> {
    pub data: &'a Data<'a>,
    pub path: &'a Path,
    pub assets: &'a mut Assets,
    /// The decoded images by index; `None` for one that could not be read.
    pub images: HashMap<usize, Option<Arc<Image>>>,
}

/// A texture that a material may have, and the parameter that it varies.
struct Use<'a> {
    parameter: Parameter,
    texture: Option<&'a TextureUse>,
    channel: Channel,
    /// A value x of the texture becomes `bias + factor·x`.
    bias: f32,
    factor: f32,
}

impl<'a> Use<'a> {
    fn new(parameter: Parameter, texture: &'a Option<TextureUse>, channel: Channel) -> Self {
        Self { parameter, texture: texture.as_ref(), channel, bias: 0.0, factor: 1.0 }
    }
}

fn color(channels: [f32; 3]) -> Color {
    Color::from(channels).map(|channel| channel.clamp(0.0, 1e30))
}

fn has_alpha(material: &json::Material) -> bool {
    matches!(material.alpha_mode.as_str(), "BLEND" | "MASK")
}

/// The textures of a material, but for its normal map. Those that usually share an image are
/// neighbours, so that it is read once.
fn uses(material: &json::Material) -> Vec<Use<'_>> {
    use {Channel::*, Parameter::*};
    let (pbr, extensions) = (&material.pbr_metallic_roughness, &material.extensions);
    let (base_color, finish) = match &extensions.glossy {
        None => (
            &pbr.base_color_texture,
            [
                Use::new(Roughness, &pbr.metallic_roughness_texture, One(1)),
                Use::new(Metallic, &pbr.metallic_roughness_texture, One(2)),
            ],
        ),
        // Roughness is 1 − glossiness.
        Some(glossy) => {
            let (both, factor) = (&glossy.specular_glossiness_texture, -glossy.glossiness_factor);
            let roughness = Use { bias: 1.0, factor, ..Use::new(Roughness, both, One(3)) };
            (&glossy.diffuse_texture, [roughness, Use::new(Specular, both, Rgb)])
        }
    };
    // An occlusion x with the strength s leaves 1 + s·(x − 1) of the ambient light.
    let strength = material.occlusion_texture.as_ref().map_or(1.0, |used| used.strength);
    let occlusion = Use::new(Ambient, &material.occlusion_texture, One(0));
    let mut uses = vec![Use::new(Diffuse, base_color, Rgb)];
    uses.extend(has_alpha(material).then(|| Use::new(Opacity, base_color, One(3))));
    uses.extend(finish);
    uses.extend([
        Use { bias: 1.0 - strength, factor: strength, ..occlusion },
        Use::new(Emission, &material.emissive_texture, Rgb),
        Use::new(Transmit, &extensions.transmission.transmission_texture, One(0)),
    ]);
    uses
}

/// The textures that only the physically based form of a material has.
fn uses_of_layers(material: &json::Material) -> [Use<'_>; 6] {
    use {Channel::*, Parameter::*};
    let json::MaterialExtensions { specular, clearcoat, sheen, .. } = &material.extensions;
    [
        Use::new(SpecularFactor, &specular.specular_texture, One(3)),
        Use::new(SpecularColor, &specular.specular_color_texture, Rgb),
        Use::new(Clearcoat, &clearcoat.clearcoat_texture, One(0)),
        Use::new(ClearcoatRoughness, &clearcoat.clearcoat_roughness_texture, One(1)),
        Use::new(Sheen, &sheen.sheen_color_texture, Rgb),
        Use::new(SheenRoughness, &sheen.sheen_roughness_texture, One(3)),
    ]
}

/// Adds a material's specular colour, clearcoat and sheen to the parameters of its base.
fn with_layers(material: &json::Material, base: PbrParameters) -> PbrParameters {
    let json::MaterialExtensions { specular, clearcoat, sheen, ior, .. } = &material.extensions;
    // An index of 0 stands for an infinite one, and so leaves the reflectance to the specular colour.
    let reflectance = if ior.ior == 0.0 { Color::WHITE } else { base.specular_color };
    PbrParameters {
        specular_color: reflectance * color(specular.specular_color_factor),
        specular_factor: specular.specular_factor.clamp(0.0, 1.0),
        clearcoat: clearcoat.clearcoat_factor.clamp(0.0, 1.0),
        clearcoat_roughness: clearcoat.clearcoat_roughness_factor.clamp(0.0, 1.0),
        sheen: color(sheen.sheen_color_factor),
        sheen_roughness: sheen.sheen_roughness_factor.clamp(0.0, 1.0),
        ..base
    }
}

/// A material without its textures. `has_map` tells which parameters have got one.
fn untextured(material: &json::Material, has_map: impl Fn(Parameter) -> bool) -> Material {
    let (pbr, extensions) = (&material.pbr_metallic_roughness, &material.extensions);
    let (transmission, volume) = (extensions.transmission.transmission_factor, &extensions.volume);
    let has_volume = volume.thickness_factor > 0.0 && transmission > 0.0;
    let [red, green, blue, alpha] =
        extensions.glossy.as_ref().map_or(pbr.base_color_factor, |glossy| glossy.diffuse_factor);
    // White light becomes the attenuation colour after the attenuation distance, so by Beer's law
    // `absorption = −ln(colour)/distance`.
    let absorption = color(volume.attenuation_color)
        .map(|kept| (-kept.max(1e-6).ln() / volume.attenuation_distance).max(0.0));
    // Without the map that says where a surface glows, it would glow all over.
    let lacks_emission_map = material.emissive_texture.is_some() && !has_map(Parameter::Emission);
    let glow = if lacks_emission_map { 0.0 } else { extensions.emissive.emissive_strength };
    let mut base = MaterialParameters {
        diffuse: color([red, green, blue]),
        ambient: color([red, green, blue]),
        emission: color(material.emissive_factor) * glow.max(0.0),
        transmit: Color::grey(transmission.clamp(0.0, 1.0)),
        opacity: if has_alpha(material) { alpha } else { 1.0 },
        absorption: if has_volume { absorption } else { Color::BLACK },
        ..MaterialParameters::BLACK
    };

    // An index of 0 leaves the reflectance to `KHR_materials_specular`.
    let ior = if extensions.ior.ior >= 1.0 { extensions.ior.ior.min(100.0) } else { 1.5 };
    let mut metal_rough = MetalRough {
        metallic: pbr.metallic_factor.clamp(0.0, 1.0),
        roughness: pbr.roughness_factor.clamp(0.0, 1.0),
        dielectric_reflectance: ((ior - 1.0) / (ior + 1.0)).powi(2),
        has_fresnel: has_volume,
        has_specular_color: extensions.glossy.is_some(),
    };
    if let Some(glossy) = &extensions.glossy {
        let is_mapped = has_map(Parameter::Roughness);
        (base.specular, base.ambient) = (color(glossy.specular_factor), Color::WHITE);
        metal_rough.roughness = if is_mapped { 1.0 } else { 1.0 - glossy.glossiness_factor };
        if glossy.specular_glossiness_texture.is_some() && !is_mapped {
            // The factors are 1 where a map is to decide, and alone would make a perfect mirror.
            (base.specular, metal_rough.roughness) = (base.specular * 0.04, 0.5);
        }
    }
    Material {
        base,
        ambient_follows_diffuse: extensions.glossy.is_none(),
        // Without a volume the surface is a thin wall, which does not bend the rays through it.
        ior: if has_volume { ior } else { 1.0 },
        is_thin_walled: !has_volume,
        fresnel: has_volume,
        is_single_sided: !material.double_sided && !has_volume,
        cutoff: (material.alpha_mode == "MASK").then_some(material.alpha_cutoff),
        uses_vertex_alpha: has_alpha(material),
        is_unlit: extensions.unlit.is_some(),
        metal_rough: Some(metal_rough),
        ..Material::default()
    }
}

impl Materials<'_> {
    pub fn material(&mut self, material: &json::Material) -> Result<Material, Diagnostic> {
        let (maps, normal_map) =
            (self.maps(uses(material))?, self.normal_map(&material.normal_texture)?);
        let plain = untextured(material, |wanted| maps.iter().any(|map| map.0 == wanted));
        let blinn_phong = Material { maps, normal_map, ..plain };
        let Some(mut pbr) = blinn_phong.to_pbr() else { return Ok(blinn_phong) };
        pbr.base.pbr = with_layers(material, pbr.base.pbr);
        pbr.maps.extend(self.maps(uses_of_layers(material))?);
        pbr.coat_normal_map =
            self.normal_map(&material.extensions.clearcoat.clearcoat_normal_texture)?;
        Ok(Material { pbr_form: Some(Arc::new(pbr)), ..blinn_phong })
    }

    fn maps<'u>(
        &mut self,
        uses: impl IntoIterator<Item = Use<'u>>,
    ) -> Result<Vec<(Parameter, Arc<Texture>)>, Diagnostic> {
        let mut maps = Vec::new();
        for Use { parameter, texture, channel, bias, factor } in uses {
            // Alpha is never decoded by the sRGB curve. It is marked as sRGB so that it shares the
            // mip-map of the colours beside it.
            let is_srgb = matches!(channel, Channel::Rgb | Channel::One(3));
            let encoding = if is_srgb { Encoding::Srgb } else { Encoding::Linear };
            let texture = texture.map(|used| self.texture(used, encoding)).transpose()?.flatten();
            maps.extend(texture.map(|texture| {
                let factor = Color::grey(factor);
                (parameter, Arc::new(Texture { channel, bias, factor, ..texture }))
            }));
        }
        Ok(maps)
    }

    fn normal_map(&mut self, used: &Option<TextureUse>) -> Result<Option<NormalMap>, Diagnostic> {
        let Some(used) = used else { return Ok(None) };
        let map = |texture| NormalMap {
            texture: Arc::new(texture),
            strength: used.scale,
            green_is_down: false,
        };
        Ok(self.texture(used, Encoding::Linear)?.map(map))
    }

    /// Builds a texture. If its image cannot be read, this warns and returns `None`.
    fn texture(
        &mut self,
        used: &TextureUse,
        encoding: Encoding,
    ) -> Result<Option<Texture>, Diagnostic> {
        let document = self.data.document;
        let texture = item(&document.textures, used.index, "textures")?;
        let sampler = texture
            .sampler
            .map(|index| item(&document.samplers, index, "samplers"))
            .transpose()?
            .cloned()
            .unwrap_or_default();
        // Basis loses more than the other formats, so it is the last choice.
        let sources =
            [texture.extensions.webp.source, texture.source, texture.extensions.basis.source];
        let Some(image) = sources.into_iter().flatten().find_map(|index| self.image(index)) else {
            return Ok(None);
        };
        // These are OpenGL's constants: 9728 is `GL_NEAREST`, and 9729 is `GL_LINEAR`.
        let interpolation = match (sampler.mag_filter, sampler.min_filter) {
            (9728, _) => Interpolation::Nearest,
            (_, 9728 | 9729) => Interpolation::Bilinear,
            _ => Interpolation::Anisotropic,
        };
        let mut image = ImageTexture::new(image, encoding, interpolation);
        image.wrap = [sampler.wrap_s, sampler.wrap_t].map(|wrap| match wrap {
            33071 => Wrap::Clamp,
            33648 => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let transform = &used.extensions.transform;
        let uv_set = transform.tex_coord.unwrap_or(used.tex_coord);
        Ok(Some(Texture {
            placement: placement(transform),
            uv_set,
            ..Texture::new(Source::Image(image))
        }))
    }

    fn image(&mut self, index: usize) -> Option<Arc<Image>> {
        if !self.images.contains_key(&index) {
            let lacking = |wrong: Diagnostic| {
                Diagnostic::warning(format!("images[{index}]: {}", wrong.message()))
                    .hint("the model is drawn without it")
            };
            let image = self
                .decode(index)
                .map_err(|wrong| self.assets.warn(lacking(wrong).in_file(self.path)))
                .ok();
            self.images.insert(index, image);
        }
        self.images[&index].clone()
    }

    /// Decodes an image, ignoring its orientation tag as glTF requires.
    fn decode(&mut self, index: usize) -> Result<Arc<Image>, Diagnostic> {
        let image = item(&self.data.document.images, index, "images")?;
        let decode =
            |bytes: &[u8]| picture::decode(bytes, false).map(Arc::new).map_err(Diagnostic::error);
        match (
            image.buffer_view,
            image
                .uri
                .as_deref()
                .map(|uri| resolve(uri, self.path, &mut self.assets.finder))
                .transpose()?,
        ) {
            (Some(view), _) => decode(self.data.view(view)?.0),
            (None, Some(Resource::Embedded(bytes))) => decode(&bytes),
            (None, Some(Resource::File(path))) => self.assets.image_turned(&path, false),
            (None, None) => Err(Diagnostic::error("it has neither a `uri` nor a `bufferView`")),
        }
    }
}

/// Converts a glTF texture transform. It scales, rotates and translates in glTF's coordinates,
/// whose v runs down, so v is flipped before and after it.
fn placement(&TextureTransform { offset, rotation, scale, .. }: &TextureTransform) -> Transform {
    let (sin, cos) = rotation.sin_cos();
    let [x, y] = scale.map(|factor| if factor == 0.0 { 1e-9 } else { factor });
    let linear = Matrix3::new(cos * x, sin * y, 0.0, -sin * x, cos * y, 0.0, 0.0, 0.0, 1.0);
    let flip =
        Transform::new(Matrix3::from_diagonal(&Vector64::new(1.0, -1.0, 1.0)), Vector64::y());
    let given = Transform::new(linear, Vector64::new(offset[0], offset[1], 0.0));
    flip.zip(given).map_or_else(Transform::identity, |(flip, given)| flip.then(&given).then(&flip))
}
