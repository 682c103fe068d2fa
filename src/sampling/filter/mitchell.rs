//! Mitchell and Netravali's cubic filter with B = C = ⅓, applied along each axis. Its negative
//! lobes sharpen edges, at the price of faint ringing.

use super::{Filter, Kind, Options};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("mitchell", |options| Arc::new(Mitchell::new(options)))];

pub(super) struct Mitchell {
    radius: f32,
}

impl Mitchell {
    pub fn new(options: Options) -> Self {
        Self { radius: options.radius.unwrap_or(2.0) }
    }

    fn cubic(&self, offset: f32) -> f32 {
        match 2.0 * offset.abs() / self.radius {
            x if x < 1.0 => (21.0 * x.powi(3) - 36.0 * x * x + 16.0) / 18.0,
            x if x < 2.0 => (-7.0 * x.powi(3) + 36.0 * x * x - 60.0 * x + 32.0) / 18.0,
            _ => 0.0,
        }
    }
}

impl Filter for Mitchell {
    fn radius(&self) -> f32 {
        self.radius
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        self.cubic(x) * self.cubic(y)
    }
}
