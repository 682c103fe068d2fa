//! Keyframes, and the files that frames go to.

use crate::support::*;
use image::AnimationDecoder;

fn animated(tracks: Value) -> Description {
    Description::from_json(
        json!({"objects": [{"type": "sphere"}], "animation": {"frames": 9, "tracks": tracks}}),
    )
}

#[test]
fn numbers_vectors_and_colours_follow_their_curves() {
    let track = |path: &str, ease: &str, from: Value, to: Value| json!({"path": path, "ease": ease, "keys": [{"frame": 2, "value": from}, {"frame": 6, "value": to}]});
    let tracks = [
        (track("camera.fov", "in", json!(10), json!(26)), json!([10.0, 11.0, 26.0])),
        (track("objects.0.radius", "out", json!(1), json!(17)), json!([1.0, 8.0, 17.0])),
        (
            track("objects.0.center", "in_out", json!(0), json!([32, 0, -64])),
            json!([[0.0, 0.0, 0.0], [5.0, 0.0, -10.0], [32.0, 0.0, -64.0]]),
        ),
        (
            track("background", "linear", json!("#000000"), json!("#ff0000")),
            json!([[0.0, 0.0, 0.0], [0.25, 0.0, 0.0], [1.0, 0.0, 0.0]]),
        ),
        (track("max_depth", "linear", json!(1), json!(4)), json!([1.0, 2.0, 4.0])),
    ];
    for (track, expected) in tracks {
        let frames = [1, 3, 9].map(|frame| animated(json!([track])).frame(frame).unwrap());
        assert_eq!(
            json!(frames.each_ref().map(|frame| frame.get(track["path"].as_str().unwrap()))),
            expected
        );
        frames[1].build().unwrap();
    }
}

#[test]
fn wrong_tracks_are_named() {
    let keys = |a: Value, b: Value| json!([{"frame": 1, "value": a}, {"frame": 2, "value": b}]);
    for (path, keys, complaint) in [
        ("objects.4.radius", keys(json!(1), json!(2)), "a list of 1"),
        ("image.width", keys(json!(1), json!(2)), "same in every frame"),
        ("objects.0.center", keys(json!([1, 2]), json!([1, 2, 3])), "a list of 3"),
        ("background", keys(json!("red"), json!([])), "a colour"),
        (
            "objects.0.radius",
            json!([{"frame": 2, "value": 1}, {"frame": 2, "value": 1}]),
            "must rise",
        ),
        ("objects.0.radius", keys(json!(1), json!(-1)), "frame 2"),
        ("objects.0.raduis", keys(json!(1), json!(2)), "did you mean `radius`"),
    ] {
        assert_says(
            &refusal(animated(json!([{"path": path, "keys": keys}])).frame(2)),
            &[complaint],
        );
    }
}

#[test]
fn a_turntable_goes_round_and_a_frame_does_not_depend_on_those_before_it() {
    let camera = json!({"position": [0, 1, 5], "look_at": [0, 1, 0]});
    let turning = Description::from_json(
        json!({"camera": camera, "objects": [{"type": "box"}], "animation": {"frames": 4, "turntable": true}}),
    );
    assert_eq!(
        turning.frame(2).unwrap().build().unwrap().summary().camera["position"],
        json!([5.0, 1.0, 0.0])
    );

    let folder = Folder::new();
    let file = folder.write("one.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let rough = json!({"displacement": {"texture": {"type": "noise", "scale": 9}, "height": 0.1, "edge_length": 0.1}});
    let track = |path: &str, from: f64, to: f64| json!({"path": path, "keys": [{"frame": 1, "value": from}, {"frame": 3, "value": to}]});
    for track in [
        track("objects.0.transform.0.translate.0", 0.0, 1.0),
        track("objects.0.material.displacement.height", 0.1, 0.5),
        track("objects.0.material.opacity", 1.0, 0.2),
    ] {
        let objects = json!([{"type": "sphere", "radius": 0.7, "material": rough, "transform": [{"translate": [0, 0, 1]}]}, {"type": "mesh", "file": file}, card(json!({}))]);
        let scene =
            head_on(24, json!({"objects": objects, "animation": {"frames": 3, "tracks": [track]}}));
        let picture = |description: &Description, frame| {
            Renderer::new(&description.frame(frame).unwrap().build().unwrap())
                .render()
                .unwrap()
                .image
        };
        let (warm, fresh) =
            (Description::from_json(scene.clone()), picture(&Description::from_json(scene), 3));
        assert!(picture(&warm, 1) != fresh);
        // Nothing is read a second time.
        std::fs::rename(&file, folder.path("away")).unwrap();
        assert!(picture(&warm, 3) == fresh);
        std::fs::rename(folder.path("away"), &file).unwrap();
    }
}

#[test]
fn frames_go_to_numbered_images_or_movies_and_finished_ones_are_skipped() {
    let folder = Folder::new();
    folder.write(
        "box.json",
        r#"{"image": {"width": 20, "height": 12}, "objects": [{"type": "box"}]}"#,
    );
    for ending in ["png", "jpg", "ppm", "exr"] {
        let render = |options: &str| {
            folder
                .run(&format!("render box.json --turntable 5 -o ##.{ending} --resume {options}"))
                .done()
                .err
        };
        render("--frames 2..4");
        let whole = folder.read(&format!("03.{ending}"));
        folder.write(&format!("03.{ending}"), &whole[..whole.len() - 60]);
        assert_says(&render(""), &["40% was done already"]);
        assert_eq!(folder.read(&format!("03.{ending}")), whole);
        assert!(!render("--seed 1").contains("already"));
    }
    for name in ["box.gif", "box.apng", "box.png"] {
        folder.run(&format!("render box.json --turntable 5 -o {name}")).done();
    }
    let bytes = |name| std::io::Cursor::new(folder.read(name));
    let apng = image::codecs::png::PngDecoder::new(bytes("box.apng"))
        .unwrap()
        .apng()
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert!(
        apng.len() == 5
            && *apng[3].buffer() == image::open(folder.path("box-0004.png")).unwrap().into_rgba8()
    );
    assert_eq!(apng[0].delay().numer_denom_ms(), (40, 1));
    assert_eq!(
        image::codecs::gif::GifDecoder::new(bytes("box.gif")).unwrap().into_frames().count(),
        5
    );
    assert_eq!(folder.names().len(), 1 + 4 * 5 + 2 + 5);
    folder.run("render box.json -o still.gif").refused(1, &["no frames"]);
    folder.run("render box.json --turntable 5 --frames 4..6").refused(1, &["no frame 6"]);
}

#[test]
fn a_value_that_leaves_its_range_is_found_before_any_frame_is_rendered() {
    let folder = Folder::new();
    let key = |frame: f64, value: f64| json!({"frame": frame, "value": value});
    let write = |keys: &[Value]| {
        let tracks = json!([{"path": "objects.0.radius", "keys": keys}]);
        let scene =
            json!({"objects": [{"type": "sphere"}], "animation": {"frames": 5, "tracks": tracks}});
        folder.write("ball.json", scene.to_string());
    };
    write(&[key(1.0, 1.0), key(4.0, 0.0), key(5.0, 1.0)]);
    for command in ["render", "check"] {
        folder.run(&format!("{command} ball.json --size 8x8")).refused(1, &["radius", "frame 4"]);
    }
    assert_eq!(folder.names(), ["ball.json"]);

    // Only the frames count, and not a key between them or after the last.
    write(&[key(1.0, 1.0), key(2.5, 0.0), key(4.0, 1.0), key(9.0, -1.0)]);
    let checked = folder.run("check ball.json --set objects.0.radius=3").done();
    assert_says(&checked.err, &["`objects.0.radius` is animated"]);
    folder.run("render ball.json --stats ball-0002.png").refused(2, &["--stats writes JSON"]);
}

/// A thread that waits for rayon's other threads takes up more of the loop meanwhile. If a build
/// held a lock during that wait, the next frame's build on the same thread would wait for it forever.
#[test]
fn frames_can_be_built_side_by_side() {
    use rayon::prelude::*;
    let folder = Folder::new();
    let image = folder.image("map.png", [256, 256], |x, y| [x as u8, y as u8, 0]);
    let material = json!({
        "diffuse": {"type": "image", "file": image, "filter": "trilinear"},
        "displacement": {"texture": {"type": "noise"}, "edge_length": 0.06},
    });
    let keys = json!([{"frame": 1, "value": 1}, {"frame": 48, "value": 0.5}]);
    let description = Description::from_json(head_on(
        8,
        json!({
            "objects": [{"type": "sphere", "radius": 1, "material": material}],
            "animation": {"frames": 48, "tracks": [{"path": "objects.0.radius", "keys": keys}]},
        }),
    ));
    let picture = move |frame: u32| {
        let scene = description.frame(frame).unwrap().build().unwrap();
        Renderer::new(&scene).render().unwrap().image.pixels().to_vec()
    };
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        let in_turn = Vec::from_iter((1..=48).map(&picture));
        let together =
            || pool.install(|| (1..=48).into_par_iter().map(&picture).collect::<Vec<_>>());
        // Whether the threads meet in the fatal order is a matter of chance, so there are several rounds.
        sender.send((0..6).all(|_| together() == in_turn))
    });
    let ended = receiver.recv_timeout(std::time::Duration::from_secs(300));
    assert_eq!(ended, Ok(true), "the builds are deadlocked, or their pictures differ");
}
