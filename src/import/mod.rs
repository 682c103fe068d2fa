//! Readers for model and image files, with one module for each format.

mod assets;
mod chunks;
mod decimal;
mod faces;
mod gltf;
mod model;
mod mtl;
mod nff;
mod obj;
pub(crate) mod paths;
pub(crate) mod picture;
mod ply;
mod stl;
pub(crate) mod text;
mod words;

pub(crate) use assets::Assets;
pub(crate) use model::{MeshOptions, Model, Piece, Prepared};

use crate::error::Diagnostic;
use std::path::Path;

pub(crate) const KNOWN_FILES: &str =
    "a scene is JSON, or a file that ends in .nff, .obj, .gltf, .glb, .ply or .stl";

/// A function that parses a file's bytes. It uses the path to find other files that this one names.
type Reader = fn(&[u8], &Path, &mut Assets) -> Result<Model, Diagnostic>;

const READERS: &[(&str, Reader)] = &[
    ("nff", nff::read),
    ("obj", obj::read),
    ("gltf", gltf::read),
    ("glb", gltf::read),
    ("ply", ply::read),
    ("stl", stl::read),
];

fn reader_for(path: &Path) -> Option<Reader> {
    let extension = path.extension()?;
    READERS
        .iter()
        .find(|(known, _)| extension.eq_ignore_ascii_case(known))
        .map(|(_, reader)| *reader)
}

pub(crate) fn is_model(path: &Path) -> bool {
    reader_for(path).is_some()
}
