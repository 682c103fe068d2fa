//! Finding the materials that an OBJ file names.

use crate::error::shortened;
use crate::import::{Assets, colors::vertex_colored, mtl, words::Words};
use crate::material::Material;
use crate::shape::mesh::Mesh;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

/// The `mtllib` and `usemtl` statements of a file.
pub(super) struct Uses<'a> {
    pub libraries: Vec<(String, Range<usize>)>,
    /// For each material name, its slot and the span of its first use.
    pub slots: HashMap<String, (u32, Range<usize>)>,
    pub words: Words<'a>,
    pub path: &'a Path,
}

impl Uses<'_> {
    /// The materials of slot 1 and up. If the mesh has colours, one for slot 0 follows them.
    pub fn read(&self, mesh: &Mesh, assets: &mut Assets) -> Vec<(String, Option<Material>)> {
        let (defined, is_complete) = self.read_libraries(mesh, assets);
        let mut used = Vec::from_iter(&self.slots);
        used.sort_by_key(|(_, (slot, _))| *slot);
        let painted = (!mesh.colors.values.is_empty()).then(vertex_colored);
        let mut materials = Vec::new();
        for (name, (_, span)) in used {
            let material = defined.get(name).cloned();
            if material.is_none() && is_complete {
                let lacking = format!("no library defines the material `{}`", shortened(name));
                self.warn(span, &lacking, "the default is used", assets);
            }
            if material.as_ref().is_some_and(|material| material.base.opacity == 0.0) {
                let unseen = format!("the material `{}` is invisible", shortened(name));
                self.warn(span, &unseen, "its library gives it `d 0`, and `d 1` is opaque", assets);
            }
            materials.push((name.clone(), material.or_else(|| painted.clone())));
        }
        materials.extend(painted.map(|material| ("default".to_owned(), Some(material))));
        materials
    }

    /// The materials that are defined, and whether there are libraries and all could be read.
    fn read_libraries(&self, mesh: &Mesh, assets: &mut Assets) -> (mtl::Library, bool) {
        let (mut defined, mut is_complete) = (mtl::Library::default(), !self.libraries.is_empty());
        // Some programs name the library again for each object.
        let mut named = HashSet::new();
        for (names, span) in self.libraries.iter().filter(|(names, _)| named.insert(names)) {
            let read =
                mtl::find_libraries(&mut assets.finder, self.path, names).and_then(|files| {
                    files.iter().try_for_each(|file| mtl::read(file, mesh, assets, &mut defined))
                });
            if let Err(wrong) = read {
                is_complete = false;
                self.warn(
                    span,
                    wrong.message(),
                    "its materials are replaced by the default",
                    assets,
                );
            }
        }
        (defined, is_complete)
    }

    fn warn(&self, span: &Range<usize>, message: &str, hint: &str, assets: &mut Assets) {
        if assets.wants_warnings() {
            let warning = self.words.error_at(span.clone(), message);
            assets.warn(warning.hint(hint).in_file(self.path));
        }
    }
}
