//! Displacement mapping. Unlike bump mapping it moves the surface itself, so the silhouette,
//! shadows and reflections change too.
//!
//! The shape is tessellated, its patches are welded wherever they share a point, and each vertex is
//! moved once. Cracks are impossible, since the two sides of a seam have the same vertices.
//! Textures are looked up on the original shape, at the point's position before displacement, so
//! they keep their seams and are not smeared across them.

use super::facets::{Detail, Facets};
use super::mesh::{Mesh, Smoothing};
use super::{
    LocalHit, Patch, Primitive, Shape, Tessellation, UvDerivatives, triangle::area_vector,
};
use crate::math::{Bounds, Point64, Transform, Vector64, direction_of_64, narrow};
use rayon::prelude::*;
use std::sync::Arc;

/// The crease angle in degrees. Edges of the original shape that are sharper than this stay sharp.
const CREASE_ANGLE: f32 = 50.0;
/// At a sharp corner a point moves at most this many times as far as the faces do.
const MITRE_LIMIT: f64 = 3.0;

pub(crate) struct Displaced {
    original: Arc<dyn Shape>,
    mesh: Mesh,
    /// The position of each of the mesh's vertices before displacement.
    sources: Vec<Point64>,
    /// For each triangle, the face of the original shape that it came from.
    faces: Vec<u32>,
}

impl Displaced {
    /// Welds the patches into a mesh and displaces it. `movement` returns the displacement vector
    /// for a point on the original shape, given the normal there.
    pub fn new(
        original: Arc<dyn Shape>,
        patches: &[Patch],
        movement: impl Fn(&LocalHit, Vector64) -> Vector64 + Sync,
    ) -> Self {
        // A point on a seam has a copy in each patch. Sorting by position brings these together.
        let point_of =
            |&(patch, index): &(u32, u32)| patches[patch as usize].points[index as usize];
        let key = |copy: &(u32, u32)| <[f64; 3]>::from(point_of(copy)).map(|x| (x + 0.0).to_bits());
        let copies_in = |(patch, index): (&Patch, u32)| {
            (0..patch.points.len() as u32).map(move |point| (index, point))
        };
        let mut copies: Vec<(u32, u32)> = patches.iter().zip(0..).flat_map(copies_in).collect();
        copies.par_sort_by_cached_key(key);
        let vertices: Vec<&[(u32, u32)]> = copies.par_chunk_by(|a, b| key(a) == key(b)).collect();

        let mut vertex_of: Vec<Vec<u32>> =
            patches.iter().map(|patch| vec![0; patch.points.len()]).collect();
        for (copies, vertex) in vertices.iter().zip(0..) {
            copies
                .iter()
                .for_each(|&(patch, index)| vertex_of[patch as usize][index as usize] = vertex);
        }
        let joined = patches.par_iter().zip(&vertex_of).flat_map(|(patch, vertex_of)| {
            patch
                .triangles
                .par_iter()
                .map(|corners| (corners.map(|i| vertex_of[i as usize]), patch.face as u32))
        });
        // At a pole a whole row of points is welded into one, so half the triangles there are
        // degenerate. Drop them.
        let (triangles, faces): (Vec<_>, Vec<_>) =
            joined.filter(|([a, b, c], _)| a != b && b != c && c != a).unzip();

        let sources: Vec<Point64> =
            vertices.par_iter().map(|copies| point_of(&copies[0])).collect();
        let moved = vertices.par_iter().zip(&sources).map(|(copies, &source)| {
            let local_hits = copies
                .iter()
                .map(|&(patch, _)| original.local_hit(patches[patch as usize].face, source));
            source
                + common_movement(
                    local_hits.map(|local_hit| (original.normal(&local_hit), local_hit)),
                    &movement,
                )
        });
        let mut mesh = Mesh::new(moved.collect(), triangles);

        let normal_before = |triangle: &[u32; 3]| {
            direction_of_64(area_vector(triangle.map(|i| sources[i as usize])))
        };
        let facing: Vec<_> = mesh
            .triangles
            .par_iter()
            .map(|t| narrow(normal_before(t).unwrap_or_default()))
            .collect();
        mesh.fill_normals(&Smoothing {
            crease_angle: CREASE_ANGLE,
            groups: &[],
            facing: Some(&facing),
        });
        Self { original, mesh, sources, faces }
    }
}

/// The single displacement of a vertex that may lie on several faces.
///
/// It is the mean of the displacements along each distinct normal. Where normals diverge, their
/// mean N is shorter than 1, so the result is scaled by `1/|N|²`, up to the mitre limit. Each face
/// then still moves by its full height, as at the mitred corner of a picture frame.
fn common_movement(
    local_hits: impl Iterator<Item = (Vector64, LocalHit)>,
    movement: impl Fn(&LocalHit, Vector64) -> Vector64,
) -> Vector64 {
    let mut normals = arrayvec::ArrayVec::<Vector64, 32>::new();
    let mut sum = Vector64::zeros();
    for (normal, local_hit) in local_hits {
        let is_new =
            normal.sum().is_finite() && normals.iter().all(|seen| seen.dot(&normal) < 0.9999);
        if is_new && normals.try_push(normal).is_ok() {
            sum += movement(&local_hit, normal);
        }
    }
    let count = normals.len().max(1) as f64;
    let mean_normal = normals.iter().sum::<Vector64>() / count;
    sum / count * (1.0 / mean_normal.norm_squared()).min(MITRE_LIMIT / mean_normal.norm().max(0.5))
}

impl Shape for Displaced {
    fn bounds(&self) -> Bounds<f64> {
        self.mesh.bounds()
    }

    fn face_count(&self) -> usize {
        self.mesh.face_count()
    }

    #[inline(always)]
    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        self.mesh.primitive(face, transform)
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        self.mesh.normal(local_hit)
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, uv_set: usize) -> UvDerivatives {
        self.original.uv_derivatives(&self.source(local_hit), uv_set)
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        self.mesh.tessellation(edge)
    }

    fn facets(&self, face: usize, _: &Detail, facets: Facets) {
        facets(self.mesh.corners(face));
    }

    fn area(&self) -> f64 {
        self.mesh.area()
    }

    fn material_slot(&self, local_hit: &LocalHit) -> usize {
        self.original.material_slot(&self.source(local_hit))
    }

    fn face_slot(&self, face: usize) -> Option<usize> {
        self.original.face_slot(self.faces[face] as usize)
    }

    fn undisplaced(&self, local_hit: &LocalHit) -> Option<(&dyn Shape, LocalHit)> {
        Some((&*self.original, self.source(local_hit)))
    }

    fn is_colored(&self) -> bool {
        self.original.is_colored()
    }

    fn mesh(&self) -> Option<&Mesh> {
        Some(&self.mesh)
    }
}

impl Displaced {
    /// The point on the original shape that was displaced to `local_hit`.
    fn source(&self, local_hit: &LocalHit) -> LocalHit {
        let [a, b, c] =
            self.mesh.triangles[local_hit.face].map(|vertex| self.sources[vertex as usize]);
        let [b1, b2] = local_hit.barycentric.map(f64::from);
        self.original
            .local_hit(self.faces[local_hit.face] as usize, a + (b - a) * b1 + (c - a) * b2)
    }
}
