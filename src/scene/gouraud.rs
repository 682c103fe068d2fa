//! Gouraud shading, which lights a triangle's three corners and interpolates the results. It is
//! cheap in a rasteriser, but a highlight that falls between the corners is lost.

use super::{Path, SurfacePoint, World};
use crate::light::Illumination;
use crate::material::lambert;
use crate::math::{Point, interpolate};

impl World {
    /// The diffuse and the specular share of one light at a point, each interpolated from the
    /// corners of its triangle. `illuminate` tells how that light appears from a corner.
    #[inline(never)]
    pub fn gouraud_shares(
        &self,
        point: &SurfacePoint,
        path: &Path,
        illuminate: impl Fn(Point) -> Illumination,
    ) -> [f32; 2] {
        let Some(corners) = self.geometry.corners(&point.hit, point.face_normal) else {
            return [0.0; 2];
        };
        // The eye lies back along the ray, as far away as the whole path is long. Behind a cut-out
        // that is the eye itself, and in a flat mirror it is the eye's mirror image.
        let eye = point.position + point.to_eye * (path.length + point.hit.t);
        let (model, shininess) = (self.lighting_model(point.material), point.parameters.shininess);
        let at_corners = corners.map(|(corner, normal)| {
            let is_parallel = self.camera.is_parallel();
            let to_eye = if is_parallel { point.to_eye } else { (eye - corner).normalize() };
            let Illumination { to_light, strength, .. } = illuminate(corner);
            let highlight = model.highlight(normal, to_light, to_eye, shininess);
            [lambert(normal, to_light) * strength, highlight * strength]
        });
        [0, 1].map(|term| interpolate(at_corners.map(|shares| shares[term]), point.hit.barycentric))
    }
}
