//! Displacement mapping: how far each point of a surface moves. See [`crate::shape::displaced`]
//! for how the moved surface is made.

use super::{TextureContext, normal_map::tangent_frame};
use crate::math::Vector64;
use crate::texture::Texture;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Displacement {
    pub texture: Arc<Texture>,
    /// How far a point moves where the texture is 1 above `midlevel`, in the object's units.
    pub height: f64,
    /// The texture value at which a point does not move.
    pub midlevel: f64,
    /// Whether red, green and blue move the point along +u, +v and the normal.
    pub is_vector: bool,
    /// The length of the triangles' edges, if the scene sets it.
    pub edge: Option<f64>,
}

impl Displacement {
    pub fn movement(&self, context: &TextureContext) -> Vector64 {
        let color = self.texture.color(&context.point(&self.texture));
        let distance = |value: f32| (f64::from(value) - self.midlevel) * self.height;
        if !self.is_vector {
            return context.normal * distance(color.mean());
        }
        let [along_u, along_v] = tangent_frame(context, self.texture.uv_set).unwrap_or_default();
        along_u * distance(color.r)
            + along_v * distance(color.g)
            + context.normal * distance(color.b)
    }
}
