//! Normal mapping: each texel is a normal, `2·rgb − 1`, in tangent space (along +u, along +v, N).

use super::TextureContext;
use crate::math::{Vector64, direction_of_64, widen};
use crate::texture::Texture;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct NormalMap {
    pub texture: Arc<Texture>,
    /// A factor on the normal's two tangential components, which scales its tilt.
    pub strength: f64,
    /// Whether green points down the image, as in DirectX. In OpenGL and glTF, it points up.
    pub green_is_down: bool,
}

impl NormalMap {
    pub(super) fn normal(&self, context: &TextureContext) -> Vector64 {
        let Some([along_u, along_v]) = tangent_frame(context, self.texture.uv_set) else {
            return context.normal;
        };
        let color = self.texture.color(&context.point(&self.texture));
        // Eight bits have no middle value. By convention 128 stands for 0, so that a map can be
        // flat.
        let middle = 0.5 + f64::from(self.texture.quantization_step()) / 2.0;
        let [right, up, out] = [color.r, color.g, color.b]
            .map(|channel| (f64::from(channel) - middle) / (1.0 - middle));
        let [u, v] =
            self.texture.slope_on_surface(right, if self.green_is_down { -up } else { up });
        direction_of_64(
            (along_u * u + along_v * v) * self.strength + context.normal * out.max(1e-3),
        )
        .unwrap_or(context.normal)
    }
}

/// The tangent and the bitangent: unit vectors along +u and +v, perpendicular to the normal and to
/// each other. Where the texture is mirrored the frame is left-handed. Returns `None` where the (u,
/// v) mapping is degenerate.
pub(super) fn tangent_frame(context: &TextureContext, uv_set: usize) -> Option<[Vector64; 2]> {
    let across =
        |vector: Vector64| direction_of_64(vector - context.normal * vector.dot(&context.normal));
    let (uv_derivatives, _) = context.uv_derivatives(uv_set);
    let from_uv = across(uv_derivatives.tangents[0])?;
    let from_mesh = context.shape.mesh().and_then(|mesh| mesh.tangent(&context.local_hit));
    let (along_u, handedness) = from_mesh
        .and_then(|tangent| Some((across(widen(tangent.xyz()))?, f64::from(tangent.w))))
        .unwrap_or_else(|| {
            (from_uv, context.normal.cross(&from_uv).dot(&uv_derivatives.tangents[1]))
        });
    Some([along_u, context.normal.cross(&along_u) * handedness.signum()])
}
