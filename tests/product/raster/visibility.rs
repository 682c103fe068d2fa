//! Every algorithm must find what the ray tracer finds.

use super::*;
use crate::random_scene::Generator;
use lancer::sampling::{Pattern, SamplerKind};
use nalgebra::Vector3;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// One sample at the same place in every pixel.
struct OnePoint([f32; 2]);

impl Pattern for OnePoint {
    fn count(&self) -> u32 {
        1
    }

    fn point(&self, _: [i32; 2], _: u32) -> [f32; 2] {
        self.0
    }
}

/// Asserts that each algorithm draws the ray tracer's picture of a scene that has no shadows. A
/// sample on an edge may instead have the colour that the ray tracer finds a hundredth of a pixel
/// away.
#[track_caller]
fn assert_all_draw_the_ray_tracers_picture(scene: &Scene, name: &str) {
    let places = [[0.5, 0.5], [0.49, 0.497], [0.51, 0.503], [0.503, 0.49], [0.497, 0.51]];
    let traced = places.map(|place| {
        let moved =
            scene.with_sampler(&SamplerKind::new("moved", move |_, _| OnePoint(place)), 1, 0);
        Renderer::new(&moved.unwrap()).render().unwrap().image
    });
    let rasterizer = Rasterizer::new(scene, &Options::default()).unwrap();
    for &algorithm in Algorithm::classic().iter().chain([&Algorithm::RayCast]) {
        let image = rasterizer.render(algorithm).unwrap().image;
        for (index, found) in image.pixels().iter().enumerate() {
            let is_same = |traced: &Image| {
                found.iter().zip(traced.pixels()[index]).all(|(a, b)| (a - b).abs() < 2e-3)
            };
            assert!(
                traced.iter().any(is_same),
                "{name}, {algorithm:?}: pixel {index} is {found:?}"
            );
        }
    }
}

/// Triangles of many sizes all around the camera, so that they pierce each other and reach behind
/// it.
fn random_triangles(seed: u64) -> Value {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut near =
        |center: [f64; 3], reach: f64| center.map(|x| x + random.random_range(-reach..reach));
    let triangle = |k: usize| {
        let (center, reach) = (near([0.0; 3], 2.0), [0.5, 1.5, 5.0][k % 3]);
        let colors = [(); 2].map(|()| near([0.5; 3], 0.45));
        let stripes = json!({"type": "stripes", "colors": colors, "scale": 3});
        json!({
            "type": "triangle",
            "vertices": ([(); 3].map(|()| near(center, reach))),
            "material": {"diffuse": if k.is_multiple_of(2) { stripes } else { json!(colors[0]) }},
        })
    };
    let objects = Vec::from_iter((0..8 + 4 * (seed as usize % 11)).map(triangle));
    let view = json!({"position": near([0.0, 0.0, 3.0], 1.5), "look_at": near([0.0; 3], 0.5), "up": near([0.0, 1.0, 0.0], 0.5)});
    let kind = [
        json!({"fov": 70}),
        json!({"type": "orthographic", "height": 5}),
        json!({"type": "oblique", "height": 6, "angle": 30}),
        json!({"fov": 120, "near": 1.1}),
        json!({"type": "oblique", "style": "cabinet", "height": 4, "near": 0.7}),
    ];
    // A light at the eye casts no shadow that the eye can see.
    let mut lights = vec![json!({"type": "ambient", "intensity": 0.5})];
    lights.extend(
        seed.is_multiple_of(5).then(|| json!({"type": "point", "position": view["position"]})),
    );
    let camera = with(view, kind[seed as usize % kind.len()].clone());
    let image = json!({"width": 75, "height": 46, "transparent": seed.is_multiple_of(3)});
    head_on(
        1,
        json!({"image": image, "camera": camera, "background": 0.2, "lights": lights, "objects": objects}),
    )
}

#[test]
fn every_algorithm_draws_random_triangles_as_the_ray_tracer_does() {
    let count = std::env::var("LANCER_TEST_SCENES").map_or(60, |count| count.parse().unwrap());
    for seed in 0..count {
        assert_all_draw_the_ray_tracers_picture(
            &build(random_triangles(seed)),
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn the_algorithms_agree_on_every_kind_of_object() {
    let folder = crate::tracers::folder_with_image();
    for seed in 0..12 {
        let plain = json!({"image": {"width": 96, "height": 64}, "sampler": {"type": "regular", "samples": 1}, "filter": {"type": "box"}});
        let file = folder
            .write("scene.json", with(Generator::for_rasteriser(seed).scene(), plain).to_string());
        let scene = Description::load(file).unwrap().build().unwrap();
        let rasterizer = Rasterizer::new(&scene, &Options::default()).unwrap();
        let image = |algorithm| rasterizer.render(algorithm).unwrap().image;
        let zbuffer = image(Algorithm::ZBuffer);
        for &algorithm in &Algorithm::classic()[1..] {
            let share = share_differing(&image(algorithm), &zbuffer, 1e-4);
            assert!(share < 0.001, "seed {seed}, {algorithm:?}: {share}");
        }
        // Facets lie up to a quarter of a pixel inside a curved surface, which moves its textures
        // too.
        let share = share_differing(&image(Algorithm::RayCast), &zbuffer, 0.1);
        assert!(share < 0.05, "seed {seed}: {share}");
    }
}

/// Blades around the z axis, like those of a camera's iris. Each lies over the next, and the last
/// over the first.
fn iris(blades: u32) -> Value {
    let blade = |k: u32| {
        let (turn, reach) = (360.0 * f64::from(k) / f64::from(blades), 3.5 / f64::from(blades));
        json!({
            "type": "quad",
            "vertices": [[-reach, 0.4, 0.1], [reach, 0.4, -0.1], [reach, 0.8, -0.1], [-reach, 0.8, 0.1]],
            "transform": [{"rotate": {"axis": [0, 0, 1], "degrees": turn + 7.0}}],
            "material": glow(json!([f64::from(k + 1) / f64::from(blades), k % 2, 0.5])),
        })
    };
    head_on(64, json!({"lights": [], "objects": Vec::from_iter((0..blades).map(blade))}))
}

#[test]
fn a_cycle_needs_a_split_and_defeats_sorting_alone() {
    for blades in [3, 4, 7, 12] {
        let scene = build(iris(blades));
        assert_all_draw_the_ray_tracers_picture(&scene, &format!("{blades} blades"));
        let [painter, sorted] = [Algorithm::Painter, Algorithm::SortOnly]
            .map(|own| rasterized(&scene, own, &Options::default()));
        assert!(painter.stats.polygons_split > 0 && sorted.stats.polygons_split == 0);
        assert!(share_differing(&painter.image, &sorted.image, 0.01) > 0.002, "{blades} blades");
    }
}

#[test]
fn triangles_that_share_edges_neither_overlap_nor_leave_gaps() {
    // The corners lie exactly on samples, and so do the edges' level, upright and slanted lines.
    let at = |k: i32| f64::from(4 * k - 21) / 16.0;
    let vertices =
        Vec::from_iter((0..121).map(|k| [at(k % 11), at(k / 11), 0.1 * f64::from(k % 3)]));
    let halves = |k: i32| match k % 2 {
        0 => [[k, k + 1, k + 12], [k, k + 12, k + 11]],
        _ => [[k, k + 1, k + 11], [k + 1, k + 12, k + 11]],
    };
    let faces = Vec::from_iter((0..110).filter(|k| k % 11 < 10).flat_map(halves));
    let sheet =
        json!({"type": "mesh", "vertices": vertices, "faces": faces, "material": glow(json!(1))});
    let is_covered = |image: &Image| image.pixels().iter().all(|pixel| pixel[0] == 1.0);

    let alone = build(head_on(16, json!({"objects": [sheet]})));
    for algorithm in [Algorithm::CullOnly, Algorithm::SortOnly, Algorithm::Watkins] {
        let drawn = rasterized(&alone, algorithm, &Options::default());
        assert!(is_covered(&drawn.image) && drawn.stats.overdraw == 1.0, "{algorithm:?}");
    }
    assert_eq!(
        rasterized(&alone, Algorithm::ZBuffer, &Options::default()).stats.depth_tests,
        16 * 16
    );

    // Where a triangle is split and its neighbour is not, no crack may open between them.
    let piercing = |k: i32| {
        let (x, y) = (0.17 * f64::from(k) - 0.8, 0.37 * f64::from(k % 5) - 0.9);
        json!({"type": "triangle", "vertices": [[x, y, -1], [x + 0.03, y + 0.3, 1], [x + 0.1, y, 1]], "material": glow(json!(1))})
    };
    let pierced = build(head_on(
        16,
        json!({"objects": Vec::from_iter((0..10).map(piercing).chain([sheet]))}),
    ));
    for &algorithm in Algorithm::classic() {
        assert!(
            is_covered(&rasterized(&pierced, algorithm, &Options::default()).image),
            "{algorithm:?}"
        );
    }
}

#[test]
fn of_flush_surfaces_the_later_lies_on_top() {
    let poster = |k: u32| {
        let (size, left) = ([1.0, 0.3, 0.6, 0.2][k as usize], 0.1 * f64::from(k));
        let transform = json!([{"scale": size}, {"translate": [left, left, 0]}, {"rotate": {"axis": [1, 2, 0.5], "degrees": 40}}, {"translate": [0, 0, -1.6]}]);
        with(card(json!({"diffuse": 0.2 * f64::from(k + 1)})), json!({"transform": transform}))
    };
    assert_all_draw_the_ray_tracers_picture(
        &build(from_origin(60, (0..4).map(poster).collect())),
        "posters",
    );
}

#[test]
fn a_plane_reaches_the_horizon_and_behind_the_eye() {
    let floor = json!({"type": "plane", "point": [0, -0.01, 0], "material": {"diffuse": 0.5}});
    let wall = json!({"type": "plane", "point": [3, 0, 0], "normal": [1, 0, 0.2], "material": {"diffuse": 0.9}});
    assert_all_draw_the_ray_tracers_picture(
        &build(from_origin(80, json!([floor, wall]))),
        "planes",
    );
}

#[test]
fn a_surface_that_the_camera_stands_on_is_not_seen() {
    // The box moves the middle of the scene, so that the camera's position gets rounded.
    for k in 0..20 {
        let shift = 0.137 * f64::from(k);
        let block =
            json!({"type": "box", "min": [-1, shift - 0.5, -1], "max": [0, shift + 0.3, shift]});
        let (floor, wall) = (
            json!({"type": "plane"}),
            json!({"type": "plane", "point": [0, 0, 6], "normal": [0, 0, 1]}),
        );
        for (kind, surface) in
            [(json!({"fov": 40}), floor), (json!({"type": "orthographic", "height": 6}), wall)]
        {
            let camera = with(json!({"position": [1, 0, 6], "look_at": [1, 0, 0]}), kind);
            let seen = |objects| {
                picture(
                    head_on(12, json!({"camera": camera, "objects": objects})),
                    &Options::default(),
                )
            };
            assert_eq!(
                share_differing(&seen(json!([block, surface])), &seen(json!([block])), 1e-4),
                0.0,
                "{camera}"
            );
        }
    }
}

#[test]
fn a_round_shape_is_within_a_quarter_of_a_pixel_even_if_it_is_the_ground() {
    // A sphere of radius r at the distance d fills a cone of the half-angle asin(r/d).
    for (radius, distance) in [(1f64, 3.0), (1.0, 1.5), (1e5, 1e5 + 0.5), (100.0, 110.0)] {
        let toward = if distance < 1.2 * radius { [0.0, -0.8, -0.6] } else { [0.0, 0.0, -1.0] };
        let ball =
            json!({"type": "sphere", "center": toward.map(|x| x * distance), "radius": radius});
        let image = picture(from_origin(200, json!([ball])), &Options::default());
        for (k, pixel) in (0..).zip(image.pixels()) {
            let [x, y] = [k % 200, k / 200].map(|along| (f64::from(along) + 0.5) / 100.0 - 1.0);
            let angle = Vector3::new(x, -y, -1.0).angle(&Vector3::from(toward));
            let inside_by = 100.0 * ((radius / distance).asin() - angle);
            assert!(
                if pixel[0] > 0.0 { inside_by > -0.001 } else { inside_by < 0.5 },
                "{radius}: {inside_by}"
            );
        }
    }
}

#[test]
fn culling_alone_is_enough_for_one_convex_body_only() {
    let cube = |z: f64, scale: [f64; 3]| {
        let transform = json!([{"scale": scale}, {"rotate": {"axis": [1, 1, 0], "degrees": 35}}, {"translate": [0, 0, z]}]);
        json!({"type": "box", "min": [-1, -1, -1], "max": [1, 1, 1], "transform": transform})
    };
    let differing = |objects: Value| {
        let scene = build(head_on(40, json!({"objects": objects})));
        let [culled, tested] = [Algorithm::CullOnly, Algorithm::ZBuffer]
            .map(|own| rasterized(&scene, own, &Options::default()));
        assert_eq!(2 * culled.stats.polygons, tested.stats.polygons);
        share_differing(&culled.image, &tested.image, 1e-4)
    };
    assert_eq!(differing(json!([cube(0.0, [0.5; 3])])), 0.0);
    assert_eq!(differing(json!([cube(0.0, [-0.5, 0.4, 0.3])])), 0.0);
    assert!(differing(json!([cube(0.0, [0.3; 3]), cube(-3.0, [0.5; 3])])) > 0.02);
}

#[test]
fn few_bits_lose_the_nearer_of_two_close_surfaces_and_a_close_near_plane_wastes_them() {
    let wall = |z: f64, color: f64| {
        with(
            card(json!({"diffuse": color})),
            json!({"transform": [{"scale": 20}, {"translate": [0, 0, z]}]}),
        )
    };
    let seen = |bits: u32, near: f64| {
        let mut scene = from_origin(4, json!([wall(-10.0, 1.0), wall(-10.1, 0.5)]));
        scene["camera"]["near"] = json!(near);
        picture(scene, &options(|own| own.depth_bits = Some(bits))).pixel(1, 1)[0]
    };
    // 1/10 − 1/10.1 is 0.00099. It is half a step, of (1/near − 1/10.1)/(2^bits − 1), at 8.8 bits
    // for a near plane at 1, and at 15.6 bits for one at 0.01.
    assert_eq!([seen(8, 1.0), seen(9, 1.0), seen(15, 0.01), seen(16, 0.01)], [0.5, 1.0, 0.5, 1.0]);
}

#[test]
fn the_counts_are_those_of_two_cards_one_behind_the_other() {
    let behind =
        with(card(json!({})), json!({"transform": [{"scale": 0.5}, {"translate": [0, 0, -1]}]}));
    let scene = build(head_on(32, json!({"objects": [card(json!({})), behind]})));
    let stats = |algorithm| rasterized(&scene, algorithm, &Options::default()).stats;
    for algorithm in [Algorithm::ZBuffer, Algorithm::Scanline] {
        assert_eq!((stats(algorithm).depth_tests, stats(algorithm).overdraw), (1024 + 256, 1.0));
    }
    assert_eq!(stats(Algorithm::ZBuffer).memory_bytes, 4 * 1024);
    assert_eq!([Algorithm::Painter, Algorithm::Bsp].map(|own| stats(own).overdraw), [1.25; 2]);
    // In each of 16 rows, the diagonals of the two cards leave at most two spans with a choice to
    // make.
    assert!((16..=2 * 2 * 16).contains(&stats(Algorithm::Watkins).depth_tests));
    assert_eq!((stats(Algorithm::Warnock).overdraw, stats(Algorithm::Warnock).polygons), (1.0, 4));
}

#[test]
fn every_algorithm_stops_at_its_budget() {
    let scene = build(random_triangles(7));
    let rasterizer = Rasterizer::new(&scene, &options(|own| own.budget = 500)).unwrap();
    for &algorithm in Algorithm::classic() {
        let error = rasterizer.render(algorithm).err().unwrap().to_string();
        assert_says(&error, &[algorithm.name(), "stopped at its budget of 500 steps"]);
    }
}
