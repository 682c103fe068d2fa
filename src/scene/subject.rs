//! The subject of a model: what a photographer would frame.
//!
//! Models come with things that should not count: a triangle that an exporter has left far away, a
//! dome for a sky, or a ground that is a hundred times as wide as what stands on it. They are still
//! drawn, but the camera and the floor take no notice of them.

use super::face_sample::SampledFace;
use crate::math::{Bounds, Point64, Vector64};

/// Faces are left out as stray or huge only while at least this share of them remains.
const LEAST_SHARE: f64 = 0.75;
/// A face is left out if its distance from the middle is this many times the subject's size,
const STRAY_DISTANCE: f64 = 3.0;
/// or if it is this many times as large as the subject.
const HUGE_SIZE: f64 = 20.0;
/// A ground's shorter side is at least this many times the longest side of what stands on it.
const GROUND_WIDTH: f64 = 2.5;

pub(crate) struct Subject {
    /// Its vertices, or for a large model the outermost and some others.
    pub points: Vec<Point64>,
    pub bounds: Bounds<f64>,
}

impl Subject {
    /// `None` if the faces have no extent.
    pub fn among(mut faces: Vec<SampledFace>) -> Option<Self> {
        let median =
            |axis: usize| quantile(&faces, 0.5, |face| (face.bounds.center()[axis], face.weight));
        let middle = Point64::new(median(0)?, median(1)?, median(2)?);
        let distance = |face: &SampledFace| {
            (face.bounds.min - middle)
                .sup(&(middle - face.bounds.max))
                .sup(&Vector64::zeros())
                .norm()
        };
        // A stray face hides that the ground is huge, and the ground that a face is stray. So the
        // steps are repeated.
        for _ in 0..4 {
            let before = faces.len();
            drop_beyond_gap(&mut faces, |face| distance(face) / STRAY_DISTANCE);
            drop_beyond_gap(&mut faces, |face| face.bounds.size().amax() / HUGE_SIZE);
            drop_ground(&mut faces);
            if faces.len() == before {
                break;
            }
        }
        let mut points = Vec::new();
        for face in &faces {
            match face.triangle {
                Some(corners) => points.extend(corners),
                None => points.extend(face.bounds.corners()),
            }
        }
        Some(Self { points, bounds: around(&faces) })
            .filter(|subject| subject.bounds.size().amax() > 0.0)
    }
}

fn around<'a>(faces: impl IntoIterator<Item = &'a SampledFace>) -> Bounds<f64> {
    faces.into_iter().fold(Bounds::empty(), |all, face| all.union(face.bounds))
}

fn weight<'a>(faces: impl IntoIterator<Item = &'a SampledFace>) -> f64 {
    faces.into_iter().map(|face| face.weight).sum()
}

/// Sorts the faces by a length, and cuts the list where that exceeds the size of all faces before.
fn drop_beyond_gap(faces: &mut Vec<SampledFace>, length: impl Fn(&SampledFace) -> f64) {
    // Numbers that are not negative have the same order as their bits.
    faces.sort_by_cached_key(|face| length(face).to_bits());
    let (enough, mut kept, mut bounds) =
        (LEAST_SHARE * weight(&*faces), 0.0, Bounds::<f64>::empty());
    let cut = faces.iter().position(|face| {
        let is_beyond = kept >= enough && length(face) > bounds.size().amax();
        (kept, bounds) = (kept + face.weight, bounds.union(face.bounds));
        is_beyond
    });
    faces.truncate(cut.unwrap_or(faces.len()));
}

/// Drops a ground: a wide, level sheet, or a slab with fewer faces than what stands on it.
fn drop_ground(faces: &mut Vec<SampledFace>) {
    // A ground has most of the level area. A slab has half of that below, and its top is wanted.
    let level_area = |face: &SampledFace| face.bounds.size().x * face.bounds.size().z * face.weight;
    let Some(top) = quantile(faces, 0.7, |face| (face.bounds.max.y, level_area(face))) else {
        return;
    };
    let all = around(&*faces);
    let (width, depth) = (all.size().x.min(all.size().z), top - all.min.y);
    let tolerance = 1e-5 * width;
    let stands = |face: &SampledFace| face.bounds.max.y > top + tolerance;
    let standing = || faces.iter().filter(|face| stands(face));
    let is_slab = depth < 0.1 * width && weight(standing()) >= weight(&*faces) / 2.0;
    let size = around(standing()).size().amax();
    if (depth <= tolerance || is_slab) && size.is_finite() && width > GROUND_WIDTH * size {
        faces.retain(stands);
    }
}

/// The value below which this share of the weight lies, if each face has a value and a weight.
fn quantile(
    faces: &[SampledFace],
    share: f64,
    weighted: impl Fn(&SampledFace) -> (f64, f64),
) -> Option<f64> {
    let mut pairs = Vec::from_iter(faces.iter().map(weighted));
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * pairs.iter().map(|pair| pair.1).sum::<f64>();
    let is_reached = |&(_, weight): &(f64, f64)| {
        left -= weight;
        left <= 0.0
    };
    pairs.into_iter().find(is_reached).map(|(value, _)| value)
}
