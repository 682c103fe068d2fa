//! The archive, and the parts in it.

use super::element::{self, Element};
use crate::error::{Diagnostic, shortened};
use crate::import::packed::Allowance;
use std::collections::HashMap;
use std::io::Cursor;
use std::sync::Arc;
use zip::ZipArchive;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each part, by its [name](part_name).
    indices: HashMap<Arc<str>, usize>,
    allowance: Allowance,
}

/// The one way to write a part's name. Letter case and a leading slash make no difference, and a
/// letter may be written as `%` and its code.
pub(super) fn part_name(written: &str) -> Arc<str> {
    let decoded = percent_encoding::percent_decode_str(written).decode_utf8_lossy();
    decoded.replace('\\', "/").trim_start_matches('/').to_lowercase().into()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Diagnostic> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| {
            Diagnostic::error(format!(
                "a 3MF file is a ZIP archive, but this cannot be opened as one: {cause}"
            ))
            .hint("is it cut short?")
        })?;
        let named = |index| Some((part_name(&archive.name_for_index(index)?.ok()?), index));
        let indices = (0..archive.len()).filter_map(named).collect();
        Ok(Self { archive, indices, allowance: Allowance::of(bytes.len()) })
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Diagnostic> {
        let wrong = |cause: &str| {
            Diagnostic::error(format!("cannot read the part `{}`: {cause}", shortened(name)))
        };
        let index = *self.indices.get(name).ok_or_else(|| wrong("it is not in the archive"))?;
        let part = self.archive.by_index(index).map_err(|cause| wrong(&cause.to_string()))?;
        self.allowance.unpack(part).map_err(|cause| wrong(cause.message()))
    }

    /// The name of the part that lists what to build. The package's relationships give it.
    pub fn root(&mut self) -> Result<Arc<str>, Diagnostic> {
        let mut root = None;
        let mut note = |element: &Element| {
            if element.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                root = root.take().or(element.text("Target").map(|target| part_name(&target)));
            }
            Ok(())
        };
        if self.indices.contains_key("_rels/.rels") {
            element::for_each(&self.read("_rels/.rels")?, &mut note)?;
        }
        Ok(root.unwrap_or_else(|| part_name("3D/3dmodel.model")))
    }
}
