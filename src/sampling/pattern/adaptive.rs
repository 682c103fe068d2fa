//! Adaptive sampling: `{"type": "adaptive", "samples": 64, "threshold": 0.05}`. Every pixel gets
//! four samples, and gets the rest only if neighbouring samples differ. The points come from
//! Sobol's sequence, which can be extended from any count, and whose first four are stratified on
//! the lens and on the lights too. `render/adaptive.rs` decides which pixels get more.

use super::{Kind, sobol::Sobol};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[(NAME, |count, seed| Arc::new(Sobol { count, seed }))];

pub(crate) const NAME: &str = "adaptive";
/// The number of samples that every pixel gets: one in each quarter of the pixel.
pub(crate) const FIRST_SAMPLES: u32 = 4;
pub(crate) const USUAL_THRESHOLD: f32 = 0.05;
