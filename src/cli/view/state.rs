//! The state that the viewer's threads share.

use crate::cli::scene_args::{SamplingArguments, apply};
use crate::cli::values::Sampler;
use lancer::sampling::{FilterKind, SamplerKind};
use lancer::{Description, Scene, Stage, Value, json};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

pub const MOST_SAMPLES: u32 = 1024;

pub struct SharedState {
    pub name: String,
    state: Mutex<ViewerState>,
    changed: Condvar,
    /// Set when the scene or the overrides have changed, so that the render in progress is
    /// obsolete.
    pub is_outdated: AtomicBool,
}

#[derive(Default)]
pub struct ViewerState {
    /// The most recent scene description that built without errors.
    pub description: Option<Description>,
    pub overrides: Overrides,
    /// The error from loading the scene file. `overrides_error` is the error from rendering the
    /// scene with the overrides applied.
    pub file_error: Option<String>,
    pub overrides_error: Option<String>,
    pub picture: Option<Arc<Picture>>,
}

/// Settings chosen on the page, which replace the scene's own.
#[derive(Clone, Default)]
pub struct Overrides {
    pub sampler: Option<SamplerKind>,
    pub samples: Option<u32>,
    pub filter: Option<FilterKind>,
    pub model: Option<String>,
    pub stage: Option<Stage>,
    pub camera: Option<Value>,
}

pub struct Picture {
    pub number: u64,
    pub png: Vec<u8>,
    /// The scene with its final settings. `samples` is how many samples per pixel this picture has
    /// so far.
    pub scene: Scene,
    pub samples: u32,
    pub is_final: bool,
}

impl SharedState {
    pub fn new(name: String) -> Self {
        Self {
            name,
            state: Mutex::default(),
            changed: Condvar::new(),
            is_outdated: AtomicBool::new(false),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, ViewerState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state, marks the current picture as outdated, and wakes the render thread.
    pub fn change(&self, change: impl FnOnce(&mut ViewerState)) {
        let mut state = self.state();
        change(&mut state);
        self.is_outdated.store(true, Ordering::Relaxed);
        self.changed.notify_all();
    }

    /// Blocks until the state has changed, and returns the description and overrides to render.
    pub fn next_request(&self) -> (Option<Description>, Overrides) {
        let state = self
            .changed
            .wait_while(self.state(), |_| !self.is_outdated.swap(false, Ordering::Relaxed));
        let state = state.unwrap_or_else(PoisonError::into_inner);
        (state.description.clone(), state.overrides.clone())
    }
}

impl Overrides {
    /// Sets one override. A `null` value clears it, so that the scene's own setting applies again.
    /// Returns `None` if the name or the value is invalid.
    pub fn set(&mut self, name: &str, value: &Value) -> Option<()> {
        fn choice<T>(value: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Option<T>> {
            if value.is_null() { Some(None) } else { read(value).map(Some) }
        }
        let is_count = |count: &u32| (1..=MOST_SAMPLES).contains(count);
        match name {
            "sampler" => self.sampler = choice(value, |value| SamplerKind::named(value.as_str()?))?,
            "filter" => self.filter = choice(value, |value| FilterKind::named(value.as_str()?))?,
            "stage" => self.stage = choice(value, |value| Stage::named(value.as_str()?))?,
            "samples" => {
                self.samples =
                    choice(value, |value| value.as_u64()?.try_into().ok().filter(is_count))?
            }
            "model" => {
                self.model = choice(value, |value| {
                    value
                        .as_str()
                        .filter(|name| ["phong", "blinn_phong"].contains(name))
                        .map(str::to_owned)
                })?
            }
            // Any object is accepted here, since a camera cannot name a file, and it is validated
            // later with the rest of the scene.
            "camera" => {
                self.camera = choice(value, |value| value.is_object().then(|| value.clone()))?
            }
            _ => return None,
        }
        Some(())
    }

    pub fn to_json(&self) -> Value {
        json!({
            "sampler": self.sampler.as_ref().map(SamplerKind::name),
            "samples": self.samples,
            "filter": self.filter.as_ref().map(FilterKind::name),
            "model": self.model,
            "stage": self.stage.map(Stage::name),
        })
    }

    pub fn applied_to(&self, mut description: Description) -> Result<Description, lancer::Error> {
        let own = description
            .get("sampler.samples")
            .and_then(Value::as_f64)
            .map(|count| (count as u32).min(MOST_SAMPLES));
        let (sampler, filter) = (self.sampler.clone().map(Sampler::BuiltIn), self.filter.clone());
        let mut changes =
            SamplingArguments { sampler, filter, samples: self.samples.or(own).map(u64::from) }
                .changes(&description);
        changes
            .extend(self.model.as_ref().map(|model| ("lighting_model".to_owned(), json!(model))));
        changes.extend(self.camera.clone().map(|camera| ("camera".to_owned(), camera)));
        apply(&mut description, &changes).map(|()| description)
    }
}
