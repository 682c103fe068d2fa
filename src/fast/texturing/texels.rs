//! Where in an image's memory the texels of many look-ups lie, and their weighted sum.

use super::reader::Colors;
use crate::accel::{Floats, InstructionSet, Integers, RayMask, Simd, Soa, Vectors, vectorized};
use crate::math::{floor, split};
use crate::texture::{Image, ImageTexture, LEAST_ALPHA, Texels, Wrap};

/// The most texels along one side of a block, which is the number for bicubic interpolation.
const MOST_TAPS: usize = 4;
/// The offset of a column or a row that lies in the border.
const BORDER: u32 = u32::MAX;

/// One axis of an image, with its wrap mode as numbers, so that [`Wrap::texel`] needs no branch and
/// no integer division.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub size: f64,
    last: i32,
    /// The number of times that the image fits into the wrap mode's period, or 0 if it has none.
    copies: f64,
    period: i32,
    /// Beyond the image, the texel with index i is that with index `mirror − i`, if this is less.
    mirror: i32,
    has_border: bool,
    /// The offset in bytes of the texel with index 0, and from one texel to the next.
    start: u32,
    stride: i32,
}

impl Axis {
    /// The axis of u if `index` is 0, and that of v if it is 1.
    pub fn of(texture: &ImageTexture, image: &Image, index: usize) -> Self {
        let (size, wrap) = ([image.width, image.height][index] as i32, texture.wrap[index]);
        let stride = (image.channels * Depth::of(image).0.bytes() * [1, image.width][index]) as i32;
        let is_reversed = index == 1 && !texture.top_down;
        let copies = match wrap {
            Wrap::Repeat => 1,
            Wrap::Mirror => 2,
            Wrap::Clamp | Wrap::Border => 0,
        };
        Self {
            size: size.into(),
            last: size - 1,
            copies: copies.into(),
            period: copies * size,
            mirror: if wrap == Wrap::Mirror { 2 * size - 1 } else { i32::MAX / 2 },
            has_border: wrap == Wrap::Border,
            start: if is_reversed { (stride * (size - 1)) as u32 } else { 0 },
            stride: if is_reversed { -stride } else { stride },
        }
    }

    /// The index of the first of the N texels around a coordinate, and how far the coordinate lies
    /// between the middle two. The index is at most a few texels from the first period.
    #[inline(always)]
    pub fn first_texel<const N: usize>(&self, coordinate: f64) -> (i32, f32) {
        let u = if coordinate.abs() < 1e15 { coordinate } else { 0.0 };
        let (periodic, bounded) =
            (u - self.copies * floor(u * (1.0 / self.copies)), u.clamp(-3.0, 4.0));
        let x = if self.copies > 0.0 { periodic } else { bounded } * self.size;
        if N == 1 {
            // The far edge, u = 1, belongs to the last texel.
            return (if u == 1.0 { self.last } else { split(x).0 as i32 }, 0.0);
        }
        let (before, fraction) = split(x - 0.5);
        ((before as i32).wrapping_sub(N as i32 / 2 - 1), fraction)
    }

    /// The offset in bytes of the column or the row with this index, or [`BORDER`].
    #[inline(always)]
    pub fn offset(&self, mut index: i32) -> u32 {
        index = index.wrapping_add(if index < 0 { self.period } else { 0 });
        index = index.wrapping_sub(if index >= self.period { self.period } else { 0 });
        index = index.min(self.mirror.wrapping_sub(index));
        let inside = index.min(self.last).max(0);
        let offset = self.start.wrapping_add_signed(inside.wrapping_mul(self.stride));
        if self.has_border & (inside != index) { BORDER } else { offset }
    }
}

/// The offsets and the weights of a block's columns, or of its rows.
#[derive(Default)]
pub(super) struct Side {
    pub offsets: [Soa<u32>; MOST_TAPS],
    pub weights: [Soa; MOST_TAPS],
}

/// A square block of texels for each point.
#[derive(Default)]
pub(super) struct Block {
    pub sides: [Side; 2],
}

/// How an image stores one value.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Byte,
    Short,
    Float,
}

impl Depth {
    /// An image's depth, and its memory.
    fn of(image: &Image) -> (Self, &[u8]) {
        match &image.texels {
            Texels::U8(values) => (Self::Byte, values),
            Texels::U16(values) => (Self::Short, bytemuck::cast_slice(values)),
            Texels::F32(values) => (Self::Float, bytemuck::cast_slice(values)),
        }
    }

    fn bytes(self) -> usize {
        1 << self as usize
    }
}

/// Reads and decodes the texels of one image.
#[derive(Clone, Copy)]
struct Decoder<'a> {
    depth: Depth,
    memory: &'a [u8],
    srgb_table: Option<&'a [u8]>,
}

impl Decoder<'_> {
    /// One channel of the texels at these offsets, whose first four bytes are in `first`. Only a
    /// colour may be on the sRGB curve.
    #[inline(always)]
    fn channel<S: Simd>(
        self,
        (offsets, first): (Integers<S>, Integers<S>),
        channel: usize,
        is_color: bool,
    ) -> Floats<S> {
        let (word, largest) = match (self.depth, channel) {
            (Depth::Float, 0) => return first.as_floats(),
            (Depth::Float, _) => return offsets.gather(&self.memory[4 * channel..]).as_floats(),
            (Depth::Byte, _) => (first >> (8 * channel as u32), 0xff),
            (Depth::Short, 0..2) => (first >> (16 * channel as u32), 0xffff),
            (Depth::Short, _) => (offsets.gather(&self.memory[2 * channel..]), 0xffff),
        };
        match self.srgb_table {
            Some(table) if is_color => ((word & largest) << 2).gather(table).as_floats(),
            _ => (word & largest).to_floats() * (1.0 / largest as f32),
        }
    }
}

impl Block {
    /// Whether an image's offsets fit into a vector's lanes, and its bytes are in the expected order.
    pub fn can_read(image: &Image) -> bool {
        cfg!(target_endian = "little") && Depth::of(image).1.len() < 1 << 31
    }

    /// Adds to `sums` the texels in the first `taps` columns and rows of each point's block, with
    /// their weights times the point's share.
    #[inline(never)]
    pub fn add(
        &self,
        vectors: InstructionSet,
        (texture, image): (&ImageTexture, &Image),
        taps: usize,
        shares: &Soa,
        rays: RayMask,
        sums: &mut Colors,
    ) {
        let ((depth, memory), [columns, rows]) = (Depth::of(image), &self.sides);
        let decoder = Decoder {
            depth,
            memory,
            srgb_table: image.srgb_table(texture.encoding).map(bytemuck::cast_slice),
        };
        let (channels, has_alpha) = (image.channels, image.has_alpha());
        let (border, by_alpha) = (
            texture.wrap.contains(&Wrap::Border).then_some(texture.border),
            texture.weights_by_alpha,
        );
        vectorized!(vectors, sums, |simd, sums| {
            for group in rays.groups(simd) {
                let (mut color_sum, mut alpha_sum) = (sums.rgb.load(group), sums.alpha.load(group));
                for row in 0..taps.min(MOST_TAPS) {
                    let (row_offset, row_weight) = (
                        rows.offsets[row].load(group),
                        rows.weights[row].load(group) * shares.load(group),
                    );
                    for column in 0..taps.min(MOST_TAPS) {
                        let column_offset = columns.offsets[column].load(group);
                        let offsets = row_offset + column_offset;
                        let texel = (offsets, offsets.gather(memory));
                        let red = decoder.channel(texel, 0, true);
                        let mut color = match channels {
                            ..3 => Vectors { x: red, y: red, z: red },
                            _ => Vectors {
                                x: red,
                                y: decoder.channel(texel, 1, true),
                                z: decoder.channel(texel, 2, true),
                            },
                        };
                        let mut alpha = if has_alpha {
                            decoder.channel(texel, channels - 1, false)
                        } else {
                            simd.splat(1.0)
                        };
                        if let Some(border) = border {
                            for &is_outside in
                                &[row_offset.equals(BORDER), column_offset.equals(BORDER)]
                            {
                                color = Vectors::select(
                                    is_outside,
                                    Vectors::splat(simd, border.xyz()),
                                    color,
                                );
                                alpha = is_outside.select(border.w, alpha);
                            }
                        }
                        let weight = row_weight * columns.weights[column].load(group);
                        color_sum = color_sum.plus(
                            color,
                            if by_alpha { weight * (alpha + LEAST_ALPHA) } else { weight },
                        );
                        alpha_sum = alpha.mul_add(weight, alpha_sum);
                    }
                }
                sums.rgb.merge(group, color_sum);
                sums.alpha.merge(group, alpha_sum);
            }
        });
    }
}
