//! The Gaussian filter, `exp(−distance²/2σ²)`. Its value at the radius is subtracted, so that it
//! falls to zero without a step.

use super::{Filter, Kind, Options};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("gaussian", |options| Arc::new(Gaussian::new(options)))];

pub(super) struct Gaussian {
    radius: f32,
    sigma: f32,
}

impl Gaussian {
    /// Makes the filter. Unless both the radius and σ are given, the radius is 3σ.
    pub fn new(options: Options) -> Self {
        let radius = options.radius.unwrap_or(3.0 * options.sigma.unwrap_or(0.5));
        Self { radius, sigma: options.sigma.unwrap_or(radius / 3.0) }
    }

    fn bell(&self, distance_squared: f32) -> f32 {
        (-distance_squared / (2.0 * self.sigma * self.sigma)).exp()
    }
}

impl Filter for Gaussian {
    fn radius(&self) -> f32 {
        self.radius
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        (self.bell(x * x + y * y) - self.bell(self.radius * self.radius)).max(0.0)
    }
}
