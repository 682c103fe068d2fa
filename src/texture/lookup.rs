//! Texture filtering: interpolating between an image's texels, and averaging over many of them.
//!
//! In an image W texels wide, texel i has its centre at u = (i + ½)/W.

use super::image::{premultiplied, unpremultiplied};
use super::{Encoding, Image, Rgba, Wrap};
use crate::math::{Uv, Uv64, log2, split};
use nalgebra::Vector2;
use std::sync::Arc;

/// The most trilinear probes that anisotropic filtering takes along a sample's footprint.
const MOST_PROBES: f32 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Interpolation {
    Nearest,
    Bilinear,
    Bicubic,
    Trilinear,
    Anisotropic,
}

impl Interpolation {
    pub fn uses_mipmap(self) -> bool {
        matches!(self, Self::Trilinear | Self::Anisotropic)
    }
}

/// One texel's contribution to a look-up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tap {
    pub level: usize,
    /// The column, and the row from the top; `None` for the border.
    pub texel: Option<(usize, usize)>,
    pub weight: f32,
    pub value: Rgba,
}

/// An image, and the way to read it.
#[derive(Clone, Debug)]
pub(crate) struct ImageTexture {
    image: Arc<Image>,
    pub encoding: Encoding,
    pub interpolation: Interpolation,
    /// The wrap modes along u and along v.
    pub wrap: [Wrap; 2],
    pub border: Rgba,
    /// Whether v = 0 is the top row, and not the bottom one.
    pub top_down: bool,
    /// Whether a texel's colour counts in proportion to its alpha. This is right where the alpha is
    /// the opacity: the colour of a texel that is cut away would otherwise tint the outline.
    pub weights_by_alpha: bool,
}

impl ImageTexture {
    /// Whether it reads the same image in the same way as another.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        let way = |own: &Self| {
            (
                own.encoding,
                own.interpolation,
                own.wrap,
                own.border,
                own.top_down,
                own.weights_by_alpha,
            )
        };
        Arc::ptr_eq(&self.image, &other.image) && way(self) == way(other)
    }

    /// A texture that repeats, with (0, 0) at the bottom left.
    pub fn new(image: Arc<Image>, encoding: Encoding, interpolation: Interpolation) -> Self {
        Self {
            image,
            encoding,
            interpolation,
            wrap: [Wrap::Repeat; 2],
            border: Rgba::zeros(),
            top_down: false,
            weights_by_alpha: false,
        }
    }

    /// Makes the texture give the colour of a surface whose opacity is the image's alpha. The
    /// opacity multiplies that colour by alpha, so the image must not have done so already.
    pub fn weight_by_alpha(&mut self) {
        self.image = self.image.with_straight_alpha().clone();
        self.weights_by_alpha = true;
    }

    pub fn image(&self) -> &Image {
        &self.image
    }

    /// Level 1 and up of the image's mip-map, which is made on the first call.
    #[inline]
    pub fn mipmap(&self) -> &[Image] {
        self.image.mipmap(self.encoding, self.weights_by_alpha)
    }

    pub fn size(&self) -> Vector2<f64> {
        Vector2::new(self.image.width as f64, self.image.height as f64)
    }

    /// Level 0 is the image itself, and each further one is half the size.
    #[inline]
    pub fn level(&self, level: usize) -> &Image {
        if level == 0 { &self.image } else { &self.mipmap()[level - 1] }
    }
}

/// One look-up in an image. Every look-up is a weighted sum of texels.
pub(super) struct Lookup<'a, Note> {
    pub texture: &'a ImageTexture,
    /// For each axis of the image, the two coordinates at which the surface ends in a pole, if it
    /// does. A repeating image is clamped there, or a globe's south pole would blend into its north
    /// pole.
    pub ends: [Option<[f64; 2]>; 2],
    /// Receives a call for each texel.
    pub note: &'a mut Note,
}

impl<Note: FnMut(Tap)> Lookup<'_, Note> {
    /// The filtered colour at (u, v). `differentials` are the changes in (u, v) from this sample to
    /// its two neighbours.
    pub fn read(&mut self, uv: Vector2<f64>, differentials: [Uv; 2]) -> Rgba {
        let size = self.texture.size().cast();
        let sum = match self.texture.interpolation {
            Interpolation::Nearest => self.nearest(uv),
            Interpolation::Bilinear => self.bilinear(0, uv, 1.0),
            Interpolation::Bicubic => self.bicubic(uv),
            Interpolation::Trilinear => self.trilinear(uv, widest(differentials, size), 1.0),
            Interpolation::Anisotropic => self.anisotropic(uv, Probes::of(differentials, size)),
        };
        if self.texture.weights_by_alpha { unpremultiplied(sum) } else { sum }
    }

    /// Nearest-neighbour look-up reads texel ⌊uW⌋. The far edge, u = 1, belongs to the last texel.
    fn nearest(&mut self, uv: Vector2<f64>) -> Rgba {
        let index =
            |u: f64, size: usize| if u == 1.0 { size as i64 - 1 } else { split(u * size as f64).0 };
        self.block(
            0,
            [index(uv.x, self.texture.image.width), index(uv.y, self.texture.image.height)],
            [[1.0]; 2],
        )
    }

    /// Bilinear interpolation. The point cuts the square between four texel centres into four
    /// rectangles, and each texel is weighted by the area of the one opposite it.
    fn bilinear(&mut self, level: usize, uv: Vector2<f64>, share: f32) -> Rgba {
        let [(column, x), (row, y)] = texel_before(self.texture.level(level), uv);
        self.block(level, [column, row], [[1.0 - x, x], [(1.0 - y) * share, y * share]])
    }

    /// A Catmull-Rom spline through four texels in each of four rows, then through the results.
    fn bicubic(&mut self, uv: Vector2<f64>) -> Rgba {
        let [(column, x), (row, y)] = texel_before(&self.texture.image, uv);
        self.block(0, [column - 1, row - 1], [catmull_rom(x), catmull_rom(y)])
    }

    /// Blends the two levels of the mip-map whose texels are nearest to `width` texels wide.
    fn trilinear(&mut self, uv: Vector2<f64>, width: f32, share: f32) -> Rgba {
        let depth = mip_depth(width, self.texture.mipmap().len() as f32);
        let fine = depth as usize;
        let blend = depth - fine as f32;
        let sharp = self.bilinear(fine, uv, share * (1.0 - blend));
        if blend > 0.0 { sharp + self.bilinear(fine + 1, uv, share * blend) } else { sharp }
    }

    /// The mean of a row of trilinear probes.
    fn anisotropic(&mut self, uv: Vector2<f64>, probes: Probes) -> Rgba {
        let probe = |index: u32| {
            self.trilinear(uv + probes.offset(index as f32), probes.width, 1.0 / probes.count)
        };
        (0..probes.count as u32).map(probe).sum()
    }

    /// The sum over N x N texels, each weighted by the product of its column's and its row's
    /// weight.
    fn block<const N: usize>(
        &mut self,
        level: usize,
        [left, bottom]: [i64; 2],
        [across, along]: [[f32; N]; 2],
    ) -> Rgba {
        let image = self.texture.level(level);
        let columns: [_; N] = self.texels(0, left, image.width);
        let rows: [_; N] = self.texels(1, bottom, image.height);
        let mut sum = Rgba::zeros();
        for (row, row_weight) in rows.into_iter().zip(along) {
            let row =
                if self.texture.top_down { row } else { row.map(|row| image.height - 1 - row) };
            for (column, weight) in columns.into_iter().zip(across) {
                let texel = column.zip(row);
                let value = match texel {
                    Some((column, row)) => image.texel(column, row, self.texture.encoding),
                    None => self.texture.border,
                };
                (self.note)(Tap { level, texel, weight: weight * row_weight, value });
                let value =
                    if self.texture.weights_by_alpha { premultiplied(value) } else { value };
                sum += value * (weight * row_weight);
            }
        }
        sum
    }

    /// The texels that stand for N indices from `first` on, along one axis of `size` texels.
    #[inline(always)]
    fn texels<const N: usize>(&self, axis: usize, first: i64, size: usize) -> [Option<usize>; N] {
        let (wrap, last) = (self.texture.wrap[axis], first + N as i64 - 1);
        if wrap == Wrap::Repeat
            && let Some([low, high]) = self.ends[axis]
            && ((first as f64) < low * size as f64 || (last + 1) as f64 > high * size as f64)
        {
            return texels_at_pole(first, [low, high], size);
        }
        std::array::from_fn(|k| wrap.texel(first + k as i64, size))
    }
}

/// The longer of two steps in (u, v), in the texels of an image of this size.
#[inline(always)]
pub(crate) fn widest([a, b]: [Uv; 2], size: Uv) -> f32 {
    in_texels(a, size).norm_squared().max(in_texels(b, size).norm_squared()).sqrt()
}

#[inline(always)]
fn in_texels(step: Uv, size: Uv) -> Uv {
    Uv::new(step.x * size.x, step.y * size.y)
}

/// The level of a mip-map, with a fraction, whose texels are `width` texels of the image wide.
#[inline(always)]
pub(crate) fn mip_depth(width: f32, last_level: f32) -> f32 {
    log2(width.max(1.0)).min(last_level)
}

/// Anisotropic filtering. On a slanted surface, a sample's footprint in the texture is a long
/// ellipse. A row of trilinear probes, each as wide as the ellipse, covers its length without
/// blurring across its width.
#[derive(Clone, Copy)]
pub(crate) struct Probes {
    pub count: f32,
    /// The width of each probe, in texels.
    pub width: f32,
    /// The ellipse's long axis, in (u, v).
    pub long_axis: Uv,
}

impl Probes {
    #[inline(always)]
    pub fn of(differentials: [Uv; 2], size: Uv) -> Self {
        let (a, b) = (in_texels(differentials[0], size), in_texels(differentials[1], size));
        // The ellipse is a·cos t + b·sin t. It is longest where 2t is the angle of the point (p, q),
        // and then t is the angle of both (r + p, q) and (q, r − p), with r = √(p² + q²). The one
        // without cancellation is taken. A circle has no such angle, and any will do.
        let (p, q) = (a.norm_squared() - b.norm_squared(), 2.0 * a.dot(&b));
        let r = (p * p + q * q).sqrt();
        let (x, y) = if p >= 0.0 { (r + p, q) } else { (q, r - p) };
        let scale = 1.0 / (x * x + y * y).sqrt();
        let (cos, sin) = if scale.is_normal() { (x * scale, y * scale) } else { (1.0, 0.0) };

        let (length, width) = ((a * cos + b * sin).norm(), (b * cos - a * sin).norm());
        let count = (length / width.max(1.0)).max(1.0).ceil().min(MOST_PROBES);
        let long_axis = differentials[0] * cos + differentials[1] * sin;
        Self { count, width: width.max(length / count), long_axis }
    }

    /// The offset of one probe from the middle of the row.
    #[inline(always)]
    pub fn offset(&self, index: f32) -> Uv64 {
        let along = f64::from((index + 0.5) / self.count - 0.5);
        Uv64::new(f64::from(self.long_axis.x) * along, f64::from(self.long_axis.y) * along)
    }
}

/// The texels of a repeating image for N indices from `first` on, if none may lie beyond the two
/// `ends` of the surface.
#[cold]
fn texels_at_pole<const N: usize>(
    first: i64,
    [low, high]: [f64; 2],
    size: usize,
) -> [Option<usize>; N] {
    // If an end lies between two texels, to within rounding, the inner one is the last.
    let (lowest, highest) = (split(low * size as f64 + 1e-6).0, split(high * size as f64 - 1e-6).0);
    std::array::from_fn(|k| Wrap::Repeat.texel((first + k as i64).min(highest).max(lowest), size))
}

/// On each axis, the last texel whose centre is before the point, and how far past that centre the
/// point lies: the integer and fractional parts of `uW − ½`.
#[inline]
fn texel_before(level: &Image, uv: Vector2<f64>) -> [(i64, f32); 2] {
    [split(uv.x * level.width as f64 - 0.5), split(uv.y * level.height as f64 - 0.5)]
}

/// The weights of a, b, c and d in the cubic from b at t = 0 to c at t = 1, whose slopes there are
/// (c − a)/2 and (d − b)/2.
#[inline(always)]
pub(crate) fn catmull_rom(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [
        -0.5 * t * s * s,
        1.0 + t * t * (1.5 * t - 2.5),
        1.0 + s * s * (1.5 * s - 2.5),
        -0.5 * s * t * t,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::Texels;

    fn texture(
        size: [usize; 2],
        interpolation: Interpolation,
        value: impl Fn(usize, usize) -> f32,
    ) -> ImageTexture {
        let texels = (0..size[0] * size[1]).map(|i| value(i % size[0], i / size[0])).collect();
        let image = Image::new(size[0], size[1], 1, Texels::F32(texels));
        ImageTexture {
            top_down: true,
            ..ImageTexture::new(Arc::new(image), Encoding::Linear, interpolation)
        }
    }

    fn read(texture: &ImageTexture, u: f64, v: f64) -> f32 {
        read_over(texture, Vector2::new(u, v), [Uv::zeros(); 2])
    }

    fn read_over(texture: &ImageTexture, uv: Vector2<f64>, differentials: [Uv; 2]) -> f32 {
        Lookup { texture, ends: [None; 2], note: &mut drop }.read(uv, differentials).x
    }

    #[test]
    fn nearest_gives_every_texel_an_equal_share() {
        let row = texture([4, 1], Interpolation::Nearest, |x, _| x as f32);
        assert_eq!(
            [0.0, 0.24, 0.26, 0.76, 1.0, -0.2].map(|u| read(&row, u, 0.5)),
            [0.0, 0.0, 1.0, 3.0, 3.0, 3.0]
        );
    }

    #[test]
    fn bilinear_weighs_by_the_opposite_area_and_blends_across_the_edge() {
        let square =
            texture([2, 2], Interpolation::Bilinear, |x, y| [[1.0, 2.0], [4.0, 8.0]][y][x]);
        assert_eq!(read(&square, 0.25, 0.25), 1.0);
        assert_eq!(
            read(&square, 0.375, 0.625),
            (3.0 * 1.0 + 1.0 * 2.0 + 9.0 * 4.0 + 3.0 * 8.0) / 16.0
        );
        assert_eq!(read(&square, 0.0, 0.25), 1.5);
    }

    #[test]
    fn bicubic_reproduces_a_parabola() {
        let parabola = texture([8, 8], Interpolation::Bicubic, |x, y| (x * x + x * y) as f32);
        assert!((read(&parabola, 3.8 / 8.0, 4.1 / 8.0) - (3.3 * 3.3 + 3.3 * 3.6)).abs() < 1e-4);
    }

    #[test]
    fn anisotropic_keeps_stripes_that_trilinear_blurs() {
        let stripes = |interpolation| texture([16, 16], interpolation, |x, _| (x % 2) as f32);
        let (on_a_stripe, along_it) =
            (Vector2::new(1.5 / 16.0, 0.5), [Uv::new(0.01, 0.0), Uv::new(0.0, 0.5)]);
        assert!(
            (read_over(&stripes(Interpolation::Trilinear), on_a_stripe, along_it) - 0.5).abs()
                < 1e-5
        );
        assert!(
            (read_over(&stripes(Interpolation::Anisotropic), on_a_stripe, along_it) - 1.0).abs()
                < 1e-5
        );
    }

    #[test]
    fn the_last_level_is_the_mean_light_at_any_size() {
        let ramp = texture([7, 5], Interpolation::Trilinear, |x, y| (x * x + y) as f32);
        assert!((read_over(&ramp, Vector2::zeros(), [Uv::repeat(1e9); 2]) - 15.0).abs() < 1e-4);
        let pair = Arc::new(Image::new(2, 1, 1, Texels::U8(vec![0, 255])));
        let pair = ImageTexture::new(pair, Encoding::Srgb, Interpolation::Trilinear);
        assert!((read_over(&pair, Vector2::zeros(), [Uv::x(); 2]) - 0.5).abs() < 0.005);
    }
}
