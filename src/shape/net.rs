//! The six faces of a cube, and their places in its net: an image four faces wide and three high.
//!
//! ```text
//!      +y
//!  −x  +z  +x  −z
//!      −y
//! ```

use super::UvDerivatives;
use crate::math::{Frame, Uv64, Vector64};

/// A face of the cube. The indices 0 to 5 are +x, −x, +y, −y, +z and −z.
#[derive(Clone, Copy)]
pub(super) struct Face(pub usize);

impl Face {
    /// The face through which a direction leaves the cube.
    pub fn towards(direction: Vector64) -> Self {
        let axis = direction.iamax();
        Self(2 * axis + usize::from(direction[axis] < 0.0))
    }

    /// The face's frame: right, up and outward, as seen from outside the cube.
    pub fn frame(self) -> Frame {
        Frame::facing(Vector64::ith(self.0 / 2, if self.0.is_multiple_of(2) { 1.0 } else { -1.0 }))
    }

    /// Maps (u, v) and derivatives that span this face alone into the face's cell of the net.
    pub fn in_net(self, uv_derivatives: UvDerivatives) -> UvDerivatives {
        let [column, row] =
            [[2.0, 1.0], [0.0, 1.0], [1.0, 2.0], [1.0, 0.0], [1.0, 1.0], [3.0, 1.0]][self.0];
        UvDerivatives {
            uv: Uv64::new((column + uv_derivatives.uv.x) / 4.0, (row + uv_derivatives.uv.y) / 3.0),
            tangents: [uv_derivatives.tangents[0] * 4.0, uv_derivatives.tangents[1] * 3.0],
            has_pole: false,
        }
    }
}
