//! Ambient light that nearby objects keep out of creases and corners:
//! `{"type": "ambient", "occlusion": {"distance": 1, "samples": 4}}`.
//!
//! The light is multiplied by the share of the hemisphere that is open within the distance, with
//! each direction weighted by its cosine. Shadow rays with a density of `cos θ/π` measure just that.

use crate::math::{Bounds, Color};
use crate::sampling::pattern::jittered::Cell;

#[derive(Clone)]
pub(crate) struct AmbientOcclusion {
    pub color: Color,
    pub distance: f32,
    /// A point sends one shadow ray through each of these parts of its hemisphere.
    pub parts: Vec<Cell>,
}

impl AmbientOcclusion {
    pub const USUAL_SAMPLES: u32 = 4;

    pub fn new(color: Color, distance: f32, samples: u32) -> Self {
        Self { color, distance, parts: Cell::partition(samples) }
    }

    /// The default distance, for objects within this box: a quarter of its diagonal.
    pub fn usual_distance(bounds: Option<Bounds<f64>>) -> f32 {
        bounds.map_or(1.0, |bounds| (bounds.size().norm() / 4.0) as f32)
    }

    /// The light that comes through each part.
    #[inline(always)]
    pub fn color_of_part(&self) -> Color {
        self.color * (1.0 / self.parts.len() as f32)
    }
}
