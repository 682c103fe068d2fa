//! Every instruction set against brute force over the plain twins, on seeded random scenes.

use super::tree::Child;
use super::*;
use crate::math::{Bounds, Frame, Point, Point64, Ray, Transform, Vector, Vector64, narrow};
use crate::shape::disc::{Disc, DiscMapping};
use crate::shape::{Shape, cone::Cone, cuboid::Cuboid, mesh::Mesh, plane::Plane, sphere::Sphere};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random};

fn vector(random: &mut Random, size: f64) -> Vector64 {
    Vector64::from_fn(|_, _| random.random_range(-size..size))
}

fn random_shape(random: &mut Random) -> Box<dyn Shape> {
    let (center, axis) = (Point64::from(vector(random, 4.0)), vector(random, 1.0).normalize());
    let radius = random.random_range(0.05..0.5);
    match random.random_range(0..6) {
        0 => Box::new(Sphere { center, radius, cube_net: false }),
        1 => Box::new(Disc {
            center,
            frame: Frame::facing(axis),
            radius,
            mapping: DiscMapping::Planar,
        }),
        2 => Box::new(Cone {
            base: center,
            frame: Frame::with_y(axis),
            height: 1.0,
            radii: [radius, 0.2],
            capped: true,
            label: None,
        }),
        _ => Box::new(Mesh::new(
            (0..3).map(|_| center + vector(random, 0.9)).collect(),
            vec![[0, 1, 2]],
        )),
    }
}

/// Every third object lets light through.
fn items_of(shapes: &[Box<dyn Shape>]) -> Vec<Item> {
    let faces = shapes
        .iter()
        .enumerate()
        .flat_map(|(object, shape)| (0..shape.face_count()).map(move |face| (object, shape, face)));
    faces
        .filter_map(|(object, shape, face)| {
            Some(Item::primitive(
                shape.primitive(face, &Transform::identity())?,
                object,
                face,
                object % 3 != 2,
            ))
        })
        .collect()
}

fn plain(shapes: &[Box<dyn Shape>]) -> Accel {
    Accel {
        world: Tree::new(items_of(shapes)).into(),
        models: vec![],
        instances: vec![],
        instruction_set: InstructionSet::Scalar,
    }
}

fn random_scene(random: &mut Random, count: usize) -> Accel {
    let model = Tree::new(items_of(&(0..30).map(|_| random_shape(random)).collect::<Vec<_>>()));
    let mut shapes: Vec<_> = (0..count).map(|_| random_shape(random)).collect();
    shapes.push(Box::new(Plane {
        point: Point64::new(0.0, -4.0, 0.0),
        frame: Frame::facing(Vector64::y()),
    }));
    let (mut items, mut instances) = (items_of(&shapes), vec![]);
    for index in 0..count % 7 {
        let linear = nalgebra::Matrix3::from_fn(|row, values| {
            random.random_range(-0.1..0.1) - 0.4 * f64::from(row == values)
        });
        let to_world = Transform::new(linear, vector(random, 4.0)).unwrap();
        items.push(Item::instance(index, &model, &to_world, true));
        instances.push(Instance::new(0, &to_world));
    }
    Accel {
        world: Tree::new(items).into(),
        models: vec![model.into()],
        instances,
        instruction_set: InstructionSet::Scalar,
    }
}

/// All that a ray passes through, nearest first, with whether each is opaque.
fn brute_force(accel: &Accel, tree: &Tree, ray: &Ray) -> Vec<(f32, [f32; 2], bool)> {
    let mut hits = Vec::new();
    for item in &tree.items {
        match &item.content {
            Content::Primitive(primitive) => hits.extend(
                primitive.intersect(ray).map(|hit| (hit.t, hit.barycentric, item.is_opaque)),
            ),
            Content::Instance { index, .. } => {
                hits.extend(brute_force(
                    accel,
                    &accel.models[0],
                    &accel.instances[*index as usize].ray_in_model(ray),
                ));
            }
        }
    }
    hits.sort_by(|a, b| a.0.total_cmp(&b.0));
    hits
}

/// How many rays some instruction set answers differently from brute force.
fn disagreements(accel: &mut Accel, rays: &[Ray], limit: f32) -> usize {
    let mut wrong = vec![false; rays.len()];
    let expected: Vec<Vec<_>> = rays
        .iter()
        .map(|ray| {
            brute_force(accel, &accel.world, ray).into_iter().filter(|hit| hit.0 < limit).collect()
        })
        .collect();
    let mut bundle = Bundle::default();
    rays.iter().for_each(|ray| bundle.push(*ray, limit));
    for instruction_set in InstructionSet::available() {
        accel.instruction_set = instruction_set;
        let mut intersector = Intersector::new(accel);
        let (found, unblocked) = (intersector.intersect(&bundle), intersector.unblocked(&bundle));
        for (ray, expected) in expected.iter().enumerate() {
            let nearest_agrees =
                match (expected.first(), found.contains(ray).then(|| intersector.hit(ray))) {
                    (Some(&(t, [b1, b2], _)), Some(hit)) => {
                        let is_tie = expected.get(1).is_some_and(|second| second.0 - t < 1e-5 * t);
                        let apart =
                            (hit.barycentric[0] - b1).abs() + (hit.barycentric[1] - b2).abs();
                        (hit.t - t).abs() < 1e-3 * t.max(1.0) && (is_tie || apart < 1e-2)
                    }
                    (expected, hit) => expected.is_none() && hit.is_none(),
                };
            let is_clear = expected.iter().all(|hit| !hit.2);
            let mut crossed = 0;
            intersector
                .for_each_crossing(|own, hits| crossed += hits.len() * usize::from(own == ray));
            wrong[ray] |= !nearest_agrees
                || unblocked.contains(ray) != is_clear
                || (is_clear && crossed != expected.len());
        }
    }
    wrong.into_iter().filter(|&is_wrong| is_wrong).count()
}

#[test]
fn bundles_of_any_size_and_spread_agree_with_brute_force() {
    let mut random = Random::seed_from_u64(2);
    let mut wrong = 0;
    for count in [0, 1, 2, 9, 70, 400, 1001] {
        let mut accel = random_scene(&mut random, count);
        for round in 0..120 {
            let spread = [1e-3, 0.03, 0.3, 5.0][round % 4];
            let (from, to) = (vector(&mut random, 7.0), vector(&mut random, 3.0));
            let mut ray = |_| {
                let origin = from + vector(&mut random, spread) * (round % 3) as f64;
                Ray {
                    origin: narrow(origin).into(),
                    direction: narrow(
                        (to + vector(&mut random, spread * 5.0) - origin).normalize(),
                    ),
                }
            };
            let rays: Vec<Ray> = (0..[64, 64, 37, 13, 1][round % 5]).map(&mut ray).collect();
            wrong += disagreements(&mut accel, &rays, [f32::INFINITY, 6.0][round / 60]);
        }
    }
    // Of 30,000 rays, one or two may graze an outline so closely that rounding decides.
    assert!(wrong <= 2, "{wrong} rays differ");
}

#[test]
fn no_ray_escapes_a_closed_mesh_through_an_edge_or_a_vertex() {
    let ball = std::sync::Arc::new(Sphere {
        center: Point64::new(0.3, 0.1, -0.2),
        radius: 1.7,
        cube_net: false,
    });
    let patches = ball.tessellation(0.15).unwrap().patches();
    let ball = crate::shape::displaced::Displaced::new(ball, &patches, |_, _| Vector64::zeros());
    let corners: Vec<_> =
        (0..ball.face_count()).map(|face| ball.mesh().unwrap().corners(face)).collect();
    let mut accel = plain(&[Box::new(ball)]);
    let mut random = Random::seed_from_u64(3);
    for instruction_set in InstructionSet::available() {
        accel.instruction_set = instruction_set;
        let mut intersector = Intersector::new(&accel);
        for corners in corners.chunks(16) {
            let (origin, mut bundle) =
                (Point::from(narrow(vector(&mut random, 0.5))), Bundle::default());
            for &[a, b, c] in corners {
                for target in [a, b, a + (b - a) * random.random::<f64>(), b + (c - b) * 0.5] {
                    bundle.push(
                        Ray { origin, direction: (target.cast() - origin).normalize() },
                        f32::INFINITY,
                    );
                }
            }
            assert_eq!(intersector.intersect(&bundle), bundle.rays, "{}", instruction_set.name());
        }
    }
}

#[test]
fn axis_parallel_rays_in_the_faces_of_flat_boxes_hit_as_brute_force_does() {
    let cell = |index: usize| {
        let corner = Point64::new((index % 4) as f64, (index / 4) as f64, 0.0);
        let positions = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
            .map(|[x, y]| corner + Vector64::new(x, y, 0.0));
        Box::new(Mesh::new(positions.into(), vec![[0, 1, 2], [0, 2, 3]])) as Box<dyn Shape>
    };
    let mut accel = plain(&(0..16).map(cell).collect::<Vec<_>>());
    for zero in [0.0, -0.0] {
        let down = |i: usize| Ray {
            origin: Point::new((i % 8) as f32 / 2.0, (i / 8) as f32 / 2.0, 2.0),
            direction: Vector::new(zero, zero, -1.0),
        };
        let rays: Vec<Ray> = (0..64).map(down).collect();
        assert!(rays.iter().all(|ray| !brute_force(&accel, &accel.world, ray).is_empty()));
        assert_eq!(disagreements(&mut accel, &rays, f32::INFINITY), 0);
    }
}

#[test]
fn a_tree_that_is_a_chain_overflows_nothing() {
    let cube = |k: i32| {
        Box::new(Cuboid {
            bounds: Bounds::around(
                Point64::new(2f64.powi(k), 0.0, 0.0),
                Vector64::repeat(2f64.powi(k - 3)),
            ),
            net: false,
        }) as _
    };
    let mut accel = plain(&(0..40).map(cube).collect::<Vec<_>>());
    let along = |k: i32| Ray {
        origin: Point::new(1.5 * 2f32.powi(k), 0.01, 0.02),
        direction: Vector::x() * (k % 2 * 2 - 1) as f32,
    };
    assert_eq!(
        disagreements(&mut accel, &(0..40).map(along).collect::<Vec<_>>(), f32::INFINITY),
        0
    );
}

#[test]
fn every_item_is_in_one_leaf_and_inside_every_box_above_it() {
    fn items_below(tree: &Tree, parent: Child) -> Vec<usize> {
        if parent.is_leaf() {
            return parent.items().collect();
        }
        let node = &tree.nodes[parent.index as usize];
        let checked = |slot| {
            let items = items_below(tree, node.child(parent, slot));
            assert!(items.iter().all(
                |&item| node.bounds(slot).union(tree.items[item].bounds()) == node.bounds(slot)
            ));
            items
        };
        RayMask(node.used.into()).flat_map(checked).collect()
    }
    let accel = random_scene(&mut Random::seed_from_u64(4), 21_000);
    let mut items = items_below(&accel.world, Child::ROOT);
    items.sort_unstable();
    assert!(items.into_iter().eq(0..accel.world.bounded));
    assert_eq!(accel.world.items.len(), accel.world.bounded + 1);
}
