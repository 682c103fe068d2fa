//! Covering a shape with small triangles, so that it can be displaced.
//!
//! Patches that touch give their common points bit-identical coordinates, which is enough to weld
//! them afterwards without cracks.

use crate::math::Point64;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Triangles that lie on one face of a shape, anticlockwise from outside.
pub(crate) struct Patch {
    pub face: usize,
    pub points: Vec<Point64>,
    pub triangles: Vec<[u32; 3]>,
}

type Maker<'a> = Box<dyn Fn() -> Vec<Patch> + 'a>;

/// A plan for making patches. The triangle count is known in advance, so a tessellation that is too
/// large can be refused before any of it is built.
#[derive(Default)]
pub(crate) struct Tessellation<'a> {
    /// How many triangles there will be: exact for grids, and an estimate for meshes.
    pub triangle_count: f64,
    makers: Vec<Maker<'a>>,
}

impl<'a> Tessellation<'a> {
    pub fn patches(&self) -> Vec<Patch> {
        self.makers.iter().flat_map(|make| make()).collect()
    }

    /// Adds a grid. Seen from outside, columns count to the right and rows upward.
    pub(super) fn with_grid(
        mut self,
        face: usize,
        [columns, rows]: [usize; 2],
        point: impl Fn(usize, usize) -> Point64 + Sync + 'a,
    ) -> Self {
        self.triangle_count += 2.0 * columns as f64 * rows as f64;
        self.makers.push(Box::new(move || {
            let stride = columns + 1;
            let points = (0..stride * (rows + 1))
                .into_par_iter()
                .map(|i| point(i % stride, i / stride))
                .collect();
            let triangle = |index| grid_triangle(index, columns);
            vec![Patch {
                face,
                points,
                triangles: (0..2 * columns * rows).into_par_iter().map(triangle).collect(),
            }]
        }));
        self
    }

    /// Subdivides each of `count` triangles.
    pub(super) fn of_triangles(
        count: usize,
        edge: f64,
        corners: impl Fn(usize) -> [Point64; 3] + Sync + 'a,
    ) -> Self {
        // Bisection leaves edges between `longest / 2` and `longest`, so their mean is about
        // `edge`.
        let longest = 1.5 * edge;
        let triangle_count =
            (0..count).into_par_iter().map(|face| estimate(corners(face), longest)).sum();
        let make = move || {
            (0..count).into_par_iter().map(|face| bisect(face, corners(face), longest)).collect()
        };
        Self { triangle_count, makers: vec![Box::new(make)] }
    }
}

/// The corners of one of a grid's triangles. Its points are numbered row by row, and so are its cells,
/// each of which has two triangles.
pub(super) fn grid_triangle(index: usize, columns: usize) -> [u32; 3] {
    let stride = columns + 1;
    let corner = index / 2 / columns * stride + index / 2 % columns;
    [[0, 1, stride + 1], [0, stride + 1, stride]][index % 2].map(|step| (corner + step) as u32)
}

/// The number of segments needed to cut a line into pieces no longer than `edge`.
pub(super) fn segments(length: f64, edge: f64) -> usize {
    (length / edge).ceil().clamp(1.0, 1e12) as usize
}

/// The number of segments for a circle. It is even, and at least 16 so that the circle looks round.
pub(super) fn segments_around(radius: f64, edge: f64) -> usize {
    2 * segments(std::f64::consts::PI * radius, edge).max(8)
}

/// The sine and cosine of the angle `2π·step/steps`. The last step gives exactly the same values as
/// step 0, so that a circle closes without a crack.
pub(super) fn around(step: usize, steps: usize) -> [f64; 2] {
    (std::f64::consts::TAU * (step % steps) as f64 / steps as f64).sin_cos().into()
}

/// The squared length of each side, indexed by the corner at which the side starts.
fn sides([a, b, c]: [Point64; 3]) -> [f64; 3] {
    [b - a, c - b, a - c].map(|side| side.norm_squared())
}

/// Subdivides a triangle by halving the longest side until none is longer than `longest`. Whether
/// and where a side is cut depends only on its two ends, so the neighbouring triangle cuts a shared
/// side at the same points.
fn bisect(face: usize, corners: [Point64; 3], longest: f64) -> Patch {
    let mut patch = Patch { face, points: corners.to_vec(), triangles: Vec::new() };
    let mut midpoints = FxHashMap::default();
    let mut pending =
        if sides(corners).iter().all(|side| side.is_finite()) { vec![[0, 1, 2]] } else { vec![] };
    while let Some(triangle) = pending.pop() {
        let Some([a, b, c]) =
            long_side_first(triangle.map(|i: u32| patch.points[i as usize]), longest)
        else {
            patch.triangles.push(triangle);
            continue;
        };
        let [a, b, c] = [triangle[a], triangle[b], triangle[c]];
        let middle = *midpoints.entry((a.min(b), a.max(b))).or_insert_with(|| {
            patch
                .points
                .push(nalgebra::center(&patch.points[a as usize], &patch.points[b as usize]));
            patch.points.len() as u32 - 1
        });
        pending.extend([[a, middle, c], [middle, b, c]]);
    }
    patch
}

/// If the longest side is longer than `longest`, returns the corner indices rotated so that the
/// first two are that side's ends.
fn long_side_first(corners: [Point64; 3], longest: f64) -> Option<[usize; 3]> {
    let sides = sides(corners);
    let first = (0..3).max_by(|&i, &j| sides[i].total_cmp(&sides[j]))?;
    (sides[first] > longest * longest).then_some([first, (first + 1) % 3, (first + 2) % 3])
}

/// Estimates how many triangles `bisect` will make, by following a few random paths down its tree
/// of subdivisions. A path with k bisections suggests 2ᵏ triangles, and the paths are averaged.
fn estimate(corners: [Point64; 3], longest: f64) -> f64 {
    const CHAINS: u64 = 16;
    let chain = |seed: u64| {
        let (mut corners, mut halvings) = (corners, 0);
        while let Some([a, b, c]) = long_side_first(corners, longest).filter(|_| halvings < 64) {
            let kept = if crate::math::hash(0, seed) >> halvings & 1 == 0 { a } else { b };
            corners = [corners[kept], nalgebra::center(&corners[a], &corners[b]), corners[c]];
            halvings += 1;
        }
        2f64.powi(halvings)
    };
    match long_side_first(corners, longest) {
        Some(_) => (0..CHAINS).map(chain).sum::<f64>() / CHAINS as f64,
        None => 1.0,
    }
}
