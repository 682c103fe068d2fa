//! Every shape against closed forms, and against the properties that all shapes share.

mod curved;
mod displacement;
mod facets;
mod implicit;
mod normals;
mod patches;
mod tubes;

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
        ("torus", Arc::new(curved::torus(1.0, 0.4))),
        ("straight lathe", Arc::new(curved::lathe(&curved::VASE, false))),
        ("smooth lathe", Arc::new(curved::lathe(&curved::VASE, true))),
        ("prism", Arc::new(curved::washer(false))),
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
