//! Every instruction set against brute force with the one-ray tests, on seeded random scenes.

use super::tree::{Child, Content};
use super::*;
use crate::math::{
    Bounds, Frame, Point, Point64, ROUNDING, Ray, Transform, Vector, Vector64, narrow,
};
use crate::shape::disc::{Disc, DiscMapping};
use crate::shape::sphere::PlacedSphere;
use crate::shape::{
    Shape, Surface, cone::Cone, cuboid::Cuboid, mesh::Mesh, plane::Plane, sphere::Sphere,
};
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

/// A hollow ball, which has no vector kernel and which a ray can meet four times.
#[derive(Debug)]
struct Shell([PlacedSphere<f64>; 2]);

impl Surface for Shell {
    fn bounds(&self) -> Bounds {
        self.0[0].bounds()
    }

    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32)) {
        self.0.iter().for_each(|sphere| sphere.intersect(ray, found));
    }

    fn normal(&self, point: Point) -> Vector {
        self.0[0].normal(point)
    }
}

fn random_shell(random: &mut Random) -> Item {
    let center = vector(random, 4.0).into();
    let shell = Shell([0.8, 0.5].map(|radius| PlacedSphere { center, radius }));
    Item::primitive(Primitive::Other(Arc::new(shell)), 0, 0, random.random())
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

impl ItemSource for Vec<Item> {
    fn count(&self) -> usize {
        self.len()
    }

    fn bounds(&self, index: usize) -> Option<Bounds> {
        Some(self[index].bounds())
    }

    fn is_costly(&self, index: usize) -> bool {
        matches!(self[index].content, Content::Instance { .. })
    }

    fn item(&self, index: usize) -> Item {
        self[index].clone()
    }
}

fn plain(shapes: &[Box<dyn Shape>]) -> Accel {
    Accel {
        world: Tree::new(&items_of(shapes)).into(),
        models: vec![],
        instances: vec![],
        instruction_set: InstructionSet::SCALAR,
    }
}

fn random_scene(random: &mut Random, count: usize) -> Accel {
    let mut model = items_of(&(0..30).map(|_| random_shape(random)).collect::<Vec<_>>());
    model.push(random_shell(random));
    let model = Tree::new(&model);
    let mut shapes: Vec<_> = (0..count).map(|_| random_shape(random)).collect();
    shapes.push(Box::new(Plane {
        point: Point64::new(0.0, -4.0, 0.0),
        frame: Frame::facing(Vector64::y()),
    }));
    let (mut items, mut instances) = (items_of(&shapes), vec![]);
    items.extend((0..count.min(4)).map(|_| random_shell(random)));
    for index in 0..count % 7 {
        let linear = nalgebra::Matrix3::from_fn(|row, values| {
            random.random_range(-0.1..0.1) - 0.4 * f64::from(row == values)
        });
        let to_world = Transform::new(linear, vector(random, 4.0)).unwrap();
        items.push(Item::instance(index, &model, &to_world, true));
        instances.push(Instance::new(0, &to_world));
    }
    Accel {
        world: Tree::new(&items).into(),
        models: vec![model.into()],
        instances,
        instruction_set: InstructionSet::SCALAR,
    }
}

/// All that a ray passes through, nearest first, with whether each is opaque.
fn brute_force(accel: &Accel, tree: &Tree, ray: &Ray) -> Vec<(f32, [f32; 2], bool)> {
    let mut hits = Vec::new();
    for item in &tree.items {
        match &item.content {
            Content::Primitive(primitive) => primitive
                .intersect(ray, |hit| hits.push((hit.t, hit.barycentric, item.is_opaque()))),
            Content::Instance { index, .. } => {
                hits.extend(brute_force(
                    accel,
                    &accel.models[0],
                    &accel.instances[*index as usize].ray_in_model(ray),
                ));
            }
            Content::Csg(_) => unreachable!("these trees hold none"),
        }
    }
    hits.sort_by(|a, b| a.0.total_cmp(&b.0));
    hits
}

/// What is found along a ray: `t`, b1 and b2 of the nearest hit, and the number of surfaces that a
/// shadow ray passes through, which is −1 if one blocks it. A miss has `t` = [`MISS`].
type Answer = [f32; 4];

const MISS: f32 = 1e30;

/// The answers of brute force. There are several if the nearest hit is on an edge of several faces.
fn right_answers(accel: &Accel, ray: &Ray, limit: f32) -> Vec<Answer> {
    let mut hits = brute_force(accel, &accel.world, ray);
    hits.retain(|hit| hit.0 < limit);
    let crossed = if hits.iter().any(|hit| hit.2) { -1.0 } else { hits.len() as f32 };
    let Some(&(nearest, ..)) = hits.first() else { return vec![[MISS, 0.0, 0.0, crossed]] };
    let tied = hits.iter().take_while(|hit| hit.0 == nearest);
    tied.map(|&(t, [b1, b2], _)| [t, b1, b2, crossed]).collect()
}

/// Whether each number of an answer lies within the range of that number in some other answers,
/// give or take a few roundings.
fn is_among(answer: Answer, others: &[Answer]) -> bool {
    (0..4).all(|k| {
        let slack = ROUNDING * answer[k].abs().max(1.0);
        others.iter().any(|other| other[k] <= answer[k] + slack)
            && others.iter().any(|other| other[k] >= answer[k] - slack)
    })
}

/// Asserts that every instruction set gives brute force's answer for each ray.
///
/// The kernels round differently from the one-ray tests, for they fuse multiplications with
/// additions and keep to `f32`. That has the effect of moving the ray a little, which changes the
/// answer much only where the ray grazes a surface or an outline. So an answer may differ, but only
/// as far as brute force's own does when the ray is moved by `nudge`.
#[track_caller]
fn assert_agrees_with_brute_force(accel: &mut Accel, rays: &[Ray], limit: f32, nudge: f32) {
    let expected = Vec::from_iter(rays.iter().map(|ray| right_answers(accel, ray, limit)));
    let mut bundle = Bundle::default();
    rays.iter().for_each(|ray| bundle.push(*ray, limit));
    for instruction_set in InstructionSet::available() {
        accel.instruction_set = instruction_set;
        let mut intersector = Intersector::new(accel);
        let mut hits = Hits::default();
        intersector.intersect(&bundle, &mut hits);
        let unblocked = intersector.unblocked(&bundle);
        for (index, ray) in rays.iter().enumerate() {
            let hit = hits.rays.contains(index).then(|| accel.hit(&hits, index));
            let (t, [b1, b2]) = hit.map_or((MISS, [0.0; 2]), |hit| (hit.t, hit.barycentric));
            let crossed = Vec::from_iter(intersector.crossings_of(index).map(|hit| hit.t));
            assert!(crossed.is_sorted());
            let answer =
                [t, b1, b2, if unblocked.contains(index) { crossed.len() as f32 } else { -1.0 }];
            let nudged = || {
                let steps =
                    (0..3).flat_map(|axis| [-nudge, nudge].map(|step| Vector::ith(axis, step)));
                let moved = steps.map(|step| Ray { origin: ray.origin + step, ..*ray });
                Vec::from_iter(moved.flat_map(|ray| right_answers(accel, &ray, limit)))
            };
            assert!(
                is_among(answer, &expected[index]) || is_among(answer, &nudged()),
                "{} gives {answer:?} for {ray:?}, and brute force {:?}",
                instruction_set.name(),
                expected[index]
            );
        }
    }
}

#[test]
fn bundles_of_any_size_and_spread_agree_with_brute_force() {
    let mut random = Random::seed_from_u64(2);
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
            // The coordinates here reach about 16, which makes this 16 roundings.
            let (limit, nudge) = ([f32::INFINITY, 6.0][round / 60], 16.0 * ROUNDING);
            assert_agrees_with_brute_force(&mut accel, &rays, limit, nudge);
        }
    }
}

#[test]
fn no_ray_escapes_a_closed_mesh_through_an_edge_or_a_vertex() {
    let ball =
        Arc::new(Sphere { center: Point64::new(0.3, 0.1, -0.2), radius: 1.7, cube_net: false });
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
            let mut hits = Hits::default();
            intersector.intersect(&bundle, &mut hits);
            assert_eq!(hits.rays, bundle.rays, "{}", instruction_set.name());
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
        assert_agrees_with_brute_force(&mut accel, &rays, f32::INFINITY, 0.0);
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
    assert_agrees_with_brute_force(
        &mut accel,
        &Vec::from_iter((0..40).map(along)),
        f32::INFINITY,
        0.0,
    );
}

#[test]
fn any_number_of_crossings_is_listed_in_order() {
    let mut random = Random::seed_from_u64(5);
    for count in [2, 11, 12, 13, 40] {
        let ball = |face| {
            let center = vector(&mut random, 0.5).into();
            let ball = Sphere { center, radius: 2.0, cube_net: false };
            Item::primitive(ball.primitive(0, &Transform::identity()).unwrap(), 0, face, false)
        };
        let world = Tree::new(&Vec::from_iter((0..count).map(ball))).into();
        let mut accel = Accel { world, ..plain(&[]) };
        let ray = |_| Ray {
            origin: narrow(vector(&mut random, 2.0) + Vector64::z() * 9.0).into(),
            direction: -Vector::z(),
        };
        let rays = Vec::from_iter((0..50).map(ray));
        assert_agrees_with_brute_force(&mut accel, &rays, f32::INFINITY, 16.0 * ROUNDING);
    }
}

#[test]
fn no_surface_is_near_a_point_of_which_the_tree_says_so() {
    let mut random = Random::seed_from_u64(6);
    let (accel, mut clear) = (random_scene(&mut random, 75), 0);
    for _ in 0..400 {
        let origin = narrow(vector(&mut random, 5.0)).into();
        if !accel.may_have_surface_near(origin, 0.2) {
            clear += 1;
            for _ in 0..20 {
                let ray = Ray { origin, direction: narrow(vector(&mut random, 1.0).normalize()) };
                assert!(brute_force(&accel, &accel.world, &ray).iter().all(|hit| hit.0 > 0.2));
            }
        }
    }
    assert!((40..360).contains(&clear), "{clear} points are clear");
}

#[test]
fn every_item_is_in_one_leaf_and_inside_every_box_above_it() {
    fn items_below(tree: &Tree, parent: Child) -> Vec<usize> {
        if parent.is_leaf() {
            return parent.items().collect();
        }
        let node = &tree.nodes[parent.index as usize];
        let checked = |slot| {
            let items = items_below(tree, node.child(slot));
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
