//! Textures as scenes use them.

use crate::support::*;

fn image(path: std::path::PathBuf, keys: Value) -> Value {
    with(json!({"type": "image", "file": path, "encoding": "linear"}), keys)
}

/// Red counts the columns and green the rows from the top, in fifths.
fn numbered(folder: &Folder) -> std::path::PathBuf {
    folder.image("numbered.png", [4, 4], |x, y| [51 * x as u8, 51 * y as u8, 0])
}

#[test]
fn origin_wrapping_and_placement_choose_the_texel() {
    let folder = Folder::new();
    // The ray meets the card at (u, v) = (0.1, 0.35).
    let texel = |keys| {
        let texture = image(numbered(&folder), with(json!({"filter": "nearest"}), keys));
        color_at(-0.8, -0.3, json!({"objects": [card(glow(texture))]}))
            .map(|channel| (5.0 * channel).round() as u32)
    };
    assert_eq!(texel(json!({})), [0, 2, 0]);
    assert_eq!(texel(json!({"origin": "top_left"})), [0, 1, 0]);
    assert_eq!(texel(json!({"scale": [6, 2]})), [2, 1, 0]);
    assert_eq!(texel(json!({"rotate": 90})), [2, 3, 0]);
    assert_eq!(texel(json!({"offset": -0.45})), [2, 0, 0]);
    assert_eq!(texel(json!({"offset": -0.45, "wrap": ["mirror", "clamp"]})), [1, 3, 0]);
    assert_eq!(texel(json!({"offset": -0.45, "wrap": "border", "border": [0, 0, 1]})), [0, 0, 5]);
    assert_eq!(texel(json!({"channel": "green", "multiply": [1, 2, 0]})), [2, 4, 0]);
}

#[test]
fn colours_are_decoded_from_srgb_and_opacity_is_not() {
    let folder = Folder::new();
    let textures = json!({"grey": {"type": "image", "file": folder.image("grey.png", [1, 1], |_, _| [128; 3])}});
    let seen = |material| color(json!({"textures": textures, "objects": [card(material)]}));
    assert_grey(seen(json!({"diffuse": "grey"})), 0.21586);
    assert_grey(seen(json!({"diffuse": "grey", "opacity": "grey"})), 0.21586 * 128.0 / 255.0);
}

#[test]
fn an_emissive_grey_of_128_is_128_in_the_file() {
    let folder = Folder::new();
    let grey = json!({"type": "image", "file": folder.image("grey.png", [2, 2], |_, _| [128; 3])});
    render(head_on(4, json!({"objects": [card(glow(grey))]})))
        .save(folder.path("out.png"))
        .unwrap();
    assert!(
        image::open(folder.path("out.png")).unwrap().as_bytes().iter().all(|&byte| byte == 128)
    );
}

#[test]
fn any_colour_or_weight_can_be_a_texture() {
    let seen = |material| {
        let ball = json!({"type": "sphere", "material": with(json!({"specular": 0.5, "shininess": 3, "transmit": 0.5}), material)});
        let lights = json!([{"type": "ambient"}, {"type": "point", "position": [2, 3, 9]}]);
        color_at(0.3, 0.1, json!({"objects": [ball], "background": 0.7, "lights": lights}))
    };
    for key in [
        "diffuse",
        "ambient",
        "specular",
        "shininess",
        "emission",
        "reflect",
        "transmit",
        "opacity",
        "absorption",
    ] {
        let plain = seen(json!({key: 0.3}));
        assert_near(seen(json!({key: {"type": "checker", "colors": [0.3]}})), plain, 1e-5);
        assert!((plain[0] - seen(json!({}))[0]).abs() > 0.005, "{key} has no effect");
    }
}

#[test]
fn an_opacity_map_cuts_holes_in_the_surface_and_its_shadow() {
    let folder = Folder::new();
    image::RgbaImage::from_fn(2, 1, |x, _| [255, 255, 255, 255 * x as u8].into())
        .save(folder.path("half.png"))
        .unwrap();
    let half = json!({"diffuse": 0, "opacity": image(folder.path("half.png"), json!({"filter": "nearest"}))});
    let objects = json!([
        card(json!({"diffuse": 1})),
        with(card(half), json!({"transform": [{"translate": [0, 0, 1]}]}))
    ]);
    assert_grey(color_at(-0.5, 0.0, json!({"objects": objects, "max_depth": 1})), 1.0);
    assert_grey(color_at(0.5, 0.0, json!({"objects": objects})), 0.0);
    let slanting = json!([{"type": "directional", "direction": [-3, 0, -4]}]);
    assert_grey(color_at(-0.9, 0.0, json!({"objects": objects, "lights": slanting})), 0.8);
    assert_grey(color_at(-0.5, 0.0, json!({"objects": objects, "lights": slanting})), 0.0);
}

#[test]
fn no_ray_continues_through_solid_texels_under_any_filter() {
    let folder = Folder::new();
    // The second image is one step of 16 bits short of solid, which lets every ray continue.
    for (code, rays_per_hit) in [(u16::MAX, 0), (u16::MAX - 1, 1)] {
        let file = folder.path(&format!("{code}.png"));
        image::ImageBuffer::from_pixel(64, 64, image::Luma([code])).save(&file).unwrap();
        for filter in ["nearest", "bilinear", "bicubic", "trilinear", "anisotropic"] {
            let opacity = image(file.clone(), json!({"filter": filter}));
            let scene = json!({
                "image": {"width": 60, "height": 60},
                "camera": {"position": [0, 1, 3], "look_at": [0, 0, 0]},
                "sampler": {"samples": 1},
                "objects": [{"type": "plane", "material": {"opacity": opacity}}],
            });
            let scene = Description::load(folder.write("s.json", scene.to_string())).unwrap();
            for tracer in [Tracer::Reference, Tracer::Fast] {
                let scene = scene.build().unwrap().with_tracer(tracer);
                let rays = Renderer::new(&scene).render().unwrap().stats.rays;
                assert!(rays.eye_hits > 3000);
                assert_eq!(rays.continued, rays_per_hit * rays.eye_hits, "{filter}, {tracer:?}");
            }
        }
    }
}

#[test]
fn a_solid_checker_on_a_cell_boundary_is_clean() {
    let checker = glow(
        json!({"type": "checker", "space": "object", "scale": [1e-3, 1, 1e-3], "offset": [0.5, 0, 0.5]}),
    );
    for height in [0, 3] {
        let floor = json!({"type": "plane", "point": [0, height, 0], "material": checker, "transform": [{"rotate": {"axis": [1, 2, 3], "degrees": 10}}]});
        let image = render(head_on(
            64,
            json!({"objects": [floor], "camera": {"position": [1.3, 9, 4], "look_at": [0, 0, 0]}}),
        ));
        assert!(image.pixels().iter().all(|pixel| pixel == &image.pixel(0, 0)));
    }
}

#[test]
fn the_footprint_follows_the_ray_through_mirrors_and_glass() {
    let folder = Folder::new();
    let stripes = folder.image("stripes.png", [2, 2], |x, _| [255 * x as u8; 3]);
    // The ray meets the middle of a white stripe, 0.02 wide, which its footprint of 0.01 fits in.
    let seen = |filter: &str, wall_z: i32, between: Value| {
        let texture =
            image(stripes.clone(), json!({"filter": filter, "scale": 25, "offset": 0.75}));
        let wall = json!({"type": "plane", "point": [0, 0, wall_z], "normal": [0, 0, 1], "material": glow(texture)});
        color_at(0.0, 0.0, json!({"objects": [wall, between]}))
    };
    let (mirror, glass) =
        (json!({"diffuse": 0, "reflect": 1}), json!({"diffuse": 0, "transmit": 1}));
    for filter in ["trilinear", "anisotropic"] {
        assert_near(seen(filter, 20, card(mirror.clone())), [1.0; 3], 0.01);
        assert_near(seen(filter, -20, card(glass.clone())), [1.0; 3], 0.01);
        // A ball spreads the neighbouring rays over many stripes.
        assert_near(
            seen(filter, 20, json!({"type": "sphere", "material": mirror})),
            [0.5; 3],
            0.01,
        );
        assert_near(
            seen(filter, -20, json!({"type": "sphere", "material": glass})),
            [0.5; 3],
            0.01,
        );
        // At its focal length, 1.5 radii, a glass ball gathers them again.
        assert_near(
            seen(filter, -3, json!({"type": "sphere", "radius": 2, "material": glass})),
            [1.0; 3],
            0.01,
        );
        let faceted =
            json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "material": mirror});
        assert_near(seen(filter, 20, faceted), [0.5; 3], 0.01);
    }
    assert_near(
        seen("bilinear", 20, json!({"type": "sphere", "material": mirror})),
        [1.0; 3],
        0.01,
    );
}

#[test]
fn a_label_has_its_own_material_and_coordinates() {
    let label = json!({"material": glow(json!({"type": "gradient"})), "angles": [0, 40], "heights": [0.5, 1]});
    let can = json!({"objects": [{"type": "cylinder", "label": label, "material": glow(json!([1, 0, 0]))}]});
    assert_grey(color_at(0.5, 0.75, can.clone()), 0.75);
    assert_eq!([color_at(-0.1, 0.75, can.clone()), color_at(0.5, 0.4, can)], [[1.0, 0.0, 0.0]; 2]);
}

#[test]
fn an_environment_map_is_seen_from_inside_and_in_mirrors() {
    let folder = Folder::new();
    image::Rgb32FImage::from_fn(64, 32, |x, y| {
        [(x as f32 + 0.5) / 64.0, (y as f32 + 0.5) / 32.0, 50.0].into()
    })
    .save(folder.path("sky.exr"))
    .unwrap();
    let mirrored = |normal: [f64; 3], keys| {
        let mirror =
            json!({"type": "plane", "normal": normal, "material": {"diffuse": 0, "reflect": 1}});
        color(
            json!({"objects": [mirror], "background": with(json!({"type": "image", "file": folder.path("sky.exr")}), keys)}),
        )
    };
    assert_near(mirrored([0.0, 0.0, 1.0], json!({"intensity": 2})), [1.0, 1.0, 100.0], 1e-4);
    assert_near(mirrored([1.0, 0.0, 1.0], json!({})), [0.25, 0.5, 50.0], 1e-4);
    assert_near(mirrored([1.0, 0.0, 1.0], json!({"rotate": 90})), [0.5, 0.5, 50.0], 1e-4);
    assert_near(
        mirrored([0.0, 22.5f64.to_radians().tan(), 1.0], json!({})),
        [0.5, 0.25, 50.0],
        1e-4,
    );
}

#[test]
fn vertex_colours_are_interpolated() {
    let triangle = json!({"type": "triangle", "vertices": [[-1, -1, 0], [1, -1, 0], [0, 1, 0]], "colors": ["#f00", "#0f0", "#00f"]});
    assert_near(
        color(json!({"objects": [with(triangle.clone(), json!({"material": {"diffuse": 1}}))]})),
        [0.25, 0.25, 0.5],
        1e-5,
    );
    assert_grey(
        color(json!({"objects": [with(triangle, json!({"material": {"vertex_colors": false}}))]})),
        0.8,
    );
}

#[test]
fn a_cut_out_has_no_fringe_of_the_colour_that_is_cut_away() {
    let folder = Folder::new();
    let texel = |x: u32, y: u32| if (x / 3 + y / 5).is_multiple_of(2) { [255; 4] } else { [0; 4] };
    image::RgbaImage::from_fn(32, 32, |x, y| texel(x, y).into())
        .save(folder.path("leaf.png"))
        .unwrap();
    for (filter, size) in [("bilinear", 50), ("bicubic", 50), ("trilinear", 11), ("anisotropic", 5)]
    {
        let leaf = json!({"type": "image", "file": folder.path("leaf.png"), "filter": filter});
        let picture =
            |material| render(head_on(size, json!({"objects": [card(material)], "background": 1})));
        // White over white is white at any opacity.
        let cut_out = picture(json!({"diffuse": leaf, "opacity": leaf}));
        assert!(cut_out.pixels().iter().all(|pixel| (pixel[0] - 1.0).abs() < 2e-3), "{filter}");
        // Where the alpha is not used, black and white blend as ever.
        let whole = picture(json!({"diffuse": leaf}));
        let mean = whole.pixels().iter().map(|pixel| pixel[0]).sum::<f32>() / (size * size) as f32;
        assert_near([mean], [0.5], 0.03);
    }
}

#[test]
fn the_two_poles_do_not_blend() {
    let folder = Folder::new();
    let file = folder.image("cap.png", [16, 16], |_, row| [if row < 8 { 255 } else { 0 }; 3]);
    let from_above = json!({"type": "orthographic", "position": [0, 9, 0], "look_at": [0, 0, 0], "up": [0, 0, -1], "height": 0.02});
    let ball =
        json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "mapping": "spherical"});
    for shape in [
        json!({"type": "sphere"}),
        json!({"type": "cone"}),
        json!({"type": "disc", "mapping": "polar"}),
        ball,
    ] {
        for (keys, expected) in [
            (json!({}), 1.0),
            (json!({"filter": "bicubic", "scale": [1, 2]}), 1.0),
            (json!({"origin": "top_left"}), 0.0),
            (json!({"rotate": 180}), 0.0),
        ] {
            let material = glow(with(json!({"type": "image", "file": file}), keys));
            let object = with(shape.clone(), json!({"material": material}));
            let picture = render(head_on(3, json!({"objects": [object], "camera": from_above})));
            picture.pixels().iter().for_each(|pixel| assert_near([pixel[0]], [expected], 1e-4));
        }
    }
}

#[test]
fn udim_tiles_fill_their_own_squares_in_a_scene_and_in_a_model() {
    let folder = Folder::new();
    for (names, color) in [
        (["1001", "u1_v1"], [255, 0, 0]),
        (["1002", "U2_V1"], [0, 255, 0]),
        (["1012", "u2_v2"], [0, 0, 255]),
    ] {
        for name in names {
            folder.image(&format!("textures/{}.{name}.png", name.len()), [2, 1], |x, _| {
                color.map(|full| full * x as u8)
            });
        }
    }
    folder.write("a.mtl", "newmtl m\nmap_Kd C:\\art\\4.<UDIM>.png");
    let obj = "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 2 0\nvt 2 2\nvt 0 2\nusemtl m\nf 1/1 2/2 3/3 4/4";
    let tiled = |name| card(glow(json!({"type": "image", "file": folder.path(name), "scale": 2})));
    for object in [
        tiled("textures/4.<UDIM>.png"),
        tiled("textures/5.<uvtile>.png"),
        json!({"type": "mesh", "file": folder.write("a.obj", obj)}),
    ] {
        let seen = |(x, y)| color_at(x, y, json!({"objects": [object]}));
        let places = [(-0.01, -0.5), (0.01, -0.5), (0.5, -0.5), (0.99, 0.9), (-0.1, 0.5)];
        assert_eq!(
            places.map(seen),
            [[1.0, 0.0, 0.0], [0.0; 3], [0.0, 0.5, 0.0], [0.0, 0.0, 1.0], [0.0; 3]]
        );
    }
    let lacking = Description::from_json(json!({"objects": [tiled("4.<UDIM>.png")]}));
    assert_says(&refusal(Ok(lacking)), &["cannot find any tile"]);
}
