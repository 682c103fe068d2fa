//! The cone filter, `max(0, 1 − distance/radius)`. It is radially symmetric, unlike the tent
//! filter, which is a product of one ramp along each axis.

use super::{Filter, Kind, Options};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("cone", |options| Arc::new(Cone::new(options)))];

pub(super) struct Cone {
    radius: f32,
}

impl Cone {
    pub fn new(options: Options) -> Self {
        Self { radius: options.radius.unwrap_or(1.0) }
    }
}

impl Filter for Cone {
    fn radius(&self) -> f32 {
        self.radius
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        (1.0 - x.hypot(y) / self.radius).max(0.0)
    }
}
