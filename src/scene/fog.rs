//! Fog that fills the whole scene evenly: `"fog": {"color": 0.7, "density": 0.05}`.
//!
//! ```text
//! colour = T·seen + (1 − T)·fog colour,   T = exp(−density·distance)
//! ```
//!
//! It lies along the rays that carry light to the eye. It does not dim shadow rays, or a light that
//! is infinitely far away would reach nothing.

use super::{Path, World};
use crate::math::{Color, exp};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fog {
    pub color: Color,
    /// It is above 0.
    pub density: f32,
}

/// What fog does to the light that comes back along one ray.
#[derive(Clone, Copy)]
pub(crate) struct FogEffect {
    /// T, the share of that light which gets through.
    pub transmittance: f32,
    /// The fog's own light, which takes the place of the rest.
    pub light: Color,
}

impl FogEffect {
    const NONE: Self = Self { transmittance: 1.0, light: Color::BLACK };
}

impl Fog {
    #[inline(always)]
    pub fn over(self, distance: f32) -> FogEffect {
        let transmittance = exp(-self.density * distance);
        FogEffect { transmittance, light: self.color * (1.0 - transmittance) }
    }
}

impl World {
    /// The effect of the fog on a ray that meets a surface at this distance. Without a distance,
    /// the ray meets nothing and passes through endless fog.
    pub fn fog_along(&self, path: &Path, distance: Option<f32>) -> FogEffect {
        // The ray for a lower layer is the same ray again, and has been through the fog already.
        // Where the background is left out, so is the fog that would hide it.
        let is_clear = path.layer > 0 || (distance.is_none() && self.leaves_out_background(path));
        let fog = self.fog.filter(|_| !is_clear);
        fog.map_or(FogEffect::NONE, |fog| fog.over(distance.unwrap_or(f32::INFINITY)))
    }
}
