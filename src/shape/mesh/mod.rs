//! Triangle meshes: `{"type": "mesh", "file": "bunny.obj"}`, or with `vertices` and `faces`.

mod normals;
mod precision;
mod projection;
mod tangents;

pub(crate) use normals::Smoothing;
pub(crate) use projection::{Projection, ProjectionKind};

use super::facets::{Detail, Facets};
use super::triangle::{self, PlacedTriangle, area_vector};
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives};
use crate::math::{
    Bounds, Direction, Point64, Transform, Uv, Uv64, Vector64, direction_of, direction_of_64,
    interpolate, widen,
};
use nalgebra::Vector4;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Values at the corners of a mesh's triangles.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attribute<T> {
    pub values: Vec<T>,
    /// For each triangle, the indices of its three values; or `None` if the values are indexed like
    /// the positions. A triangle with an index past the end, such as [`MISSING`], has no values.
    pub indices: Option<Vec<[u32; 3]>>,
}

pub(crate) const MISSING: u32 = u32::MAX;

/// An attribute's [`indices`](Attribute::indices), ready for those of the triangle `face` to be
/// appended. Earlier triangles that have no values get [`MISSING`].
#[inline]
pub(crate) fn indices_up_to(
    indices: &mut Option<Vec<[u32; 3]>>,
    face: usize,
) -> &mut Vec<[u32; 3]> {
    let indices = indices.get_or_insert_default();
    indices.resize(face, [MISSING; 3]);
    indices
}

impl<T: Copy> Attribute<T> {
    pub fn per_vertex(values: Vec<T>) -> Self {
        Self { values, indices: None }
    }

    /// If it has indices of its own, gives [`MISSING`] to the triangles after the last that has values.
    pub fn pad_indices(&mut self, triangle_count: usize) {
        if self.indices.is_some() {
            indices_up_to(&mut self.indices, triangle_count);
        }
    }

    /// Appends the values of `other`, whose first triangle has the index `first`. Its indices are
    /// copied without any offset.
    pub fn append(&mut self, other: Self, first: usize) {
        self.values.extend(other.values);
        if let Some(own) = other.indices {
            let indices = indices_up_to(&mut self.indices, first);
            indices.extend(own);
        }
    }

    #[inline]
    fn of(&self, face: usize, triangles: &[[u32; 3]]) -> Option<[T; 3]> {
        if self.values.is_empty() {
            return None;
        }
        let &[a, b, c] = self.indices.as_deref().unwrap_or(triangles).get(face)?;
        let value = |index: u32| self.values.get(index as usize).copied();
        Some([value(a)?, value(b)?, value(c)?])
    }
}

/// The (u, v) over one triangle, which are an affine function of the barycentric weights.
#[derive(Clone, Copy)]
pub(crate) struct TriangleUv {
    /// The (u, v) of the first corner, and the steps from there to those of the other two.
    first: Uv64,
    steps: [Uv64; 2],
    tangents: [Vector64; 2],
}

impl TriangleUv {
    #[inline(always)]
    pub fn at(&self, [b1, b2]: [f32; 2]) -> UvDerivatives {
        let uv = self.first + self.steps[0] * f64::from(b1) + self.steps[1] * f64::from(b2);
        UvDerivatives { uv, tangents: self.tangents, has_pole: false }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Mesh {
    pub positions: Vec<Point64>,
    /// Indices into the positions, anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The vertex normals, of unit length. A triangle without them is shaded flat.
    pub normals: Attribute<Direction>,
    pub uv_sets: Vec<Attribute<Uv>>,
    /// The vertex colours, as linear RGB and alpha.
    pub colors: Attribute<Vector4<f32>>,
    /// The tangents for normal maps: xyz is the direction of +u, and w is the sign that makes N × T
    /// point towards +v.
    pub tangents: OnceLock<Attribute<Vector4<f32>>>,
    /// For each triangle, the index of its material among the object's; empty if all use the first.
    pub material_slots: Vec<u32>,
    /// If set, this projection replaces the first UV set.
    pub projection: Option<Projection>,
    /// The bounding box, computed on first use. The positions and triangles must be final by then.
    pub bounds: OnceLock<Bounds<f64>>,
}

impl Mesh {
    pub fn new(positions: Vec<Point64>, triangles: Vec<[u32; 3]>) -> Self {
        Self { positions, triangles, ..Self::default() }
    }

    /// Adds a polygon through these vertices, as triangles.
    #[inline]
    pub fn add_polygon(&mut self, vertices: &[u32]) {
        let (positions, triangles) = (&self.positions, &mut self.triangles);
        let corner = |k: usize| positions[vertices[k] as usize];
        super::polygon::triangulate(vertices.len(), corner, |corners| {
            triangles.push(corners.map(|k| vertices[k]))
        });
    }

    #[inline]
    pub fn corners(&self, face: usize) -> [Point64; 3] {
        let [a, b, c] = self.triangles[face];
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    #[inline]
    pub fn normals_of(&self, face: usize) -> Option<[Direction; 3]> {
        self.normals.of(face, &self.triangles)
    }

    #[inline]
    pub fn colors_of(&self, face: usize) -> Option<[Vector4<f32>; 3]> {
        self.colors.of(face, &self.triangles)
    }

    #[inline]
    pub fn tangents_of(&self, face: usize) -> Option<[Vector4<f32>; 3]> {
        self.tangents.get()?.of(face, &self.triangles)
    }

    pub fn tangent(&self, local_hit: &LocalHit) -> Option<Vector4<f32>> {
        Some(interpolate(self.tangents_of(local_hit.face)?, local_hit.barycentric))
    }

    /// The number of triangles with a corner that is not finite.
    pub fn faces_not_finite(&self) -> usize {
        match self.positions.iter().all(|&position| is_finite([position])) {
            true => 0,
            false => (0..self.face_count()).filter(|&face| !is_finite(self.corners(face))).count(),
        }
    }

    /// How a UV set lies on a triangle.
    pub fn uv_map(&self, face: usize, uv_set: usize) -> TriangleUv {
        let ([a, b, c], uvs) = (self.corners(face), self.uvs(face, uv_set));
        let corner = |k: usize| Uv64::new(uvs[k].x.into(), uvs[k].y.into());
        let steps = [corner(1) - corner(0), corner(2) - corner(0)];
        let tangents = triangle::tangents([b - a, c - a], [steps[0].into(), steps[1].into()]);
        TriangleUv { first: corner(0), steps, tangents }
    }

    /// The (u, v) at a triangle's corners. A triangle without any uses its barycentric coordinates.
    fn uvs(&self, face: usize, set: usize) -> [Uv; 3] {
        let given = self
            .uv_sets
            .get(set)
            .or(self.uv_sets.first())
            .and_then(|uvs| uvs.of(face, &self.triangles));
        given.unwrap_or([Uv::zeros(), Uv::x(), Uv::y()])
    }
}

/// Whether all coordinates of some points are finite, and stay so as `f32`.
#[inline]
pub(crate) fn is_finite<const N: usize>(points: [Point64; N]) -> bool {
    let sizes = points.iter().map(|point| point.coords.abs()).sum::<Vector64>();
    sizes.sum() < f64::from(f32::MAX)
}

impl Shape for Mesh {
    /// The box around the faces that are drawn, which are those with an area.
    fn bounds(&self) -> Bounds<f64> {
        let around = |triangles: &[[u32; 3]]| {
            let faces = triangles.iter().map(|corners| corners.map(|k| self.positions[k as usize]));
            let add = |all: Bounds<f64>, point| all.union(Bounds { min: point, max: point });
            faces
                .filter(|&corners| is_finite(corners) && area_vector(corners) != Vector64::zeros())
                .fold(Bounds::empty(), |all, [a, b, c]| add(add(add(all, a), b), c))
        };
        // The box is computed outside `get_or_init`. While this thread waits for rayon's others, it
        // may run a task that asks for the same box, which would deadlock inside the cell.
        let known = self.bounds.get().copied();
        let bounds = known.unwrap_or_else(|| {
            self.triangles.par_chunks(4096).map(around).reduce(Bounds::empty, Bounds::union)
        });
        *self.bounds.get_or_init(|| bounds)
    }

    fn face_count(&self) -> usize {
        self.triangles.len()
    }

    #[inline(always)]
    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        PlacedTriangle::primitive(self.corners(face), transform)
    }

    fn position_error(&self) -> f64 {
        self.rounding_error()
    }

    fn is_flat(&self) -> bool {
        let faces = (0..self.face_count()).map(|face| self.corners(face));
        let mut planes =
            faces.clone().filter_map(|face| Some((face[0], direction_of_64(area_vector(face))?)));
        planes.next().is_none_or(|(point, normal)| {
            let is_in_plane = |corner: Point64| {
                normal.dot(&(corner - point)).abs() <= 1e-5 * (corner - point).norm()
            };
            faces.flatten().all(is_in_plane)
        })
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        let smooth = self
            .normals_of(local_hit.face)
            .and_then(|normals| direction_of(interpolate(normals, local_hit.barycentric)));
        smooth.map_or_else(|| area_vector(self.corners(local_hit.face)).normalize(), widen)
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, uv_set: usize) -> UvDerivatives {
        match self.projection.filter(|_| uv_set == 0) {
            Some(projection) => {
                let [a, b, c] = self.corners(local_hit.face);
                projection.uv_derivatives(local_hit.point, [b - a, c - a])
            }
            None => self.uv_map(local_hit.face, uv_set).at(local_hit.barycentric),
        }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        Some(Tessellation::of_triangles(self.face_count(), edge, |face| self.corners(face)))
    }

    fn facets(&self, face: usize, _: &Detail, facets: Facets) {
        facets(self.corners(face));
    }

    fn area(&self) -> f64 {
        let areas = (0..self.face_count()).map(|face| area_vector(self.corners(face)).norm() / 2.0);
        areas.filter(|area| area.is_finite()).sum()
    }

    fn local_hit(&self, face: usize, point: Point64) -> LocalHit {
        LocalHit { face, point, barycentric: triangle::barycentric(self.corners(face), point) }
    }

    fn material_slot(&self, local_hit: &LocalHit) -> usize {
        self.material_slots.get(local_hit.face).map_or(0, |&slot| slot as usize)
    }

    fn face_slot(&self, face: usize) -> Option<usize> {
        Some(self.material_slots.get(face).map_or(0, |&slot| slot as usize))
    }

    fn mesh(&self) -> Option<&Mesh> {
        Some(self)
    }
}
