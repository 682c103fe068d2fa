//! Interpolation, lighting, filtering and lines.

use super::*;
use lancer::rasterizer::{LineAlgorithm, Shading};

#[test]
fn lighting_textures_relief_and_filters_are_the_ray_tracers() {
    let folder = crate::tracers::folder_with_image();
    let image = json!({"type": "image", "file": crate::random_scene::IMAGE, "scale": 9});
    let waves = json!({"texture": {"type": "noise", "scale": 3}, "height": 0.03});
    let lights = json!([
        {"type": "ambient", "intensity": 0.1},
        {"type": "point", "position": [1, 1, 2], "attenuation": [1, 0.1, 0.1]},
        {"type": "spot", "position": [-1, 0, 2], "look_at": [0, 0, 0], "angle": 25, "soft_edge": 10, "color": [0, 1, 1]},
    ]);
    for (material, samples, filter) in [
        (
            json!({"diffuse": with(image.clone(), json!({"filter": "trilinear"})), "specular": 0.5}),
            1,
            "box",
        ),
        (json!({"bump": waves, "specular": 0.5, "model": "phong"}), 4, "gaussian"),
        (
            json!({"normal_map": {"texture": with(image.clone(), json!({"scale": 1})), "strength": 0.2}}),
            9,
            "mitchell",
        ),
        (json!({"emission": with(image.clone(), json!({"filter": "trilinear"}))}), 4, "cone"),
    ] {
        let scene = json!({
            "image": {"width": 41, "height": 30, "transparent": samples == 4, "exposure": 0.5},
            "camera": {"position": [0.4, -1.9, 1.3], "look_at": [0, 0, 0], "fov": 50},
            "sampler": {"type": "regular", "samples": samples},
            "filter": {"type": filter},
            "background": {"type": "gradient", "colors": [0, 1]},
            "lights": lights,
            "objects": [card(material)],
        });
        let scene = Description::load(folder.write("scene.json", scene.to_string()))
            .unwrap()
            .build()
            .unwrap();
        let traced = Renderer::new(&scene).render().unwrap().image;
        for algorithm in [Algorithm::ZBuffer, Algorithm::RayCast] {
            let drawn = rasterized(&scene, algorithm, &Options::default()).image;
            assert_eq!(share_differing(&drawn, &traced, 3e-3), 0.0, "{filter}, {algorithm:?}");
        }
    }
}

#[test]
fn a_mesh_keeps_the_shading_that_its_scene_gives_it() {
    for shading in ["flat", "gouraud", "phong"] {
        let ball = json!({
            "type": "mesh", "file": project("scenes/meshes/ball.obj"), "shading": shading,
            "material": {"specular": 0.5, "shininess": 8}, "transform": [{"rotate": {"degrees": 12}}],
        });
        let scene = head_on(47, json!({"objects": [ball]}));
        let share =
            share_differing(&picture(scene.clone(), &Options::default()), &render(scene), 2e-3);
        assert!(share < 0.01, "{shading}: {share}");
    }
}

#[test]
fn flat_gouraud_and_phong_shading_light_the_middle_the_corners_and_the_sample() {
    // The light is 1 above the origin, so N·L is 1/√(1 + r²) at the distance r from there.
    let triangle = json!({"type": "triangle", "vertices": [[-2, -2, 0], [4, -2, 0], [-2, 4, 0]], "material": {"diffuse": 1}});
    let scene = head_on(
        5,
        json!({"lights": [{"type": "point", "position": [0, 0, 1]}], "objects": [triangle]}),
    );
    let lit = |squared: f32| 1.0 / (1.0 + squared).sqrt();
    // The pixel is at (0.8, 0), where the corners have the weights 0.2, 7/15 and 1/3.
    let at_corners = 0.2 * lit(8.0) + 0.8 * lit(20.0);
    for (shading, expected) in
        [(Shading::Flat, 1.0), (Shading::Gouraud, at_corners), (Shading::Phong, lit(0.64))]
    {
        assert_grey(
            rgb(&picture(scene.clone(), &options(|own| own.shading = Some(shading))), 4, 2),
            expected,
        );
    }
}

#[test]
fn affine_interpolation_is_linear_on_the_screen() {
    // On this floor the colour rises with the distance, from 0 at 1 to 1 at 4. The row at height y
    // of the screen sees the distance −1/y, and is (1 + y)/0.75 of the way up the floor's picture.
    let floor = |nearest: f64| {
        json!({
            "type": "mesh", "faces": [[0, 1, 2], [0, 2, 3]], "material": {"diffuse": 1},
            "vertices": [[-1, -1, -nearest], [1, -1, -nearest], [1, -1, -4], [-1, -1, -4]],
            "colors": [(nearest - 1.0) / 3.0, (nearest - 1.0) / 3.0, 1, 1],
        })
    };
    let scene = from_origin(16, json!([floor(1.0)]));
    let [correct, affine] = [false, true]
        .map(|is_affine| picture(scene.clone(), &options(|own| own.affine = is_affine)));
    for row in 10..16 {
        let y = 1.0 - (row as f32 + 0.5) / 8.0;
        assert_grey(rgb(&correct, 8, row), (-1.0 / y - 1.0) / 3.0);
        assert_grey(rgb(&affine, 8, row), (1.0 + y) / 0.75);
    }
    // A floor that reaches behind the eye is clipped first, and its colours stay within their
    // range.
    let mut long = floor(-5.0);
    long["colors"] = json!([0, 0, 1, 1]);
    let affine = picture(from_origin(16, json!([long])), &options(|own| own.affine = true));
    assert!((10..16).all(|row| (0.6..=1.0).contains(&affine.pixel(8, row)[0])));
}

#[test]
fn a_wireframe_cube_has_twelve_edges_of_which_nine_are_visible() {
    let camera = json!({"type": "oblique", "style": "cabinet", "angle": 30, "position": [0, 0, 5], "look_at": [0, 0, 0], "height": 4});
    let cube = json!({"type": "box", "min": [-1, -1, -1], "max": [1, 1, 1]});
    let scene = build(head_on(100, json!({"camera": camera, "objects": [cube]})));
    // The cabinet projection moves a point by half its depth, at 30°.
    let is_inked = |image: &Image, [x, y, z]: [f64; 3]| {
        let [column, row] =
            [50.0 + 25.0 * (x - z * 0.433), 50.0 - 25.0 * (y - z * 0.25)].map(|along| along as u32);
        (0..9).any(|k| image.pixel(column + k % 3 - 1, row + k / 3 - 1)[0] < 0.5)
    };
    let on_edge = |k: usize| {
        let mut point = [0.3, [-1.0, 1.0][k % 2], [-1.0, 1.0][k / 2 % 2]];
        point.rotate_right(k / 4);
        point
    };
    let mut choices = vec![(false, None, 12), (true, None, 9)];
    choices.extend(Algorithm::classic().iter().map(|&algorithm| (false, Some(algorithm), 9)));
    for lines in [LineAlgorithm::Bresenham, LineAlgorithm::GuptaSproull] {
        for &(cull, hidden_by, count) in &choices {
            let rasterizer = Rasterizer::new(&scene, &options(|own| own.cull = cull)).unwrap();
            let image = rasterizer.wireframe(lines, hidden_by).unwrap().image;
            assert_eq!(
                (0..12).filter(|&k| is_inked(&image, on_edge(k))).count(),
                count,
                "{hidden_by:?}"
            );
            assert!(!is_inked(&image, [0.6, 0.6, 1.0]) && !is_inked(&image, [0.6, -0.6, 1.0]));
            let has_greys = image.pixels().iter().any(|pixel| pixel[0].fract() != 0.0);
            assert_eq!(has_greys, lines == LineAlgorithm::GuptaSproull);
        }
    }
}

#[test]
fn it_says_what_it_leaves_out_and_no_more() {
    let left_out = |changes: Value, options: &Options| {
        let scene = build(head_on(
            4,
            with(json!({"lights": [], "objects": [card(glow(json!(1)))]}), changes),
        ));
        Rasterizer::new(&scene, options).unwrap().left_out().join("; ")
    };
    let (usual, flat) = (&Options::default(), &options(|own| own.shading = Some(Shading::Flat)));
    let bumpy = json!({"objects": [card(json!({"bump": {"texture": {"type": "noise"}}}))]});
    assert_eq!(left_out(bumpy.clone(), usual), "");
    assert_eq!(left_out(bumpy, flat), "bump and normal maps");
    assert_eq!(
        left_out(json!({"lights": [{"type": "point", "position": [0, 0, 1]}]}), usual),
        "shadows"
    );
    assert_eq!(
        left_out(json!({"sampler": {"type": "sobol"}}), usual),
        "antialiasing by the sobol sampler"
    );
    assert_eq!(left_out(json!({"camera": {"aperture": 0.1}}), usual), "depth of field");
    let glass = card(json!({"reflect": 0.1, "transmit": 0.9, "opacity": 0.5, "absorption": 1}));
    assert_eq!(
        left_out(json!({"objects": [glass]}), usual),
        "reflections; what is seen through glass; opacity and cut-outs; absorption"
    );
}
