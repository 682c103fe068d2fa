//! A closed mesh as a solid.
//!
//! A line is outside far away, and each triangle that it passes takes it in or out, according to
//! the way that the triangle faces. The times that it has gone in, less the times that it has gone
//! out, are its winding number, and it is inside wherever that is not 0. So parts of a mesh may
//! overlap, or enclose a hollow.

use super::box_tree::{BoxTest, BoxTree};
use super::spans::Tolerance;
use crate::math::{Bounds, Line, Point64, Transform, Vector64};
use crate::shape::mesh::{Mesh, is_finite};
use crate::shape::solid::{End, Solid, Span, Spans};
use crate::shape::{Shape, triangle::area_vector};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Corners are one vertex if they are equal when rounded to this share of the mesh's size. Files
/// repeat a vertex along seams, and a script that computes it twice may round it differently.
const WELD: f64 = 1e-9;
/// An error in a face's position moves a hit along the ray by that error over the cosine between
/// the two. At a grazing angle the factor has no bound, and is taken to be this.
const GRAZING: f64 = 64.0;

pub(crate) struct Shell {
    vertices: Vec<Point64>,
    /// The triangles of all its meshes, in their order.
    triangles: Vec<[u32; 3]>,
    tree: BoxTree,
    pub bounds: Bounds<f64>,
    /// Whether its triangles run clockwise as seen from outside, so that their normals point inward.
    pub is_inside_out: bool,
    position_error: f64,
}

/// Where meshes fail to enclose a space.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    /// The number of edges that are not run along equally often in both directions.
    pub edges: usize,
    /// The middle of one of those.
    pub near: Point64,
    /// Whether that edge has a face on both sides, which disagree about where the outside is.
    pub is_flipped: bool,
}

impl Shell {
    /// Joins some transformed meshes, which together must be closed.
    pub fn new(meshes: &[(&Mesh, Transform)]) -> Result<Self, Opening> {
        let boxes = meshes.iter().map(|(mesh, transform)| transform.bounds(&mesh.bounds()));
        let bounds = boxes.fold(Bounds::empty(), Bounds::union);
        let step = WELD * bounds.size().amax();
        let (mut vertices, mut triangles, mut known) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        for (mesh, transform) in meshes {
            let mut weld = |point: Point64| {
                *known
                    .entry(((point - bounds.min) / step).map(|x| x.round() as i64))
                    .or_insert_with(|| {
                        vertices.push(point);
                        vertices.len() as u32 - 1
                    })
            };
            let welded =
                Vec::from_iter(mesh.positions.iter().map(|&point| weld(transform.point(point))));
            let order = if transform.mirrors() { [0, 2, 1] } else { [0, 1, 2] };
            triangles.extend(
                mesh.triangles.iter().map(|corners| order.map(|k| welded[corners[k] as usize])),
            );
        }
        let corners = |triangle: &[u32; 3]| triangle.map(|k| vertices[k as usize]);
        if let Some(opening) = opening(&vertices, &triangles) {
            return Err(opening);
        }

        // The volume is the sum of the signed tetrahedra between each triangle and one point. Only
        // its sign is needed, so the factor 1/6 is left out.
        let faces =
            triangles.iter().map(corners).zip(0..).filter(|(corners, _)| is_finite(*corners));
        let volume: f64 =
            faces.clone().map(|(own, _)| area_vector(own).dot(&(own[0] - bounds.min))).sum();
        let tree =
            BoxTree::new(faces.map(|(corners, face)| (Bounds::of(corners).grown(step), face)));
        let errors =
            meshes.iter().map(|(mesh, transform)| mesh.position_error() * transform.linear.amax());
        let position_error = errors.fold(step, f64::max);
        Ok(Self { vertices, triangles, tree, bounds, is_inside_out: volume < 0.0, position_error })
    }

    /// Where a line passes through a triangle, and whether it comes from the triangle's front.
    ///
    /// This is the watertight test of [`PlacedTriangle`](crate::shape::triangle::PlacedTriangle),
    /// except that a line through an edge must count for just one of the two triangles.
    fn crossing(&self, face: usize, line: &Line) -> Option<(End, bool)> {
        let corners = self.triangles[face].map(|k| self.vertices[k as usize]);
        // The corners are sheared so that the line becomes the z axis, with t as their height.
        let z = line.direction.iamax();
        let [a, b, c] = corners.map(|corner| {
            let (offset, x, y) = (corner - line.origin, (z + 1) % 3, (z + 2) % 3);
            let t = offset[z] / line.direction[z];
            Vector64::new(offset[x] - line.direction[x] * t, offset[y] - line.direction[y] * t, t)
        });
        // p × q is twice the signed area between the line and an edge, and is 0 on the edge. Moving
        // the line by (ε, ε²) would add ε·(p.y − q.y) + ε²·(q.x − p.x), so comparing the three
        // terms in order breaks every tie.
        let edge = |p: Vector64, q: Vector64| (p.x * q.y - p.y * q.x, p.y - q.y, q.x - p.x);
        let edges = [edge(b, c), edge(c, a), edge(a, b)];
        let is_anticlockwise = edges.iter().all(|&edge| edge > (0.0, 0.0, 0.0));
        if !is_anticlockwise && !edges.iter().all(|&edge| edge < (0.0, 0.0, 0.0)) {
            return None;
        }
        let areas = Vector64::from(edges.map(|edge| edge.0));
        let t = areas.dot(&Vector64::new(a.z, b.z, c.z)) / areas.sum();
        let normal = area_vector(corners);
        let per_distance = (normal.lp_norm(1) / normal.dot(&line.direction).abs())
            .min(GRAZING / line.direction.amax());
        let end = End { error: (self.position_error * per_distance) as f32, ..End::new(t, face) };
        t.is_finite().then_some((end, is_anticlockwise == (line.direction[z] < 0.0)))
    }
}

/// In a closed mesh, each edge is run along as often in one direction as in the other.
fn opening(vertices: &[Point64], triangles: &[[u32; 3]]) -> Option<Opening> {
    let sides =
        triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).filter(|(a, b)| a != b);
    let mut sides = Vec::from_iter(sides.map(|(a, b)| ([a.min(b), a.max(b)], a < b)));
    sides.par_sort_unstable();
    let is_unbalanced =
        |edge: &&[(_, bool)]| 2 * edge.iter().filter(|side| side.1).count() != edge.len();
    let mut open = sides.chunk_by(|a, b| a.0 == b.0).filter(is_unbalanced);
    let first = open.next()?;
    let [a, b] = first[0].0.map(|k| vertices[k as usize]);
    Some(Opening {
        edges: 1 + open.count(),
        near: nalgebra::center(&a, &b),
        is_flipped: first.len() % 2 == 0,
    })
}

impl Solid for Shell {
    /// The winding number is counted backward from the far end of the line, where it is 0.
    fn spans(&self, line: &Line, [from, _]: [f64; 2], spans: &mut Spans) {
        let mut crossings = SmallVec::<[(End, bool); 8]>::new();
        self.tree.for_each_met(&BoxTest::new(line), [from, f64::INFINITY], |face| {
            crossings.extend(self.crossing(face, line).filter(|(end, _)| end.t >= from));
        });
        crossings.sort_unstable_by(|a, b| b.0.t.total_cmp(&a.0.t));
        let (mut own, mut winding) = (Spans::new(), 0);
        for (end, is_front) in crossings {
            if winding == 0 {
                own.push(Span { enter: End::new(f64::NEG_INFINITY, 0), leave: end });
            }
            winding += if is_front { -1 } else { 1 };
            if let Some(span) = own.last_mut().filter(|_| winding == 0) {
                span.enter = end;
            }
        }
        // Parts of the mesh that touch have no wall between them.
        let first = spans.len();
        own.iter().rev().for_each(|&span| spans.push(span));
        Tolerance(0.0).unite(spans, first);
    }
}
