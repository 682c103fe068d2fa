//! Normal mapping: each texel is a normal, `2·rgb − 1`, in tangent space (along +u, along +v, N).

use super::TextureContext;
use crate::math::{Color, Vector, Vector64, direction_of_64, widen};
use crate::texture::Texture;
use nalgebra::Vector4;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct NormalMap {
    pub texture: Arc<Texture>,
    /// A factor on the normal's two tangential components, which scales its tilt.
    pub strength: f64,
    /// Whether green points down the image, as in DirectX. In OpenGL and glTF, it points up.
    pub green_is_down: bool,
}

/// Turns the colours of one normal map into normals.
#[derive(Clone, Copy)]
pub(crate) struct NormalDecoder {
    /// The value of a channel that stands for 0.
    middle: f64,
    /// How far the normal leans along u and v for a unit of red, and for a unit of green.
    leans: [[f64; 2]; 2],
}

impl NormalMap {
    pub(super) fn normal(&self, context: &TextureContext) -> Vector64 {
        let color = self.texture.color(&context.point(&self.texture));
        let frame = tangent_frame(context, self.texture.uv_set);
        self.decoder().normal(color, frame, context.normal)
    }

    pub fn decoder(&self) -> NormalDecoder {
        let up = if self.green_is_down { -self.strength } else { self.strength };
        NormalDecoder {
            // Eight bits have no middle value. By convention 128 stands for 0, so that a map can be
            // flat.
            middle: 0.5 + f64::from(self.texture.quantization_step()) / 2.0,
            leans: [
                self.texture.slope_on_surface(self.strength, 0.0),
                self.texture.slope_on_surface(0.0, up),
            ],
        }
    }
}

impl NormalDecoder {
    /// The normal that a colour stands for, on a surface with this tangent frame and normal.
    #[inline(always)]
    pub fn normal(&self, color: Color, frame: Option<[Vector64; 2]>, normal: Vector64) -> Vector64 {
        let Some([along_u, along_v]) = frame else { return normal };
        let decoded =
            |channel: f32| (f64::from(channel) - self.middle) * (1.0 / (1.0 - self.middle));
        let (right, up, out) = (decoded(color.r), decoded(color.g), decoded(color.b));
        let lean = |axis: usize| self.leans[0][axis] * right + self.leans[1][axis] * up;
        direction_of_64(along_u * lean(0) + along_v * lean(1) + normal * out.max(1e-3))
            .unwrap_or(normal)
    }
}

/// The [tangent frame](frame_of) at a point, for one of its UV sets.
pub(super) fn tangent_frame(context: &TextureContext, uv_set: usize) -> Option<[Vector64; 2]> {
    let from_mesh = context.shape.mesh().and_then(|mesh| mesh.tangent(&context.local_hit));
    frame_of(
        context.normal,
        context.uv_derivatives(uv_set).0.tangents,
        from_mesh.unwrap_or_default(),
    )
}

/// The tangent and the bitangent: unit vectors along +u and +v, perpendicular to the normal and to
/// each other. Where the texture is mirrored the frame is left-handed. Returns `None` where the
/// (u, v) mapping is degenerate.
///
/// They follow the tangent that a mesh has stored, or ∂P/∂u and ∂P/∂v if that is zero.
#[inline(always)]
pub(crate) fn frame_of(
    normal: Vector64,
    derivatives: [Vector64; 2],
    stored: Vector4<f32>,
) -> Option<[Vector64; 2]> {
    #[inline(always)]
    fn across(normal: Vector64, vector: Vector64) -> Option<Vector64> {
        direction_of_64(vector - normal * vector.dot(&normal))
    }
    let from_uv = across(normal, derivatives[0])?;
    let (along_u, handedness) =
        match across(normal, widen(Vector::new(stored.x, stored.y, stored.z))) {
            Some(from_mesh) => (from_mesh, f64::from(stored.w)),
            None => (from_uv, normal.cross(&from_uv).dot(&derivatives[1])),
        };
    Some([along_u, normal.cross(&along_u) * handedness.signum()])
}
