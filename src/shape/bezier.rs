//! Bézier patches: `{"type": "bezier", "file": "teapot.bpt"}`, or with `patches` of 16 points each.
//!
//! A patch is `P(u, v) = Σ Bᵢ(u)·Bⱼ(v)·Pᵢⱼ`, where the B are Bernstein's polynomials. It becomes a
//! grid of triangles, whose corners have the patch's own normals and (u, v).
//!
//! Each patch gets as fine a grid as its bending needs. Neighbours must still meet without a crack, so
//! both cut their common border into as many steps as the finer of them needs.

use super::mesh::{Attribute, Mesh};
use super::tessellation::grid_triangle;
use crate::limits;
use crate::math::{Bounds, Direction, Point64, Uv, Vector64, direction_of_64, narrow};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The gap that bending in one direction may leave between a patch and its triangles, as a share of
/// the size of all patches together. It is widened if there would be too many triangles.
const GAP: f64 = 1e-4;

/// The control points of a curve.
type Curve = SmallVec<[Vector64; 4]>;

/// For u and for v, the number of steps along each of the two borders that run that way.
type BorderSteps = [[usize; 2]; 2];

/// Rows of control points. u runs along each row and v from row to row, and the outside is where
/// ∂P/∂u × ∂P/∂v points. There are at least two rows, and two points in each.
pub(crate) struct BezierPatch {
    rows: Vec<Curve>,
    columns: Vec<Curve>,
}

/// The point of a Bézier curve at `s`, by de Casteljau's algorithm.
///
/// If s is a fraction over a power of two, the same curve given backwards has exactly the same
/// point at 1 − s. A curve that has collapsed into a point gives exactly that point.
fn point_at(curve: &[Vector64], s: f64) -> Vector64 {
    let mut points = Curve::from_slice(curve);
    for count in (1..points.len()).rev() {
        for i in 0..count {
            if points[i] != points[i + 1] {
                points[i] = points[i] * (1.0 - s) + points[i + 1] * s;
            }
        }
    }
    points[0]
}

/// The control points of a curve's derivative, which is a Bézier curve of one degree less.
fn derivative(curve: &[Vector64]) -> Curve {
    curve.windows(2).map(|pair| (pair[1] - pair[0]) * (curve.len() - 1) as f64).collect()
}

/// The number of equal steps whose chords stay within `gap` of a curve, rounded up to a power of two.
/// With n steps the gap is at most `|P″|/8n²`.
fn steps_within(curve: &[Vector64], gap: f64) -> usize {
    let bend = derivative(&derivative(curve)).iter().map(|point| point.norm()).fold(0.0, f64::max);
    ((bend / (8.0 * gap)).sqrt().ceil() as usize).next_power_of_two()
}

impl BezierPatch {
    /// Makes a patch of points that are listed row by row, with `width` in each.
    pub fn new(points: &[Vector64], width: usize) -> Self {
        let rows = Vec::from_iter(points.chunks(width).map(Curve::from_slice));
        let columns = (0..width).map(|i| rows.iter().map(|row| row[i]).collect()).collect();
        Self { rows, columns }
    }

    fn point(&self, [u, v]: [f64; 2]) -> Vector64 {
        point_at(&Curve::from_iter(self.rows.iter().map(|row| point_at(row, u))), v)
    }

    /// The outward normal, or zero if the patch has no area around this point.
    ///
    /// Where a border has collapsed into a point, as at the tip of the teapot's lid, or where two
    /// borders leave a corner in line, ∂P/∂u × ∂P/∂v is zero. The normal there is the limit from
    /// within the patch.
    fn normal(&self, [u, v]: [f64; 2]) -> Direction {
        let slope = |curves: &[Curve], along: f64, across: f64| {
            point_at(
                &Curve::from_iter(curves.iter().map(|curve| point_at(&derivative(curve), along))),
                across,
            )
        };
        let inward_by = |share: f64| {
            let [u, v] = [u, v].map(|s| s + (0.5 - s) * share);
            let (along_u, along_v) = (slope(&self.rows, u, v), slope(&self.columns, v, u));
            let (normal, size) =
                (along_u.cross(&along_v), along_u.norm_squared() + along_v.norm_squared());
            direction_of_64(normal).filter(|_| normal.norm() > 1e-9 * size)
        };
        narrow([0.0, 1e-6, 1e-4, 1e-2].into_iter().find_map(inward_by).unwrap_or_default())
    }

    /// The steps that it needs along u and along v.
    fn grid(&self, gap: f64) -> [usize; 2] {
        let most = |curves: &[Curve]| curves.iter().map(|curve| steps_within(curve, gap)).max();
        let mut steps = [&self.rows, &self.columns].map(|curves| most(curves).unwrap_or(1));
        // A patch can be twisted although all its curves are straight. That leaves a gap of a
        // quarter of ∂²P/∂u∂v, over the number of cells.
        let along_v = Vec::from_iter(self.columns.iter().map(|column| derivative(column)));
        let mixed = (0..self.rows.len() - 1)
            .flat_map(|j| derivative(&Curve::from_iter(along_v.iter().map(|column| column[j]))));
        let twist = mixed.map(|point| point.norm()).fold(0.0, f64::max);
        while twist / (4 * steps[0] * steps[1]) as f64 > gap {
            steps[usize::from(steps[1] < steps[0])] *= 2;
        }
        steps
    }

    /// Its first and last row, and its first and last column.
    fn borders(&self) -> [[&Curve; 2]; 2] {
        [&self.rows, &self.columns].map(|curves| [&curves[0], &curves[curves.len() - 1]])
    }

    /// The patch alone as a mesh, given the steps along its [borders](Self::borders).
    fn mesh(&self, borders: BorderSteps) -> Mesh {
        let [columns, rows] = grid_between(borders);
        // The grid is as fine as the finer of two opposite borders. On the coarser one, each vertex
        // is snapped to the nearest of that border's own steps.
        let parameter = |axis: usize, [step, steps]: [usize; 2], [across, last]: [usize; 2]| {
            let border = [0, last].iter().position(|&end| across == end);
            let border_steps = border.map_or(steps, |border| borders[axis][border]) as f64;
            (step as f64 / steps as f64 * border_steps).round() / border_steps
        };
        let uv = |index: usize| {
            let (column, row) = ([index % (columns + 1), columns], [index / (columns + 1), rows]);
            [parameter(0, column, row), parameter(1, row, column)]
        };
        let uvs = Vec::from_iter((0..(columns + 1) * (rows + 1)).map(uv));
        let positions = Vec::from_iter(uvs.iter().map(|&uv| Point64::from(self.point(uv))));
        let has_area = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|k| positions[k as usize]);
            a != b && b != c && c != a
        };
        Mesh {
            triangles: (0..2 * columns * rows)
                .map(|k| grid_triangle(k, columns))
                .filter(has_area)
                .collect(),
            normals: Attribute::per_vertex(uvs.iter().map(|&uv| self.normal(uv)).collect()),
            uv_sets: vec![Attribute::per_vertex(
                uvs.iter().map(|&[u, v]| Uv::new(u as f32, v as f32)).collect(),
            )],
            positions,
            ..Mesh::default()
        }
    }
}

/// The steps along each border of each patch: the most that any patch with that border needs.
fn border_steps(patches: &[BezierPatch], gap: f64) -> Vec<BorderSteps> {
    // A border is known by its control points, in whichever of the two directions sorts first.
    let key = |curve: &Curve| {
        let forward =
            Vec::from_iter(curve.iter().map(|point| point.data.0[0].map(|x| (x + 0.0).to_bits())));
        Vec::from_iter(forward.iter().rev().copied()).min(forward)
    };
    let mut most = FxHashMap::<_, usize>::default();
    for (patch, needed) in
        patches.iter().zip(patches.par_iter().map(|patch| patch.grid(gap)).collect::<Vec<_>>())
    {
        for (pair, steps) in patch.borders().into_iter().zip(needed) {
            for border in pair {
                most.entry(key(border))
                    .and_modify(|known| *known = steps.max(*known))
                    .or_insert(steps);
            }
        }
    }
    patches
        .par_iter()
        .map(|patch| patch.borders().map(|pair| pair.map(|border| most[&key(border)])))
        .collect()
}

/// The columns and the rows of the grid between some borders.
fn grid_between(borders: BorderSteps) -> [usize; 2] {
    borders.map(|[first, last]| first.max(last))
}

/// Makes one mesh of some patches.
pub(crate) fn mesh(patches: &[BezierPatch]) -> Mesh {
    let points = patches.iter().flat_map(|patch| &patch.rows).flatten();
    let mut gap = GAP * Bounds::of(points.map(|&point| point.into())).size().norm();
    let mut whole = Mesh { uv_sets: vec![Attribute::default()], ..Mesh::default() };
    if !gap.is_normal() {
        return whole;
    }
    let triangles = |steps: &[BorderSteps]| {
        steps.iter().map(|&own| 2 * grid_between(own).iter().product::<usize>()).sum::<usize>()
    };
    let mut steps = border_steps(patches, gap);
    while triangles(&steps) > limits::PATCH_TRIANGLES.max(2 * patches.len()) {
        gap *= 2.0;
        steps = border_steps(patches, gap);
    }
    for part in
        patches.par_iter().zip(steps).map(|(patch, steps)| patch.mesh(steps)).collect::<Vec<_>>()
    {
        let first = whole.positions.len() as u32;
        whole.triangles.extend(part.triangles.iter().map(|corners| corners.map(|k| first + k)));
        whole.positions.extend(part.positions);
        whole.normals.values.extend(part.normals.values);
        whole.uv_sets[0].values.extend(&part.uv_sets[0].values);
    }
    whole
}
