//! The dimensions of a sample: one pair of numbers places it in the pixel, another on the lens, and
//! others on the lights and in the lobes of rough surfaces.

use super::Pixel;
use crate::math::hash;

/// A sampling dimension other than the position in the pixel: what a 2D sample is used for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dimension {
    Lens,
    /// A position on one part of the area light with the index `light`.
    Light {
        light: u32,
        part: u32,
    },
    /// A direction within one part of the environment's lamps, or of its sky.
    Lamps {
        part: u32,
    },
    Sky {
        part: u32,
    },
    /// A direction within one part of the hemisphere, for the ambient occlusion with this index.
    Occlusion {
        light: u32,
        part: u32,
    },
    /// The facet of a rough surface that is met by a ray with this many surfaces behind it.
    Facet {
        generation: u16,
    },
    /// The choice among that surface's lobes.
    Lobe {
        generation: u16,
    },
}

/// The two axes of a pattern that serve one dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axes {
    /// Their place among the pairs of axes that are stratified together: 0 for the pixel, and at
    /// most 2. It is `None` for a dimension that is stratified only on its own, which is called
    /// padding.
    pub pair: Option<usize>,
    /// A number that no other dimension has, with which a pattern randomises this one independently.
    pub stream: u64,
}

impl Axes {
    pub const PIXEL: Self = Self { pair: Some(0), stream: 0 };
}

impl Dimension {
    /// After the pixel comes the lens, if the camera has one, and then the lights. All lights share
    /// one pair of axes. Their contributions are added, and never multiplied, so nothing would be
    /// gained by stratifying one light against another.
    pub fn axes(self, has_lens: bool) -> Axes {
        let pair = match self {
            Self::Lens => Some(1),
            Self::Facet { .. } | Self::Lobe { .. } => None,
            _ => Some(1 + usize::from(has_lens)),
        };
        Axes { pair, stream: self.number() + 1 }
    }

    /// For the pixel with this [key](super::pattern::pixel_key), the other pixel whose pattern
    /// serves in this dimension, and the key with which its points are shuffled.
    #[inline(always)]
    pub fn stand_in(self, pixel_key: u64) -> (Pixel, u64) {
        let key = hash(pixel_key, !self.number());
        ([key as i32, (key >> 32) as i32], hash(key, 0))
    }

    #[inline(always)]
    fn number(self) -> u64 {
        match self {
            Self::Lens => 0,
            Self::Light { light, part } => (u64::from(light) + 1) << 32 | u64::from(part),
            Self::Lamps { part } => 3 << 16 | u64::from(part),
            Self::Sky { part } => 4 << 16 | u64::from(part),
            Self::Occlusion { light, part } => {
                (u64::from(light) + 1) << 32 | 1 << 16 | u64::from(part)
            }
            Self::Facet { generation } => 1 << 16 | u64::from(generation),
            Self::Lobe { generation } => 2 << 16 | u64::from(generation),
        }
    }
}
