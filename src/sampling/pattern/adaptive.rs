//! Four samples in every pixel, and all the others only where neighbouring samples differ:
//! `{"type": "adaptive", "samples": 64, "threshold": 0.05}`. The points are Sobol's, which can be
//! continued from any number; `render/adaptive.rs` decides where.

use super::{Kind, sobol::Sobol};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[(NAME, |count, seed| Arc::new(Sobol { count, seed }))];

pub(crate) const NAME: &str = "adaptive";
/// One in each quarter of the pixel.
pub(crate) const FIRST_SAMPLES: u32 = 4;
pub(crate) const USUAL_THRESHOLD: f32 = 0.05;
