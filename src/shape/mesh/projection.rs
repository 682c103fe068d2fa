//! (u, v) for a mesh that has none, by wrapping a plane, a sphere or a cylinder around it.

use super::Mesh;
use crate::math::{Bounds, Frame, Point64, Vector64};
use crate::shape::{UvDerivatives, longitude, sphere::spherical_uv, triangle};

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ProjectionKind {
    Planar,
    Spherical,
    Cylindrical,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    kind: ProjectionKind,
    frame: Frame,
    /// The bounding box of the mesh, in the frame's coordinates.
    bounds: Bounds<f64>,
}

impl Projection {
    /// Fits the projection to the mesh. The unit vector `axis` is the normal of the plane, or the
    /// axis of the sphere or cylinder.
    pub fn new(kind: ProjectionKind, axis: Vector64, mesh: &Mesh) -> Self {
        let frame =
            if kind == ProjectionKind::Planar { Frame::facing(axis) } else { Frame::with_y(axis) };
        let bounds =
            Bounds::of(mesh.positions.iter().map(|point| frame.coordinates(point.coords).into()));
        Self { kind, frame, bounds }
    }

    /// The spherical projection about the y axis, from the middle of a box.
    pub fn spherical(bounds: Bounds<f64>) -> Self {
        Self { kind: ProjectionKind::Spherical, frame: Frame::with_y(Vector64::y()), bounds }
    }

    fn uv(&self, point: Point64) -> [f64; 2] {
        let local = self.frame.coordinates(point.coords) - self.bounds.center().coords;
        let share =
            |axis: usize| 0.5 + local[axis] / self.bounds.size()[axis].max(f64::MIN_POSITIVE);
        match self.kind {
            ProjectionKind::Planar => [share(0), share(1)],
            ProjectionKind::Spherical => spherical_uv(local.normalize()).uv.into(),
            ProjectionKind::Cylindrical => [longitude(local.x, local.z), share(1)],
        }
    }

    /// The (u, v) and derivatives at a point, where `edges` span the tangent plane. Each point is
    /// projected individually, because interpolating from the corners would run the whole image
    /// backwards across a triangle on the seam.
    pub(in crate::shape) fn uv_derivatives(
        &self,
        point: Point64,
        edges: [Vector64; 2],
    ) -> UvDerivatives {
        let [u, v] = self.uv(point);
        let normal = edges[0].cross(&edges[1]);
        let steps = [edges[0], normal.cross(&edges[0])]
            .map(|edge| edge.normalize() * self.bounds.size().amax() * 1e-3);
        let changes = steps.map(|step| {
            let [next_u, next_v] = self.uv(point + step);
            [next_u - u - (next_u - u).round(), next_v - v]
        });
        let has_pole = self.kind == ProjectionKind::Spherical;
        UvDerivatives { has_pole, ..UvDerivatives::new(u, v, triangle::tangents(steps, changes)) }
    }
}
