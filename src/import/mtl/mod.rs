//! MTL, the material libraries of OBJ files.
//!
//! An error in a library never stops a render: the statement is skipped with a warning.

mod convert;
mod entry;
mod habits;
mod map;

use super::words::{Words, without_comment};
use super::{Assets, paths::Finder, text};
use crate::error::Diagnostic;
use crate::material::Material;
use crate::shape::{Shape, mesh::Mesh};
use entry::Entry;
use habits::Exporter;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The height of a bump or displacement of 1, as a fraction of the model's size. MTL itself gives
/// these heights no unit.
const RELIEF_SHARE: f64 = 0.005;

/// Finds the files named on a `mtllib` line. The line is first tried as one name that may contain
/// spaces. Failing that, it is split into several names, in which `\ ` stands for a space.
pub(super) fn find_libraries(
    finder: &mut Finder,
    model: &Path,
    names: &str,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut find = |name: &str| finder.find_for_model(model, name.trim_matches('"'));
    let missing = match find(names).or_else(|missing| find(without_comment(names)).or(Err(missing)))
    {
        Ok(file) => return Ok(vec![file]),
        Err(missing) => missing,
    };
    let escaped = without_comment(names).replace("\\ ", "\0");
    let each = escaped.split_whitespace().take(100);
    let found = Vec::from_iter(each.filter_map(|name| find(&name.replace('\0', " ")).ok()));
    if found.is_empty() { Err(missing) } else { Ok(found) }
}

/// The materials that a model's libraries define.
#[derive(Default)]
pub(super) struct Library {
    by_name: HashMap<String, Material>,
    /// The names with a word that may be a comment, by what comes before that word.
    commented: HashMap<String, String>,
}

impl Library {
    /// Finds a material. If the name is not defined as it stands, either its use or its definition
    /// may have had a comment.
    pub fn get(&self, name: &str) -> Option<&Material> {
        let names =
            [name, without_comment(name), self.commented.get(name).map_or(name, |whole| whole)];
        names.into_iter().find_map(|name| self.by_name.get(name))
    }

    fn insert(&mut self, name: String, material: Material) {
        if without_comment(&name) != name {
            self.commented.insert(without_comment(&name).to_owned(), name.clone());
        }
        self.by_name.insert(name, material);
    }
}

/// Adds a library's materials to `defined`. `mesh` is what they are for.
pub(super) fn read(
    path: &Path,
    mesh: &Mesh,
    assets: &mut Assets,
    defined: &mut Library,
) -> Result<(), Diagnostic> {
    let bytes = assets.read(path)?;
    let text = text::without_wide_encoding(&bytes);
    let mut words = Words::new(&text);
    let mut entries: Vec<(String, Entry)> = Vec::new();
    while words.has_more() {
        // Finding an error's line number means scanning all the text before it. Once warnings are
        // no longer shown, drop the text already read so that this costs nothing.
        if !assets.wants_warnings() {
            words = words.restarted();
        }
        let keyword = words.word();
        if keyword.eq_ignore_ascii_case(b"newmtl") {
            entries.push((words.name(), Entry::default()));
        } else if let Some((_, entry)) = entries.last_mut()
            && let Err(wrong) = entry.statement(keyword, &mut words, path, assets)
        {
            assets.warn(wrong.in_file(path));
        }
        words.skip_line();
    }
    let (exporter, size) = (Exporter::of(&text), mesh.bounds().size().amax());
    for (name, mut entry) in entries {
        entry.correct(exporter, !mesh.colors.values.is_empty());
        if entry.reflection.is_some() {
            assets.ignore("the statement `map_refl`");
        }
        defined.insert(name, entry.material(size * RELIEF_SHARE));
    }
    Ok(())
}
