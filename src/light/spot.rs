//! A point light within a cone:
//! `{"type": "spot", "position": [0, 5, 0], "direction": [0, -1, 0], "angle": 30, "soft_edge": 5}`.

use super::{Illumination, PointLight};
use crate::math::{Direction, Point, power, smoothstep};

#[derive(Clone, Copy, Debug)]
pub(crate) struct SpotLight {
    pub bulb: PointLight,
    pub axis: Direction,
    /// The cosines of two angles from the axis: the light is zero beyond that of `cos_outer`, and
    /// begins to fade at that of `cos_inner`.
    pub cos_outer: f32,
    pub cos_inner: f32,
    pub falloff: Falloff,
    pub concentration: f32,
}

/// How a spot light fades. The cosine of the angle off the axis is mapped to t, which is 0 at the
/// edge of the cone and 1 where the light is full.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Falloff {
    /// 3t² − 2t³.
    Smooth,
    /// t².
    Quadratic,
}

impl SpotLight {
    /// The bulb's light times `cos^concentration` of the angle off the axis, within the cone.
    #[inline(always)]
    pub fn illuminate(&self, point: Point) -> Illumination {
        let light = self.bulb.illuminate(point);
        let cosine = -light.to_light.dot(&self.axis);
        let within = match cosine {
            _ if cosine >= self.cos_inner => 1.0,
            _ if cosine > self.cos_outer => match self.falloff {
                Falloff::Smooth => smoothstep(self.cos_outer, self.cos_inner, cosine),
                Falloff::Quadratic => {
                    ((cosine - self.cos_outer) / (self.cos_inner - self.cos_outer)).powi(2)
                }
            },
            _ => 0.0,
        };
        Illumination {
            strength: light.strength * within * power(cosine.clamp(0.0, 1.0), self.concentration),
            ..light
        }
    }
}
