//! Light from infinitely far, like the sun's: `{"type": "directional", "direction": [1, -1, -1]}`.

use super::Illumination;
use crate::math::Direction;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Directional {
    /// The direction in which the light travels.
    pub direction: Direction,
}

impl Directional {
    #[inline(always)]
    pub fn illuminate(&self) -> Illumination {
        Illumination { to_light: -self.direction, distance: f32::INFINITY, strength: 1.0 }
    }
}
