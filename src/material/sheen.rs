//! Sheen: the glow of velvet towards its edges, where the eye looks along the fibres.
//!
//! ```text
//! BRDF = (2 + 1/α)·sin^(1/α) θ / 2π  /  (4·(N·L + N·V − N·L·N·V))
//! ```
//!
//! θ is the angle between N and H, which lies halfway between L and V. The first factor is Estevez
//! and Kulla's distribution of the fibres (2017), and the second Ashikhmin and Premože's term for
//! their shadows (2007).

use super::microfacet::{LEAST_COSINE, halfway};
use crate::math::{Color, Direction, power};
use std::f32::consts::TAU;

/// The sheen of one point, as seen from one direction.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sheen {
    pub color: Color,
    pub alpha: f32,
    /// The share of a uniform light that a sheen of the colour 1 returns.
    pub albedo: f32,
}

impl Sheen {
    /// The least α. Below it, all the light would lie in a line along the silhouette.
    pub(super) const LEAST_ALPHA: f32 = 0.05;

    /// What it returns of a light of 1 that is the same in all directions.
    #[inline(always)]
    pub fn in_uniform_light(&self) -> Color {
        self.color * self.albedo
    }

    /// The BRDF times `N·L`, for the colour 1.
    #[inline(always)]
    pub fn lobe(&self, normal: Direction, to_eye: Direction, to_light: Direction) -> f32 {
        let sine_squared = normal.cross(&halfway(to_eye, to_light)).norm_squared().min(1.0);
        let fibres = (2.0 + 1.0 / self.alpha) * power(sine_squared, 0.5 / self.alpha) / TAU;
        let (l, v) = (normal.dot(&to_light).max(0.0), normal.dot(&to_eye).max(LEAST_COSINE));
        fibres * l / (4.0 * (l + v - l * v))
    }
}
