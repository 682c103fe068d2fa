//! Colours and numbers that vary over a surface: images and procedural patterns.

mod image;
mod lookup;
mod mipmap;
pub(crate) mod noise;
mod pattern;
mod udim;
mod wrap;

pub(crate) use image::{Encoding, Image, LEAST_ALPHA, Texels};
pub(crate) use lookup::{ImageTexture, Interpolation, Probes, Tap, catmull_rom, mip_depth, widest};
pub(crate) use pattern::{Pattern, Ramp, test_card};
pub(crate) use udim::{Cell, Images};
pub(crate) use wrap::Wrap;

use crate::math::{Color, Point64, Transform, Uv, Uv64, Vector64, product};
use lookup::Lookup;
use udim::Tiles;

/// Red, green, blue and alpha.
pub(crate) type Rgba = nalgebra::Vector4<f32>;

/// Where a texture is read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TexturePoint {
    pub uv: Uv64,
    /// Whether v runs from 0 to 1 and ends in a pole.
    pub has_pole: bool,
    /// How far (u, v) moves to the next sample on the right, and to the next one down.
    pub differentials: [Uv; 2],
    /// The point in the object's own coordinates, for solid textures.
    pub position: Point64,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Image(ImageTexture),
    Tiles(Tiles),
    /// A pattern laid on the surface by its (u, v).
    Flat(Pattern, Ramp),
    /// A pattern that fills space; the object is carved from it.
    Solid(Pattern, Ramp),
}

/// The part of a texture's value that is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Channel {
    Rgb,
    /// One channel, read as a grey. The indices 0 to 3 are red, green, blue and alpha.
    One(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub source: Source,
    /// The transform from (u, v, 0), or from a solid texture's point, to the source's coordinates.
    pub placement: Transform,
    pub channel: Channel,
    /// The index of the mesh's UV set that the texture uses.
    pub uv_set: usize,
    /// A value x that is read becomes `bias + factor·x`.
    pub factor: Color,
    pub bias: f32,
}

impl Texture {
    /// A texture with no transform, no factor and all three colour channels.
    pub fn new(source: Source) -> Self {
        Self {
            source,
            placement: Transform::identity(),
            channel: Channel::Rgb,
            uv_set: 0,
            factor: Color::WHITE,
            bias: 0.0,
        }
    }

    /// The images that the texture reads: one, or its tiles, or none if it is procedural.
    pub fn images(&self) -> &[ImageTexture] {
        match &self.source {
            Source::Image(image) => std::slice::from_ref(image),
            Source::Tiles(tiles) => &tiles.images,
            Source::Flat(..) | Source::Solid(..) => &[],
        }
    }

    pub fn images_mut(&mut self) -> &mut [ImageTexture] {
        match &mut self.source {
            Source::Image(image) => std::slice::from_mut(image),
            Source::Tiles(tiles) => &mut tiles.images,
            Source::Flat(..) | Source::Solid(..) => &mut [],
        }
    }

    /// The first of its images. All are read in the same way.
    pub fn image(&self) -> Option<&ImageTexture> {
        self.images().first()
    }

    /// Whether two textures filter the same texels of one image, and differ only in what they take of
    /// the result. glTF keeps occlusion, roughness and metalness in the channels of one image.
    pub fn shares_lookup_with(&self, other: &Self) -> bool {
        let (Source::Image(own), Source::Image(others)) = (&self.source, &other.source) else {
            return false;
        };
        let (a, b) = (&self.placement, &other.placement);
        own.is_same_as(others)
            && (self.uv_set, a.linear, a.shift) == (other.uv_set, b.linear, b.shift)
    }

    /// Makes the mip-maps now, if the texture needs them, so that no ray has to wait for one.
    pub fn prepare(&self) {
        for image in self.images().iter().filter(|_| self.uses_differentials()) {
            image.mipmap();
        }
    }

    /// The texture's colour clamped at 0, for use as an amount or a fraction of light. Float images
    /// and the overshoot of bicubic interpolation can be negative, which light cannot.
    #[inline]
    pub fn light(&self, at: &TexturePoint) -> Color {
        self.color(at).map(|channel| channel.max(0.0))
    }

    pub fn color(&self, at: &TexturePoint) -> Color {
        self.read(at, &mut drop)
    }

    /// Evaluates the texture, and calls `note` for each texel that is read.
    #[inline]
    pub fn read(&self, at: &TexturePoint, note: &mut impl FnMut(Tap)) -> Color {
        let opaque = |color: Color| Rgba::new(color.r, color.g, color.b, 1.0);
        let place = || self.placement.point(Point64::from(flat(at.uv))).coords.xy();
        let differentials = || at.differentials.map(|step| placed_step(&self.placement, step));
        let rgba = match &self.source {
            Source::Image(image) => {
                let ends = if at.has_pole { self.ends_of_v() } else { [None; 2] };
                Lookup { texture: image, ends, note }.read(place(), differentials())
            }
            Source::Tiles(tiles) => match tiles.at(place()) {
                Some((texture, uv)) => {
                    Lookup { texture, ends: [None; 2], note }.read(uv, differentials())
                }
                None => tiles.images[0].border,
            },
            Source::Flat(pattern, ramp) => {
                opaque(pattern.color(self.placement.point(flat(at.uv).into()), ramp))
            }
            Source::Solid(pattern, ramp) => {
                opaque(pattern.color(self.placement.point(at.position), ramp))
            }
        };
        let value = match self.channel {
            Channel::Rgb => Color::new(rgba.x, rgba.y, rgba.z),
            Channel::One(index) => Color::grey(rgba[index]),
        };
        Color::grey(self.bias) + self.factor * value
    }

    /// For each axis of the image that the placement aligns with v, the image coordinates of v = 0
    /// and v = 1, the lower first.
    #[inline]
    pub fn ends_of_v(&self) -> [Option<[f64; 2]>; 2] {
        let (linear, shift) = (&self.placement.linear, &self.placement.shift);
        [0, 1].map(|axis| {
            let (by_u, by_v) = (linear[(axis, 0)], linear[(axis, 1)]);
            let ends = [shift[axis] + by_v.min(0.0), shift[axis] + by_v.max(0.0)];
            (by_u.abs() < 1e-9 * by_v.abs()).then_some(ends)
        })
    }

    /// The texture as one number: the mean of red, green and blue.
    pub fn value(&self, at: &TexturePoint) -> f32 {
        self.color(at).mean()
    }

    /// The steps in u and in v for finite differences: one texel of an image, or a small fraction
    /// of a pattern's cell. `tangents` are ∂P/∂u and ∂P/∂v.
    pub fn fine_steps(&self, tangents: [Vector64; 2]) -> [f32; 2] {
        [0, 1].map(|axis| {
            let along_uv: Vector64 = self.placement.linear.column(axis).into();
            match (self.image(), &self.source) {
                (Some(image), _) => {
                    (1.0 / along_uv.xy().component_mul(&image.size()).norm()) as f32
                }
                (_, Source::Solid(..)) => {
                    fine_step_in_pattern(self.placement.linear * tangents[axis])
                }
                _ => fine_step_in_pattern(along_uv),
            }
        })
    }

    /// Converts a slope along the image's right and up directions to one along the surface's u and
    /// v.
    pub fn slope_on_surface(&self, right: f64, up: f64) -> [f64; 2] {
        let up = if self.image().is_some_and(|image| image.top_down) { -up } else { up };
        [0, 1].map(|axis| {
            self.placement.linear.column(axis).normalize().dot(&Vector64::new(right, up, 0.0))
        })
    }

    /// The quantisation step of an 8-bit image. It is 0 for other textures, whose steps are too
    /// small to see.
    pub fn quantization_step(&self) -> f32 {
        match self.image() {
            Some(texture) if texture.image().is_8_bit() => self.factor.mean() / 255.0,
            _ => 0.0,
        }
    }

    /// About how many bilinear look-ups one value costs.
    pub fn reads(&self) -> u32 {
        if let Source::Flat(pattern, _) | Source::Solid(pattern, _) = &self.source {
            return pattern.noise().map_or(1, |noise| noise.octaves);
        }
        match self.image().map(|image| image.interpolation) {
            Some(Interpolation::Bicubic | Interpolation::Trilinear) => 3,
            Some(Interpolation::Anisotropic) => 8,
            _ => 1,
        }
    }

    /// Whether the texture is mip-mapped, and so needs [`TexturePoint::differentials`].
    pub fn uses_differentials(&self) -> bool {
        self.image().is_some_and(|image| image.interpolation.uses_mipmap())
    }
}

/// The step in u or v that moves a small fraction of a cell through a pattern, if a step of 1 moves
/// by `velocity` there.
#[inline(always)]
pub(crate) fn fine_step_in_pattern(velocity: Vector64) -> f32 {
    const STEPS_IN_A_CELL: f64 = 512.0;
    (1.0 / (velocity.norm() * STEPS_IN_A_CELL)) as f32
}

/// A step in the surface's (u, v) as a step in those of an image that has this placement.
#[inline(always)]
pub(crate) fn placed_step(placement: &Transform, step: Uv) -> Uv {
    let placed = product(&placement.linear, Vector64::new(step.x.into(), step.y.into(), 0.0));
    Uv::new(placed.x as f32, placed.y as f32)
}

fn flat(uv: Uv64) -> Vector64 {
    uv.push(0.0)
}
