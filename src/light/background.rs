//! The colour of a ray that hits nothing. The background shows in mirrors and through glass. It
//! lights surfaces only as an [environment light](super::Environment).

use super::Studio;
use crate::math::{Color, Direction, Uv64, atan2};
use crate::texture::{Ramp, Texture, TexturePoint};
use std::f32::consts::{PI, TAU};

pub(crate) enum Background {
    Color(Color),
    /// A colour ramp over the direction's y: 0 is straight down, ½ the horizon and 1 straight up.
    Gradient(Ramp),
    /// An environment map by longitude and latitude, seen from inside. As in OpenEXR, its middle
    /// lies towards +z, and +x is a quarter of the way across.
    Image(Box<Texture>),
    Studio(Studio),
}

impl Background {
    pub fn color(&self, direction: Direction) -> Color {
        match self {
            Self::Color(color) => *color,
            Self::Gradient(ramp) => ramp.color(Self::ramp_level(direction)),
            Self::Image(map) => {
                map.light(&TexturePoint { uv: Self::uv(direction), ..Default::default() })
            }
            Self::Studio(studio) => studio.color(direction),
        }
    }

    /// Where a direction lies on a gradient's ramp.
    #[inline(always)]
    pub fn ramp_level(direction: Direction) -> f32 {
        (direction.y + 1.0) / 2.0
    }

    /// Where a direction lies on an environment map.
    #[inline(always)]
    pub fn uv(direction: Direction) -> Uv64 {
        let [x, y, z] = [direction.x, direction.y, direction.z];
        let (longitude, latitude) = (atan2(x, z), atan2(y, (x * x + z * z).sqrt()));
        Uv64::new((0.5 - longitude * (1.0 / TAU)).into(), (0.5 + latitude * (1.0 / PI)).into())
    }
}
