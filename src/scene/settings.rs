//! How a world is turned into a picture.

use super::ToneCurve;
use crate::material::LightingModel;
use crate::sampling::{Sampler, filter::FilterTable};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Settings {
    pub width: u32,
    pub height: u32,
    pub tracer: Tracer,
    pub sampler: Sampler,
    pub filter: Arc<FilterTable>,
    /// If set, this overrides the lighting model of every material.
    pub lighting_model: Option<LightingModel>,
    /// The eye ray has depth 1. A ray of this depth spawns only shadow rays.
    pub max_depth: u32,
    /// Whether the background is left out where the eye sees it directly.
    pub is_transparent: bool,
    /// The exposure, as a factor on all light.
    pub gain: f32,
    pub output_encoding: OutputEncoding,
}

/// The code that follows a sample's rays. Both tracers draw the same samples, so they give the
/// same picture up to rounding.
///
/// ```
/// use lancer::{Description, Renderer, Tracer, json};
///
/// let scene = json!({"image": {"width": 9, "height": 9}, "objects": [{"type": "sphere"}]});
/// let scene = Description::from_json(scene).build()?;
/// let fast = Renderer::new(&scene).render()?.image;
/// let reference = Renderer::new(&scene.with_tracer(Tracer::Reference)).render()?.image;
/// assert!((fast.pixel(4, 4)[0] - reference.pixel(4, 4)[0]).abs() < 1e-5);
/// # Ok::<(), lancer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[doc(alias = "integrator")]
pub enum Tracer {
    /// Traces up to 64 rays together, with vector instructions.
    #[default]
    Fast,
    /// Traces one ray at a time, as a textbook does. It is many times slower.
    Reference,
}

/// How linear light is converted to the integers of a PNG, JPEG or PPM file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OutputEncoding {
    pub tone: ToneCurve,
    pub is_srgb: bool,
    pub is_16_bit: bool,
}

impl OutputEncoding {
    /// The encoding for data that is stored as it is, without a tone curve or the sRGB curve.
    pub const PLAIN: Self = Self { tone: ToneCurve::None, is_srgb: false, is_16_bit: false };
}
