//! Projections, transforms and instances.

use crate::support::*;

/// Where the middle of a small glowing ball appears in an image of 100 x 100, and its area there.
fn appearance(camera: Value, center: [f64; 3]) -> ([f32; 2], f32) {
    let ball =
        json!({"type": "sphere", "center": center, "radius": 0.05, "material": glow(json!(1))});
    let image = render(head_on(
        100,
        json!({"camera": camera, "objects": [ball], "sampler": {"samples": 64}}),
    ));
    let sum = |weight: fn(usize) -> f32| {
        image.pixels().iter().enumerate().map(|(i, pixel)| pixel[0] * weight(i)).sum::<f32>()
    };
    let area = sum(|_| 1.0);
    ([sum(|i| (i % 100) as f32 + 0.5) / area, sum(|i| (i / 100) as f32 + 0.5) / area], area)
}

fn front(keys: Value) -> Value {
    with(json!({"position": [0, 0, 4], "look_at": [0, 0, 0]}), keys)
}

#[test]
fn perspective_divides_by_depth_and_orthographic_does_not() {
    assert_near(appearance(front(json!({"fov": 90})), [1.0, 0.5, 2.0]).0, [75.0, 37.5], 0.1);
    assert_near(
        appearance(front(json!({"type": "orthographic", "height": 4})), [1.0, 0.5, 2.0]).0,
        [75.0, 37.5],
        0.1,
    );
    assert_near(
        appearance(front(json!({"type": "orthographic", "height": 4})), [1.0, 0.5, -9.0]).0,
        [75.0, 37.5],
        0.1,
    );
    assert_near(
        appearance(front(json!({"fov": 90, "fov_spans": "centers"})), [0.0, 1.0, 2.0]).0,
        [50.0, 25.25],
        0.1,
    );
}

#[test]
fn cavalier_draws_depth_in_full_and_cabinet_halves_it() {
    let oblique = |style| {
        appearance(
            front(json!({"type": "oblique", "style": style, "angle": 30, "height": 4})),
            [0.0, 0.0, -1.0],
        )
        .0
    };
    assert_near(oblique("cavalier"), [50.0 + 25.0 * 0.866, 50.0 - 12.5], 0.1);
    assert_near(oblique("cabinet"), [50.0 + 12.5 * 0.866, 50.0 - 6.25], 0.1);
}

#[test]
fn isometric_shortens_all_three_axes_alike() {
    let (camera, length) = (
        json!({"type": "isometric", "look_at": [0, 0, 0], "height": 4}),
        25.0 * (2f32 / 3.0).sqrt(),
    );
    assert_near(appearance(camera.clone(), [0.0, 1.0, 0.0]).0, [50.0, 50.0 - length], 0.1);
    assert_near(
        appearance(camera.clone(), [1.0, 0.0, 0.0]).0,
        [50.0 + 0.866 * length, 50.0 + 0.5 * length],
        0.1,
    );
    assert_near(
        appearance(camera, [0.0, 0.0, 1.0]).0,
        [50.0 - 0.866 * length, 50.0 + 0.5 * length],
        0.1,
    );
}

#[test]
fn a_lens_spreads_a_point_over_its_circle_of_confusion() {
    // Seen from the ball, the lens has 10 times its radius; so it hides a hundredth of the ball's
    // light from the one pixel when it is out of focus by half.
    let seen = |focus| {
        let ball = json!({"type": "disc", "normal": [0, 0, 1], "radius": 0.025, "material": glow(json!(1))});
        let camera = front(json!({"fov": 0.001, "aperture": 1, "focus": focus}));
        color(json!({"camera": camera, "objects": [ball], "sampler": {"samples": 16384}}))
    };
    assert_grey(seen(4), 1.0);
    assert_near(seen(8), [0.01; 3], 0.001);
}

#[test]
fn without_a_camera_the_objects_are_framed() {
    for kind in ["perspective", "orthographic", "isometric", "oblique"] {
        let far = json!({"type": "box", "min": [100, 50, -7], "max": [130, 60, 0], "material": glow(json!(1))});
        let image = render(head_on(60, json!({"camera": {"type": kind}, "objects": [far]})));
        let columns: Vec<u32> =
            (0..60).filter(|&x| (0..60).any(|y| image.pixel(x, y)[0] > 0.0)).collect();
        assert!(
            columns[0] > 0 && columns[columns.len() - 1] < 59 && columns.len() > 40,
            "{kind}: {columns:?}"
        );
    }
}

#[test]
fn a_camera_that_looks_along_up_shows_the_view_from_above_and_warns() {
    let camera = json!({"position": [0, 5, 0], "look_at": [0, 0, 0], "up": [0, 1, 0], "fov": 90});
    assert_near(appearance(camera.clone(), [1.0, 0.0, -2.0]).0, [60.0, 30.0], 0.2);
    assert_says(
        &warnings(&build(json!({"camera": camera, "objects": [{"type": "sphere"}]}))),
        &["looks along `up`"],
    );
}

#[test]
fn each_transform_moves_a_point_as_its_matrix_says() {
    let moved = |transform: Value| {
        let speck =
            json!({"type": "sphere", "center": [1, 1, 0], "radius": 1e-9, "transform": transform});
        build(json!({"objects": [speck]})).summary().bounds.unwrap()[0].map(|x| x as f32)
    };
    assert_near(moved(json!([{"scale": 2}, {"translate": [3, 1, 0]}])), [5.0, 3.0, 0.0], 1e-6);
    assert_near(moved(json!([{"translate": [3, 1, 0]}, {"scale": 2}])), [8.0, 4.0, 0.0], 1e-6);
    assert_near(
        moved(json!([{"rotate": {"axis": [0, 1, 0], "degrees": 90}}])),
        [0.0, 1.0, -1.0],
        1e-6,
    );
    assert_near(moved(json!([{"shear": {"xy": 2, "zx": 3}}])), [3.0, 1.0, 3.0], 1e-6);
    assert_near(moved(json!([{"mirror": [0, 2, 0]}])), [1.0, -1.0, 0.0], 1e-6);
    assert_near(
        moved(json!([{"matrix": [[0, 2, 0, 5], [1, 0, 0, 6], [0, 0, 1, 7], [0, 0, 0, 1]]}])),
        [7.0, 7.0, 7.0],
        1e-6,
    );
}

#[test]
fn a_stretched_sphere_has_the_normal_of_an_ellipsoid() {
    let egg = json!({"type": "sphere", "material": {"diffuse": 1}, "transform": [{"scale": [2, 1, 0.5]}]});
    // The gradient of x²/4 + y² + 4z² at (1.2, 0, 0.4).
    assert_near(
        normal_from(color_at(1.2, 0.0, json!({"objects": [egg], "lights": normal_lights()}))),
        unit([0.3, 0.0, 1.6]),
        1e-4,
    );
}

#[test]
fn instances_look_like_copies_and_inherit_materials() {
    let thing = json!({"type": "group", "objects": [
        {"type": "cone", "radius": 0.3, "top": [0, 0.5, 0]},
        {"type": "mesh", "file": project("scenes/meshes/ball.obj"), "transform": [{"scale": 0.2}], "material": {"diffuse": {"type": "marble", "scale": 3}}},
    ]});
    let places = [
        json!({"transform": [{"translate": [-0.5, 0, 0]}], "material": {"diffuse": [1, 0, 0]}}),
        json!({"transform": [{"scale": [-1, 1.5, 0.6]}, {"translate": [0.5, 0, 1]}], "material": {"transmit": 0.8}}),
    ];
    let picture = |inner: &Value| {
        let placed: Vec<_> = places
            .iter()
            .map(|place| with(json!({"type": "group", "objects": [inner]}), place.clone()))
            .collect();
        let all = json!({"type": "group", "objects": placed, "transform": [{"rotate": {"axis": [1, 1, 1], "degrees": 20}}]});
        rendering(head_on(
            64,
            json!({"definitions": {"thing": thing}, "objects": [all, with(card(json!({})), json!({"transform": [{"translate": [0, 0, -1]}]}))], "lights": normal_lights()}),
        ))
    };
    let (copies, instances) =
        (picture(&thing), picture(&json!({"type": "instance", "of": "thing"})));
    assert!(share_differing(&copies.image, &instances.image, 2e-3) < 0.002);
    assert_eq!((copies.stats.triangles, instances.stats.triangles), (162, 162));
}

#[test]
fn a_camera_in_the_middle_of_the_objects_or_with_next_to_no_focus_sees_them() {
    let room = json!([{"type": "sphere", "material": glow(json!(0.5))}]);
    for keys in [
        json!({}),
        json!({"aperture": 0.1}),
        json!({"focus": 1e-60}),
        json!({"look_at": [1e-50, 0, 0]}),
    ] {
        let camera = with(json!({"position": [0, 0, 0]}), keys);
        assert_grey(color(json!({"camera": camera, "objects": room})), 0.5);
    }
}

#[test]
fn the_near_plane_hides_things_from_the_camera_but_not_from_lights_or_depth() {
    let blind = with(
        card(glow(json!(5))),
        json!({"transform": [{"scale": 0.5}, {"translate": [0, 0, 2]}]}),
    );
    for projection in [json!({"fov": 90}), json!({"type": "orthographic", "height": 2})] {
        let seen = |near: f64| {
            let view = json!({"position": [0, 0, 3], "look_at": [0, 0, 0], "near": near});
            let objects = json!([{"type": "plane", "normal": [0, 0, 1]}, blind]);
            let scene =
                head_on(3, json!({"camera": with(view, projection.clone()), "objects": objects}));
            Renderer::new(&build(scene)).stages(&[lancer::Stage::Depth]).render().unwrap().image
        };
        assert_grey(rgb(&seen(0.99), 1, 1), 5.0);
        let clipped = seen(1.01);
        assert_eq!([rgb(&clipped, 1, 1), rgb(&clipped, 0, 1)], [[0.0; 3], [0.8; 3]]);
        let depths = |image: &Image| {
            [3, 4].map(|pixel| image.stage(lancer::Stage::Depth).unwrap()[pixel][0])
        };
        assert_near(depths(&clipped), [depths(&seen(0.0))[0], 3.0], 1e-5);
    }
}

/// The direction that each pixel of a 9 x 5 image sees, from the inside of the unit sphere.
fn directions(camera: Value) -> (Scene, Vec<[f32; 3]>) {
    let camera = with(camera, json!({"position": [0, 0, 0], "look_at": [0, 0, -1], "near": 0.5}));
    let objects =
        json!([{"type": "sphere", "material": glow(json!(1))}, {"type": "sphere", "radius": 0.4}]);
    let image = json!({"width": 9, "height": 5, "transparent": true});
    let scene = build(head_on(1, json!({"image": image, "camera": camera, "objects": objects})));
    let positions = stage_of(&scene, lancer::Stage::Position);
    (scene, positions)
}

#[test]
fn a_panorama_maps_longitude_and_latitude() {
    for (index, found) in directions(json!({"type": "panorama"})).1.into_iter().enumerate() {
        let [east, north] = [40.0 * (index % 9) as f32 - 160.0, 72.0 - 36.0 * (index / 9) as f32]
            .map(f32::to_radians);
        assert_near(
            found,
            [east.sin() * north.cos(), north.sin(), -east.cos() * north.cos()],
            1e-5,
        );
    }
}

#[test]
fn a_fisheye_is_equidistant_within_its_circle() {
    let (scene, seen) = directions(json!({"type": "fisheye", "fov": 250}));
    let images = [Tracer::Fast, Tracer::Reference]
        .map(|tracer| Renderer::new(&scene.with_tracer(tracer)).render().unwrap().image);
    for (index, found) in (0..).zip(seen) {
        // Each pixel spans 50°.
        let [x, y] = [(index % 9) as f32 - 4.0, 2.0 - (index / 9) as f32];
        let (radius, (sin, cos)) = (x.hypot(y), (50.0 * x.hypot(y)).to_radians().sin_cos());
        let is_within = radius < 2.5;
        if is_within {
            assert_near(found, [sin * x / radius.max(1.0), sin * y / radius.max(1.0), -cos], 1e-5);
        }
        for image in &images {
            assert_near(image.pixel(index % 9, index / 9), [f32::from(is_within); 4], 1e-6);
        }
    }
    assert_says(
        &lancer::Explanation::of(&scene, [0, 0], None).err().unwrap().to_string(),
        &["outside the fisheye's circle"],
    );
    let wide = json!({"camera": {"fov": 200}, "objects": [{"type": "sphere"}]});
    assert_says(&refusal(Ok(Description::from_json(wide))), &["less than 180", "`fisheye`"]);
}
