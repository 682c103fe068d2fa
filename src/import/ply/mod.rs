//! PLY, the Stanford polygon format.
//!
//! The existing crates either build a map of properties for every vertex, or allocate whatever the
//! counts in the header ask for. This reader fills the mesh directly.

mod columns;
mod elements;
mod faces;
mod header;
mod table;
mod values;

use super::colors::{decode_colors, vertex_colored};
use super::model::Model;
use super::words::Words;
use super::{Assets, text};
use crate::error::Diagnostic;
use crate::material::Parameter;
use crate::texture::{Encoding, ImageTexture, Interpolation, Source, Texture};
use elements::read_elements;
use header::{Header, Layout};
use std::path::Path;
use std::sync::Arc;
use values::Binary;

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let bytes = &*text::without_wide_encoding(bytes);
    let header = Header::read(bytes)?;
    let mut mesh = match header.layout {
        Layout::Text => read_elements(&header, Words::starting_at(bytes, header.end), bytes.len()),
        layout => {
            let binary =
                Binary { bytes, at: header.end, is_big_endian: layout == Layout::BigEndian };
            read_elements(&header, binary, bytes.len())
        }
    }?;
    decode_colors(&mut mesh, assets);

    let mut material = vertex_colored();
    if let Some(name) = header.texture.filter(|_| !mesh.uv_sets.is_empty()) {
        match assets.finder.find_for_model(path, &name).and_then(|file| assets.image(&file)) {
            Ok(image) => {
                let texture = Texture::new(Source::Image(ImageTexture::new(
                    image,
                    Encoding::Srgb,
                    Interpolation::Bilinear,
                )));
                material.maps.push((Parameter::Diffuse, Arc::new(texture)));
            }
            Err(wrong) => {
                assets.warn(wrong.hint("the model is drawn without its texture").in_file(path))
            }
        }
    }
    let is_painted = !(material.maps.is_empty() && mesh.colors.values.is_empty());
    let mut model = Model::of(mesh);
    if is_painted {
        model.materials.push(("default".to_owned(), Some(material)));
        model.groups[0][0].materials = vec![Some(0)];
    }
    Ok(model)
}
