//! Scenes on which rounding tends to show.

use crate::support::*;

/// Every kind of shape on a floor, written out at a scale and a place.
fn still_life(scale: f64, shift: f64) -> Value {
    let at =
        |x: f64, y: f64, z: f64| json!([x * scale + shift, y * scale + shift, z * scale - shift]);
    let ball = json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "transform": [{"scale": 0.4 * scale}, {"translate": at(1.0, 0.4, 1.5)}]});
    let objects = json!([
        {"type": "plane", "point": at(0.0, 0.0, 0.0)},
        {"type": "sphere", "center": at(-1.5, 0.7, 0.0), "radius": 0.7 * scale, "material": {"diffuse": 0.1, "transmit": 0.8}},
        {"type": "cone", "base": at(0.0, 0.0, 0.0), "top": at(0.1, 1.5, 0.0), "radius": 0.5 * scale, "material": {"reflect": 0.5}},
        {"type": "box", "min": at(1.0, 0.0, -1.0), "max": at(2.0, 1.0, 0.0)},
        {"type": "disc", "center": at(-0.5, 0.3, 1.5), "normal": [0, 1, 1], "radius": 0.4 * scale},
        {"type": "quad", "vertices": [at(-3.0, 0.0, -2.0), at(3.0, 0.0, -1.5), at(3.0, 2.0, -1.5), at(-3.0, 2.0, -2.0)]},
        ball,
        with(ball.clone(), json!({"transform": [{"scale": [0.5 * scale, 0.2 * scale, 0.3 * scale]}, {"translate": at(2.0, 0.2, 1.0)}]})),
    ]);
    let lights = json!([{"type": "point", "position": at(-4.0, 3.0, 5.0)}, {"type": "directional", "direction": [-3, -1, -1], "intensity": 0.4}]);
    head_on(
        128,
        json!({"objects": objects, "lights": lights, "camera": {"position": at(0.3, 3.0, 7.0), "look_at": at(0.0, 0.5, 0.0)}}),
    )
}

#[test]
fn a_scene_looks_the_same_at_any_scale_and_place() {
    let usual = render(still_life(1.0, 0.0));
    for (scale, shift) in
        [(1e-4, 0.0), (1e6, 0.0), (1.0, 1e6), (1e-4, 1e3), (1e-9, 0.0), (1e11, 0.0)]
    {
        assert!(
            share_differing(&usual, &render(still_life(scale, shift)), 0.01) < 0.001,
            "scale {scale}, shift {shift}"
        );
    }
}

#[test]
fn no_convex_shape_shadows_itself() {
    let turn = json!({"rotate": {"axis": [1, 2, 3], "degrees": 50}});
    for kind in ["sphere", "cylinder", "cone", "box", "disc", "plane"] {
        for (scale, distance) in [
            ([1.0, 1.0, 1.0], 5.0),
            ([1.0, 0.01, 2.0], 5.0),
            ([1.0, 1.0, 1.0], 3000.0),
            ([3000.0; 3], 9000.0),
        ] {
            let object = json!({"type": kind, "transform": [{"scale": scale}, turn]});
            let camera = json!({"position": [0, 0, distance], "look_at": [0, 0, 0], "fov": 150.0 * scale[0] / distance});
            // With the light at the eye, all that is seen is lit.
            let keys = json!({"objects": [object], "camera": camera, "background": 1, "lights": [{"type": "point", "position": [0, 0, distance]}]});
            assert!(
                render(head_on(96, keys)).pixels().iter().all(|pixel| pixel[0] > 0.0),
                "{kind} {scale:?} {distance}"
            );
        }
    }
}

#[test]
fn a_small_object_keeps_its_shadow_on_a_huge_floor() {
    let floors = [
        json!({"type": "plane"}),
        json!({"type": "box", "min": [-1e5, -1, -1e5], "max": [1e5, 0, 1e5]}),
        json!({"type": "sphere", "center": [0, -1000, 0], "radius": 1000}),
    ];
    for floor in floors {
        let lid = json!({"type": "disc", "center": [0, 0.01, 0], "radius": 0.02});
        let keys = json!({"objects": [floor, lid], "camera": {"position": [0, 0.2, 1], "look_at": [0, 0, 0]}, "lights": [{"type": "directional", "direction": [0, -1, 0]}]});
        assert_grey(color(keys), 0.0);
    }
}

#[test]
fn a_coarse_smooth_ball_has_no_black_facets() {
    let ball = json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "shading": "phong", "material": {"diffuse": 1}});
    let picture = render(head_on(
        128,
        json!({"objects": [ball], "lights": [{"type": "directional", "direction": [-1, 0, 0]}]}),
    ));
    // Lit from +x, the brightness is the normal's x, which on a unit ball is nearly the point's.
    for (x, y) in (64..100).flat_map(|x| (32..96).map(move |y| (x, y))) {
        assert_near([picture.pixel(x, y)[0]], [(x as f32 - 63.5) / 64.0], 0.06);
    }
}

#[test]
fn no_ray_slips_between_two_triangles_whose_edge_is_on_pixel_centres() {
    let triangle = |corner| json!({"type": "triangle", "vertices": [[-7.3, -7.3, 0.1], [7.3, 7.3, 0.1], corner]});
    let objects = json!([triangle([7.3, -7.3, 0.1]), triangle([-7.3, 7.3, 0.1])]);
    for keys in [json!({}), json!({"camera": {"position": [0, 0, 9], "look_at": [0, 0, 0]}})] {
        assert_eq!(
            rendering(head_on(257, with(json!({"objects": objects}), keys))).stats.rays.eye_hits,
            257 * 257
        );
    }
}

#[test]
fn no_light_leaks_into_the_corners_of_a_closed_room() {
    let room =
        json!({"type": "box", "min": [-1, -1, -1], "max": [1, 1, 1], "material": {"reflect": 0.5}});
    let keys = json!({"objects": [room], "background": 1, "camera": {"position": [0, 0, 0.9], "look_at": [0, 0, 0], "fov": 100}, "lights": [{"type": "point", "position": [9, 8, 7]}]});
    assert!(render(head_on(201, keys)).pixels().iter().all(|pixel| pixel[0] == 0.0));
}

#[test]
fn a_mirrored_glass_cube_is_not_inside_out() {
    let picture = |factor: i32, copies: usize| {
        let cube = json!({"type": "instance", "of": "cube", "transform": [{"scale": [factor, 1, 1]}, {"rotate": {"axis": [1, 2, 0.3], "degrees": 35}}]});
        let far =
            json!({"type": "instance", "of": "cube", "transform": [{"translate": [0, 0, 99]}]});
        let definitions = json!({"cube": {"type": "box", "material": {"diffuse": 0, "transmit": 1, "absorption": 0.3}}});
        render(head_on(
            64,
            json!({"definitions": definitions, "objects": ([cube, far][..copies]), "background": {"type": "gradient", "colors": [0, 1]}}),
        ))
    };
    assert!(share_differing(&picture(1, 1), &picture(-1, 1), 1e-3) < 0.002);
    assert!(share_differing(&picture(1, 1), &picture(-1, 2), 1e-3) < 0.002);
}

#[test]
fn deep_glass_cannot_make_the_ray_tree_explode() {
    let shell = |radius| json!({"type": "sphere", "radius": radius, "material": {"reflect": 1, "transmit": 1, "opacity": 0.7, "emission": 1e15}});
    let Rendering { image, stats, .. } = rendering(head_on(
        2,
        json!({"objects": (1..=20).map(shell).collect::<Vec<_>>(), "max_depth": 64}),
    ));
    // Without a bound there would be some 3⁶⁴ for each.
    assert!(stats.rays.total() < 4 * 50_000, "{:?}", stats.rays);
    assert!(image.pixels().as_flattened().iter().all(|value| value.is_finite()));
}

#[test]
fn degenerate_faces_are_skipped_with_a_warning() {
    let folder = Folder::new();
    let file = folder.write("bad.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nv nan 0 0\nv 1e999 0 0\nv -1.#IND00 0 0\nvn nan 0 0\nf 1//1 2//1 3//1\nf 1 2 2\nf 1 2 4\nf 1 5 3 6\n");
    let scene = build(head_on(1, json!({"objects": [{"type": "mesh", "file": file}]})));
    assert_says(&warnings(&scene), &["4 of the faces have no area"]);
    assert_grey(rgb(&Renderer::new(&scene).render().unwrap().image, 0, 0), 0.8);
}

#[test]
fn a_few_faces_without_area_are_neither_framed_nor_warned_of() {
    let of_faces = |faces: Value| {
        let vertices = json!([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2000, 0, 0]]);
        build(
            json!({"objects": [{"type": "sphere", "radius": 0.5}, {"type": "mesh", "vertices": vertices, "faces": faces}]}),
        )
    };
    let ordinary = of_faces(json!([[0, 1, 2], [0, 2, 3], [1, 3, 2], [4, 4, 4], [0, 1, 4]]));
    assert_eq!(warnings(&ordinary), "");
    assert_eq!(ordinary.summary().bounds, Some([[-0.5; 3], [1.0, 1.0, 0.5]]));
    assert_says(&warnings(&of_faces(json!([[0, 1, 4]]))), &["1 of the faces have no area"]);
}

#[test]
fn a_smooth_sheet_whose_faces_are_doubled_is_lit_like_a_single_one() {
    let (front, back) = (json!([[0, 1, 4, 3], [1, 2, 5, 4]]), json!([[3, 4, 1, 0], [4, 5, 2, 1]]));
    let seen = |faces: Vec<Value>, x| {
        let vertices =
            json!([[-1, -1, 0], [0, -1, 0.4], [1, -1, 0], [-1, 1, 0], [0, 1, 0.4], [1, 1, 0]]);
        let roof =
            json!({"type": "mesh", "vertices": vertices, "faces": faces, "shading": "phong"});
        color_at(x, 0.2, json!({"objects": [roof]}))
    };
    let [front, back] = [front, back].map(|faces| faces.as_array().unwrap().clone());
    for x in [-0.7, -0.01, 0.4] {
        assert_near(seen([front.clone(), back.clone()].concat(), x), seen(front.clone(), x), 1e-4);
    }
    assert_near(seen([back, front].concat(), 1e-4), [0.8; 3], 1e-3);
}
