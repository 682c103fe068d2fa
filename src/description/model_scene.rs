//! The scene that shows a model file on its own.
//!
//! Release 0.1.0 showed a model in another scene, the *plain* one. Stored work is recognised by its
//! scene's keys, so a description keeps that one too, and a job that finds such work goes on in it.

use super::{Description, Document};
use crate::import::{Prepared, extension};
use serde_json::{Value, json};
use std::path::Path;

/// The share of the studio's light that joins a model's own lights.
const FILL_LIGHT: f64 = 0.6;

/// The keys for the model in the file `name`, and those of its plain scene if they differ.
pub(super) fn documents(model: &Prepared, name: &str) -> (Document, Option<Document>) {
    let with_own_keys = |mut scene: Value, is_z_up: bool| {
        scene["objects"] = json!([{"type": "mesh", "file": name}]);
        if is_z_up {
            scene["objects"][0]["up"] = "z".into();
        }
        model.scene.iter().for_each(|(key, value)| scene[key] = value.clone());
        scene
    };
    let sky = json!([0.04, [0.16, 0.17, 0.19], [0.34, 0.37, 0.42], [0.8, 0.85, 0.95]]);
    let plain =
        json!({"background": {"type": "gradient", "colors": sky, "stops": [0, 0.36, 0.56, 1]}});
    let plain = with_own_keys(plain, model.is_z_up && extension(Path::new(name)) != "stl");
    // A file with a background of its own is a whole scene.
    if model.scene.contains_key("background") {
        return (Document::of(plain), None);
    }

    let studio = json!({"background": {"type": "studio"}, "floor": {}, "max_depth": 6});
    let mut studio = with_own_keys(studio, model.is_z_up);
    // A model's own lights end with an ambient one, for which the studio stands in.
    if let Some(last) =
        studio.get_mut("lights").and_then(|lights| lights.as_array_mut()?.last_mut())
    {
        *last = json!({"type": "environment", "intensity": FILL_LIGHT});
    }
    (Document::of(studio), Some(Document::of(plain)))
}

impl Description {
    /// Makes a change in the plain scene of a model on its own, before it is made in the usual one.
    pub(super) fn change_plain_scene(&mut self, path: &[String], value: &Value) {
        let Some(plain) = &mut self.plain_scene else { return };
        // The gradient's keys can be set one by one, and then bring the rest of it back.
        if matches!(path, [table, key, ..] if table == "background" && (key == "colors" || key == "stops"))
            && let Some(gradient) = plain.find(&path[..1]).map(|node| plain.value(&node))
            && self.document.borrow(&path[..1]).is_some_and(|own| own["type"] == "studio")
        {
            let _ = self.document.set(&path[..1], gradient);
        }
        if plain.set(path, value.clone()).is_err() {
            self.plain_scene = None;
        }
    }

    /// This model in its plain scene, with the same changes. `None` for anything but a model on its
    /// own.
    pub(crate) fn in_plain_scene(&self) -> Option<Self> {
        let document = self.plain_scene.clone()?;
        Some(Self {
            document,
            plain_scene: None,
            is_model_alone: false,
            timeline: Default::default(),
            ..self.clone()
        })
    }
}
