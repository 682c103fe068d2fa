//! A decoded image, kept at the bit depth and with the channels of its file.

use super::Rgba;
use crate::math::srgb_to_linear;
use std::sync::{Arc, LazyLock, OnceLock};

/// An image's channel values, row by row from the top.
pub(crate) enum Texels {
    U8(Vec<u8>),
    U16(Vec<u16>),
    F32(Vec<f32>),
}

/// How an image's integer values are decoded. Floats, and alpha, are always linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    /// Colours, on the sRGB curve.
    Srgb,
    /// Data such as heights and normals, which is proportional to the stored integers.
    Linear,
}

pub(crate) struct Image {
    pub width: usize,
    pub height: usize,
    /// The number of channels, from 1 to 4: grey, grey and alpha, RGB, or RGBA.
    pub channels: usize,
    pub texels: Texels,
    /// Whether the colours have been multiplied by alpha. Otherwise the alpha is called straight.
    pub is_premultiplied: bool,
    /// A premultiplied image's copy with straight alpha, which is made on first use.
    straight: OnceLock<Arc<Image>>,
    /// The mip-maps, each built on first use. They are indexed by the encoding, and then by whether
    /// alpha weights the colours.
    pub(super) mipmaps: [[OnceLock<Vec<Image>>; 2]; 2],
}

/// Prints only the address. Each file is decoded once, so the address identifies the image.
impl std::fmt::Debug for Image {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Image({self:p})")
    }
}

static SRGB_8: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| srgb_to_linear(code as f32 / 255.0)));
static SRGB_16: LazyLock<Vec<f32>> = LazyLock::new(|| {
    (0..=u16::MAX).map(|code| srgb_to_linear(f32::from(code) / 65535.0)).collect()
});

impl Image {
    pub fn new(width: usize, height: usize, channels: usize, mut texels: Texels) -> Self {
        // A vector instruction reads four bytes for each value, so some must follow the last one.
        fn pad<T: Copy + Default>(values: &mut Vec<T>) {
            values.reserve_exact(3);
            values.extend([T::default(); 3]);
        }
        match &mut texels {
            Texels::U8(values) => pad(values),
            Texels::U16(values) => pad(values),
            Texels::F32(_) => {}
        }
        let (straight, mipmaps) = Default::default();
        Self { width, height, channels, texels, is_premultiplied: false, straight, mipmaps }
    }

    /// The image with colours that have not been multiplied by alpha.
    pub fn with_straight_alpha(self: &Arc<Self>) -> &Arc<Self> {
        if self.is_premultiplied {
            self.straight.get_or_init(|| Arc::new(self.divided_by_alpha()))
        } else {
            self
        }
    }

    /// Divides the values as they are stored, even on the sRGB curve, because that is how programs
    /// multiply them.
    fn divided_by_alpha(&self) -> Self {
        let texels = match &self.texels {
            Texels::U8(all) => Texels::U8(self.divided(all, |x| (x * 255.0 + 0.5) as u8)),
            Texels::U16(all) => Texels::U16(self.divided(all, |x| (x * 65535.0 + 0.5) as u16)),
            Texels::F32(all) => Texels::F32(self.divided(all, |x| x)),
        };
        Self::new(self.width, self.height, self.channels, texels)
    }

    /// `store` converts the ratio of a colour to its alpha. Where alpha is 0, the colour is kept.
    fn divided<T: Copy + Into<f32>>(&self, all: &[T], store: impl Fn(f32) -> T) -> Vec<T> {
        let mut values = all[..self.width * self.height * self.channels].to_vec();
        for texel in values.chunks_mut(self.channels) {
            if let [colors @ .., alpha] = texel
                && let alpha = (*alpha).into()
                && alpha > LEAST_ALPHA
            {
                colors.iter_mut().for_each(|color| *color = store((*color).into() / alpha));
            }
        }
        values
    }

    /// The linear value of each integer, if the image has integers on the sRGB curve.
    pub fn srgb_table(&self, encoding: Encoding) -> Option<&'static [f32]> {
        match (&self.texels, encoding) {
            (Texels::U8(_), Encoding::Srgb) => Some(&*SRGB_8),
            (Texels::U16(_), Encoding::Srgb) => Some(&SRGB_16),
            (Texels::F32(_), _) | (_, Encoding::Linear) => None,
        }
    }

    pub fn has_alpha(&self) -> bool {
        self.channels.is_multiple_of(2)
    }

    pub fn is_float(&self) -> bool {
        matches!(self.texels, Texels::F32(_))
    }

    pub fn is_8_bit(&self) -> bool {
        matches!(self.texels, Texels::U8(_))
    }

    #[inline(always)]
    pub fn texel(&self, column: usize, row: usize, encoding: Encoding) -> Rgba {
        let start = (row * self.width + column) * self.channels;
        let place = start..start + self.channels;
        let of_8 = |code: u8| f32::from(code) / 255.0;
        let of_16 = |code: u16| f32::from(code) / 65535.0;
        match (&self.texels, encoding) {
            (Texels::U8(all), Encoding::Linear) => expand(&all[place], of_8, of_8),
            (Texels::U8(all), Encoding::Srgb) => {
                expand(&all[place], |code| SRGB_8[usize::from(code)], of_8)
            }
            (Texels::U16(all), Encoding::Linear) => expand(&all[place], of_16, of_16),
            (Texels::U16(all), Encoding::Srgb) => {
                expand(&all[place], |code| SRGB_16[usize::from(code)], of_16)
            }
            (Texels::F32(all), _) => expand(&all[place], |value| value, |value| value),
        }
    }
}

#[inline(always)]
fn expand<T: Copy>(texel: &[T], color: impl Fn(T) -> f32, alpha: impl Fn(T) -> f32) -> Rgba {
    let grey = |value, alpha| Rgba::new(value, value, value, alpha);
    match *texel {
        [value] => grey(color(value), 1.0),
        [value, a] => grey(color(value), alpha(a)),
        [r, g, b] => Rgba::new(color(r), color(g), color(b), 1.0),
        [r, g, b, a, ..] => Rgba::new(color(r), color(g), color(b), alpha(a)),
        [] => Rgba::zeros(),
    }
}

/// A small amount added to every alpha that weights a colour, so that a set of fully transparent
/// texels still has a mean colour.
pub(crate) const LEAST_ALPHA: f32 = 1e-6;

/// A texel with its colour multiplied by its alpha.
#[inline(always)]
pub(super) fn premultiplied(texel: Rgba) -> Rgba {
    (texel.xyz() * (texel.w + LEAST_ALPHA)).push(texel.w)
}

/// Turns a weighted mean of [`premultiplied`] texels into the colour `Σ w·α·colour / Σ w·α`.
#[inline]
pub(super) fn unpremultiplied(mean: Rgba) -> Rgba {
    (mean.xyz() / (mean.w.max(0.0) + LEAST_ALPHA)).push(mean.w)
}
