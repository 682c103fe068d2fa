//! The colour of a ray that hits nothing. The background shows in mirrors and through glass, but it
//! does not light any surface.

use crate::math::{Color, Direction, Uv};
use crate::texture::{Ramp, Texture, TexturePoint};
use std::f32::consts::{PI, TAU};

pub(crate) enum Background {
    Color(Color),
    /// A colour ramp over the direction's y: 0 is straight down, ½ the horizon and 1 straight up.
    Gradient(Ramp),
    /// An environment map by longitude and latitude, seen from inside. As in OpenEXR, its middle
    /// lies towards +z, and +x is a quarter of the way across.
    Image(Box<Texture>),
}

impl Background {
    #[inline(always)]
    pub fn color(&self, direction: Direction) -> Color {
        match self {
            Self::Color(color) => *color,
            Self::Gradient(ramp) => ramp.color((direction.y + 1.0) / 2.0),
            Self::Image(texture) => seen_in(texture, direction.x, direction.y, direction.z),
        }
    }
}

fn seen_in(map: &Texture, x: f32, y: f32, z: f32) -> Color {
    let (longitude, latitude) = (x.atan2(z), y.clamp(-1.0, 1.0).asin());
    let uv = Uv::new(0.5 - longitude / TAU, 0.5 + latitude / PI);
    map.light(&TexturePoint { uv: uv.cast(), ..Default::default() })
}
