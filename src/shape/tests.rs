//! Every shape against closed forms, and against the properties that all shapes share.

use super::cone::{Cone, LabelRegion};
use super::disc::{Disc, DiscMapping};
use super::mesh::{Attribute, Projection, ProjectionKind, Smoothing};
use super::{cuboid::Cuboid, displaced::Displaced, plane::Plane, quad::Quad, sphere::Sphere, *};
use super::{spheres::Spheres, tube::Tube};
use crate::math::{Frame, Point, Ray, Uv, Vector, narrow, widen};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::collections::HashMap;
use std::f64::consts::PI;
use std::sync::Arc;

fn point(x: f64, y: f64, z: f64) -> Point64 {
    Point64::new(x, y, z)
}

fn sphere(cube_net: bool) -> Sphere {
    Sphere { center: Point64::origin(), radius: 2.0, cube_net }
}

fn cone(top_radius: f64, label: Option<LabelRegion>) -> Cone {
    let frame = Frame::with_y(Vector64::y());
    Cone {
        base: point(0.0, -1.0, 0.0),
        frame,
        height: 2.0,
        radii: [1.0, top_radius],
        capped: true,
        label,
    }
}

fn disc(mapping: DiscMapping) -> Disc {
    Disc { center: Point64::origin(), frame: Frame::facing(Vector64::z()), radius: 2.0, mapping }
}

fn cuboid(net: bool) -> Cuboid {
    Cuboid { bounds: Bounds::around(Point64::origin(), Vector64::new(1.0, 0.7, 1.3)), net }
}

fn quad(projective: bool) -> Quad {
    Quad {
        corners: [[2.0, -1.0], [4.0, -0.5], [5.0, 1.0], [3.0, 2.0]].map(|[x, y]| point(x, y, 0.0)),
        projective,
    }
}

fn tube(points: &[Point64], radius: f64) -> Tube {
    Tube::new(&Vec::from_iter(points.windows(2).map(|ends| [ends[0], ends[1]])), Vec::new(), radius)
}

/// A cube of side 2 whose triangles share no vertices.
fn split_cube() -> Mesh {
    let cube =
        Cuboid { bounds: Bounds::around(Point64::origin(), Vector64::repeat(1.0)), net: false };
    let corners = |face| match cube.primitive(face, &Transform::identity()) {
        Some(Primitive::Triangle(triangle)) => triangle.corners.map(|corner| corner.cast::<f64>()),
        _ => unreachable!(),
    };
    Mesh::new(
        (0..12).flat_map(corners).collect(),
        (0..12).map(|face| [0, 1, 2].map(|k| 3 * face + k)).collect(),
    )
}

fn projected(kind: ProjectionKind) -> Mesh {
    Mesh {
        projection: Some(Projection::new(kind, Vector64::new(0.6, 0.64, 0.48), &split_cube())),
        ..split_cube()
    }
}

fn bounded_shapes() -> Vec<(&'static str, Arc<dyn Shape>)> {
    let label = LabelRegion { corner: [0.8, 0.2], size: [0.5, 0.6] };
    vec![
        ("sphere", Arc::new(sphere(false))),
        ("sphere with net", Arc::new(sphere(true))),
        ("cylinder", Arc::new(cone(1.0, Some(label)))),
        ("cone", Arc::new(cone(0.0, None))),
        ("box", Arc::new(cuboid(false))),
        ("box with net", Arc::new(cuboid(true))),
        ("mesh", Arc::new(split_cube())),
        ("planar mesh", Arc::new(projected(ProjectionKind::Planar))),
        ("spherical mesh", Arc::new(projected(ProjectionKind::Spherical))),
        ("cylindrical mesh", Arc::new(projected(ProjectionKind::Cylindrical))),
        (
            "spheres",
            Arc::new(Spheres::new(
                vec![point(-1.0, 0.0, 0.0), point(1.0, 0.2, 0.0)],
                vec![0.8, 0.6],
                Vec::new(),
            )),
        ),
        (
            "tube",
            Arc::new(tube(
                &[point(-1.0, -0.5, 0.0), point(0.2, 0.6, 0.1), point(1.0, 0.0, 0.7)],
                0.5,
            )),
        ),
        ("planar disc", Arc::new(disc(DiscMapping::Planar))),
        ("polar disc", Arc::new(disc(DiscMapping::Polar))),
        ("radial disc", Arc::new(disc(DiscMapping::Radial))),
        ("elliptical disc", Arc::new(disc(DiscMapping::Elliptical))),
        ("bilinear quad", Arc::new(quad(false))),
        ("projective quad", Arc::new(quad(true))),
    ]
}

fn nearest(shape: &dyn Shape, origin: [f32; 3], direction: [f32; 3]) -> Option<(f32, LocalHit)> {
    let ray = Ray { origin: origin.into(), direction: Vector::from(direction).normalize() };
    let hits = (0..shape.face_count()).flat_map(|face| {
        let mut hits = Vec::new();
        shape
            .primitive(face, &Transform::identity())
            .unwrap()
            .intersect(&ray, |hit| hits.push(hit));
        hits.into_iter().map(move |hit| {
            (hit.t, LocalHit { face, point: ray.at(hit.t).cast(), barycentric: hit.barycentric })
        })
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0))
}

#[track_caller]
fn assert_hit(shape: &dyn Shape, origin: [f32; 3], direction: [f32; 3], t: f32, uv: [f32; 2]) {
    let (found, local_hit) = nearest(shape, origin, direction).expect("a hit");
    let uv_derivatives = shape.uv_derivatives(&local_hit, 0);
    assert!(
        (found - t).abs() < 1e-5 && (uv_derivatives.uv.cast() - Uv::from(uv)).norm() < 1e-5,
        "t {found}, uv {:?}",
        uv_derivatives.uv
    );
}

const AWAY: [f32; 3] = [0.0, 0.0, -1.0];

#[test]
fn a_globe_faces_z_with_east_to_the_right() {
    assert_hit(&sphere(false), [0.0, 0.0, 5.0], AWAY, 3.0, [0.5, 0.5]);
    assert_hit(&sphere(false), [0.0; 3], [1.0, 1.0, 0.0], 2.0, [0.75, 0.75]);
    assert!(nearest(&sphere(false), [2.01, 0.0, 5.0], AWAY).is_none());
}

#[test]
fn a_cube_net_on_a_sphere_inverts_the_bulge() {
    // The cube's (0.5, −0.2, 1) bulges to x·√(½ − y²/6), y·√(½ − x²/6).
    let (x, y) = (0.5 * (0.5f32 - 0.04 / 6.0).sqrt(), -0.2 * (0.5f32 - 0.25 / 6.0).sqrt());
    assert_hit(
        &sphere(true),
        [0.0; 3],
        [x, y, (1.0 - x * x - y * y).sqrt()],
        2.0,
        [1.75 / 4.0, 1.4 / 3.0],
    );
}

#[test]
fn cylinder_cone_caps_and_label() {
    assert_hit(&cone(1.0, None), [-3.0, 0.5, 0.0], [1.0, 0.0, 0.0], 2.0, [0.25, 0.75]);
    assert_hit(&cone(0.0, None), [0.0, 0.0, 3.0], AWAY, 2.5, [0.5, 0.5]);
    assert_hit(&cone(1.0, None), [0.5, 3.0, -0.2], [0.0, -1.0, 0.0], 2.0, [0.75, 0.6]);
    assert!(
        nearest(&Cone { capped: false, ..cone(1.0, None) }, [0.5, 3.0, 0.0], [0.0, -1.0, 0.0])
            .is_none()
    );
    let across_the_seam = cone(1.0, Some(LabelRegion { corner: [0.875, 0.5], size: [0.5, 0.5] }));
    assert_hit(&across_the_seam, [-3.0, 0.5, 0.0], [1.0, 0.0, 0.0], 2.0, [0.75, 0.5]);
}

#[test]
fn a_thin_wire_far_away_has_its_true_width() {
    let wire = Cone { radii: [1e-3; 2], ..cone(1.0, None) };
    assert!(nearest(&wire, [0.9e-3, 0.0, 1000.0], AWAY).is_some());
    assert!(nearest(&wire, [1.1e-3, 0.0, 1000.0], AWAY).is_none());
}

#[test]
fn a_tube_is_mapped_from_tip_to_tip_without_a_twist() {
    let bent = tube(&[point(0.0, 0.0, 0.0), point(0.0, 3.0, 0.0), point(4.0, 3.0, 0.0)], 0.5);
    assert_hit(&bent, [0.0, 1.5, 2.0], AWAY, 1.5, [0.5, 2.0 / 8.0]);
    assert_hit(&bent, [2.0, 3.0, 2.0], AWAY, 1.5, [0.5, 5.5 / 8.0]);
    assert_hit(&bent, [4.3, 3.0, 2.0], AWAY, 1.6, [0.5, 7.8 / 8.0]);
    // The outside of the joint is a sphere around (0, 3, 0).
    assert!((nearest(&bent, [-0.18, 3.24, 2.0], AWAY).unwrap().0 - 1.6).abs() < 1e-5);
}

/// The hits must be just the places where the distance from the axis passes through the radius.
#[test]
fn a_tube_has_a_surface_only_where_its_inside_ends() {
    let (mut random, mut crossings) = (Xoshiro256PlusPlus::seed_from_u64(2), 0);
    for trial in 0..300 {
        let mut vector = || Vector64::from_fn(|_, _| random.random_range(-1.0..1.0));
        let [a, b, c] =
            [[-2.0, 0.0], [0.0, 2.0], [2.0, 0.0]].map(|[x, y]| point(x, y, 0.0) + vector() * 0.6);
        let points = [&[a, b, c][..], &[a, a.lerp(&b, 0.4), b], &[a, b, c, a]][trial % 3].to_vec();
        let shape = tube(&points, 0.3);
        let distance = |point: Point64| {
            let steps = (0..=400).map(|step| f64::from(step) / 400.0);
            let along =
                points.windows(2).flat_map(|ends| steps.clone().map(|s| ends[0].lerp(&ends[1], s)));
            along.map(|on_axis| (point - on_axis).norm()).fold(f64::INFINITY, f64::min)
        };
        let (origin, target) = (vector().normalize() * 6.0, points[1].coords + vector() * 0.3);
        let ray =
            Ray { origin: narrow(origin).into(), direction: narrow((target - origin).normalize()) };
        let mut hits = Vec::new();
        for face in 0..shape.face_count() {
            let primitive = shape.primitive(face, &Transform::identity()).unwrap();
            primitive.intersect(&ray, |hit| hits.push(hit.t));
        }
        crossings += hits.len();
        assert!(
            hits.iter().all(|&t| (distance(ray.at(t).cast()) - 0.3).abs() < 2e-4),
            "trial {trial}"
        );
        for t in (0..60).map(|step| 4.0 + step as f32 / 15.0) {
            let (passed, gap) =
                (hits.iter().filter(|&&hit| hit < t).count(), distance(ray.at(t).cast()) - 0.3);
            assert!(gap.abs() < 1e-3 || (passed % 2 == 1) == (gap < 0.0), "trial {trial}");
        }
    }
    assert!(crossings > 300);
}

#[test]
fn plane_box_and_disc() {
    let floor = Plane { point: point(1.0, 0.0, 0.0), frame: Frame::facing(Vector64::y()) };
    assert_hit(&floor, [4.0, 2.0, -5.0], [0.0, -1.0, 0.0], 2.0, [3.0, 5.0]);
    assert_hit(&cuboid(false), [0.5, 0.35, 2.0], AWAY, 0.7, [0.75, 0.75]);
    assert_hit(&cuboid(true), [3.0, 0.0, -0.65], [-1.0, 0.0, 0.0], 2.0, [2.75 / 4.0, 0.5]);
    assert_hit(&disc(DiscMapping::Planar), [1.0, 0.0, 1.0], AWAY, 1.0, [0.75, 0.5]);
    assert_hit(&disc(DiscMapping::Polar), [1.0, 0.0, 1.0], AWAY, 1.0, [0.75, 0.5]);
    assert_hit(&disc(DiscMapping::Radial), [0.8, 0.6, 1.0], AWAY, 1.0, [0.75, 0.6875]);
    let (p, q) = (0.5 * (1.0f32 - 0.32).sqrt(), -0.8 * (1.0f32 - 0.125).sqrt());
    assert_hit(&disc(DiscMapping::Elliptical), [2.0 * p, 2.0 * q, 1.0], AWAY, 1.0, [0.75, 0.1]);
}

#[test]
fn quad_maps_invert_their_definitions() {
    for (u, v) in [(0.3f32, 0.8f32), (0.9, 0.1), (0.5, 0.5)] {
        let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v];
        let blend: Vector =
            quad(false).corners.iter().zip(weights).map(|(c, w)| narrow(c.coords) * w).sum();
        assert_hit(&quad(false), [blend.x, blend.y, 1.0], AWAY, 1.0, [u, v]);

        let w = 1.0 + 0.75 * u - 0.375 * v;
        let (x, y) = ((2.0 + 5.0 * u - 0.125 * v) / w, (-1.0 + 0.125 * u + 2.25 * v) / w);
        assert_hit(&quad(true), [x, y, 1.0], AWAY, 1.0, [u, v]);
    }
}

#[test]
fn an_upright_triangle_interpolates_by_areas() {
    let mut mesh = Mesh::new(
        vec![point(1.0, 0.0, 0.0), point(1.0, 4.0, 0.0), point(1.0, 0.0, 2.0)],
        vec![[0, 1, 2]],
    );
    assert_hit(&mesh, [0.0, 1.0, 1.0], [1.0, 0.0, 0.0], 1.0, [0.25, 0.5]);
    assert_eq!(mesh.local_hit(0, point(1.0, 1.0, 1.0)).barycentric, [0.25, 0.5]);
    mesh.uv_sets =
        vec![Attribute::per_vertex(vec![Uv::new(1.0, 1.0), Uv::new(5.0, 1.0), Uv::new(3.0, 0.0)])];
    assert_hit(&mesh, [0.0, 1.0, 1.0], [1.0, 0.0, 0.0], 1.0, [3.0, 0.5]);
}

#[test]
fn projections_fit_the_mesh() {
    let along = |kind, axis| Mesh {
        projection: Some(Projection::new(kind, axis, &split_cube())),
        ..split_cube()
    };
    assert_hit(
        &along(ProjectionKind::Planar, Vector64::z()),
        [0.5, -0.8, 2.0],
        AWAY,
        1.0,
        [0.75, 0.1],
    );
    let right = [-1.0, 0.0, 0.0];
    assert_hit(
        &along(ProjectionKind::Cylindrical, Vector64::y()),
        [2.0, 0.5, 0.0],
        right,
        1.0,
        [0.75, 0.75],
    );
    let v = 0.5 + 0.5f32.atan() / PI as f32;
    assert_hit(
        &along(ProjectionKind::Spherical, Vector64::y()),
        [2.0, 0.5, 0.0],
        right,
        1.0,
        [0.75, v],
    );
}

#[test]
fn tangents_are_the_derivatives_of_the_surface_and_hits_lie_in_the_bounds() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (name, shape) in bounded_shapes() {
        let (mut tried, mut agreed) = (0, 0);
        while tried < 200 {
            let mut vector = || Vector::from_fn(|_, _| random.random_range(-1.0..1.0));
            let origin =
                Point::from(narrow(shape.bounds().center().coords)) + vector().normalize() * 6.0;
            let target = Point::from(narrow(shape.bounds().center().coords)) + vector();
            let Some((_, local_hit)) = nearest(&*shape, origin.into(), (target - origin).into())
            else {
                continue;
            };
            tried += 1;
            let off_center = (local_hit.point - shape.bounds().center()).abs();
            assert!((off_center - shape.bounds().size() / 2.0).max() < 1e-4, "{name}");
            let placed = shape
                .primitive(local_hit.face, &Transform::identity())
                .unwrap()
                .normal(local_hit.point.cast());
            assert!((widen(placed) - shape.normal(&local_hit)).norm() < 1e-3, "{name}");

            let (uv_derivatives, step) =
                (shape.uv_derivatives(&local_hit, 0), Uv64::new(3e-4, -4e-4));
            let moved = local_hit.point + uv_derivatives.tangents[0] * 3e-4
                - uv_derivatives.tangents[1] * 4e-4;
            let change = shape.uv_derivatives(&shape.local_hit(local_hit.face, moved), 0).uv
                - uv_derivatives.uv;
            agreed += usize::from((change - step).norm() < 0.05 * step.norm());
        }
        // The few others straddle a seam.
        assert!(agreed >= 194, "{name}: {agreed} of 200");
    }
}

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
