//! A sample of a scene's faces, which is small enough to sort and still has the outermost ones.

use super::graph::{GroupId, Object, SceneGraph};
use crate::math::{Bounds, Point64, Transform, widen};
use crate::shape::triangle::area_vector;
use rayon::prelude::*;
use std::ops::Range;

/// Up to this many faces, the sample has them all. It never has many more.
const MOST_SAMPLED: u64 = 50_000;
/// Beyond this many faces, which only instances reach, boxes stand for whole objects.
const MOST_VISITED: u64 = 30_000_000;

#[derive(Clone, Copy)]
pub(crate) struct SampledFace {
    pub bounds: Bounds<f64>,
    /// Its corners, if it is a mesh's triangle.
    pub triangle: Option<[Point64; 3]>,
    /// The number of faces that it stands for.
    pub weight: f64,
}

impl SceneGraph {
    /// A sample of the finite faces under `root` that have an area.
    pub fn sample_faces(&self, root: GroupId) -> Vec<SampledFace> {
        let of_box = |bounds| SampledFace { bounds, triangle: None, weight: 1.0 };
        let faces_in = Vec::from_iter(self.groups.iter().map(|group| {
            group.objects.iter().map(|object| object.shape.face_count() as u64).sum::<u64>()
        }));
        let placements = self.placements(root);
        let total: u64 = placements.iter().map(|placement| faces_in[placement.group]).sum();
        if total > MOST_VISITED {
            return self.boxes(root).into_iter().map(of_box).collect();
        }
        // Each run gives up to seven faces.
        let run_length =
            if total <= MOST_SAMPLED { 1 } else { (7 * total / MOST_SAMPLED) as usize };
        let of_object = |object: &Object, placed: &Transform| {
            let (transform, count) = (object.transform.then(placed), object.shape.face_count());
            let center = transform.point(object.shape.bounds().center());
            let run = |run: usize| run * run_length..count.min((run + 1) * run_length);
            let runs = (0..count.div_ceil(run_length)).into_par_iter().with_min_len(256);
            runs.flat_map_iter(|index| sample_run(object, (&transform, center), run(index)))
                .collect::<Vec<_>>()
        };
        let mut faces = Vec::new();
        for placement in &placements {
            let group = &self.groups[placement.group];
            faces.extend(
                group.objects.iter().flat_map(|object| of_object(object, &placement.transform)),
            );
            let boxes = group
                .combinations
                .iter()
                .map(|own| own.transform.then(&placement.transform).bounds(&own.csg.bounds));
            faces.extend(boxes.filter(Bounds::is_finite).map(of_box));
        }
        faces
    }
}

/// The first of some consecutive faces, which stands for the others, and the six that reach farthest
/// along an axis, which stand for themselves.
fn sample_run(
    object: &Object,
    (transform, center): (&Transform, Point64),
    run: Range<usize>,
) -> Vec<SampledFace> {
    let mut faces = run.filter_map(|index| Some((index, face(object, transform, center, index)?)));
    let Some(first) = faces.next() else { return Vec::new() };
    let reach = |face: &SampledFace, side: usize| {
        if side < 3 { face.bounds.max[side] } else { -face.bounds.min[side - 3] }
    };
    let (mut chosen, mut count) = ([first; 7], 1);
    for face in faces {
        for (side, farthest) in chosen[..6].iter_mut().enumerate() {
            if reach(&face.1, side) > reach(&farthest.1, side) {
                *farthest = face;
            }
        }
        count += 1;
    }
    let mut chosen = chosen.to_vec();
    chosen.sort_by_key(|(index, _)| *index);
    chosen.dedup_by_key(|(index, _)| *index);
    chosen[0].1.weight += (count - chosen.len()) as f64;
    chosen.into_iter().map(|(_, face)| face).collect()
}

/// One face of an object whose middle is at `center`.
fn face(
    object: &Object,
    transform: &Transform,
    center: Point64,
    index: usize,
) -> Option<SampledFace> {
    let triangle =
        object.shape.mesh().map(|mesh| mesh.corners(index).map(|corner| transform.point(corner)));
    let bounds = match triangle {
        Some(corners) => {
            area_vector(corners).norm_squared().is_normal().then(|| Bounds::of(corners))?
        }
        // A stretched round shape has no primitive of its own, but the box around its box will do.
        None if object.shape.is_round() && !transform.keeps_angles() => {
            let own = object.shape.face_bounds(index, &Transform::identity())?;
            transform.bounds(&Bounds { min: own.min.cast(), max: own.max.cast() })
        }
        None => {
            // A primitive is in `f32`, and so must be near the origin.
            let own = object
                .shape
                .face_bounds(index, &transform.then(&Transform::translation(-center.coords)))?;
            Bounds { min: center + widen(own.min.coords), max: center + widen(own.max.coords) }
        }
    };
    bounds.is_finite().then_some(SampledFace { bounds, triangle, weight: 1.0 })
}
