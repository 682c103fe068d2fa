//! Readers for model and image files, with one module for each format.

mod assets;
mod bpt;
mod chunks;
mod colors;
mod decimal;
mod faces;
pub(crate) mod foreign;
mod gltf;
mod model;
mod mtl;
mod nff;
mod obj;
mod off;
mod packed;
mod panic;
pub(crate) mod paths;
pub(crate) mod picture;
mod ply;
mod points;
mod prepare;
mod sample_points;
mod stl;
pub(crate) mod text;
mod three_mf;
mod words;
mod xyz;

pub(crate) use assets::Assets;
pub(crate) use model::{Model, Piece, Prepared, choose};
pub(crate) use prepare::MeshOptions;
pub(crate) use words::without_comment;

use crate::error::Diagnostic;
use std::path::Path;

pub(crate) const KNOWN_FILES: &str = "a scene is JSON, or a file that ends in .obj, .gltf, .glb, .ply, .stl, .3mf, .off, .xyz, .pts, .bpt or .nff";

/// A function that parses a file's bytes. It uses the path to find other files that this one names.
type Reader = fn(&[u8], &Path, &mut Assets) -> Result<Model, Diagnostic>;

const READERS: &[(&str, Reader)] = &[
    ("nff", nff::read),
    ("obj", obj::read),
    ("gltf", gltf::read),
    ("glb", gltf::read),
    ("vrm", gltf::read),
    ("ply", ply::read),
    ("stl", stl::read),
    ("3mf", three_mf::read),
    ("off", off::read),
    ("bpt", bpt::read),
    ("xyz", xyz::read),
    ("xyzrgb", xyz::read),
    ("xyzn", xyz::read),
    ("pts", xyz::read),
    ("asc", xyz::read),
];

/// The extension that says what a file holds, in lower case: `obj` for both `a.OBJ` and `a.obj.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_stem().filter(|_| packed::has_gzip_name(path)).map_or(path, Path::new);
    name.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn reader_for(path: &Path) -> Option<Reader> {
    let extension = extension(path);
    READERS.iter().find(|(known, _)| *known == extension).map(|(_, reader)| *reader)
}

pub(crate) fn is_model(path: &Path) -> bool {
    reader_for(path).is_some()
}
