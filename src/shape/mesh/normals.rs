//! Vertex normals for a mesh that came without them.
//!
//! A corner's normal is the sum of the normals of the faces around its vertex, each weighted by the
//! face's angle at that vertex. With these weights the result does not depend on how a flat region
//! was triangulated.

use super::{Attribute, MISSING, Mesh};
use crate::math::{Direction, Point64, Vector64, arccot, direction_of, narrow};
use crate::shape::triangle::area_vector;
use rayon::prelude::*;

/// The most faces that are considered around one vertex. If there are more, an evenly spaced subset
/// is used.
const MOST_NEIGHBOURS: usize = u64::BITS as usize;
/// Normals have cancelled if their sum is shorter than this fraction of the sum of their lengths.
const CANCELLED: f32 = 0.1;
const VERTICES_IN_A_BATCH: usize = 4096;
const BATCHES_FOR_A_THREAD: usize = 8;
const FACETS_IN_A_RUN: usize = 64;

/// Which faces around a vertex count towards a corner's normal.
pub(crate) struct Smoothing<'a> {
    /// A face counts only if the angle between its normal and that of the corner's own face is at
    /// most this, in degrees.
    pub crease_angle: f32,
    /// Each face's smoothing group, or empty if there are no groups. A face counts only if it is in
    /// the same group as the corner's own face. Group 0 is shaded flat.
    pub groups: &'a [u32],
    /// A direction for each face, to be used in place of its normal in the crease angle test.
    pub facing: Option<&'a [Direction]>,
}

/// A triangle's normal, and its angle at each corner. The normal is 0 if it has no area.
#[derive(Clone, Copy, Default)]
struct Facet {
    normal: Direction,
    angles: [f32; 3],
}

impl Facet {
    /// Computes the facets of a run of triangles, from the face `first` on.
    fn fill(facets: &mut [Self], mesh: &Mesh, first: usize) {
        let mut angles = [[0.0; 3]; FACETS_IN_A_RUN];
        for ((facet, cotangents), face) in facets.iter_mut().zip(&mut angles).zip(first..) {
            (facet.normal, *cotangents) = Self::normal_and_cotangents(mesh.corners(face));
        }
        // In a loop of their own, the angles are computed several at a time.
        angles.as_flattened_mut().iter_mut().for_each(|angle| *angle = arccot(*angle));
        facets.iter_mut().zip(angles).for_each(|(facet, angles)| facet.angles = angles);
    }

    /// The angle between edges u and v has `cot θ = u·v / |u × v|`, and the divisor, twice the area,
    /// is the same at each corner.
    #[inline]
    fn normal_and_cotangents([a, b, c]: [Point64; 3]) -> (Direction, [f32; 3]) {
        let across = area_vector([a, b, c]);
        let scale = 1.0 / across.norm();
        if !scale.is_normal() {
            return Default::default();
        }
        let cotangent = |u: Vector64, v: Vector64| (u.dot(&v) * scale) as f32;
        let (ab, bc, ca) = (b - a, c - b, a - c);
        (narrow(across * scale), [cotangent(ab, -ca), cotangent(bc, -ab), cotangent(ca, -bc)])
    }
}

/// One face's contribution to the normals at one of its vertices.
struct Neighbour {
    facing: Direction,
    group: u32,
    normal: Direction,
    angle: f32,
}

/// The direction of the sum of some faces' normals, unless they cancel.
fn mean_normal<'a>(faces: impl Iterator<Item = &'a Neighbour>) -> Option<Direction> {
    let (sum, weights) = faces.fold((Direction::zeros(), 0.0), |(sum, weights), face| {
        (sum + face.normal * face.angle, weights + face.angle)
    });
    direction_of(sum).filter(|_| sum.norm_squared() >= (CANCELLED * weights).powi(2))
}

/// The normals computed for a range of consecutive vertices.
#[derive(Default)]
struct Batch {
    /// For each vertex, the normal that all its corners share, or zero if it lies on a crease.
    shared: Vec<Direction>,
    /// The normals of corners on creases. `choices` pairs each such corner with the index of its
    /// normal in this list.
    separate: Vec<Direction>,
    choices: Vec<(u32, u32)>,
}

impl Mesh {
    /// Gives normals to every triangle that has none.
    pub fn fill_normals(&mut self, smoothing: &Smoothing) {
        let group_of = |face: usize| smoothing.groups.get(face).copied().unwrap_or(1);
        let lacks_normals = |face| self.normals_of(face).is_none() && group_of(face) != 0;
        if !(0..self.triangles.len()).any(lacks_normals) {
            return;
        }
        let facets_from = |first: usize| {
            let mut facets = [Facet::default(); FACETS_IN_A_RUN];
            Facet::fill(
                &mut facets[..FACETS_IN_A_RUN.min(self.triangles.len() - first)],
                self,
                first,
            );
            facets
        };
        let firsts = (0..self.triangles.len()).into_par_iter().step_by(FACETS_IN_A_RUN);
        let ((starts, corners), runs): (_, Vec<_>) =
            rayon::join(|| self.corners_by_vertex(), || firsts.map(facets_from).collect());
        let facets = runs.as_flattened();
        let neighbour = |&corner: &u32| {
            let (face, Facet { normal, angles }) =
                (corner as usize / 3, &facets[corner as usize / 3]);
            Neighbour {
                facing: smoothing.facing.map_or(*normal, |facing| facing[face]),
                group: group_of(face),
                normal: *normal,
                angle: angles[corner as usize % 3],
            }
        };
        let blend = |a: &Neighbour, b: &Neighbour, least_cosine: f32| {
            (a.facing.dot(&b.facing) >= least_cosine) & (a.group == b.group)
        };
        let crease = smoothing.crease_angle.to_radians();
        let (least_cosine, half_cosine) = (crease.cos() - 1e-6, (crease / 2.0).cos());

        let batch = |first: usize| {
            let starts = &starts[first..starts.len().min(first + VERTICES_IN_A_BATCH + 1)];
            let (mut batch, mut neighbours) = (Batch::default(), Vec::new());
            for ends in starts.windows(2) {
                let around = &corners[ends[0] as usize..ends[1] as usize];
                neighbours.clear();
                match around.len().div_ceil(MOST_NEIGHBOURS) {
                    0 | 1 => neighbours.extend(around.iter().map(neighbour)),
                    step => neighbours.extend(around.iter().step_by(step).map(neighbour)),
                }
                // If all faces are within half the crease angle of the first, then any two are
                // within the crease angle of each other, and all corners share one normal.
                let is_smooth = neighbours.len() == around.len()
                    && neighbours.iter().all(|other| blend(&neighbours[0], other, half_cosine));
                let shared = is_smooth.then(|| mean_normal(neighbours.iter())).flatten();
                batch.shared.push(shared.unwrap_or_default());
                if shared.is_some() {
                    continue;
                }

                // Consecutive corners that blend with the same set of faces share one normal.
                let mut last_blend = 0;
                for corner in around {
                    let own = neighbour(corner);
                    let blended = neighbours.iter().rev().fold(0, |set: u64, other| {
                        set << 1 | u64::from(blend(&own, other, least_cosine))
                    });
                    if blended != last_blend || blended == 0 {
                        let shares = (neighbours.iter().enumerate())
                            .filter_map(|(k, other)| (blended >> k & 1 == 1).then_some(other));
                        let mean = mean_normal(shares.clone());
                        // A sheet that is to be seen from both sides often has each face twice, back
                        // to back. Their normals cancel, so each side is then smoothed by itself.
                        let own_side = || {
                            mean_normal(shares.filter(|other| other.normal.dot(&own.normal) > 0.0))
                        };
                        batch.separate.push(mean.or_else(own_side).unwrap_or(own.normal));
                        last_blend = if mean.is_some() { blended } else { 0 };
                    }
                    batch.choices.push((*corner, batch.separate.len() as u32 - 1));
                }
            }
            batch
        };
        // A few batches are made at a time. On a rough mesh, all of them together would take more
        // memory than the finished normals, in small blocks that the allocator does not give back.
        let firsts = Vec::from_iter((0..self.positions.len()).step_by(VERTICES_IN_A_BATCH));
        let batches = firsts
            .chunks(BATCHES_FOR_A_THREAD * rayon::current_num_threads())
            .flat_map(|firsts| firsts.par_iter().copied().map(batch).collect::<Vec<_>>());
        self.normals = self.normals_with(batches, |face| group_of(face) == 0);
    }

    /// The normals that the mesh has, followed by the new ones: first one for each vertex, and then
    /// the separate ones for creases.
    fn normals_with(
        &self,
        batches: impl Iterator<Item = Batch>,
        is_flat: impl Fn(usize) -> bool + Sync,
    ) -> Attribute<Direction> {
        let given = self.normals.values.len();
        let usual = |face: usize| match self.normals_of(face) {
            Some(_) => self.normals.indices.as_ref().unwrap_or(&self.triangles)[face],
            None if is_flat(face) => [MISSING; 3],
            None => self.triangles[face].map(|vertex| given as u32 + vertex),
        };
        let faces = (0..self.triangles.len()).into_par_iter();
        let usual_indices = || faces.clone().map(usual).collect::<Vec<_>>();
        // As long as every corner has its vertex's normal, the triangles' own indices serve.
        let mut indices = (given > 0 || faces.clone().any(&is_flat)).then(usual_indices);

        let mut values = self.normals.values.clone();
        values.resize(given + self.positions.len(), Direction::zeros());
        for (batch, first) in batches.zip((given..).step_by(VERTICES_IN_A_BATCH)) {
            values[first..][..batch.shared.len()].copy_from_slice(&batch.shared);
            for (corner, choice) in batch.choices {
                let indices = indices.get_or_insert_with(usual_indices);
                let index = &mut indices.as_flattened_mut()[corner as usize];
                if (given as u32..MISSING).contains(index) {
                    *index = values.len() as u32 + choice;
                }
            }
            values.extend(batch.separate);
        }
        values.shrink_to_fit();
        Attribute { values, indices }
    }

    /// Groups the corners, numbered 3·face + k, by vertex with a counting sort. Returns the index
    /// at which each vertex's corners start, and the sorted corners.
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
