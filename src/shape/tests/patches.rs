//! Bézier patches against closed forms.

use super::*;
use crate::shape::bezier::{self, BezierPatch};
use crate::shape::csg::Shell;

fn patch(point: impl Fn(usize, usize) -> [f64; 3]) -> BezierPatch {
    BezierPatch::new(&Vec::from_iter((0..16).map(|k| Vector64::from(point(k % 4, k / 4)))), 4)
}

/// The control points with which a cubic is s, and with which it is s².
const LINEAR: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];
const SQUARE: [f64; 4] = [0.0, 0.0, 1.0 / 3.0, 1.0];

#[test]
fn a_patch_follows_its_polynomial() {
    // This is z = x² − x·y.
    let mesh =
        bezier::mesh(&[patch(|i, j| [LINEAR[i], LINEAR[j], SQUARE[i] - LINEAR[i] * LINEAR[j]])]);
    for [x, y] in [[0.3, 0.8], [0.91, 0.07], [0.5, 0.5f32]] {
        let (t, local_hit) = nearest(&mesh, [x, y, 2.0], AWAY).unwrap();
        assert!((2.0 - t - (x * x - x * y)).abs() < 5e-4, "{t}");
        assert!(
            (mesh.normal(&local_hit) - widen(Vector::new(y - 2.0 * x, x, 1.0).normalize())).norm()
                < 1e-3
        );
        assert!((mesh.uv_derivatives(&local_hit, 0).uv.cast() - Uv::new(x, y)).norm() < 1e-5);
    }
}

#[test]
fn a_straight_border_of_a_bent_patch_has_the_normals_of_its_middle() {
    // This is z = 9·x(1 − x)·y(1 − y), whose slope across the middle of a border is 9/4.
    let mesh =
        bezier::mesh(&[patch(|i, j| [LINEAR[i], LINEAR[j], f64::from(i % 3 > 0 && j % 3 > 0)])]);
    let (t, local_hit) = nearest(&mesh, [0.5, 1e-3, 2.0], AWAY).unwrap();
    assert!((2.0 - t - 2.25e-3).abs() < 1e-4, "{t}");
    assert!((mesh.normal(&local_hit) - Vector64::new(0.0, -2.25, 1.0).normalize()).norm() < 2e-3);
}

#[test]
fn a_collapsed_border_has_the_normal_of_the_surface_around_it() {
    // A quarter of a dome, whose last row is its pole; and a flat patch whose borders leave a
    // corner in line.
    let quarter = [[0.0, 1.0], [0.55, 1.0], [1.0, 0.55], [1.0, 0.0]];
    let dome = bezier::mesh(&[patch(|i, j| {
        [quarter[i][0] * quarter[j][1], quarter[j][0], quarter[i][1] * quarter[j][1]]
    })]);
    let at_pole = dome
        .positions
        .iter()
        .zip(&dome.normals.values)
        .filter(|(at, _)| **at == point(0.0, 1.0, 0.0));
    assert!(at_pole.map(|(_, normal)| assert!((normal - Vector::y()).norm() < 1e-5)).count() > 8);

    let flat = bezier::mesh(&[patch(|i, j| {
        if (i, j) == (0, 1) { [-0.2, 0.0, 0.0] } else { [LINEAR[i], LINEAR[j], 0.0] }
    })]);
    assert!(flat.normals.values.iter().all(|normal| (normal - Vector::z()).norm() < 1e-6));
}

#[test]
fn patches_with_different_grids_meet_without_cracks() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..5 {
        // The control points lie on a lattice over a cube, and some are moved far and others not at
        // all.
        let mut moved = |k: usize| {
            let reach = [0.0, 0.0, 0.0, 0.01, 0.3][random.random_range(0..5)];
            let shift = Vector64::from_fn(|_, _| random.random_range(-1.0..1.0)) * reach;
            Vector64::new(LINEAR[k % 4], LINEAR[k / 4 % 4], LINEAR[k / 16]) + shift
        };
        let lattice: [Vector64; 64] = std::array::from_fn(&mut moved);
        let side = |index: usize| {
            let (axis, is_far) = (index / 2, index % 2 == 1);
            let [along_u, along_v, across] =
                [1, 2, 0].map(|step| 4usize.pow(((axis + step) % 3) as u32));
            patch(|i, j| {
                lattice[along_u * if is_far { i } else { 3 - i }
                    + along_v * j
                    + if is_far { 3 * across } else { 0 }]
                .into()
            })
        };
        let mesh = bezier::mesh(&Vec::from_iter((0..6).map(side)));
        let mut edges = HashMap::<_, i32>::new();
        for [a, b, c] in (0..mesh.face_count()).map(|face| {
            mesh.corners(face).map(|at| <[f64; 3]>::from(at).map(|x| (x + 0.0).to_bits()))
        }) {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *edges.entry((from.min(to), from.max(to))).or_default() +=
                    if from < to { 1 } else { -1 };
            }
        }
        assert!(edges.values().all(|&balance| balance == 0));
        assert!(
            Shell::new(&[(&mesh, Transform::identity())]).is_ok_and(|shell| !shell.is_inside_out)
        );
    }
}
