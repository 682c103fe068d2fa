//! Vertex normals for a mesh that came without them.
//!
//! A corner's normal is the sum of the normals of the faces around its vertex, each weighted by
//! its angle there, so that the result does not depend on how a flat region was cut up.

use super::{MISSING, Mesh};
use crate::math::{Direction, direction_of, direction_of_64, narrow};
use crate::shape::triangle::area_vector;
use rayon::prelude::*;

/// Around a vertex with more faces than this, an even sample of them stands for all.
const MOST_NEIGHBOURS: usize = 64;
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

impl Mesh {
    /// Gives normals to every triangle that has none.
    pub fn fill_normals(&mut self, smoothing: &Smoothing) {
        let lacks_normals =
            |face: usize| self.normals_of(face).is_none() && smoothing.groups.get(face) != Some(&0);
        if !(0..self.triangles.len()).any(lacks_normals) {
            return;
        }
        let normal_of =
            |face| narrow(direction_of_64(area_vector(self.corners(face))).unwrap_or_default());
        let face_normals: Vec<Direction> =
            (0..self.triangles.len()).into_par_iter().map(normal_of).collect();
        let facing = smoothing.facing.unwrap_or(&face_normals);
        let least_cosine = smoothing.crease_angle.to_radians().cos() - 1e-6;
        let blends = |a: usize, b: usize| {
            facing[a].dot(&facing[b]) >= least_cosine
                && smoothing.groups.get(a) == smoothing.groups.get(b)
        };

        // Each batch gives its distinct normals, and for each corner which of them is its own.
        let (starts, corners) = self.corners_by_vertex();
        let batch = |first: usize| {
            let (mut normals, mut choices, mut neighbours) = (Vec::new(), Vec::new(), Vec::new());
            for vertex in first..self.positions.len().min(first + VERTICES_IN_A_BATCH) {
                let around = &corners[starts[vertex] as usize..starts[vertex + 1] as usize];
                let sample = around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS).max(1));
                neighbours.clear();
                neighbours.extend(
                    sample.map(|&corner| (corner as usize / 3, self.angle_at(corner as usize))),
                );
                for face in around.iter().map(|&corner| corner as usize / 3) {
                    let blending = neighbours.iter().filter(|(other, _)| blends(face, *other));
                    let sum = blending.map(|&(other, angle)| face_normals[other] * angle).sum();
                    let normal = direction_of(sum).unwrap_or(face_normals[face]);
                    if normals.last() != Some(&normal) {
                        normals.push(normal);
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
                if indices[face][corner] == MISSING && smoothing.groups.get(face) != Some(&0) {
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

    fn angle_at(&self, corner: usize) -> f32 {
        let points = self.corners(corner / 3);
        let [a, b] = [1, 2].map(|step| points[(corner + step) % 3] - points[corner % 3]);
        let cosine = (a.dot(&b) / (a.norm_squared() * b.norm_squared()).sqrt()) as f32;
        if cosine.is_finite() { cosine.clamp(-1.0, 1.0).acos() } else { 0.0 }
    }
}
