//! The frames of an animation. Each frame is the scene description with its animated values set.

use super::build::hex_color;
use super::format::{Animation, Ease, KeyValue, Keyframe, Track};
use super::report::{JsonPath, Report};
use super::rule::RULES;
use super::{Description, put, steps, validate};
use crate::error::{Diagnostic, Error, shortened};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// The paths that cannot be animated, because all the frames of an animation must agree on them.
const CONSTANT: [&str; 6] =
    ["image.width", "image.height", "image.bits", "filter", "animation", "version"];

impl Description {
    /// The number of frames; `None` for a scene without `animation`.
    ///
    /// # Errors
    ///
    /// If the animation is wrong, or takes a value out of its range in any frame.
    pub fn frame_count(&self) -> Result<Option<u32>, Error> {
        let Some(animation) = self.animation()? else { return Ok(None) };
        let extremes = animation.tracks.iter().flat_map(|track| track.extremes(animation.frames));
        for frame in BTreeSet::from_iter(extremes) {
            let (still, mut report) = (self.frame(frame)?, Report::default());
            validate::validate(&mut still.json.clone(), &mut report);
            if report.errors > 0 {
                return Err(Error::of(still.diagnostics(report)));
            }
        }
        Ok(Some(animation.frames))
    }

    /// The scene at a frame, counted from 1. Building it reuses everything that has not changed
    /// since the last build.
    ///
    /// # Errors
    ///
    /// If the animation is wrong, or has no such frame.
    pub fn frame(&self, frame: u32) -> Result<Self, Error> {
        let animation = self.animation()?.ok_or_else(no_animation)?;
        if !(1..=animation.frames).contains(&frame) {
            return Err(Error::saying(format!(
                "there is no frame {frame}: the animation has 1 to {}",
                animation.frames
            )));
        }
        let mut still = self.clone();
        let cause = format!("as animated in frame {frame}");
        for track in &animation.tracks {
            still.change(&track.path, track.value(frame.into()), &cause)?;
        }
        if animation.turntable {
            let start = still.get("camera.orbit").and_then(Value::as_f64).unwrap_or(0.0);
            let turned = 360.0 * f64::from(frame - 1) / f64::from(animation.frames);
            still.change("camera.orbit", (start + turned).into(), &cause)?;
        }
        Ok(still)
    }

    pub(crate) fn frames_per_second(&self) -> Result<f64, Error> {
        Ok(self.animation()?.ok_or_else(no_animation)?.fps.0)
    }

    fn animation(&self) -> Result<Option<Animation>, Error> {
        let Some(written) = self.get("animation").filter(|value| !value.is_null()) else {
            return Ok(None);
        };
        let (mut scene, mut report) =
            (json!({"objects": [], "animation": written}), Report::default());
        validate::validate(&mut scene, &mut report);
        let animation = Animation::deserialize(&scene["animation"]).ok();
        animation.iter().for_each(|animation| animation.check(&self.json, &mut report));
        if report.errors > 0 { Err(Error::of(self.diagnostics(report))) } else { Ok(animation) }
    }
}

pub(crate) fn no_animation() -> Error {
    Diagnostic::error("the scene has no frames")
        .hint("give it an `animation`, or try --turntable 48")
        .into()
}

impl Animation {
    /// Checks the rules that the schema cannot express, such as that keyframes are in order.
    pub(super) fn check(&self, scene: &Value, report: &mut Report) {
        let (animation, mut scene) = (JsonPath::ROOT.key("animation"), scene.clone());
        let tracks = animation.key("tracks");
        for (index, track) in self.tracks.iter().enumerate() {
            let (place, path) = (tracks.index(index), shortened(&track.path));
            let mut fail =
                |place: &JsonPath, message: String| report.add(place, Diagnostic::error(message));
            if CONSTANT.iter().any(|constant| track.path.starts_with(constant)) {
                fail(&place.key("path"), format!("`{path}` must be the same in every frame"));
            } else if self.tracks[..index].iter().any(|other| other.path == track.path) {
                fail(&place.key("path"), format!("`{path}` has a track already"));
            } else if let Err(reason) = put(&mut scene, &steps(&track.path), 0, 0.into()) {
                fail(&place.key("path"), format!("cannot animate `{path}`: {reason}"));
            }
            let (keys, width) = (place.key("keys"), track.width());
            for (index, key) in track.keys.iter().enumerate() {
                if index > 0 && key.frame <= track.keys[index - 1].frame {
                    fail(
                        &keys.index(index).key("frame"),
                        "the frames of a track's keys must rise".to_owned(),
                    );
                }
                if ![1, width].contains(&key.numbers().len()) || key.numbers().is_empty() {
                    let message = format!(
                        "this must be a number, a colour or a list of {}, like the other keys",
                        width.max(1)
                    );
                    fail(&keys.index(index).key("value"), message);
                }
            }
        }
    }
}

impl Track {
    /// The number of components in the track's value. A key with a single number uses it for every
    /// component.
    fn width(&self) -> usize {
        self.keys.iter().map(|key| key.numbers().len()).max().unwrap_or(1)
    }

    /// The frames at which each component reaches its minimum and its maximum. A component is
    /// monotonic between two keys, so only the whole frames next to a key need be examined.
    fn extremes(&self, frames: u32) -> Vec<u32> {
        let width = self.width();
        let beside = self.keys.iter().flat_map(|key| [key.frame.floor(), key.frame.ceil()]);
        let candidates = beside.map(|frame| frame.clamp(1.0, frames.into()));
        let candidates =
            Vec::from_iter(candidates.map(|frame| (frame as u32, self.numbers(frame, width))));
        let of_number = |k: usize| {
            let order = |a: &&(u32, Vec<f64>), b: &&(u32, Vec<f64>)| a.1[k].total_cmp(&b.1[k]);
            [candidates.iter().min_by(order), candidates.iter().max_by(order)]
        };
        (0..width).flat_map(of_number).flatten().map(|(frame, _)| *frame).collect()
    }

    fn value(&self, frame: f64) -> Value {
        match self.numbers(frame, self.width())[..] {
            [number] if RULES.is_whole(&steps(&self.path)) => number.round().into(),
            [number] => number.into(),
            ref list => list.into(),
        }
    }

    fn numbers(&self, frame: f64, width: usize) -> Vec<f64> {
        let next = self.keys.partition_point(|key| key.frame <= frame);
        let (from, to) =
            (&self.keys[next.saturating_sub(1)], &self.keys[next.min(self.keys.len() - 1)]);
        let share = if to.frame > from.frame {
            (frame - from.frame) / (to.frame - from.frame)
        } else {
            0.0
        };
        let (share, from, to) =
            (from.ease.unwrap_or(self.ease).apply(share), from.numbers(), to.numbers());
        let blend =
            |k: usize| from[k % from.len()] + (to[k % to.len()] - from[k % from.len()]) * share;
        (0..width).map(blend).collect()
    }
}

impl Keyframe {
    /// The components of the key's value. The list is empty for a string that is not a valid
    /// colour.
    fn numbers(&self) -> Vec<f64> {
        match &self.value {
            KeyValue::Number(number) => vec![*number],
            KeyValue::List(numbers) => numbers.clone(),
            KeyValue::Hex(text) => {
                hex_color(text).into_iter().flat_map(<[f32; 3]>::from).map(f64::from).collect()
            }
        }
    }
}

impl Ease {
    /// The easing curve: maps the fraction `t` of the time between two keys to the fraction of the
    /// change in value.
    fn apply(self, t: f64) -> f64 {
        match self {
            Self::Linear => t,
            Self::In => t * t,
            Self::Out => t * (2.0 - t),
            Self::InOut => t * t * (3.0 - 2.0 * t),
        }
    }
}
