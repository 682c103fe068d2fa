//! The frames of an animation. Each frame is the scene description with its animated values set.

use super::build::hex_color;
use super::document::Document;
use super::format::{Animation, Ease, KeyValue, Keyframe, Track};
use super::report::{JsonPath, Report};
use super::rule::RULES;
use super::{Description, steps};
use crate::error::{Diagnostic, Error, shortened};
use serde_json::Value;
use std::collections::{BTreeSet, HashSet};

/// The paths that cannot be animated, because all the frames of an animation must agree on them.
const CONSTANT: [&str; 6] =
    ["image.width", "image.height", "image.bits", "filter", "animation", "version"];

/// A scene's `animation`, read and checked once for all its frames.
#[derive(Default)]
pub(super) struct Timeline {
    /// It is `None` if the scene has no animation, or one that cannot be used.
    settings: Option<Animation>,
    tracks: Vec<Curve>,
    /// What is wrong with the animation.
    pub report: Report,
}

/// A track, with what is the same for all its frames.
struct Curve {
    track: Track,
    path: Vec<String>,
    /// The number of components in its value. A key with a single number uses it for every
    /// component.
    width: usize,
}

impl Description {
    /// The number of frames; `None` for a scene without `animation`.
    ///
    /// # Errors
    ///
    /// If the animation is wrong, or takes a value out of its range in any frame.
    pub fn frame_count(&self) -> Result<Option<u32>, Error> {
        let Some((animation, curves)) = self.animation()? else { return Ok(None) };
        // Each number's valid range is an interval. So all frames are valid if the scene is with
        // every animated number at its least, and again with every one at its greatest.
        let extremes = Vec::from_iter(curves.iter().map(|curve| curve.extremes(animation.frames)));
        for end in (0..2).filter(|_| !curves.is_empty()) {
            let mut extreme = self.clone();
            for (curve, extremes) in curves.iter().zip(&extremes) {
                let numbers = Vec::from_iter(extremes[end].iter().map(|(_, number)| *number));
                extreme.change(&curve.track.path, curve.value(&numbers), "as animated")?;
            }
            let report = extreme.validated();
            let Some(first) = report.findings.first() else { continue };

            // Report the error as that of a frame in which it occurs.
            let is_concerned = |(curve, _): &(&Curve, _)| first.path.starts_with(&curve.path);
            let concerned = curves.iter().zip(&extremes).filter(is_concerned);
            let frames =
                concerned.flat_map(|(_, extremes)| &extremes[end]).map(|(frame, _)| *frame);
            for frame in BTreeSet::from_iter(frames.take(16)) {
                let still = self.frame(frame)?;
                let report = still.validated();
                if report.errors > 0 {
                    return Err(Error::of(still.diagnostics(report)));
                }
            }
            return Err(Error::of(extreme.diagnostics(report)));
        }
        Ok(Some(animation.frames))
    }

    /// What validation finds in the scene, without building it.
    fn validated(&self) -> Report {
        let mut report = Report::default();
        if let Some(scene) = self.document.read_scene(&mut report) {
            self.document.validate_rest(&scene, &JsonPath::ROOT, &mut report);
        }
        report
    }

    /// The scene at a frame, counted from 1. Building it reuses everything that has not changed
    /// since the last build.
    ///
    /// # Errors
    ///
    /// If the animation is wrong, or has no such frame.
    pub fn frame(&self, frame: u32) -> Result<Self, Error> {
        let (animation, curves) = self.animation()?.ok_or_else(no_animation)?;
        if !(1..=animation.frames).contains(&frame) {
            return Err(Error::saying(format!(
                "there is no frame {frame}: the animation has 1 to {}",
                animation.frames
            )));
        }
        let mut still = self.clone();
        let cause = format!("as animated in frame {frame}");
        for curve in curves {
            still.change(&curve.track.path, curve.value(&curve.numbers(frame.into())), &cause)?;
        }
        if animation.turntable {
            let start = still.get("camera.orbit").and_then(Value::as_f64).unwrap_or(0.0);
            let turned = 360.0 * f64::from(frame - 1) / f64::from(animation.frames);
            still.change("camera.orbit", (start + turned).into(), &cause)?;
        }
        Ok(still)
    }

    pub(crate) fn frames_per_second(&self) -> Result<f64, Error> {
        Ok(self.animation()?.ok_or_else(no_animation)?.0.fps.0)
    }

    fn animation(&self) -> Result<Option<(&Animation, &[Curve])>, Error> {
        let Timeline { settings, tracks, report } = self.timeline();
        match report.errors {
            0 => Ok(settings.as_ref().map(|settings| (settings, &tracks[..]))),
            _ => Err(Error::of(self.diagnostics(report.clone()))),
        }
    }

    pub(super) fn timeline(&self) -> &Timeline {
        // Reading is parallel work, so it is done outside `get_or_init`, which holds a lock.
        self.timeline.get().unwrap_or_else(|| {
            let timeline = Timeline::read(&self.document);
            self.timeline.get_or_init(|| timeline)
        })
    }
}

pub(crate) fn no_animation() -> Error {
    Diagnostic::error("the scene has no frames")
        .hint("give it an `animation`, or try --turntable 48")
        .into()
}

impl Timeline {
    fn read(document: &Document) -> Self {
        let (mut report, place) = (Report::default(), JsonPath::ROOT.key("animation"));
        let is_given = |node: &_| document.open(node).is_some() || !document.value(node).is_null();
        let written = document.find(&["animation"]).filter(is_given);
        let Some(part) =
            written.and_then(|node| document.read(&node, &RULES.animation, &place, &mut report))
        else {
            return Self { report, ..Self::default() };
        };
        let list = place.key("tracks");
        let tracks =
            part.unread.first().and_then(|tracks| document.read_list(tracks, &list, &mut report));
        let tracks = Vec::from_iter(tracks.into_iter().flatten().map(Curve::of));
        check(&tracks, document.clone(), &list, &mut report);
        Self { settings: part.typed(&place, &mut report), tracks, report }
    }

    /// Whether anything but the view and the lights changes from frame to frame.
    pub fn changes_objects(&self) -> bool {
        let tables = ["objects", "definitions", "materials", "textures"];
        self.tracks.iter().any(|curve| tables.contains(&curve.path[0].as_str()))
    }
}

/// Checks the rules that the schema cannot express, such as that keyframes are in order.
fn check(curves: &[Curve], mut scene: Document, list: &JsonPath, report: &mut Report) {
    let mut animated = HashSet::new();
    let mut fail =
        |place: &JsonPath, message: String| report.add(place, Diagnostic::error(message));
    for (index, Curve { track, path: steps, width }) in curves.iter().enumerate() {
        let (place, path) = (list.index(index), shortened(&track.path));
        if CONSTANT.iter().any(|constant| track.path.starts_with(constant)) {
            fail(&place.key("path"), format!("`{path}` must be the same in every frame"));
        } else if !animated.insert(&track.path) {
            fail(&place.key("path"), format!("`{path}` has a track already"));
        } else if let Err(reason) = scene.set(steps, 0.into()) {
            fail(&place.key("path"), format!("cannot animate `{path}`: {reason}"));
        }
        let keys = place.key("keys");
        for (index, key) in track.keys.iter().enumerate() {
            if index > 0 && key.frame <= track.keys[index - 1].frame {
                fail(
                    &keys.index(index).key("frame"),
                    "the frames of a track's keys must rise".to_owned(),
                );
            }
            if ![1, *width].contains(&key.numbers().len()) || key.numbers().is_empty() {
                let message = format!(
                    "this must be a number, a colour or a list of {}, like the other keys",
                    width.max(&1)
                );
                fail(&keys.index(index).key("value"), message);
            }
        }
    }
}

impl Curve {
    fn of(track: Track) -> Self {
        let width = track.keys.iter().map(|key| key.numbers().len()).max().unwrap_or(1);
        Self { path: steps(&track.path), width, track }
    }

    /// The least and the greatest value of each component, each with a frame that has it. A component
    /// is monotonic between two keys, so only the whole frames next to a key need be examined.
    fn extremes(&self, frames: u32) -> [Vec<(u32, f64)>; 2] {
        let beside = self.track.keys.iter().flat_map(|key| [key.frame.floor(), key.frame.ceil()]);
        let (mut least, mut greatest) =
            (vec![(1, f64::INFINITY); self.width], vec![(1, f64::NEG_INFINITY); self.width]);
        for frame in beside.map(|frame| frame.clamp(1.0, frames.into())) {
            for (component, number) in self.numbers(frame).into_iter().enumerate() {
                if number < least[component].1 {
                    least[component] = (frame as u32, number);
                }
                if number > greatest[component].1 {
                    greatest[component] = (frame as u32, number);
                }
            }
        }
        [least, greatest]
    }

    /// The components as the JSON that the animated key takes.
    fn value(&self, numbers: &[f64]) -> Value {
        match *numbers {
            [number] if RULES.is_whole(&self.path) => number.round().into(),
            [number] => number.into(),
            _ => numbers.into(),
        }
    }

    fn numbers(&self, frame: f64) -> Vec<f64> {
        let Track { keys, ease, .. } = &self.track;
        let next = keys.partition_point(|key| key.frame <= frame);
        let (from, to) = (&keys[next.saturating_sub(1)], &keys[next.min(keys.len() - 1)]);
        let share = if to.frame > from.frame {
            (frame - from.frame) / (to.frame - from.frame)
        } else {
            0.0
        };
        let (share, from, to) =
            (from.ease.unwrap_or(*ease).apply(share), from.numbers(), to.numbers());
        let blend =
            |k: usize| from[k % from.len()] + (to[k % to.len()] - from[k % from.len()]) * share;
        (0..self.width).map(blend).collect()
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
