//! Values that change from frame to frame.

use super::{Deferred, Positive};
use crate::limits;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Animation {
    /// The number of frames. They are numbered from 1.
    #[schemars(range(min = 1, max = limits::FRAMES))]
    pub frames: u32,
    /// Frames a second, for GIF and APNG.
    #[schemars(extend("default" = 25, "maximum" = 1000))]
    pub fps: Positive,
    /// The camera goes once round what it looks at, so that the last frame leads back to the first.
    #[schemars(extend("default" = false))]
    pub turntable: bool,
    /// What else changes.
    #[schemars(extend("default" = []))]
    #[serde(rename = "tracks")]
    pub _tracks: Deferred<Vec<Track>>,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Track {
    /// The number, vector or colour that changes, as `--set` names it.
    pub path: String,
    /// Its values at rising frames. It stays as it is before the first and after the last.
    #[schemars(length(min = 1))]
    pub keys: Vec<Keyframe>,
    /// How it goes from each key to the next: evenly, or starting (`in`) and stopping (`out`) gently.
    #[schemars(extend("default" = "linear"))]
    pub ease: Ease,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Keyframe {
    /// When it has the value. This may lie between frames, or outside the animation.
    pub frame: f64,
    /// A number, a list of numbers, or a colour as `"#rrggbb"`. Colours blend in linear light.
    pub value: KeyValue,
    /// Replaces the track's, on the way to the next key.
    pub ease: Option<Ease>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum KeyValue {
    Number(f64),
    List(Vec<f64>),
    Hex(String),
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ease {
    Linear,
    In,
    Out,
    InOut,
}
