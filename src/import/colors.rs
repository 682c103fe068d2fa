//! The colours that the simpler formats give to vertices and faces.

use super::{Assets, model::Model};
use crate::material::{Material, MaterialParameters};
use crate::math::{Color, srgb_to_linear};
use crate::shape::mesh::Mesh;
use crate::texture::Rgba;
use rayon::prelude::*;

/// Converts colours from sRGB to linear. They are taken to run from 0 to 1, or from 0 to 255 if any
/// is above 1. Their alpha is dropped, because programs disagree on what 0 means there.
pub(super) fn decode(colors: &mut [Rgba], assets: &mut Assets) {
    let white = if colors.iter().any(|color| color.xyz().max() > 1.001) { 255.0 } else { 1.0 };
    let is_opaque = |color: &Rgba| color.w == 1.0 || color.w >= white;
    if !colors.iter().all(is_opaque) && colors.iter().any(|color| color.w != 0.0) {
        assets.ignore("the alpha of its colours");
    }
    let linear = |code: f32| if code > 0.0 { srgb_to_linear((code / white).min(1.0)) } else { 0.0 };
    let each = colors.par_iter_mut().with_min_len(4096);
    each.for_each(|color| *color = color.xyz().map(linear).push(1.0));
}

/// [Decodes](decode) a mesh's colours. If only some vertices have one, the others become white.
pub(super) fn decode_colors(mesh: &mut Mesh, assets: &mut Assets) {
    let colors = &mut mesh.colors.values;
    decode(colors, assets);
    if !colors.is_empty() && mesh.colors.indices.is_none() {
        colors.resize(mesh.positions.len(), Rgba::repeat(1.0));
    }
}

/// A white diffuse material, which shows vertex colours or a texture without tinting them.
pub(super) fn vertex_colored() -> Material {
    Material {
        base: MaterialParameters {
            diffuse: Color::WHITE,
            ambient: Color::WHITE,
            ..MaterialParameters::BLACK
        },
        ..Material::default()
    }
}

/// Gives a model that has no materials the [`vertex_colored`] one, if it has colours.
pub(super) fn painted(mut model: Model, is_colored: bool) -> Model {
    if is_colored {
        model.materials.push(("default".to_owned(), Some(vertex_colored())));
        model.groups.iter_mut().flatten().for_each(|piece| piece.materials = vec![Some(0)]);
    }
    model
}
