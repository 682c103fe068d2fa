//! Vertex normals for a mesh that came without them.
//!
//! A corner's normal is the sum of the normals of the faces around its vertex, each weighted by
//! its angle there, so that the result does not depend on how a flat region was cut up.

use super::{MISSING, Mesh};
use crate::math::{Direction, Point64, arccot, direction_of, narrow};
use crate::shape::triangle::area_vector;
use rayon::prelude::*;

/// Around a vertex with more faces than this, an even sample of them stands for all.
const MOST_NEIGHBOURS: usize = u64::BITS as usize;
const VERTICES_IN_A_BATCH: usize = 4096;

/// Which faces around a vertex count towards a corner's normal.
pub(crate) struct Smoothing<'a> {
    /// Those that turn away from the corner's own face by no more than this, in degrees,
    pub crease_angle: f32,
    /// and that are in its group, if there is one for each face. Group 0 is flat.
    pub groups: &'a [u32],
    /// The directions by which the angle is judged, if not the faces' own normals.
    pub facing: Option<&'a [Direction]>,
}

/// A triangle's normal, and its angle at each corner. All are 0 if it has no area.
#[derive(Default)]
struct Facet {
    normal: Direction,
    angles: [f32; 3],
}

impl Facet {
    /// Between the edges u and v, `cot θ = u·v / |u × v|`, and the divisor is the same at each corner.
    #[inline]
    fn new([a, b, c]: [Point64; 3]) -> Self {
        let across = area_vector([a, b, c]);
        let scale = 1.0 / across.norm();
        if !scale.is_normal() {
            return Self::default();
        }
        let products = [(b - a).dot(&(c - a)), (c - b).dot(&(a - b)), (a - c).dot(&(b - c))];
        Self {
            normal: narrow(across * scale),
            angles: products.map(|dot| arccot((dot * scale) as f32)),
        }
    }
}

/// What a face offers to the normals at one of its vertices.
struct Neighbour {
    facing: Direction,
    group: u32,
    weighted_normal: Direction,
}

impl Mesh {
    /// Gives normals to every triangle that has none.
    pub fn fill_normals(&mut self, smoothing: &Smoothing) {
        let group_of = |face: usize| smoothing.groups.get(face).copied().unwrap_or(1);
        let lacks_normals = |face| self.normals_of(face).is_none() && group_of(face) != 0;
        if !(0..self.triangles.len()).any(lacks_normals) {
            return;
        }
        let faces = (0..self.triangles.len()).into_par_iter();
        let ((starts, corners), facets): (_, Vec<_>) = rayon::join(
            || self.corners_by_vertex(),
            || faces.map(|face| Facet::new(self.corners(face))).collect(),
        );
        let neighbour = |&corner: &u32| {
            let (face, Facet { normal, angles }) =
                (corner as usize / 3, &facets[corner as usize / 3]);
            Neighbour {
                facing: smoothing.facing.map_or(*normal, |facing| facing[face]),
                group: group_of(face),
                weighted_normal: normal * angles[corner as usize % 3],
            }
        };
        let least_cosine = smoothing.crease_angle.to_radians().cos() - 1e-6;
        let blend = |a: &Neighbour, b: &Neighbour| {
            (a.facing.dot(&b.facing) >= least_cosine) & (a.group == b.group)
        };

        // Each batch gives its distinct normals, and for each corner which of them is its own.
        let batch = |first: usize| {
            let starts = &starts[first..starts.len().min(first + VERTICES_IN_A_BATCH + 1)];
            let mut choices = Vec::with_capacity((starts[starts.len() - 1] - starts[0]) as usize);
            let (mut normals, mut neighbours) = (Vec::with_capacity(starts.len()), Vec::new());
            for ends in starts.windows(2) {
                let around = &corners[ends[0] as usize..ends[1] as usize];
                neighbours.clear();
                neighbours.extend(
                    around
                        .iter()
                        .step_by(around.len().div_ceil(MOST_NEIGHBOURS).max(1))
                        .map(neighbour),
                );
                // On a smooth surface all corners blend with the same faces, and share one sum.
                let mut last_blend = 0;
                for corner in around {
                    let own = neighbour(corner);
                    let blended = neighbours
                        .iter()
                        .rev()
                        .fold(0, |set: u64, other| set << 1 | u64::from(blend(&own, other)));
                    if blended != last_blend || blended == 0 {
                        let shares =
                            neighbours.iter().enumerate().filter(|(k, _)| blended >> k & 1 == 1);
                        let mean =
                            direction_of(shares.map(|(_, other)| other.weighted_normal).sum());
                        normals.push(mean.unwrap_or(facets[*corner as usize / 3].normal));
                        last_blend = if mean.is_some() { blended } else { 0 };
                    }
                    choices.push(normals.len() as u32 - 1);
                }
            }
            (normals, choices)
        };
        let batches: Vec<_> = (0..self.positions.len())
            .into_par_iter()
            .step_by(VERTICES_IN_A_BATCH)
            .map(batch)
            .collect();
        drop(facets);

        let given = |face: usize| {
            self.normals_of(face)
                .map(|_| self.normals.indices.as_ref().unwrap_or(&self.triangles)[face])
        };
        let mut indices: Vec<_> = (0..self.triangles.len())
            .into_par_iter()
            .map(|f| given(f).unwrap_or([MISSING; 3]))
            .collect();
        let mut corners = corners.iter().map(|&corner| (corner as usize / 3, corner as usize % 3));
        for (normals, choices) in batches {
            for (choice, (face, corner)) in choices.into_iter().zip(&mut corners) {
                if indices[face][corner] == MISSING && group_of(face) != 0 {
                    indices[face][corner] = self.normals.values.len() as u32 + choice;
                }
            }
            self.normals.values.extend(normals);
        }
        self.normals.indices = Some(indices);
    }

    /// All corners, numbered 3·face + k and sorted by vertex, and where each vertex's start.
    fn corners_by_vertex(&self) -> (Vec<u32>, Vec<u32>) {
        let vertices = self.triangles.as_flattened();
        let mut starts = vec![0; self.positions.len() + 1];
        vertices.iter().for_each(|&vertex| starts[vertex as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut corners = vec![0; vertices.len()];
        for (corner, &vertex) in vertices.iter().enumerate().rev() {
            starts[vertex as usize] -= 1;
            corners[starts[vertex as usize] as usize] = corner as u32;
        }
        (starts, corners)
    }
}
