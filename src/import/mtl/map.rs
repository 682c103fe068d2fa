//! A texture statement: a file name, which may hold spaces, with options before or after it.

use crate::error::Diagnostic;
use crate::import::{Assets, text, words::Words};
use crate::material::Parameter;
use crate::math::{Color, Transform, Uv64, Vector64};
use crate::texture::{
    Channel, Encoding, ImageTexture, Images, Interpolation, Source, Texture, TexturePoint, Wrap,
};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Map {
    image: Images,
    placement: Transform,
    wrap: Wrap,
    channel: Option<Channel>,
    /// A value x of the image becomes `base + gain·x`.
    base: f32,
    gain: f32,
    /// The bump multiplier.
    pub strength: f64,
}

impl Map {
    /// Reads the rest of a statement. A word that begins with `#` is first taken as part of the file's
    /// name, and else as the start of a comment.
    pub fn read(words: &Words, library: &Path, assets: &mut Assets) -> Result<Self, Diagnostic> {
        let mut read = |next| Self::read_words(&mut words.clone(), next, library, assets);
        read(Words::word_of_name).or_else(|wrong| match words.clone().name().contains('#') {
            true => read(Words::word).or(Err(wrong)),
            false => Err(wrong),
        })
    }

    fn read_words<'a>(
        words: &mut Words<'a>,
        next: fn(&mut Words<'a>) -> &'a [u8],
        library: &Path,
        assets: &mut Assets,
    ) -> Result<Self, Diagnostic> {
        let [mut offset, mut turbulence, mut scale] = [0.0, 0.0, 1.0].map(Vector64::repeat);
        let (mut wrap, mut channel) = (Wrap::Repeat, None);
        let (mut base, mut gain, mut strength) = (0.0, 1.0, 1.0);
        let (mut name, mut span) = (Vec::new(), None::<std::ops::Range<usize>>);
        while let word @ [_, ..] = next(words) {
            let mut up_to_three = |vector: &mut Vector64| {
                (0..3)
                    .for_each(|axis| vector[axis] = words.optional_number().unwrap_or(vector[axis]))
            };
            match &word.to_ascii_lowercase()[..] {
                b"-o" => up_to_three(&mut offset),
                b"-s" => up_to_three(&mut scale),
                b"-t" => up_to_three(&mut turbulence),
                b"-bm" => strength = words.number()?,
                b"-mm" => (base, gain) = (words.number()?, words.optional_number().unwrap_or(1.0)),
                b"-clamp" => {
                    wrap = if words.word().eq_ignore_ascii_case(b"on") {
                        Wrap::Clamp
                    } else {
                        Wrap::Repeat
                    }
                }
                b"-imfchan" => {
                    channel = words
                        .word()
                        .first()
                        .and_then(|letter| b"rgbm".iter().position(|known| known == letter))
                        .map(Channel::One)
                }
                b"-blendu" | b"-blendv" | b"-boost" | b"-cc" | b"-texres" | b"-type"
                | b"-colorspace" => _ = words.word(),
                _ => {
                    name.push(text::string(word));
                    span =
                        Some(span.map_or(words.span().start, |span| span.start)..words.span().end);
                }
            }
        }
        let span = span.ok_or_else(|| words.error("the map names no file"))?;
        let image = assets.texture_of_model(library, name.join(" ").trim_matches('"'));
        let image = image.map_err(|wrong| {
            words.error_at(span, wrong.message()).hint("the material is drawn without this map")
        })?;
        let placement = Transform::new(
            nalgebra::Matrix3::from_diagonal(&scale.xy().push(1.0)),
            offset.xy().push(0.0),
        );
        if turbulence != Vector64::zeros() {
            assets.ignore("the turbulence of its maps (`-t`)");
        }
        let finite = |value: f64, usual| if (value as f32).is_finite() { value } else { usual };
        Ok(Self {
            image,
            placement: placement.unwrap_or_else(Transform::identity),
            wrap,
            channel,
            base: finite(base, 0.0) as f32,
            gain: finite(gain, 1.0) as f32,
            strength: finite(strength, 1.0),
        })
    }

    /// The map that gives 1 − x where this one gives x.
    pub fn inverted(self) -> Self {
        Self { base: 1.0 - self.base, gain: -self.gain, ..self }
    }

    /// Makes the texture for a material parameter or, given `None`, for a bump, normal or
    /// displacement map.
    pub fn texture(&self, parameter: Option<Parameter>) -> Arc<Texture> {
        let is_color = matches!(
            parameter,
            Some(
                Parameter::Diffuse | Parameter::Ambient | Parameter::Specular | Parameter::Emission
            )
        );
        let encoding = if is_color { Encoding::Srgb } else { Encoding::Linear };
        let source = self.image.source(|image| {
            let mut texture = ImageTexture::new(image, encoding, Interpolation::Bilinear);
            texture.wrap = [self.wrap; 2];
            texture
        });
        let usual = if parameter == Some(Parameter::Opacity) && self.image.has_alpha() {
            Channel::One(3)
        } else {
            Channel::Rgb
        };
        let channel = self.channel.filter(|_| !is_color).unwrap_or(usual);
        Arc::new(Texture {
            placement: self.placement,
            channel,
            factor: Color::grey(self.gain),
            bias: self.base,
            ..Texture::new(source)
        })
    }

    /// Guesses from the mean colour whether the image is a normal map. A height map is grey,
    /// whereas a normal map averages about (0.5, 0.5, 1), the encoding of an unperturbed normal.
    pub fn looks_like_normals(&self) -> bool {
        let first = self.image.first().clone();
        let nearest = ImageTexture::new(first, Encoding::Linear, Interpolation::Nearest);
        let texture = Texture::new(Source::Image(nearest));
        let probe = |index: u8| TexturePoint {
            uv: Uv64::new(f64::from(index % 8) + 0.5, f64::from(index / 8) + 0.5) / 8.0,
            ..Default::default()
        };
        let mean = (0..64).fold(Color::BLACK, |sum, index| sum + texture.color(&probe(index)))
            * (1.0 / 64.0);
        mean.b > mean.r.max(mean.g) + 0.1 && (mean.r - mean.g).abs() < 0.4 * mean.b
    }
}
