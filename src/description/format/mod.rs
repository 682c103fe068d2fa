//! The scene file's types, as plain data.
//!
//! These definitions are the one source of the format. The JSON Schema is derived from them, and
//! from it in turn come validation, defaults, and the tables of the manual. So the comment on each
//! field is written for users.

mod animation;
mod material;
mod object;
mod texture;
mod transform;
mod values;
mod view;

pub(super) use {
    animation::*, material::*, object::*, texture::*, transform::*, values::*, view::*,
};

use crate::limits;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::BTreeMap;

/// A scene for the lancer ray tracer.
#[derive(Deserialize, JsonSchema)]
#[schemars(rename = "Scene")]
pub(super) struct SceneFile {
    /// Where an editor finds this schema. The renderer ignores it.
    #[serde(rename = "$schema")]
    pub _schema: Option<String>,
    /// The version of the scene format.
    #[serde(rename = "version")]
    #[schemars(range(min = 1, max = 1), extend("default" = 1))]
    pub _version: u32,
    /// The size of the picture, and how it is stored.
    #[schemars(extend("default" = {}))]
    pub image: Image,
    /// The point of view. What is left out is chosen to frame the objects.
    #[schemars(extend("default" = {}))]
    pub camera: Camera,
    /// Where in each pixel the rays go.
    #[schemars(extend("default" = {}))]
    pub sampler: Sampler,
    /// How samples are weighed into pixels.
    #[schemars(extend("default" = {}))]
    pub filter: Filter,
    /// The depth of the ray tree. The eye ray has depth 1, and a ray of this depth spawns only shadow rays.
    #[schemars(range(min = 1, max = limits::DEPTH), extend("default" = 5))]
    pub max_depth: u32,
    /// Replaces the `model` of every material, to compare the two.
    pub lighting_model: Option<crate::material::LightingModel>,
    /// What a ray sees when it meets nothing.
    #[schemars(extend("default" = 0))]
    pub background: Background,
    /// A plain colour that the eye sees in place of the background. Mirrors, glass and the `environment` light still have the background.
    pub backdrop: Option<Color>,
    /// A level floor that shows only the shadows on it, by dimming the background. It hides nothing.
    pub floor: Option<Floor>,
    /// Fog that fills the scene. It hides the background.
    pub fog: Option<Fog>,
    /// Textures, by name.
    #[schemars(extend("default" = {}))]
    #[serde(rename = "textures")]
    pub _textures: Deferred<BTreeMap<String, Texture>>,
    /// Materials, by name.
    #[schemars(extend("default" = {}))]
    #[serde(rename = "materials")]
    pub _materials: Deferred<BTreeMap<String, Material>>,
    /// Objects that appear only through an `instance`, by name.
    #[schemars(extend("default" = {}))]
    #[serde(rename = "definitions")]
    pub _definitions: Deferred<BTreeMap<String, Object>>,
    /// The lights. Without this key a `studio` background lights the scene, and with any other there is a rig that follows the camera; `[]` means none.
    pub lights: Option<Vec<Light>>,
    /// What is in the scene.
    #[serde(rename = "objects")]
    pub _objects: Deferred<Vec<Object>>,
    /// Makes it a sequence of frames.
    #[serde(rename = "animation")]
    pub _animation: Option<Animation>,
}
