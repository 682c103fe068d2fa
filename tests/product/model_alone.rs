//! The picture of a model file on its own.

use crate::gltf::Gltf;
use crate::support::*;
use lancer::Stage;

/// An octahedron, whose box is far larger than what the camera sees of it.
const OCTAHEDRON: &str = "v 1 1 0\nv -1 1 0\nv 0 2 0\nv 0 0 0\nv 0 1 1\nv 0 1 -1\n\
    f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n";

fn small(folder: &Folder, name: &str, contents: impl AsRef<[u8]>, changes: Value) -> Scene {
    let mut description = Description::load(folder.write(name, contents)).unwrap();
    for (path, value) in
        with(json!({"image.width": 80, "image.height": 60}), changes).as_object().unwrap()
    {
        description.set(path, value.clone()).unwrap();
    }
    description.build().unwrap()
}

#[test]
fn the_model_fills_the_picture_and_is_in_its_middle() {
    for size in [[80usize, 60], [40, 90]] {
        let scene = small(
            &Folder::new(),
            "m.obj",
            OCTAHEDRON,
            json!({"image.width": size[0], "image.height": size[1]}),
        );
        let ids = stage_of(&scene, Stage::ObjectId);
        let covered = || {
            (0..ids.len())
                .filter(|&index| ids[index][0] > 0.0)
                .map(|index| [index % size[0], index / size[0]])
        };
        let shares = [0, 1].map(|axis| {
            let (first, last) = (
                covered().map(|at| at[axis]).min().unwrap(),
                covered().map(|at| at[axis]).max().unwrap(),
            );
            assert!(
                first > 0 && first.abs_diff(size[axis] - 1 - last) <= 2,
                "{first} to {last} of {size:?}"
            );
            (last + 1 - first) as f32 / size[axis] as f32
        });
        assert!(shares[0].max(shares[1]) > 0.84, "{shares:?}");
    }
}

#[test]
fn what_is_not_the_subject_does_not_move_the_camera() {
    let folder = Folder::new();
    let position = |more: &str| {
        let scene = small(&folder, "m.obj", format!("{OCTAHEDRON}{more}"), json!({}));
        [0, 1, 2].map(|axis| scene.summary().camera["position"][axis].as_f64().unwrap() as f32)
    };
    let stray = "v 900 -500 0\nv 901 -500 0\nv 900 -499 0\nf -3 -2 -1\n";
    let ground = |half: i32| {
        format!(
            "v -{half} 0 {half}\nv {half} 0 {half}\nv {half} 0 -{half}\nv -{half} 0 -{half}\nf -4 -3 -2 -1\n"
        )
    };
    let tile = |k: i32| {
        let [x, z] = [k % 10, k / 10].map(|step| 4 * step - 20);
        format!(
            "v {x} 0 {z}\nv {x} 0 {}\nv {} 0 {}\nv {} 0 {z}\nf -4 -3 -2 -1\n",
            z + 4,
            x + 4,
            z + 4,
            x + 4
        )
    };
    let spike = "v 0 1e5 0\nf 1 2 -1\n";
    let alone = position("");
    for more in [
        stray.to_owned(),
        ground(5),
        ground(5000),
        (0..100).map(tile).collect(),
        ground(9) + stray,
        spike.to_owned(),
    ] {
        assert_near(position(&more), alone, 1e-4);
    }
    // A plinth, and a second object nearby, are part of the subject.
    for more in [ground(2), "v 3 0 0\nv 4 0 0\nv 3 1 0\nf -3 -2 -1\n".to_owned()] {
        assert!(position(&more)[2] > alone[2] + 0.2);
    }
}

#[test]
fn the_model_stands_in_the_studio_on_its_shadow() {
    let folder = Folder::new();
    let [shadowed, floating] = [json!({}), json!({"floor": null})].map(|changes| {
        Renderer::new(&small(&folder, "m.obj", OCTAHEDRON, changes)).render().unwrap().image
    });
    assert!(shadowed.pixel(44, 54)[0] < 0.85 * floating.pixel(44, 54)[0]);
    assert_near(shadowed.pixel(0, 0), floating.pixel(0, 0), 0.01);
    // The neutral tone curve takes 0.04 off a grey.
    shadowed.save(folder.path("m.png")).unwrap();
    let code = f32::from(image::open(folder.path("m.png")).unwrap().into_rgb8().get_pixel(0, 0)[0]);
    assert_near(
        [((code / 255.0 + 0.055) / 1.055).powf(2.4)],
        [shadowed.pixel(0, 0)[0] - 0.04],
        0.005,
    );
}

#[test]
fn a_plain_background_comes_out_as_given_and_leaves_the_light_alone() {
    let folder = Folder::new();
    folder.write("m.obj", OCTAHEDRON);
    let [white, black] = [("#ffffff", 255), ("0", 0)].map(|(background, code)| {
        folder
            .run(&format!(
                "render m.obj --size 80x60 --set background={background} --set floor=null"
            ))
            .done();
        let picture = image::open(folder.path("m.png")).unwrap().into_rgb8();
        assert_eq!(picture.get_pixel(0, 0).0, [code; 3]);
        picture.get_pixel(34, 24)[0]
    });
    assert!(white == black && white > 130, "{white} {black}");
    // The keys of the gradient can be set without naming it.
    folder.run("render m.obj --size 8x6 --set background.colors=[0,0,1,1]").done();
}

#[test]
fn a_camera_inside_a_closed_model_still_sees() {
    let inside = json!({"camera": {"position": [0, 1, 0.2], "look_at": [0.3, 1.2, -1]}});
    let scene = small(&Folder::new(), "m.obj", OCTAHEDRON, inside);
    assert!(statistics(&Renderer::new(&scene).render().unwrap().image)[0] > 0.2);
}

#[test]
fn stl_stands_with_z_up() {
    let stl = "solid s\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 0 5\nendloop\nendfacet\nendsolid s\n";
    let [min, max] = small(&Folder::new(), "m.stl", stl, json!({})).summary().bounds.unwrap();
    assert_near([0, 1, 2].map(|axis| (max[axis] - min[axis]) as f32), [1.0, 5.0, 0.0], 1e-6);
}

#[test]
fn one_line_says_that_the_files_camera_or_lights_are_used() {
    let folder = Folder::new();
    let nodes = json!([{"mesh": 0}, {"camera": 0, "translation": [0, 0, 4], "extensions": {"KHR_lights_punctual": {"light": 0}}}]);
    let model = (Gltf::square().set("/nodes", nodes).set("/scenes", json!([{"nodes": [0, 1]}])))
        .set("/cameras", json!([{"perspective": {"yfov": 0.8, "znear": 0.1}}]))
        .set("/extensions", json!({"KHR_lights_punctual": {"lights": [{"type": "point"}]}}));
    folder.write("m.gltf", model.embedded());
    let notes = |options: &str| {
        let said = folder.run(&format!("render m.gltf --size 8x6 {options}")).done().err;
        Vec::from_iter(said.lines().filter(|line| line.starts_with("note")).map(str::to_owned))
    };
    assert_eq!(
        notes(""),
        [
            "note: using the file's own camera and lights; for lancer's, add --set camera=null --set lights=null"
        ]
    );
    assert_eq!(
        notes("--set camera=null"),
        ["note: using the file's own lights; for lancer's, add --set lights=null"]
    );
    assert!(notes("--set camera=null --set lights=null").is_empty());
}

#[test]
fn a_vast_model_gets_a_warning_but_not_a_thin_one_or_a_stray_face() {
    let warnings_of =
        |contents: &str| warnings(&small(&Folder::new(), "m.obj", contents, json!({})));
    assert_eq!(warnings_of("v 0 0 0\nv 0 1 0\nl 1 2\n"), "");
    let stray = format!("{OCTAHEDRON}v 1e20 0 0\nv 1e20 1e17 0\nv 1e20 0 1e17\nf -3 -2 -1\n");
    assert_eq!(warnings_of(&stray), "");
    let vast = warnings_of("v 0 0 0\nv 1e20 0 0\nv 0 1e20 0\nf 1 2 3\n");
    assert_says(&vast, &["too large to trace", "`fit`"]);
}
