//! Tessellations, and the surfaces that are displaced from them.

use super::*;

fn displaced(
    shape: &Arc<dyn Shape>,
    edge: f64,
    height: impl Fn(&LocalHit) -> f64 + Sync,
) -> Displaced {
    Displaced::new(
        shape.clone(),
        &shape.tessellation(edge).unwrap().patches(),
        |local_hit, normal| normal * height(local_hit),
    )
}

#[test]
fn a_tessellation_covers_its_shape_and_faces_outward() {
    for (name, shape) in bounded_shapes() {
        let flat = displaced(&shape, 0.08, |_| 0.0);
        assert!((flat.area() / shape.area() - 1.0).abs() < 0.005, "{name}");
        let estimate = shape.tessellation(0.08).unwrap().triangle_count;
        assert!((estimate / flat.face_count() as f64 - 1.0).abs() < 0.15, "{name}");
        for face in 0..flat.face_count() {
            let corners = flat.mesh().unwrap().corners(face);
            let (_, source) = flat
                .undisplaced(&LocalHit { face, point: corners[0], barycentric: [0.3, 0.3] })
                .unwrap();
            assert!(triangle::area_vector(corners).dot(&shape.normal(&source)) > 0.0, "{name}");
        }
    }
}

#[test]
fn closed_shapes_stay_closed_under_a_ramp_along_u() {
    for (name, shape) in bounded_shapes().into_iter().take(12) {
        let ramp = displaced(&shape, 0.2, |local_hit| shape.uv_derivatives(local_hit, 0).uv.x);
        let mut balance = HashMap::new();
        for &[a, b, c] in &ramp.mesh().unwrap().triangles {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *balance.entry((from.min(to), from.max(to))).or_insert(0) +=
                    if from < to { 1 } else { -1 };
            }
        }
        assert!(balance.values().all(|&sum| sum == 0), "{name} has an open edge");
    }
}

#[test]
fn a_split_cube_displaced_by_a_constant_is_a_larger_cube_with_its_own_texture() {
    let cube: Arc<dyn Shape> = Arc::new(split_cube());
    let grown = displaced(&cube, 0.1, |_| 0.25);
    assert!(
        grown
            .mesh()
            .unwrap()
            .positions
            .iter()
            .all(|point| (point.coords.amax() - 1.25).abs() < 1e-9)
    );
    assert!((grown.area() - 6.0 * 2.5 * 2.5).abs() < 1e-9);
    let (_, before) = nearest(&*cube, [0.31, -0.52, 3.0], AWAY).unwrap();
    assert_hit(
        &grown,
        [0.31, -0.52, 3.0],
        AWAY,
        1.75,
        cube.uv_derivatives(&before, 0).uv.cast().into(),
    );
}
