//! Materials and their textures.

use super::data::{Data, Resource, resolve};
use super::item;
use super::json::{self, MetallicRoughness, TextureTransform, TextureUse};
use crate::error::Diagnostic;
use crate::import::{Assets, picture};
use crate::material::{Material, MaterialParameters, MetalRough, NormalMap, Parameter};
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

impl Materials<'_> {
    pub fn material(&mut self, material: &json::Material) -> Result<Material, Diagnostic> {
        let extensions = &material.extensions;
        // The older specular-glossiness model is drawn as a plastic of its diffuse colour.
        let pbr =
            extensions.glossy.clone().map_or(material.pbr_metallic_roughness.clone(), |glossy| {
                MetallicRoughness {
                    base_color_factor: glossy.diffuse_factor,
                    base_color_texture: glossy.diffuse_texture,
                    metallic_factor: 0.0,
                    roughness_factor: (1.0 - glossy.glossiness_factor).max(0.45),
                    metallic_roughness_texture: None,
                }
            });
        let (transmission, volume) = (&extensions.transmission, &extensions.volume);
        let has_alpha = matches!(material.alpha_mode.as_str(), "BLEND" | "MASK");
        let has_volume = volume.thickness_factor > 0.0 && transmission.transmission_factor > 0.0;
        let uses = [
            (Parameter::Diffuse, pbr.base_color_texture.as_ref(), Channel::Rgb),
            (
                Parameter::Opacity,
                pbr.base_color_texture.as_ref().filter(|_| has_alpha),
                Channel::One(3),
            ),
            (Parameter::Roughness, pbr.metallic_roughness_texture.as_ref(), Channel::One(1)),
            (Parameter::Metallic, pbr.metallic_roughness_texture.as_ref(), Channel::One(2)),
            (Parameter::Emission, material.emissive_texture.as_ref(), Channel::Rgb),
            (Parameter::Transmit, transmission.transmission_texture.as_ref(), Channel::One(0)),
            (Parameter::Ambient, material.occlusion_texture.as_ref(), Channel::One(0)),
        ];
        let (mut maps, mut lacks_emission_map) = (Vec::new(), false);
        for (parameter, texture, channel) in uses
            .into_iter()
            .filter_map(|(parameter, texture, channel)| Some((parameter, texture?, channel)))
        {
            // Opacity is marked as sRGB so that it shares the base colour's mip-map. Alpha itself
            // is never decoded by the sRGB curve.
            let is_srgb =
                matches!(parameter, Parameter::Diffuse | Parameter::Opacity | Parameter::Emission);
            let texture = self.texture(
                texture,
                if is_srgb { Encoding::Srgb } else { Encoding::Linear },
                channel,
            )?;
            lacks_emission_map |= parameter == Parameter::Emission && texture.is_none();
            maps.extend(texture.map(|texture| (parameter, texture)));
        }
        let normal_map = match &material.normal_texture {
            Some(map) => self
                .texture(map, Encoding::Linear, Channel::Rgb)?
                .map(|texture| NormalMap { texture, strength: map.scale, green_is_down: false }),
            None => None,
        };

        let color =
            |channels: [f32; 3]| Color::from(channels).map(|channel| channel.clamp(0.0, 1e30));
        let [red, green, blue, alpha] = pbr.base_color_factor;
        // White light becomes the attenuation colour after the attenuation distance, so by Beer's
        // law `absorption = −ln(colour)/distance`.
        let absorption = color(volume.attenuation_color)
            .map(|kept| (-kept.max(1e-6).ln() / volume.attenuation_distance).max(0.0));
        let base = MaterialParameters {
            diffuse: color([red, green, blue]),
            ambient: color([red, green, blue]),
            emission: color(material.emissive_factor)
                * if lacks_emission_map {
                    0.0
                } else {
                    extensions.emissive.emissive_strength.max(0.0)
                },
            transmit: Color::grey(transmission.transmission_factor.clamp(0.0, 1.0)),
            opacity: if has_alpha { alpha } else { 1.0 },
            absorption: if has_volume { absorption } else { Color::BLACK },
            ..MaterialParameters::BLACK
        };
        Ok(Material {
            base,
            maps,
            // Without a volume the surface is a thin wall, which does not bend the rays through it.
            ior: if has_volume && extensions.ior.ior >= 1.0 {
                extensions.ior.ior.min(100.0)
            } else {
                1.0
            },
            is_thin_walled: !has_volume,
            fresnel: has_volume,
            is_single_sided: !material.double_sided && !has_volume,
            cutoff: (material.alpha_mode == "MASK").then_some(material.alpha_cutoff),
            uses_vertex_alpha: has_alpha,
            is_unlit: extensions.unlit.is_some(),
            metal_rough: Some(MetalRough {
                metallic: pbr.metallic_factor.clamp(0.0, 1.0),
                roughness: pbr.roughness_factor.clamp(0.0, 1.0),
            }),
            normal_map,
            ..Material::default()
        })
    }

    /// Builds a texture. If its image cannot be read, this warns and returns `None`.
    fn texture(
        &mut self,
        used: &TextureUse,
        encoding: Encoding,
        channel: Channel,
    ) -> Result<Option<Arc<Texture>>, Diagnostic> {
        let document = self.data.document;
        let texture = item(&document.textures, used.index, "textures")?;
        let sampler = texture
            .sampler
            .map(|index| item(&document.samplers, index, "samplers"))
            .transpose()?
            .cloned()
            .unwrap_or_default();
        let Some(image) =
            texture.extensions.webp.source.or(texture.source).and_then(|index| self.image(index))
        else {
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
        Ok(Some(Arc::new(Texture {
            placement: placement(transform),
            channel,
            uv_set,
            ..Texture::new(Source::Image(image))
        })))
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
