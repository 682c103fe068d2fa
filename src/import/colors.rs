//! The colours that the simpler formats give to vertices and faces.

use crate::material::{Material, MaterialParameters};
use crate::math::{Color, srgb_to_linear};
use crate::shape::mesh::Mesh;
use crate::texture::Rgba;

/// Converts vertex colours from sRGB to linear. They are taken to run from 0 to 1, or from 0 to 255
/// if any is above 1.
pub(super) fn decode_colors(mesh: &mut Mesh) {
    let colors = &mut mesh.colors.values;
    let white = if colors.iter().any(|color| color.xyz().max() > 1.001) { 255.0 } else { 1.0 };
    for color in colors.iter_mut() {
        *color = color
            .xyz()
            .map(
                |channel| {
                    if channel > 0.0 { srgb_to_linear((channel / white).min(1.0)) } else { 0.0 }
                },
            )
            .push(1.0);
    }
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
