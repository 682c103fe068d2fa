//! The vertex normals that are computed for a mesh without them.

use super::*;

#[test]
fn computed_normals_respect_creases_and_groups() {
    // A roof whose two slopes meet at a right angle along the z axis.
    let positions = vec![
        point(0.0, 1.0, 0.0),
        point(0.0, 1.0, 1.0),
        point(1.0, 0.0, 0.0),
        point(-1.0, 0.0, 0.0),
    ];
    let ridge_normal = |crease_angle, groups: &[u32]| {
        let mut roof = Mesh::new(positions.clone(), vec![[0, 1, 2], [1, 0, 3]]);
        roof.fill_normals(&Smoothing { crease_angle, groups, facing: None });
        roof.normals_of(0).map(|normals| normals[0])
    };
    let slope = Vector::new(1.0, 1.0, 0.0).normalize();
    assert!((ridge_normal(91.0, &[]).unwrap() - Vector::y()).norm() < 1e-6);
    assert!((ridge_normal(89.0, &[]).unwrap() - slope).norm() < 1e-6);
    assert!((ridge_normal(180.0, &[1, 2]).unwrap() - slope).norm() < 1e-6);
    assert!(ridge_normal(180.0, &[0, 1]).is_none());
}

/// The strip is a parabola at first, which is smooth, and then a zigzag, which is all creases. Its
/// normals take many batches, and only the later ones have a crease.
#[test]
fn computed_normals_are_right_throughout_a_large_mesh() {
    const SMOOTH: u32 = 40_000;
    const CURVATURE: f64 = 1e-5;
    let height = |x: u32| {
        let zigzag = if x > SMOOTH { f64::from(x % 2) } else { 0.0 };
        CURVATURE / 2.0 * f64::from(x).powi(2) + zigzag
    };
    let vertices = (0..=50_000).flat_map(|x| [0.0, 1.0].map(|z| point(x.into(), height(x), z)));
    let faces =
        (0..50_000).flat_map(|x| [[0, 1, 2], [2, 1, 3]].map(|face| face.map(|k| 2 * x + k)));
    let mut strip = Mesh::new(vertices.collect(), faces.collect());
    strip.fill_normals(&Smoothing { crease_angle: 20.0, groups: &[], facing: None });

    for (face, x) in (0..100_000).map(|face| (face, face as u32 / 2)) {
        let slope = height(x + 1) - height(x);
        let expected = narrow(Vector64::new(-slope, 1.0, 0.0).normalize());
        let normals = strip.normals_of(face).unwrap();
        assert!(normals.iter().all(|normal| (normal - expected).norm() < 2e-5), "face {face}");
    }
}
