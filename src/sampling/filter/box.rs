//! The box filter, which has weight 1 within a square. With the default radius of ½ it is the plain
//! mean of the pixel's own samples. It is sharp, and the most prone to jagged edges.

use super::{Filter, Kind, Options};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("box", |options| Arc::new(BoxFilter::new(options)))];

pub(super) struct BoxFilter {
    radius: f32,
}

impl BoxFilter {
    pub fn new(options: Options) -> Self {
        Self { radius: options.radius.unwrap_or(0.5) }
    }
}

impl Filter for BoxFilter {
    fn radius(&self) -> f32 {
        self.radius
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        if x.abs().max(y.abs()) <= self.radius { 1.0 } else { 0.0 }
    }
}
