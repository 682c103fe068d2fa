//! Meshes, as the text of OBJ files.

use nalgebra::Vector3;
use std::f64::consts::TAU;

type Point = Vector3<f64>;

fn obj(points: &[Point], faces: impl Iterator<Item = Vec<usize>>) -> String {
    let points =
        points.iter().map(|point| format!("v {:.4} {:.4} {:.4}\n", point.x, point.y, point.z));
    let faces = faces.map(|corners| {
        format!(
            "f{}\n",
            corners.iter().map(|corner| format!(" {}", corner + 1)).collect::<String>()
        )
    });
    points.chain(faces).collect()
}

/// A tube along a trefoil knot.
pub fn knot() -> String {
    let (along, around) = (180, 16);
    let curve = |t: f64| {
        Point::new(
            t.sin() + 2.0 * (2.0 * t).sin(),
            2.0 * (2.0 * t).cos() - t.cos(),
            -1.2 * (3.0 * t).sin(),
        ) / 3.0
    };
    let point = |index: usize| {
        let (t, angle) = (
            TAU * (index / around) as f64 / along as f64,
            TAU * (index % around) as f64 / around as f64,
        );
        let forward = (curve(t + 1e-4) - curve(t)).normalize();
        let side = forward.cross(&Point::z()).normalize();
        curve(t) + (side * angle.cos() + forward.cross(&side) * angle.sin()) * 0.19
    };
    let quad = |index: usize| {
        let corner = |(forward, round)| {
            (index / around + forward) % along * around + (index + round) % around
        };
        [(0, 0), (0, 1), (1, 1), (1, 0)].map(corner).to_vec()
    };
    obj(&(0..along * around).map(point).collect::<Vec<_>>(), (0..along * around).map(quad))
}

/// The unit sphere as 80 triangles: an icosahedron with each face cut in four.
pub fn ball() -> String {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let corner = |index: usize| {
        let values = [0.0, [1.0, -1.0][index % 2], [golden, -golden][index / 2 % 2]];
        Point::from_fn(|axis, _| values[(axis + index / 4) % 3]).normalize()
    };
    let mut points: Vec<Point> = (0..12).map(corner).collect();
    let triples = (0..12).flat_map(|a| (a..12).flat_map(move |b| (a..12).map(move |c| [a, b, c])));
    let is_face = |&[a, b, c]: &[usize; 3]| {
        let are_neighbours = [(a, b), (b, c), (c, a)]
            .iter()
            .all(|&(i, j)| i != j && corner(i).dot(&corner(j)) > 0.4);
        are_neighbours && corner(a).cross(&corner(b)).dot(&corner(c)) > 0.0
    };
    let mut faces = Vec::new();
    for [a, b, c] in triples.filter(is_face) {
        let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(i, j)| {
            let middle = (corner(i) + corner(j)).normalize();
            points.iter().position(|point| *point == middle).unwrap_or_else(|| {
                points.push(middle);
                points.len() - 1
            })
        });
        faces.extend([vec![a, ab, ca], vec![b, bc, ab], vec![c, ca, bc], vec![ab, bc, ca]]);
    }
    obj(&points, faces.into_iter())
}
