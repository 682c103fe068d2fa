//! What a run has cost.

use crate::raster::Counts;

/// The work of one algorithm on one scene. It serialises to the JSON that `--stats` writes.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The algorithm's [name](super::Algorithm::name), or `wireframe` if none was needed.
    pub algorithm: &'static str,
    /// The time taken.
    pub seconds: Seconds,
    /// The most memory that the algorithm has needed at once, besides the polygons that it was
    /// given and the frame buffer. For ray casting it is the BVH with its primitives.
    pub memory_bytes: u64,
    /// The triangles after tessellation. For ray casting, the scene's own.
    pub triangles: u64,
    /// The polygons that are left after culling and clipping.
    pub polygons: u64,
    /// The number of times that a polygon has been cut in two.
    pub polygons_split: u64,
    /// The comparisons of two depths, of a polygon with a plane, or of a ray with a primitive.
    pub depth_tests: u64,
    /// The depth tests, all other tests of a polygon, an edge or a box, and the samples that were
    /// painted without a test.
    pub steps: u64,
    /// How often a sample was painted, on average over those that were.
    pub overdraw: f64,
    /// On a [sheet](super::Sheet), the pixels that differ visibly from those of ray casting.
    pub pixels_differing: Option<u64>,
    /// If the algorithm gave up, the limit that it had reached. The rest is then its work until
    /// that point.
    pub stopped: Option<String>,
}

/// The wall-clock time of each stage, in seconds.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Tessellating, transforming, culling and clipping, on all threads. For ray casting, building
    /// the BVH.
    pub geometry: f64,
    /// Finding what is visible, on one thread.
    pub visibility: f64,
    /// Interpolating, shading and filtering, on all threads; or drawing lines.
    pub shading: f64,
}

impl Stats {
    pub(super) fn set_counts(&mut self, Counts { steps, depth_tests, splits, bytes }: Counts) {
        (self.steps, self.depth_tests) = (steps, depth_tests);
        (self.polygons_split, self.memory_bytes) = (splits, bytes as u64);
    }
}

/// A count with its digits in groups of three, as in 12,345.
pub(super) fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
