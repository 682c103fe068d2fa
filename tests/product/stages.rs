//! `--aov`

use crate::support::*;
use lancer::Stage::{self, *};

#[test]
fn the_terms_add_up_to_the_picture_which_stays_as_it_is() {
    for (name, sampler, filter) in [
        ("whitted", "jittered", "mitchell"),
        ("cutout", "adaptive", "gaussian"),
        ("still-life", "poisson", "box"),
    ] {
        let mut description = bundled(name, [70, 40]);
        description
            .set("sampler.type", sampler)
            .and(description.set("filter", json!({"type": filter})))
            .and(description.set("image.exposure", 1))
            .unwrap();
        let scene = description.build().unwrap();
        let image = Renderer::new(&scene).stages(Stage::all()).render().unwrap().image;
        assert!(image.pixels() == Renderer::new(&scene).render().unwrap().image.pixels());
        let terms = [Emission, Ambient, Diffuse, Specular, Reflected, Refracted]
            .map(|stage| image.stage(stage).unwrap());
        for (index, &[red, green, blue, _]) in image.pixels().iter().enumerate() {
            assert_near(
                [0, 1, 2].map(|k| terms.iter().map(|term| term[index][k]).sum()),
                [red, green, blue],
                1e-4,
            );
        }
    }
}

#[test]
fn stages_have_their_closed_forms() {
    let triangle = json!({"type": "triangle", "vertices": [[-0.9, -0.9, 2], [0.9, -0.9, 2], [-0.9, 2.7, 2]], "normals": [[0, 3, 4], [0, 3, 4], [0, 3, 4]], "material": {"diffuse": [0.1, 0.2, 0.3]}});
    let veil = json!({"type": "disc", "center": [5, 0, 7], "normal": [1, 0, 1], "material": {"transmit": 0.25}});
    let scene = build(head_on(
        21,
        json!({"objects": [veil, triangle], "lights": [{"type": "directional", "direction": [-1, 0, -1]}]}),
    ));
    let image = Renderer::new(&scene).stages(Stage::all()).render().unwrap().image;
    let at = |stage, x: usize, y: usize| {
        <[f32; 3]>::try_from(&image.stage(stage).unwrap()[21 * y + x][..3]).unwrap()
    };
    for (stage, expected) in [
        (Depth, [8.0, 0.0, 0.0]),
        (Position, [0.0, 0.0, 2.0]),
        (GeometricNormal, [0.0, 0.0, 1.0]),
        (Normal, [0.0, 0.6, 0.8]),
        (Uv, [0.5, 0.25, 0.0]),
        (Barycentric, [0.25, 0.5, 0.25]),
        (ObjectId, [2.0, 0.0, 0.0]),
        (Albedo, [0.1, 0.2, 0.3]),
        (Shadow, [0.75, 0.0, 0.0]),
        (Samples, [1.0, 0.0, 0.0]),
        (BvhCost, [2.0, 1.0, 0.0]),
    ] {
        assert_near(at(stage, 10, 10), expected, 1e-4);
    }
    assert_eq!([at(Depth, 20, 0)[0], at(ObjectId, 20, 0)[0]], [f32::INFINITY, 0.0]);
    assert!(at(Wireframe, 1, 10)[0] < 0.1 && at(Wireframe, 2, 10)[0] > 0.5);
}

#[test]
fn they_are_layers_of_an_exr_or_pictures_beside_a_png() {
    let folder = Folder::new();
    folder.write(
        "ball.json",
        r#"{"image": {"width": 9, "height": 7}, "objects": [{"type": "sphere"}]}"#,
    );
    folder.run("render ball.json --aov depth,UV").done();
    folder.run("render ball.json --aov depth,uv -o ball.exr").done();
    assert_eq!(
        folder.names(),
        ["ball.depth.png", "ball.exr", "ball.json", "ball.png", "ball.uv.png"]
    );
    let exr = exr::prelude::read_first_flat_layer_from_file(folder.path("ball.exr")).unwrap();
    assert_eq!(
        Vec::from_iter(
            exr.layer_data.channel_data.list.iter().map(|channel| channel.name.to_string())
        ),
        ["B", "G", "R", "depth.Z", "uv.U", "uv.V"]
    );
    folder.run("render ball.json --aov dept").refused(2, &["depth"]);
}

#[test]
fn a_heat_map_has_a_scale_in_its_corner_unless_it_is_small() {
    let colors_in_corner = |size: u32| {
        let scene = build(head_on(size, json!({"objects": [card(json!({}))]})));
        let stage = lancer::Stage::Samples;
        let image = Renderer::new(&scene).stages(&[stage]).render().unwrap().image;
        let map = image.stage_picture(stage).unwrap();
        assert_eq!([map.width(), map.height()], [size; 2]);
        let mut row = Vec::from_iter((0..size).map(|x| map.pixel(x, size - 10)));
        row.dedup();
        row.len()
    };
    // Every pixel has one sample, so all but the scale is of one colour.
    assert!(colors_in_corner(200) > 64);
    assert_eq!(colors_in_corner(90), 1);
}
