//! Random CSG trees against a test of each point by itself, which knows nothing of rays.

use crate::support::*;
use lancer::Stage;
use nalgebra::{Rotation3, Unit, Vector3};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random};

type Point = Vector3<f64>;

/// An object, and whether a point lies in it.
struct Solid(Value, Box<dyn Fn(Point) -> bool>);

fn shape(random: &mut Random) -> Solid {
    let solid = |json, holds: fn(Point) -> bool| Solid(json, Box::new(holds));
    match random.random_range(0..13) {
        0 => solid(json!({"type": "sphere", "radius": 0.5}), |p| p.norm() < 0.5),
        1 | 2 => solid(json!({"type": "box"}), |p| p.amax() < 0.5),
        3 => solid(
            json!({"type": "cylinder", "base": [0, -0.5, 0], "top": [0, 0.5, 0], "radius": 0.5}),
            |p| p.y.abs() < 0.5 && p.xz().norm() < 0.5,
        ),
        4 => solid(
            json!({"type": "cone", "base": [0, -0.5, 0], "top": [0, 0.5, 0], "radius": 0.5}),
            |p| p.y > -0.5 && p.xz().norm() < (0.5 - p.y) / 2.0,
        ),
        5 => solid(json!({"type": "plane", "point": [0, 0.25, 0]}), |p| p.y < 0.25),
        6 => solid(json!({"type": "torus", "radius": 0.5}), |p| {
            (p.xz().norm() - 0.5).hypot(p.y) < 0.25
        }),
        7 => solid(
            json!({"type": "lathe", "profile": [[0.25, 0], [0.75, 0], [0.25, 0.5], [0.25, 0]]}),
            |p| p.y > 0.0 && (0.25..0.75 - p.y).contains(&p.xz().norm()),
        ),
        8 => solid(
            json!({"type": "prism", "height": 0.5, "outline": [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]],
                "holes": [[[0.25, 0], [0, 0.25], [-0.25, 0], [0, -0.25]]]}),
            |p| (0.0..0.5).contains(&p.y) && p.xz().amax() < 0.5 && p.xz().lp_norm(1) > 0.25,
        ),
        9 => {
            // Half of these meshes are inside out.
            let mut faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
            if random.random() {
                faces.iter_mut().for_each(|face| face.reverse());
            }
            let vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
            solid(json!({"type": "mesh", "vertices": vertices, "faces": faces}), |p| {
                p.min() > 0.0 && p.sum() < 1.0
            })
        }
        10 => solid(
            json!({"type": "spheres", "centers": [[-0.25, 0, 0], [0.25, 0, 0]], "radii": 0.4}),
            |p| Point::new(p.x.abs() - 0.25, p.y, p.z).norm() < 0.4,
        ),
        11 => solid(
            json!({"type": "tube", "points": [[0.6, 0, 0], [0, 0, 0], [0, 0.6, 0]], "radius": 0.25}),
            |p| (0..2).any(|k| (p - Point::ith(k, p[k].clamp(0.0, 0.6))).norm() < 0.25),
        ),
        _ => solid(
            json!({"type": "implicit", "formula": "sin(6*x) + y*z*4", "min": [-0.5, -0.5, -0.5], "max": [0.5, 0.5, 0.5]}),
            |p| p.amax() < 0.5 && (6.0 * p.x).sin() + 4.0 * p.y * p.z < 0.0,
        ),
    }
}

/// Many solids are moved only along a grid, so that their faces coincide.
fn tree(random: &mut Random, depth: u32, definitions: &mut Value) -> Solid {
    let Solid(json, holds) = if depth == 0 {
        shape(random)
    } else {
        let kind = ["union", "intersection", "difference", "difference", "group"]
            [random.random_range(0..5)];
        let operands = (0..random.random_range(2..4)).map(|_| {
            let depth = random.random_range(0..depth);
            let Solid(json, holds) = tree(random, depth, definitions);
            (json, holds)
        });
        let (objects, tests): (Vec<_>, Vec<_>) = operands.unzip();
        let holds = move |p: Point| match kind {
            "intersection" => tests.iter().all(|holds| holds(p)),
            "difference" => tests[0](p) && !tests[1..].iter().any(|holds| holds(p)),
            _ => tests.iter().any(|holds| holds(p)),
        };
        Solid(json!({"type": kind, "objects": objects}), Box::new(holds))
    };
    let shift = Point::from_fn(|_, _| f64::from(random.random_range(-1..2)) / 4.0);
    let axis = Point::from_fn(|_, _| random.random_range(-1.0..1.0));
    let (degrees, scale): (f64, _) = match random.random_bool(0.4) {
        true => (random.random_range(0.0..360.0), Point::new(-1.3, 0.8, 1.1)),
        false => (0.0, Point::repeat(1.0)),
    };
    let [scale_keys, axis_keys, shift_keys] = [scale, axis, shift].map(<[f64; 3]>::from);
    let transform = json!({"transform": [{"scale": scale_keys}, {"rotate": {"axis": axis_keys, "degrees": degrees}}, {"translate": shift_keys}]});
    let json = if random.random_bool(0.2) {
        let name = definitions.as_object().unwrap().len().to_string();
        definitions[&name] = json;
        json!({"type": "instance", "of": name})
    } else {
        json
    };
    let back = Rotation3::from_axis_angle(&Unit::new_normalize(axis), -degrees.to_radians());
    Solid(
        with(json, transform),
        Box::new(move |p| holds((back * (p - shift)).component_div(&scale))),
    )
}

#[test]
fn random_trees_agree_with_the_membership_of_points() {
    const SIDE: u32 = 12;
    const NEAR: f64 = 1e-4;
    let point =
        |value: &Value| Point::from(serde_json::from_value::<[f64; 3]>(value.clone()).unwrap());
    let mut hit_count = 0;
    for seed in 0..150 {
        let (random, mut definitions) = (&mut Random::seed_from_u64(seed), json!({}));
        let Solid(object, holds) = tree(random, 3, &mut definitions);
        let scene = build(head_on(
            SIDE,
            json!({
                "camera": {"position": [1.3, 1.7, 2.9], "look_at": [0.01, 0.02, 0], "fov": 25},
                "definitions": definitions,
                "objects": [{"type": "union", "objects": [object]}],
            }),
        ));
        let depths = stage_of(&scene, Stage::Depth);
        for (index, [depth, ..]) in (0..).zip(depths) {
            let ray = ray_tree(&scene, [index % SIDE, index / SIDE]);
            let (origin, direction) = (point(&ray["origin"]), point(&ray["direction"]));
            let intervals: Vec<[Option<f64>; 2]> =
                serde_json::from_value(ray["solids"][0]["intervals"].clone()).unwrap_or_default();
            let ends = Vec::from_iter(
                intervals.iter().flat_map(|[a, b]| [a.unwrap_or(-1e9), b.unwrap_or(1e9)]),
            );
            let is_inside = |t: f64| ends.iter().filter(|&&end| end < t).count() % 2 == 1;
            // Points all along the ray agree, and so do those on either side of each end.
            let beside_ends = ends
                .iter()
                .filter(|end| (0.0..50.0).contains(*end))
                .flat_map(|end| [end - NEAR, end + NEAR]);
            for t in (1..600).map(|step| f64::from(step) / 100.0).chain(beside_ends) {
                let is_at_end = ends.iter().any(|end| (end - t).abs() < NEAR / 2.0);
                assert!(
                    is_at_end || holds(origin + direction * t) == is_inside(t),
                    "seed {seed}, pixel {index}, t {t}: {ends:?}"
                );
            }
            // No two ends are so close that they could be a skin between coincident faces.
            assert!(
                ends.windows(2).all(|pair| pair[1] - pair[0] > 1e-6),
                "seed {seed}, pixel {index}: {ends:?}"
            );

            // The fast tracer sees the first end, and knows from its normal whether the ray enters
            // there.
            let first = ends.iter().copied().find(|end| (0.0..1e9).contains(end));
            assert_eq!(first.is_some(), depth.is_finite(), "seed {seed}, pixel {index}");
            if let Some(first) = first.filter(|&first| first < 50.0) {
                assert!(
                    (first - f64::from(depth)).abs() < 1e-5 * first.max(1.0).powi(2),
                    "seed {seed}, pixel {index}"
                );
                assert_eq!(
                    ray["hit"]["entering"],
                    is_inside(first + 1e-7),
                    "seed {seed}, pixel {index}"
                );
                hit_count += 1;
            }
        }
    }
    assert!(hit_count > 5000, "{hit_count}");
}
