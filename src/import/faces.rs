//! Polygons that are read before the positions of their corners are known.
//!
//! Each polygon is added to the mesh at once as a triangle fan, which is correct if it is convex.
//! When the whole file has been read, those that turn out to be concave are triangulated again.

use crate::limits;
use crate::shape::{mesh::Mesh, polygon::triangulate};

/// Records, for each polygon with more than three corners, the index of its first triangle and its
/// number of corners.
#[derive(Default)]
pub(super) struct Fans(Vec<(usize, usize)>);

/// Appends the fan over a polygon's corners to a list of triangles.
#[inline]
pub(super) fn push_fan(triangles: &mut Vec<[u32; 3]>, count: usize, corner: impl Fn(usize) -> u32) {
    triangles.extend((2..count).map(|last| [corner(0), corner(last - 1), corner(last)]));
}

/// Appends a triangle strip, in which each corner makes a triangle with the two before it. The
/// winding of every second triangle is reversed, so that all face the same way. Degenerate
/// triangles, which serve only to join two strips, are left out.
pub(super) fn push_strip(
    triangles: &mut Vec<[u32; 3]>,
    count: usize,
    corner: impl Fn(usize) -> u32,
) {
    let each = (2..count).map(|last| [last - 2, last - 1 + last % 2, last - last % 2].map(&corner));
    triangles.extend(each.filter(|[a, b, c]| a != b && b != c && c != a));
}

pub(super) fn too_many_corners(count: usize) -> Option<String> {
    (count > limits::POLYGON_CORNERS).then(|| {
        format!("a polygon has {count} corners, and the limit is {}", limits::POLYGON_CORNERS)
    })
}

impl Fans {
    #[inline]
    pub fn add(&mut self, mesh: &mut Mesh, count: usize, vertex: impl Fn(usize) -> u32) {
        if count > 3 {
            self.0.push((mesh.triangles.len(), count));
        }
        push_fan(&mut mesh.triangles, count, vertex);
    }

    /// Adds the polygons of another mesh, whose triangles have been appended to this mesh starting
    /// at index `first`.
    pub fn append(&mut self, other: Self, first: usize) {
        self.0.extend(other.0.into_iter().map(|(triangle, count)| (first + triangle, count)));
    }

    /// Replaces each fan by a triangulation that is also correct for a concave polygon. This looks
    /// up positions, so the mesh's indices must already have been checked to be in range.
    pub fn retriangulate(self, mesh: &mut Mesh) {
        let (mut cuts, mut corners) = (Vec::new(), Vec::new());
        for (first, count) in self.0 {
            let corner = |fan: &[[u32; 3]], k: usize| fan[first + k.saturating_sub(2)][k.min(2)];
            cuts.clear();
            triangulate(
                count,
                |k| mesh.positions[corner(&mesh.triangles, k) as usize],
                |cut| cuts.push(cut),
            );
            let others = [
                mesh.normals.indices.as_mut(),
                mesh.colors.indices.as_mut(),
                mesh.uv_sets.first_mut().and_then(|uvs| uvs.indices.as_mut()),
            ];
            for triangles in others.into_iter().flatten().chain([&mut mesh.triangles]) {
                corners.clear();
                corners.extend((0..count).map(|k| corner(triangles, k)));
                triangles[first..][..count - 2]
                    .iter_mut()
                    .zip(&cuts)
                    .for_each(|(triangle, cut)| *triangle = cut.map(|k| corners[k]));
            }
        }
    }
}
