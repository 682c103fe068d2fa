//! Shapes, one in each file.
//!
//! Each file holds two views of its shape. The [`Shape`] is the object as its author wrote it, in
//! `f64` and in its own coordinates; it knows its (u, v) and how to tessellate itself. It is made
//! of faces, and each face becomes one [`Primitive`]: just the data that the intersection test
//! needs, in `f32` and already transformed.

pub(crate) mod bezier;
pub(crate) mod cone;
pub(crate) mod csg;
pub(crate) mod cuboid;
mod curved;
pub(crate) mod disc;
pub(crate) mod displaced;
mod facets;
pub(crate) mod implicit;
pub(crate) mod inside;
pub(crate) mod lathe;
pub(crate) mod mesh;
mod net;
pub(crate) mod plane;
pub(crate) mod polygon;
mod primitive;
pub(crate) mod prism;
pub(crate) mod quad;
pub(crate) mod solid;
pub(crate) mod sphere;
pub(crate) mod spheres;
mod tessellation;
#[cfg(test)]
mod tests;
pub(crate) mod torus;
pub(crate) mod triangle;
pub(crate) mod tube;

pub(crate) use facets::{Detail, Facets};
#[cfg(test)]
pub(crate) use primitive::Surface;
pub(crate) use primitive::{Intersection, Primitive, Ring};
pub(crate) use tessellation::{Patch, Tessellation};

use crate::math::{
    Bounds, Direction, Point64, Transform, Uv, Uv64, Vector64, atan2, interpolate, unit,
};
use mesh::Mesh;
use nalgebra::Vector4;
use solid::Operand;
use std::any::Any;

/// A point on a shape, in the shape's own coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalHit {
    pub face: usize,
    pub point: Point64,
    /// On a triangle, the weights (b1, b2) of its second and third corner.
    pub barycentric: [f32; 2],
}

/// The texture coordinates at a point of a surface, and the surface's derivatives by them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UvDerivatives {
    pub uv: Uv64,
    /// ∂P/∂u and ∂P/∂v. Either may be zero, as at a pole.
    pub tangents: [Vector64; 2],
    /// Whether v runs from 0 to 1 and ends in a pole, so that nothing lies beyond those values.
    pub has_pole: bool,
}

impl UvDerivatives {
    /// The derivatives of the surface P(u, v) at the given (u, v), by central differences.
    fn of_surface([u, v]: [f64; 2], surface: impl Fn(f64, f64) -> Vector64) -> Self {
        const STEP: f64 = 1e-6;
        let along =
            |du: f64, dv: f64| (surface(u + du, v + dv) - surface(u - du, v - dv)) / (2.0 * STEP);
        Self::new(u, v, [along(STEP, 0.0), along(0.0, STEP)])
    }

    #[inline(always)]
    fn new(u: f64, v: f64, tangents: [Vector64; 2]) -> Self {
        Self { uv: Uv64::new(u, v), tangents, has_pole: false }
    }

    /// The gradients ∇u and ∇v in the plane perpendicular to `normal`: a small step `s` changes u
    /// by `∇u·s`. Returns `None` where the (u, v) mapping is degenerate.
    #[inline(always)]
    pub fn gradients(&self, normal: Vector64) -> Option<[Vector64; 2]> {
        let [along_u, along_v] = self.tangents;
        let per_area = 1.0 / along_u.cross(&along_v).dot(&normal);
        let gradients = [along_v.cross(&normal) * per_area, normal.cross(&along_u) * per_area];
        per_area.is_finite().then_some(gradients)
    }

    /// How far two small steps along the surface move (u, v); zero where the mapping is degenerate.
    #[inline(always)]
    pub fn changes(&self, steps: [Vector64; 2]) -> [Uv; 2] {
        let gradients = self.gradients(unit(self.tangents[0].cross(&self.tangents[1])));
        let (of_u, of_v) = match gradients {
            Some([of_u, of_v]) => (of_u, of_v),
            None => (Vector64::zeros(), Vector64::zeros()),
        };
        let change = |step: Vector64| Uv::new(of_u.dot(&step) as f32, of_v.dot(&step) as f32);
        [change(steps[0]), change(steps[1])]
    }
}

pub(crate) trait Shape: Any + Send + Sync {
    fn bounds(&self) -> Bounds<f64>;

    fn face_count(&self) -> usize {
        1
    }

    /// The face after a transform, or `None` if it has no area.
    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive>;

    /// The box around a face's [`primitive`](Self::primitive). This is quicker than making that,
    /// because the compiler leaves out what the box does not need.
    fn face_bounds(&self, face: usize, transform: &Transform) -> Option<Bounds> {
        Some(self.primitive(face, transform)?.bounds())
    }

    /// Whether the primitives are round. Those can take only transforms that preserve angles; under
    /// any other, the ray is transformed instead. All other shapes can take any transform.
    fn is_round(&self) -> bool {
        false
    }

    /// Whether its faces are slow to intersect. The BVH then gives each a box of its own.
    fn is_costly(&self) -> bool {
        false
    }

    /// Whether it is a bounded piece of one plane, and so encloses nothing by itself.
    fn is_flat(&self) -> bool {
        false
    }

    /// The solids whose union it encloses, or none if it is open. A mesh gives none either, because it
    /// may be closed only [together with others](csg::Shell).
    fn solids(&self) -> Vec<Operand> {
        Vec::new()
    }

    /// How far the rounding of numbers in a file may have moved any coordinate of its surface.
    fn position_error(&self) -> f64 {
        0.0
    }

    /// The outward normal.
    fn normal(&self, local_hit: &LocalHit) -> Vector64;

    /// The texture coordinates and their derivatives at a hit. Only meshes have more than one UV
    /// set.
    fn uv_derivatives(&self, local_hit: &LocalHit, uv_set: usize) -> UvDerivatives;

    /// The shape as triangles whose edges are about `edge` long, or `None` if it cannot be made into
    /// triangles.
    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>>;

    /// Makes the triangles that stand for a face in the rasteriser. A face that is a triangle gives
    /// just that, with its corners in the order of its primitive's.
    fn facets(&self, face: usize, detail: &Detail, facets: Facets);

    /// Whether it has any facets. The rasteriser refuses a shape that has none.
    fn has_facets(&self) -> bool {
        true
    }

    /// Whether its facets can be seen only from their front, whatever its material.
    fn is_single_sided(&self) -> bool {
        false
    }

    fn area(&self) -> f64;

    /// The local hit for a point that lies on a face.
    fn local_hit(&self, face: usize, point: Point64) -> LocalHit {
        LocalHit { face, point, barycentric: [0.0; 2] }
    }

    /// The index, among the object's materials, of the material at a hit.
    fn material_slot(&self, _: &LocalHit) -> usize {
        0
    }

    /// The material slot of a whole face, or `None` if the material changes within the face.
    fn face_slot(&self, _face: usize) -> Option<usize> {
        Some(0)
    }

    /// For a displaced shape, the original shape and the matching point on it, from which textures
    /// are read. It is `None` for any other shape.
    fn undisplaced(&self, _: &LocalHit) -> Option<(&dyn Shape, LocalHit)> {
        None
    }

    /// The mesh whose triangles are this shape's faces, if there is one. It holds the vertex
    /// attributes.
    fn mesh(&self) -> Option<&Mesh> {
        None
    }

    /// Whether it has colours at its vertices.
    fn is_colored(&self) -> bool {
        self.mesh().is_some_and(|mesh| !mesh.colors.values.is_empty())
    }

    /// The colour that its vertices give a hit, as linear RGB and alpha.
    fn color(&self, local_hit: &LocalHit) -> Option<Vector4<f32>> {
        Some(interpolate(self.mesh()?.colors_of(local_hit.face)?, local_hit.barycentric))
    }

    /// Whether it has normals at its vertices.
    fn has_normals(&self) -> bool {
        self.mesh().is_some_and(|mesh| !mesh.normals.values.is_empty())
    }

    /// The normals to interpolate over a face; `None` if its own normal is to be used.
    fn corner_normals(&self, face: usize) -> Option<[Direction; 3]> {
        self.mesh()?.normals_of(face)
    }
}

/// The angle around the y axis as a fraction of a turn: ½ towards +z, growing towards +x.
///
/// A common slip is `atan2(z, x)`, which in a right-handed world mirrors the image.
#[inline(always)]
fn longitude(x: f64, z: f64) -> f64 {
    0.5 + f64::from(atan2(x as f32, z as f32)) * (1.0 / std::f64::consts::TAU)
}
