//! The prism: an outline of points [x, z], which may have holes, swept upward from y = 0.
//! `{"type": "prism", "outline": [[0, 0], [1, 0], [0, 1]], "holes": [], "height": 1}`.
//!
//! It becomes a closed mesh. A smooth outline is followed by many short sides, which carry the curve's
//! own normals. In this file a point of the plane is (x, −z), as it appears from above.

use super::mesh::Mesh;
use crate::math::spline::{self, Cubic, Point2};
use crate::math::{Bounds, Direction, Point64, Uv};
use spade::{ConstrainedDelaunayTriangulation, Triangulation, handles::FixedVertexHandle};

/// The sides stay within this share of its size of a smooth outline or hole.
const GAP: f64 = 1e-5;
/// A prism with very many points gets fewer sides between them, so that it has at most this many in
/// all.
const MOST_SIDES: usize = 1 << 20;

/// Why an outline and its holes make no prism. The outline is contour 0, and the holes follow it.
#[derive(Debug, PartialEq)]
pub(crate) enum Fault {
    /// A contour has fewer than three different points.
    TooFewPoints { contour: usize },
    /// A contour crosses or touches itself or an earlier contour, on its side that starts at this
    /// [x, z].
    Crosses { contour: usize, near: [f64; 2] },
    /// A hole lies outside the outline, or inside another hole.
    Astray { contour: usize },
}

/// One end of a side.
#[derive(Clone, Copy)]
struct Corner {
    at: Point2,
    /// The outward normal of the curve there.
    normal: Point2,
}

/// The sides of an outline or a hole, in the order that has the solid on their left.
type Contour = Vec<[Corner; 2]>;

/// Makes a prism of an outline and its holes, each a list of points (x, z) that may run either
/// way round.
pub(crate) fn mesh(contours: &[Vec<Point2>], height: f64, is_smooth: bool) -> Result<Mesh, Fault> {
    let most_steps = if is_smooth {
        MOST_SIDES / contours.iter().map(Vec::len).sum::<usize>().max(1)
    } else {
        1
    };
    let contour = |(contour, points): (usize, &Vec<_>)| {
        sides(points, most_steps, contour > 0).ok_or(Fault::TooFewPoints { contour })
    };
    let contours: Vec<Contour> =
        contours.iter().enumerate().map(contour).collect::<Result<_, _>>()?;
    let cap = triangulate(&contours)?;

    let mut mesh = Mesh { uv_sets: vec![Default::default()], ..Mesh::default() };
    for contour in &contours {
        add_wall(&mut mesh, contour, height);
    }
    // The walls give the box onto which the caps' texture is stretched.
    let (bounds, points) = (
        Bounds::of(mesh.positions.iter().copied()),
        contours.iter().flatten().map(|side| side[0].at),
    );
    for (y, up) in [(0.0, -1.0), (height, 1.0)] {
        let first = mesh.positions.len();
        for at in points.clone() {
            let from_middle =
                (Point64::new(at.x, y, -at.y) - bounds.center()).component_div(&bounds.size());
            add_vertex(
                &mut mesh,
                at,
                y,
                Direction::y() * up as f32,
                [0.5 + from_middle.x, 0.5 - up * from_middle.z],
            );
        }
        let outward = |&[a, b, c]: &[usize; 3]| if up > 0.0 { [a, b, c] } else { [a, c, b] };
        mesh.triangles
            .extend(cap.iter().map(|corners| outward(corners).map(|k| (first + k) as u32)));
    }
    if !is_smooth {
        mesh.normals = Default::default();
    }
    Ok(mesh)
}

/// The sides of a contour, with at most this many between two of its points. With more than 1 it is
/// smooth.
fn sides(points: &[Point2], most_steps: usize, is_hole: bool) -> Option<Contour> {
    let mut points = Vec::from_iter(points.iter().map(|point| Point2::new(point.x, -point.y)));
    // A contour is always closed, whether or not its first point is repeated at the end.
    if points.first() == points.last() {
        points.pop();
    }
    let mut curves = spline::through(&points, most_steps > 1, true);
    spline::make_anticlockwise(&mut curves);
    if is_hole {
        spline::reverse(&mut curves);
    }
    let size = points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max);
    let sides_of = |curve: Cubic| {
        let steps = curve.steps_within(GAP * size).min(most_steps);
        let corner = move |step: usize| {
            let s = step as f64 / steps as f64;
            Corner { at: curve.at(s), normal: curve.normal(s) }
        };
        (0..steps).map(move |step| [corner(step), corner(step + 1)])
    };
    (curves.len() >= 3).then(|| curves.into_iter().flat_map(sides_of).collect())
}

/// Adds a rectangle for each side of a contour. u runs once around the contour, and v from bottom
/// to top.
fn add_wall(mesh: &mut Mesh, contour: &Contour, height: f64) {
    let length = |[start, end]: &[Corner; 2]| (end.at - start.at).norm();
    let (whole, mut passed) = (contour.iter().map(length).sum::<f64>(), 0.0);
    for side @ [start, end] in contour {
        let (first, left, right) = (mesh.positions.len() as u32, passed, passed + length(side));
        for (corner, along, v) in
            [(start, left, 0.0), (end, right, 0.0), (end, right, 1.0), (start, left, 1.0)]
        {
            let normal = Direction::new(corner.normal.x as f32, 0.0, -corner.normal.y as f32);
            add_vertex(mesh, corner.at, v * height, normal, [along / whole, v]);
        }
        mesh.triangles.extend([[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|k| first + k)));
        passed = right;
    }
}

fn add_vertex(mesh: &mut Mesh, at: Point2, y: f64, normal: Direction, [u, v]: [f64; 2]) {
    mesh.positions.push(Point64::new(at.x, y, -at.y));
    mesh.normals.values.push(normal);
    mesh.uv_sets[0].values.push(Uv::new(u as f32, v as f32));
}

/// The triangles of a cap, as indices of the sides at whose starts their corners lie.
///
/// They are a constrained Delaunay triangulation. Unlike ear clipping, that uses every point, so the
/// caps meet the walls edge to edge; and it notices sides that cross.
fn triangulate(contours: &[Contour]) -> Result<Vec<[usize; 3]>, Fault> {
    // Each side is listed with its contour, its start, and the index of the side that follows it.
    let mut sides = Vec::new();
    for (number, contour) in contours.iter().enumerate() {
        let first = sides.len();
        sides.extend(
            (0..contour.len()).map(|k| (number, contour[k][0].at, first + (k + 1) % contour.len())),
        );
    }
    let crosses =
        |(contour, at, _): (usize, Point2, usize)| Fault::Crosses { contour, near: [at.x, -at.y] };
    let points = Vec::from_iter(
        sides.iter().map(|(_, at, _)| spade::mitigate_underflow([at.x, at.y].into())),
    );
    let mut mesh = ConstrainedDelaunayTriangulation::<spade::Point2<f64>>::bulk_load_cdt(
        points.clone(),
        Vec::new(),
    )
    .map_err(|_| crosses(sides[0]))?;
    // The triangulation keeps the order of the points, but drops one that it has already.
    let vertex = FixedVertexHandle::from_index;
    let is_dropped =
        |&k: &usize| k >= mesh.num_vertices() || mesh.vertex(vertex(k)).position() != points[k];
    if let Some(repeated) = (0..points.len()).find(is_dropped) {
        return Err(crosses(sides[repeated]));
    }
    // A side that crosses another is refused, and one that runs through a point is cut in two.
    for (start, &side @ (_, _, end)) in sides.iter().enumerate() {
        if mesh.try_add_constraint(vertex(start), vertex(end)).len() != 1 {
            return Err(crosses(side));
        }
    }

    // The cap is all that can be reached from the left of the outline without crossing a side.
    let left_of =
        |start: usize| mesh.get_edge_from_neighbors(vertex(start), vertex(sides[start].2));
    let (mut is_reached, mut triangles) = (vec![false; mesh.num_all_faces()], Vec::new());
    let mut pending = Vec::from_iter(left_of(0));
    while let Some(edge) = pending.pop() {
        let face = edge.face().as_inner().ok_or_else(|| crosses(sides[0]))?;
        if !std::mem::replace(&mut is_reached[face.index()], true) {
            triangles.push(face.vertices().map(|corner| corner.index()));
            let open = face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
            pending.extend(open.map(|edge| edge.rev()));
        }
    }
    match (0..sides.len())
        .find(|&k| !left_of(k).is_some_and(|edge| is_reached[edge.face().index()]))
    {
        Some(stray) => Err(Fault::Astray { contour: sides[stray].0 }),
        None => Ok(triangles),
    }
}
