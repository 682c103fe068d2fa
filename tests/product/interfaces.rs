//! Surfaces that coincide, at any tilt, scale and order in the file.

use crate::poses::*;
use crate::support::*;

fn white() -> Value {
    json!({"diffuse": 1})
}

/// White tables of each kind, with their tops in the plane z = 0.
fn tables() -> [Value; 7] {
    let square = |size: f64| with(card(white()), json!({"transform": [{"scale": size}]}));
    [
        block(5.0, [-1.0, 0.0], white()),
        block(1e5, [-1.0, 0.0], white()),
        json!({"type": "plane", "normal": [0, 0, 1], "material": white()}),
        json!({"type": "plane", "normal": [0, 0, -1], "material": white()}),
        json!({"type": "disc", "center": [1, 2, 0], "normal": [0, 0, 1], "radius": 9, "material": white()}),
        square(5.0),
        square(-5.0),
    ]
}

#[test]
fn a_table_is_seen_through_the_glass_that_stands_on_it() {
    let cylinder = json!({"type": "cylinder", "top": [0, 0, 1], "material": glass(json!({}))});
    let squashed = with(cylinder.clone(), json!({"transform": [{"scale": [2, 1, 0.3]}]}));
    let slanting = json!({"position": [0.5, 2, 6], "look_at": [0, 0, 0.5], "fov": 4});
    for table in tables() {
        for body in [&cylinder, &squashed, &block(1.0, [0.0, 1.0], glass(json!({})))] {
            let scene = from_above(json!([table, body]));
            assert_always(&with(scene, json!({"camera": slanting})), 1.0);
        }
    }
}

#[test]
fn a_glass_stays_on_its_table_when_a_file_has_rounded_both() {
    let tilt = nalgebra::Rotation3::from_euler_angles(0.3, 0.1, 0.2);
    let six_decimals: fn(f64) -> f64 = |x| (x * 1e6).round() / 1e6;
    for (size, shift, stored) in [(0.05, 0.0, six_decimals), (1.0, 300.0, |x| f64::from(x as f32))]
    {
        let at = |[x, y, z]: [f64; 3]| {
            <[f64; 3]>::from((tilt * nalgebra::Vector3::new(x, y, z) * size).add_scalar(shift))
        };
        let cuboid = |reach: f64, heights: [f64; 2], material: Value| {
            let corner = |k: usize| {
                at([[-reach, reach][k % 2], [-reach, reach][k / 2 % 2], heights[k / 4]]).map(stored)
            };
            let faces = [
                [0, 2, 3, 1],
                [4, 5, 7, 6],
                [0, 1, 5, 4],
                [1, 3, 7, 5],
                [3, 2, 6, 7],
                [2, 0, 4, 6],
            ];
            json!({"type": "mesh", "vertices": Vec::from_iter((0..8).map(corner)), "faces": faces, "material": material})
        };
        // The rays come in by a side, and meet the bottom so flatly that a gap would reflect them.
        let camera = json!({"position": at([6.0, 0.0, 5.0]), "look_at": at([0.5, 0.0, 0.25]), "up": [0, 0, 1], "fov": 2.8});
        let objects =
            [cuboid(4.0, [-1.0, 0.0], glow(json!(1))), cuboid(0.5, [0.0, 1.0], glass(json!({})))];
        let picture =
            render(head_on(32, json!({"objects": objects, "camera": camera, "lights": []})));
        assert!(picture.pixels().iter().all(|pixel| pixel[0] > 0.999), "size {size}");
    }
}

#[test]
fn the_bottom_of_a_glass_on_a_table_is_no_surface_of_its_own() {
    let tinted = glass(json!({"transmit": 0.9, "absorption": 0.25}));
    let scene = from_above(json!([tables()[0], block(1.0, [0.0, 2.0], tinted)]));
    // The eye ray and the shadow ray each pass the top, and 2 units of glass.
    assert_always(&scene, (0.9 * (-0.5f32).exp()).powi(2));
}

#[test]
fn two_slabs_of_one_glass_that_touch_are_one_slab() {
    let rich =
        json!({"transmit": 0.9, "specular": 1, "reflect": 0.1, "fresnel": true, "absorption": 0.2});
    for material in
        [glass(json!({})), glass(rich.clone()), glass(with(rich, json!({"priority": 1})))]
    {
        let wall = json!({"type": "quad", "vertices": [[-9, -9, -3], [9, -9, -3], [9, 9, -3], [-9, 9, -3]],
            "material": glow(json!({"type": "gradient"}))});
        let scene = |slabs: &[[f64; 2]]| {
            let slabs = slabs.iter().map(|&heights| block(6.0, heights, material.clone()));
            let camera = json!({"position": [3, 1, 8], "look_at": [0, 0, 0], "fov": 25});
            let objects = Vec::from_iter(slabs.chain([wall.clone()]));
            head_on(24, json!({"objects": objects, "camera": camera}))
        };
        let (one, two) = (render(scene(&[[-1.0, 1.0]])), scene(&[[-1.0, 0.0], [0.0, 1.0]]));
        for (label, image) in pictures(&two).into_iter().chain(pictures(&reversed(&two))) {
            assert_eq!(share_differing(&one, &image, 5e-4), 0.0, "{label} of {material}");
        }
    }
}

/// The ray runs at 60° in glass of index 1.5, where a gap of air would reflect all of it.
#[test]
fn glass_against_water_refracts_once_by_the_ratio_of_their_indices() {
    let (sin, cos) = 60f64.to_radians().sin_cos();
    let camera = json!({"type": "orthographic", "position": [-sin, 0, cos], "look_at": [0, 0, 0], "height": 1e-3});
    let ruler = json!({"type": "quad", "vertices": [[0, -9, -1], [8, -9, -1], [8, 9, -1], [0, 9, -1]],
        "material": glow(json!({"type": "gradient"}))});
    let expected = (1.5 * sin / 1.33).asin().tan() as f32 / 8.0;
    for (priorities, water_top) in
        [(json!([null, null]), 0.0), (json!([2, 1]), 0.0), (json!([-1, -2]), 0.2)]
    {
        let solid = block(20.0, [0.0, 2.0], glass(json!({"ior": 1.5, "priority": priorities[0]})));
        let water =
            block(19.0, [-2.0, water_top], glass(json!({"ior": 1.33, "priority": priorities[1]})));
        assert_always(
            &head_on(1, json!({"objects": [solid, water, ruler], "camera": camera})),
            expected,
        );
    }
}

#[test]
fn each_of_two_glasses_that_touch_tints_the_light() {
    let [upper, lower] = [([2.0, 3.0], 0.9), ([1.0, 2.0], 0.8)]
        .map(|(heights, transmit)| block(1.0, heights, glass(json!({"transmit": transmit}))));
    // The eye ray and the shadow ray each pass two surfaces of each glass.
    assert_always(&from_above(json!([upper, lower, tables()[0]])), (0.9f32 * 0.8).powi(4));
}

#[test]
fn of_two_flush_surfaces_the_later_lies_on_top() {
    let decal = |opacity: f64| card(json!({"diffuse": [1, 0, 0], "opacity": opacity}));
    for table in tables() {
        assert_always(&from_above(json!([table, decal(0.0)])), 1.0);
        assert_all_pixels(&from_above(json!([table, decal(1.0)])), [1.0, 0.0, 0.0]);
        assert_all_pixels(&from_above(json!([table, decal(0.25)])), [1.0, 0.75, 0.75]);
        assert_all_pixels(&from_above(json!([decal(1.0), table])), [1.0; 3]);
    }
}

#[test]
fn flush_sheets_are_layers_of_which_none_is_skipped() {
    let sheet = |color: [u8; 3]| card(with(glow(json!(color)), json!({"opacity": 0.5})));
    let stack = json!([card(glow(json!([0, 0, 1]))), sheet([0, 1, 0]), sheet([1, 0, 0])]);
    assert_all_pixels(&from_above(stack), [0.5, 0.25, 0.25]);

    // Both sheets dim the eye ray and the shadow ray, and the edges of their triangles count once.
    let raised = with(
        card(json!({"diffuse": 0, "opacity": 0.5})),
        json!({"transform": [{"translate": [0, 0, 1]}]}),
    );
    assert_always(&from_above(json!([tables()[0], raised, raised])), 0.25 * 0.25);

    let film = card(glass(json!({"transmit": [1, 0.5, 0]})));
    assert_all_pixels(&from_above(json!([tables()[0], film])), [1.0, 0.5, 0.0]);
}

#[test]
fn two_triangles_that_adjoin_are_one_sheet_along_their_edge() {
    let half = |corner: [i32; 3]| json!({"type": "triangle", "vertices": [[-2, -2, 1], [2, 2, 1], corner], "material": {"diffuse": 0, "opacity": 0.5}});
    let mut other = half([2, -2, 1]);
    other["vertices"].as_array_mut().unwrap().reverse();
    assert_always(&from_above(json!([half([-2, 2, 1]), other, tables()[0]])), 0.5 * 0.5);
}

#[test]
fn a_decal_on_glass_covers_it_in_either_order() {
    let decal = card(with(glow(json!(1)), json!({"opacity": 0.25})));
    let below = block(5.0, [-3.0, -2.0], glow(json!(0.5)));
    let scene =
        from_above(json!([block(2.0, [-1.0, 0.0], glass(json!({"absorption": 1}))), decal, below]));
    assert_always(&scene, 0.25 + 0.75 * 0.5 * (-1f32).exp());
}

#[test]
fn the_order_of_the_file_holds_through_instances_and_within_a_mesh() {
    let (red, green) = (glow(json!([1, 0, 0])), glow(json!([0, 1, 0])));
    let instance = |of: &str| json!({"type": "instance", "of": of});
    let far = with(instance("green"), json!({"transform": [{"translate": [3, 0, 0]}]}));
    let definitions = json!({
        "green": card(green.clone()),
        "red on green": {"type": "group", "objects": [instance("green"), card(red.clone())]},
        "green on red": {"type": "group", "objects": [card(red.clone()), instance("green")]},
    });
    let scene = |objects| with(from_above(objects), json!({"definitions": definitions}));
    assert_all_pixels(&scene(json!([far, instance("red on green")])), [1.0, 0.0, 0.0]);
    assert_all_pixels(&scene(json!([far, instance("green on red")])), [0.0, 1.0, 0.0]);
    assert_all_pixels(&scene(json!([instance("green on red"), card(red)])), [1.0, 0.0, 0.0]);

    let folder = Folder::new();
    folder.write("m.mtl", "newmtl red\nKd 1 0 0\nnewmtl green\nKd 0 1 0\n");
    let faces = "usemtl red\nf 1 2 3\nusemtl green\nf 4 5 6\n";
    let corners = "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nv -2 -1 0\nv 2 -1 0\nv 0 2 0\n";
    let file = folder.write("m.obj", format!("mtllib m.mtl\n{corners}{faces}"));
    assert_all_pixels(&from_above(json!([{"type": "mesh", "file": file}])), [0.0, 1.0, 0.0]);
}

#[test]
fn a_decal_that_is_really_in_front_stays_there() {
    let decal = with(card(glow(json!(0.5))), json!({"transform": [{"translate": [0, 0, 1e-4]}]}));
    assert_always(&from_above(json!([decal, tables()[0]])), 0.5);
}

#[test]
fn gouraud_shading_keeps_its_highlight_behind_a_cut_out_and_in_a_mirror() {
    let mesh = json!({"type": "mesh", "vertices": [[-1, -1, 0], [1, -1, 0], [0, 1, 0]], "faces": [[0, 1, 2]],
        "shading": "gouraud", "material": {"diffuse": 0, "specular": 1, "shininess": 20, "model": "phong"}});
    // The light comes along the normal, so R·V is the cosine to the eye, from each corner.
    let corner = |off_axis_squared: f32| (100.0 / (100.0 + off_axis_squared)).powi(10);
    let expected = 0.5 * corner(2.0) + 0.5 * corner(1.0);
    let scene = |camera, objects| head_on(1, json!({"objects": objects, "camera": camera}));
    let camera = json!({"position": [0, 0, 10], "look_at": [0, 0, 0]});
    let sheet = |material| with(card(material), json!({"transform": [{"translate": [0, 0, 0.5]}]}));
    for between in [json!({"opacity": 0}), glass(json!({"ior": 1}))] {
        assert_always(&scene(camera.clone(), json!([mesh, sheet(between)])), expected);
    }
    let mirror = sheet(json!({"diffuse": 0, "reflect": 1, "transmit": 1, "ior": 1}));
    let mirror = with(mirror, json!({"transform": [{"translate": [0, 0, 6]}]}));
    let facing_it = json!({"position": [0, 0, 2], "look_at": [0, 0, 6]});
    assert_always(&scene(facing_it, json!([mesh, mirror])), expected);
}

#[test]
fn small_things_keep_their_shadows_on_any_huge_ground() {
    let scene = |ground: Value| {
        let ball = |x: f64| json!({"type": "sphere", "center": [x, 0.2, 0], "radius": 0.2});
        head_on(
            60,
            json!({
                "objects": [ground, ball(-1.0), ball(0.0), ball(1.0)],
                "camera": {"position": [0, 3, 2], "look_at": [0, 0.2, 0]},
                "lights": [{"type": "point", "position": [3, 5, 0]}],
            }),
        )
    };
    let on_a_plane = render(scene(json!({"type": "plane"})));
    assert!(on_a_plane.pixels().iter().filter(|pixel| pixel[0] == 0.0).count() > 50);
    for size in [1e4, 1e5, 1e6, 1e8] {
        for ground in [
            json!({"type": "sphere", "center": [0, -size, 0], "radius": size}),
            json!({"type": "cylinder", "base": [-size, -size, 0], "top": [size, -size, 0], "radius": size}),
            json!({"type": "cylinder", "base": [size / 2.0, -size, 0], "top": [size / 2.0, 0, 0], "radius": size}),
            json!({"type": "box", "min": [-size, -size, -size / 2.0], "max": [size / 3.0, 0, size]}),
        ] {
            for (label, image) in pictures(&scene(ground.clone())) {
                // One sample in a thousand may fall on the other side of a shadow's edge.
                assert!(share_differing(&on_a_plane, &image, 0.01) < 0.001, "{label} of {ground}");
            }
        }
    }
}
