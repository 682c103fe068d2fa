//! Textures.

use super::Builder;
use crate::description::format::{
    self, Distorted, Fractal, ImageFile, Named, Origin, Procedure, Space, TextureKind, Wrapping,
};
use crate::description::report::JsonPath;
use crate::math::{Transform, Vector64};
use crate::texture::{
    Channel, Encoding, Image, ImageTexture, Pattern, Ramp, Rgba, Source, Texture,
};
use std::sync::Arc;

/// What a texture is wanted for, which decides how an image is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Usage {
    Color,
    Data,
    Opacity,
}

impl Builder<'_> {
    pub(super) fn texture(
        &mut self,
        texture: &Named<format::Texture>,
        usage: Usage,
        place: &JsonPath,
    ) -> Option<Arc<Texture>> {
        match texture {
            Named::Name(name) => self.named_texture(name, usage, place),
            Named::Inline(texture) => self.inline_texture(texture, usage, place),
        }
    }

    pub(super) fn named_texture(
        &mut self,
        name: &str,
        usage: Usage,
        place: &JsonPath,
    ) -> Option<Arc<Texture>> {
        let name = self.entry("textures", name, place)?;
        if !self.textures.contains_key(&(name, usage)) {
            let table = JsonPath::ROOT.key("textures");
            let place = table.key(name);
            let texture = self.read_entry("textures", name, &place)?.typed(&place, self.report)?;
            let built = self.inline_texture(&texture, usage, &place);
            self.textures.insert((name, usage), built);
        }
        self.textures[&(name, usage)].clone()
    }

    pub(super) fn inline_texture(
        &mut self,
        texture: &format::Texture,
        usage: Usage,
        place: &JsonPath,
    ) -> Option<Arc<Texture>> {
        let factor = self.color(&texture.multiply, &place.key("multiply"));
        let (source, channel, axis) = match &texture.kind {
            TextureKind::Image(file) => {
                let (source, channel) = self.image_texture(file, usage, place)?;
                (source, channel, Vector64::z())
            }
            TextureKind::Grid {} => (
                Source::Flat(Pattern::Grid, Ramp { stops: vec![Default::default()] }),
                Channel::Rgb,
                Vector64::z(),
            ),
            kind => {
                let (pattern, procedure, usual_space) = pattern_of(kind)?;
                let ramp = self.ramp(&procedure.colors, procedure.stops.as_deref(), place)?;
                match procedure.space.unwrap_or(usual_space) {
                    Space::Surface => (Source::Flat(pattern, ramp), Channel::Rgb, Vector64::z()),
                    Space::Object => (
                        Source::Solid(pattern, ramp),
                        Channel::Rgb,
                        self.direction(procedure.axis, &place.key("axis"))?,
                    ),
                }
            }
        };
        let (mut scale, mut offset) =
            (Vector64::from(texture.scale.triple(1.0)), Vector64::from(texture.offset.triple(0.0)));
        if !matches!(source, Source::Solid(..)) {
            (scale.z, offset.z) = (1.0, 0.0);
        }
        let scaling = Transform::scaling(scale)
            .or_else(|| self.fail(&place.key("scale"), "a texture cannot be scaled by 0", ""))?;
        let placement = scaling
            .then(&Transform::rotation(axis, texture.rotate)?)
            .then(&Transform::translation(offset));
        Some(Arc::new(Texture { placement, channel, factor: factor?, ..Texture::new(source) }))
    }

    fn image_texture(
        &mut self,
        file: &ImageFile,
        usage: Usage,
        place: &JsonPath,
    ) -> Option<(Source, Channel)> {
        let border = self.color(&file.border, &place.key("border"));
        let images = self.assets.texture(self.folder, &file.file);
        let images = self.checked(images, &place.key("file"))?;
        let channel = match file.channel {
            None if usage == Usage::Opacity && images.has_alpha() => Channel::One(3),
            None | Some(format::Channel::Rgb) => Channel::Rgb,
            Some(channel) => Channel::One(channel as usize),
        };
        let is_srgb = file
            .encoding
            .map_or(usage == Usage::Color, |encoding| encoding == format::Encoding::Srgb);
        let encoding = if is_srgb { Encoding::Srgb } else { Encoding::Linear };
        let border = border.map(|color| Rgba::new(color.r, color.g, color.b, color.mean()))?;
        let read = |image| {
            let mut texture = ImageTexture::new(image, encoding, file.filter);
            texture.wrap = match file.wrap {
                Wrapping::Both(wrap) => [wrap; 2],
                Wrapping::Each(wraps) => wraps,
            };
            (texture.border, texture.top_down) = (border, file.origin == Origin::TopLeft);
            texture
        };
        Some((images.source(read), channel))
    }

    pub(super) fn image(&mut self, name: &str, place: &JsonPath) -> Option<Arc<Image>> {
        let image = self.assets.find(self.folder, name).and_then(|path| self.assets.image(&path));
        self.checked(image, place)
    }

    /// Builds a colour ramp. `place` is the path of the JSON object that has `colors` and `stops`.
    pub(super) fn ramp(
        &mut self,
        colors: &[format::Color],
        stops: Option<&[f64]>,
        place: &JsonPath,
    ) -> Option<Ramp> {
        let colors = self.colors(colors, &place.key("colors"))?;
        let levels: Vec<f64> = match stops {
            None => (0..colors.len())
                .map(|index| index as f64 / (colors.len() - 1).max(1) as f64)
                .collect(),
            Some(stops) if stops.len() != colors.len() => {
                return self.fail(
                    &place.key("stops"),
                    format!("there are {} stops for {} colours", stops.len(), colors.len()),
                    "give one for each",
                );
            }
            Some(stops) if !stops.is_sorted() => {
                return self.fail(&place.key("stops"), "the stops must be in rising order", "");
            }
            Some(stops) => stops.to_vec(),
        };
        Some(Ramp { stops: levels.into_iter().map(|level| level as f32).zip(colors).collect() })
    }
}

/// A procedural texture's pattern, its common keys, and the space that it is in by default.
fn pattern_of(kind: &TextureKind) -> Option<(Pattern, &Procedure, Space)> {
    Some(match *kind {
        TextureKind::Image(_) | TextureKind::Grid {} => return None,
        TextureKind::Checker(ref procedure) => (Pattern::Checker, procedure, Space::Surface),
        TextureKind::Stripes(ref procedure) => (Pattern::Stripes, procedure, Space::Surface),
        TextureKind::Gradient(ref procedure) => (Pattern::Gradient, procedure, Space::Surface),
        TextureKind::Noise(Fractal { ref procedure, octaves }) => {
            (Pattern::Noise { octaves }, procedure, Space::Object)
        }
        TextureKind::Turbulence(Fractal { ref procedure, octaves }) => {
            (Pattern::Turbulence { octaves }, procedure, Space::Object)
        }
        TextureKind::Marble(Distorted {
            fractal: Fractal { ref procedure, octaves },
            distortion,
        }) => {
            (Pattern::Marble { octaves, distortion: distortion as f32 }, procedure, Space::Object)
        }
        TextureKind::Wood(Distorted {
            fractal: Fractal { ref procedure, octaves },
            distortion,
        }) => (Pattern::Wood { octaves, distortion: distortion as f32 }, procedure, Space::Object),
    })
}
