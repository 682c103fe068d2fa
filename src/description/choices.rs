//! Choosing among the cameras and material variants of a model file that is shown on its own.

use super::Description;
use crate::error::{Diagnostic, Error};
use crate::import::{Prepared, choose};
use std::sync::Arc;

impl Description {
    /// The names of the cameras, if this was loaded from a model file that has any. The first is the
    /// one that is used by default.
    pub fn cameras(&self) -> Vec<&str> {
        self.model.iter().flat_map(|model| &model.cameras).map(|(name, _)| name.as_str()).collect()
    }

    /// Whether this was loaded from a model file that has lights, and still uses them.
    pub fn uses_model_lights(&self) -> bool {
        self.uses_model_key("lights")
    }

    /// Whether this was loaded from a model file that has a camera, and still looks through it.
    pub fn uses_model_camera(&self) -> bool {
        self.uses_model_key("camera")
    }

    fn uses_model_key(&self, key: &str) -> bool {
        let is_replaced = self.changed.iter().any(|(path, _)| path == &[key]);
        self.is_model_alone
            && !is_replaced
            && self.model.as_ref().is_some_and(|model| model.scene.contains_key(key))
    }

    /// The names of the material variants, if this was loaded from a model file that has any.
    pub fn variants(&self) -> Vec<&str> {
        self.model.iter().flat_map(|model| &model.variants).map(String::as_str).collect()
    }

    /// Looks through one of the [`cameras`](Self::cameras), given by its name or its number from 0.
    /// This sets `camera` and the size of the image.
    ///
    /// # Errors
    ///
    /// If there is no such camera.
    pub fn choose_camera(&mut self, name: &str) -> Result<(), Error> {
        let model = self.own_model("a scene has one `camera`")?;
        let (_, view) = &model.cameras[choose(name, self.cameras().into_iter(), "camera")?];
        self.set("camera", view.camera.clone())?;
        self.set("image.width", view.size.map(|size| size[0]))?;
        self.set("image.height", view.size.map(|size| size[1]))
    }

    /// Shows one of the [`variants`](Self::variants), given by its name or its number from 0.
    ///
    /// # Errors
    ///
    /// If there is no such variant.
    pub fn choose_variant(&mut self, name: &str) -> Result<(), Error> {
        self.own_model("in a scene, give the mesh a `variant`")?;
        choose(name, self.variants().into_iter(), "variant")?;
        self.set("objects.0.variant", name)
    }

    fn own_model(&self, hint: &str) -> Result<Arc<Prepared>, Diagnostic> {
        let no_model = "only a model file on its own has cameras and variants to choose from";
        self.model.clone().ok_or_else(|| Diagnostic::error(no_model).hint(hint))
    }
}
