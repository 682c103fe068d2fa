//! The files that a scene draws on. Each is read and decoded once, however often it is named.

use super::model::{Model, Prepared};
use super::paths::{self, Finder};
use super::prepare::MeshOptions;
use super::{KNOWN_FILES, foreign, packed, picture, reader_for, sample_points};
use crate::error::{Diagnostic, shortened};
use crate::limits;
use crate::sampling::PointSets;
use crate::texture::{Cell, Image, Images};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The most things that the warning about what a model does not get will name.
const MOST_IGNORED: usize = 30;

#[derive(Clone, Default)]
pub(crate) struct Assets {
    /// The decoded images, by path and by whether their orientation tag was applied.
    images: HashMap<(PathBuf, bool), Arc<Image>>,
    models: HashMap<PathBuf, Vec<(MeshOptions, Arc<Prepared>)>>,
    sample_points: HashMap<PathBuf, Arc<PointSets>>,
    /// Every file that has been read, with a hash of what it held.
    pub files: BTreeMap<PathBuf, u128>,
    /// Faults in those files that were worked around.
    pub warnings: Vec<Diagnostic>,
    pub(super) finder: Finder,
    /// What the model that is being read asks for, and does not get.
    ignored: BTreeSet<String>,
}

impl Assets {
    /// Adds the files that another build has read. Where both have read a file, `other`'s copy is
    /// kept.
    pub fn merge(&mut self, other: Self) {
        self.images.extend(other.images);
        self.models.extend(other.models);
        self.sample_points.extend(other.sample_points);
        self.files.extend(other.files);
        other.warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    /// Reads a file, and unpacks it if its name ends in `.gz`.
    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        let bytes = paths::read(path)?;
        self.files.insert(path.to_owned(), xxhash_rust::xxh3::xxh3_128(&bytes));
        match packed::has_gzip_name(path) {
            true => packed::unpacked(bytes).map_err(|wrong| wrong.in_file(path)),
            false => Ok(bytes),
        }
    }

    /// Resolves a file name that is written in a file in `folder`.
    pub fn find(&mut self, folder: &Path, name: &str) -> Result<PathBuf, Diagnostic> {
        let as_written = folder.join(name);
        if self.models.contains_key(&as_written) {
            Ok(as_written)
        } else {
            self.finder.find(folder, name)
        }
    }

    /// Loads an image, turned upright according to the orientation tag that a camera may have
    /// stored.
    pub fn image(&mut self, path: &Path) -> Result<Arc<Image>, Diagnostic> {
        self.image_turned(path, true)
    }

    /// Loads the image of a texture that a file in `folder` names, or all its UDIM tiles.
    pub fn texture(&mut self, folder: &Path, name: &str) -> Result<Images, Diagnostic> {
        match self.finder.find_tiles(folder, name) {
            Some(tiles) => self.tiles(tiles, name),
            None => self.find(folder, name).and_then(|path| self.image(&path)).map(Images::One),
        }
    }

    /// Like [`Self::texture`], but for one that a model names.
    pub(super) fn texture_of_model(
        &mut self,
        model: &Path,
        name: &str,
    ) -> Result<Images, Diagnostic> {
        let (folder, names) =
            (model.parent().unwrap_or(Path::new("")), paths::names_for_model(name));
        let each = names.iter().filter_map(|name| self.finder.find_tiles(folder, name));
        match each.reduce(|first, other| if first.is_empty() { other } else { first }) {
            Some(tiles) => self.tiles(tiles, name),
            None => self
                .finder
                .find_for_model(model, name)
                .and_then(|path| self.image(&path))
                .map(Images::One),
        }
    }

    fn tiles(&mut self, files: Vec<(Cell, PathBuf)>, name: &str) -> Result<Images, Diagnostic> {
        if files.is_empty() {
            return Err(Diagnostic::error(format!(
                "cannot find any tile of `{}`",
                shortened(name)
            ))
            .hint(
                "their names have 1001, 1002, … for `<UDIM>`, or u1_v1, u2_v1, … for `<UVTILE>`",
            ));
        }
        let tiles = files.into_iter().map(|(cell, path)| Ok((cell, self.image(&path)?)));
        tiles.collect::<Result<_, _>>().map(Images::Tiles)
    }

    pub(super) fn image_turned(
        &mut self,
        path: &Path,
        is_turned: bool,
    ) -> Result<Arc<Image>, Diagnostic> {
        let key = (std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()), is_turned);
        if !self.images.contains_key(&key) {
            let bytes = self.read(path)?;
            let image = picture::decode_file(path, &bytes, is_turned)?;
            if picture::is_cut_jpeg(&bytes) {
                let cut =
                    Diagnostic::warning("the image is cut short, and is read as far as it goes");
                self.warn(cut.hint("copy or download the file again").in_file(path));
            }
            self.images.insert(key.clone(), Arc::new(image));
        }
        Ok(self.images[&key].clone())
    }

    /// Loads a user's sample points.
    pub fn sample_points(&mut self, path: &Path) -> Result<Arc<PointSets>, Diagnostic> {
        if !self.sample_points.contains_key(path) {
            let points =
                sample_points::read(&self.read(path)?).map_err(|wrong| wrong.in_file(path))?;
            self.sample_points.insert(path.to_owned(), Arc::new(points));
        }
        Ok(self.sample_points[path].clone())
    }

    pub fn model(
        &mut self,
        path: &Path,
        mesh_options: &MeshOptions,
    ) -> Result<Arc<Prepared>, Diagnostic> {
        if let Some((_, model)) =
            self.models.get(path).into_iter().flatten().find(|(done, _)| done == mesh_options)
        {
            return Ok(model.clone());
        }
        let model = Arc::new(self.read_model(path)?.prepare(mesh_options));
        if model.nodes.iter().all(|(group, _)| model.groups[*group].is_empty()) {
            self.warn(Diagnostic::warning("the model has nothing to draw").in_file(path));
        }
        self.models.entry(path.to_owned()).or_default().push((*mesh_options, model.clone()));
        Ok(model)
    }

    fn read_model(&mut self, path: &Path) -> Result<Model, Diagnostic> {
        let bytes = self.read(path)?;
        let read = match reader_for(path) {
            None => {
                Err(Diagnostic::error("cannot tell what kind of model this is").hint(KNOWN_FILES))
            }
            Some(_) if bytes.is_empty() => Err(Diagnostic::error("the file is empty")),
            Some(reader) => reader(&bytes, path, self),
        };
        if read.as_ref().is_ok_and(Model::has_textured_elements) {
            self.ignore("the texture coordinates of its points and lines");
        }
        let ignored = Vec::from_iter(std::mem::take(&mut self.ignored));
        let mut model =
            read.map_err(|wrong| foreign::recognize(path, &bytes).unwrap_or(wrong).in_file(path))?;
        if let lost @ 1.. = model.keep_finite() {
            let lost = format!(
                "{lost} of the points and lines have a coordinate that is not a finite number"
            );
            self.warn(Diagnostic::warning(lost).hint("they are left out").in_file(path));
        }
        if !ignored.is_empty() {
            let more = if ignored.len() == MOST_IGNORED { "; …" } else { "" };
            let all = format!("the model is drawn without {}{more}", ignored.join("; "));
            self.warn(Diagnostic::warning(all).hint("lancer ignores these").in_file(path));
        }
        Ok(model)
    }

    /// Notes something that the model being read asks for, and lancer cannot give. `what` completes
    /// "the model is drawn without …". All such notes become one warning.
    pub(super) fn ignore(&mut self, what: impl Into<String>) {
        if self.ignored.len() < MOST_IGNORED {
            self.ignored.insert(what.into());
        }
    }

    /// Reads a model that is to be shown on its own. Also returns the name by which a scene in its
    /// folder finds it.
    pub fn model_alone(&mut self, path: &Path) -> Result<(Arc<Prepared>, String), Diagnostic> {
        let model = self.model(path, &MeshOptions::default())?;
        // The scene names the model by a string, but not every path is valid Unicode. So the model
        // is also cached under the path that the string gives.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let as_named = path.parent().unwrap_or(Path::new("")).join(&*name);
        self.models
            .entry(as_named)
            .or_insert_with(|| vec![(MeshOptions::default(), model.clone())]);
        Ok((model, name.into_owned()))
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        let warning = warning.into_warning();
        if self.warnings.len() < limits::DIAGNOSTICS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Whether another warning would still be kept. Callers ask first, because finding a warning's
    /// line takes a pass over the file.
    pub(super) fn wants_warnings(&self) -> bool {
        self.warnings.len() < limits::DIAGNOSTICS
    }
}
