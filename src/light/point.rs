//! Light from one point: `{"type": "point", "position": [4, 5, 3], "attenuation": [1, 0, 0]}`.

use super::Illumination;
use crate::math::Point;

/// The terms of `F(d) = 1/(constant + linear·d + quadratic·d²)`.
pub(crate) type Attenuation = [f32; 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct PointLight {
    pub position: Point,
    pub attenuation: Attenuation,
}

impl PointLight {
    #[inline(always)]
    pub fn illuminate(&self, point: Point) -> Illumination {
        let [constant, linear, quadratic] = self.attenuation;
        let to_light = self.position - point;
        let distance = to_light.norm();
        let strength = 1.0 / (constant + (linear + quadratic * distance) * distance);
        Illumination { to_light: to_light * (1.0 / distance), distance, strength }
    }
}
