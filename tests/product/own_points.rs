//! A user's own sample points: how their files are read, and how they are spread over a picture.

use crate::support::*;

/// The sets of a file, as `pattern` writes them back.
fn read_back(text: impl AsRef<[u8]>, options: &str) -> String {
    let folder = Folder::new();
    folder.write("mine.txt", text);
    folder.run(&format!("pattern mine.txt -o back.csv {options}")).done();
    String::from_utf8(folder.read("back.csv")).unwrap()
}

fn npy(kind: &str, is_fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}  \n");
    let start = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()];
    start.concat().into_iter().chain(data).collect()
}

/// Hammersley's 2ᵐ points, which are a net, as lines of text.
fn hammersley(m: u32) -> String {
    let count = f64::from(1 << m);
    let line = |k: u32| {
        format!("{} {}\n", f64::from(k) / count, f64::from(k.reverse_bits() >> (32 - m)) / count)
    };
    (0..1 << m).map(line).collect()
}

#[test]
fn coordinates_are_told_from_row_numbers_labels_and_counts() {
    for text in [
        "x,y,label\n0.25,0.125,a; b\n0.75,0.3,c\n1.5,0.6,d\n",
        "# id,x,y\n1,0.25,0.125\n2,0.75,0.3\n3,1.5,0.6\n",
        "# y x\n0.125 0.25\n0.3 0.75\n0.6\t1.5\n",
        "\"\",\"V1\",\"V2\"\n\"1\",0.25,0.125\n\"2\",0.75,0.3\n\"3\",1.5,0.6\n",
        "\"x\" \"y\"\n\"1\" 0.25 0.125\n\"2\" 0.75 0.3\n\"3\" 1.5 0.6\n",
        "id,Y [px],X (px)\n7,0.125,0.25\n2,0.3,0.75\n3,0.6,1.5\n",
        ",0,1\n0,0.25,0.125\n1,0.75,0.3\n2,1.5,0.6\n",
        "0,1\n0.25,0.125\n0.75,0.3\n1.5,0.6\n",
        "a,0.25,0.125,\nb,0.75,0.3,\nc,1.5,0.6,\n",
        "weight;u;v\n0,5;0,25;0,125\n0,2;0,75;0,3\n0,3;1,5;0,6\n",
        "0,25 0,125\n0,75 0,3\n1,5 0,6\n",
        "3\n2.5e-01 1.25e-01\n0.75 0.3\n1.5 0.6\n",
        "3 2\n0.25 0.125\n\n0.75 0.3\n\n1.5 0.6\n",
        "Run 2 of 5 points\nx,y\n0.25,0.125\n# a remark\n0.75,0.3\n1.5,0.6\n#\n",
    ] {
        assert_eq!(read_back(text, ""), "x,y\n0.25,0.125\n0.75,0.3\n1.5,0.6\n", "{text}");
    }
}

#[test]
fn sets_are_parted_by_marks_counts_blocks_a_column_or_an_axis() {
    let due = "x,y,set\n0.125,0.25,1\n0.875,0.75,1\n0.25,0.875,2\n0.75,0.125,2\n";
    let (first, second) = ("0.125 0.25\n0.875 0.75\n", "0.25 0.875\n0.75 0.125\n");
    for text in [
        format!("{first}#\n{second}#\n"),
        format!("2\n{first}2\n{second}"),
        format!("{first}\n{second}"),
        format!("# set 1\n{first}# set 2\n{second}"),
        format!("x y\n{first}x y\n{second}"),
        "seed,x,y\n5,0.125,0.25\n9,0.25,0.875\n5,0.875,0.75\n9,0.75,0.125\n".to_owned(),
    ] {
        assert_eq!(read_back(&text, ""), due, "{text}");
    }
    let rows = [0.125, 0.25, 0.875, 0.75, 0.25, 0.875, 0.75, 0.125];
    let columns = [0, 4, 2, 6, 1, 5, 3, 7].map(|k| rows[k] as f32);
    assert_eq!(
        read_back(npy("<f8", false, "2, 2, 2", rows.map(f64::to_le_bytes).concat()), ""),
        due
    );
    assert_eq!(
        read_back(npy(">f4", true, "2L, 2L, 2L", columns.map(f32::to_be_bytes).concat()), ""),
        due
    );
    let four = npy("<f8", false, "2, 4", rows.map(f64::to_le_bytes).concat());
    assert_eq!(read_back(four, "--dimensions 4,1"), "x,y\n0.75,0.125\n0.125,0.25\n");
    // Prose is no heading, even with a word for each column, and sets need not be equal in size.
    for prose in [
        "Poisson disk radius r",
        "Sobol points, seed 42",
        "Sobol points x y",
        "a scrambled Sobol set",
    ] {
        let text = format!("# {prose}\n0.1 0.2 0.3 0.4\n0.5 0.6 0.7 0.8\n");
        assert_eq!(read_back(text, "--dimensions 1,4"), "x,y\n0.1,0.4\n0.5,0.8\n", "{prose}");
    }
    let with_marks = |mark: &str| {
        ["", "0.1 0.2\n", ""].map(|more| format!("{mark}\n{}{more}", hammersley(3))).concat()
    };
    assert!(read_back(with_marks("# realisation"), "").ends_with(",3\n"));
    assert!(read_back(with_marks("# 0.5 0.5"), "").starts_with("x,y\n"));
    // The rows of a grid, as gnuplot likes them, are not sets.
    assert!(read_back("0.25 0.25\n0.75 0.25\n\n0.25 0.75\n0.75 0.75\n", "").starts_with("x,y\n"));
}

#[test]
fn bad_points_are_refused_with_their_place() {
    let (folder, halves) = (Folder::new(), || [0.5f64.to_le_bytes(); 4].concat());
    folder.write(
        "ball.json",
        r#"{"image": {"width": 4, "height": 4}, "objects": [{"type": "sphere"}]}"#,
    );
    let cases: [(Vec<u8>, &str); 12] = [
        ("3\n0.1 0.2\n0.3 0.4\n".into(), "counts 3 points, but 2 follow"),
        ("0.1 0.2\n#\n0.3 -0.4\n".into(), "point 1 of set 2 has -0.4 in dimension 2"),
        ("0.1 0.2 0.3 0.4\n0.1 0.2 0.3 1.5\n".into(), "point 2 has 1.5 in dimension 4"),
        ("0.1,0.2,0.3,0.4\n0.1,0.2,,0.5\n".into(), "no number in dimension 3"),
        ("10 700\n512 33\n".into(), "scale them to 0 to 1"),
        ("0.1 0.2\n0.3 0.4\n".into(), "too few points for 4 samples a pixel: it has 2"),
        (b"PK\x03\x04".into(), ".npz"),
        (npy("<f8", false, "4,", halves()), "shape is (4)"),
        (npy("<f8", false, "99999999999, 99999999999, 2", halves()), "shape is"),
        (npy("<f8", false, "3, 2", halves()), "cut short"),
        (npy("<i8", false, "2, 2", halves()), "not plain floats"),
        (npy("<f4", false, "1, 2", [f32::NAN.to_le_bytes(); 2].concat()), "point 1 has NaN"),
    ];
    for (bytes, cause) in cases {
        folder.write("mine.dat", bytes);
        for command in [
            "render ball.json --sampler",
            "compare ball.json -o out --samplers",
            "integrate --samplers",
        ] {
            folder
                .run(&format!("{command} file:mine.dat --samples 4"))
                .refused(1, &["mine.dat", cause]);
        }
    }
    let scene = |sampler: Value| {
        refusal(Ok(Description::from_json(json!({"sampler": sampler, "objects": []}))))
    };
    assert_says(&scene(json!({"type": "file"})), &["needs a `file`"]);
    assert_says(&scene(json!({"file": "a.csv"})), &["jittered sampler has no `file`"]);
    folder.write("out/trials.csv", hammersley(4));
    folder.run("integrate --samplers file:out/trials.csv -o out").refused(1, &["would be lost"]);
}

#[test]
fn pixels_take_the_sets_in_turn_and_a_tile_repeats() {
    let folder = Folder::new();
    let positions = |text: &str, samples: u32| {
        let sampler =
            json!({"type": "file", "file": folder.write("mine.txt", text), "samples": samples});
        let crop = lancer::Crop { x: 0, y: 0, width: 6, height: 6 };
        build(head_on(6, json!({"sampler": sampler, "objects": []})))
            .sample_positions(crop)
            .unwrap()
    };
    let counted =
        |all: &[[f64; 2]], x: f64| all.iter().filter(|point| point[0].fract() == x).count();
    let sets = "0.125 0.5\n#\n0.25 0.5\n0.375 0.5\n#\n0.5 0.5\n#\n0.625 0.5\n0.75 0.5\n0.875 0.5\n";
    // One sample comes from the two sets of that size, and two from the only set of theirs.
    assert_eq!([0.125, 0.25, 0.5].map(|x| counted(&positions(sets, 1), x)), [18, 0, 18]);
    assert_eq!([0.25, 0.375].map(|x| counted(&positions(sets, 2), x)), [36, 36]);
    let tile = positions("0.125 0.5\n1.25 0.5\n0.375 1.5\n1.5 1.5\n", 1);
    assert!(
        [[0.125, 0.5], [3.25, 4.5], [4.375, 3.5], [5.5, 5.5]]
            .iter()
            .all(|point| tile.contains(point))
    );
}

#[test]
fn a_single_set_is_shifted_unless_it_is_to_be_scrambled_or_left() {
    let folder = Folder::new();
    folder.write("net.txt", hammersley(8));
    let t = |how: &str| {
        number(
            &folder.run(&format!("pattern file:net.txt --samples 256 --json {how}")).done().json()
                ["t"],
        )
    };
    assert!(t("") > 0.0 && t("--randomize owen") == 0.0 && t("--randomize none") == 0.0);
    let row = |how: &str| {
        let command =
            format!("integrate gaussian --samplers file:net.txt,sobol --samples 256 --json {how}");
        folder.run(&command).done().json()["results"].take()
    };
    // All scrambled nets have the same variance, and a shift keeps the estimate unbiased.
    let (scrambled, shifted) = (row("--randomize owen"), row(""));
    assert!(
        (number(&scrambled[0]["rmse"]["mean"]) / number(&scrambled[1]["rmse"]["mean"]) - 1.0).abs()
            < 0.2
    );
    assert!(
        (number(&shifted[0]["estimate"]["mean"]) - 0.557_746).abs()
            < 2.0 * number(&shifted[0]["estimate"]["interval"])
    );
    assert_eq!(row("--randomize none")[0]["trials"], 1);
}

#[test]
fn results_say_how_a_file_was_used_and_warn_if_its_first_points_are_lopsided() {
    let folder = Folder::new();
    folder.write("net.txt", hammersley(8));
    folder.write(
        "ball.json",
        r#"{"image": {"width": 8, "height": 8}, "objects": [{"type": "sphere"}]}"#,
    );
    for command in ["integrate disc", "compare ball.json -o out --filters box"] {
        let run = folder.run(&format!("{command} --samplers file:net.txt --samples 64,256")).done();
        assert_says(
            &run.out,
            &[
                "1 set in 2 dimensions, shifted",
                "At 64 samples, only",
                "At 64 samples those lie to one side",
            ],
        );
    }
    let said = |samples| {
        folder
            .run(&format!("check ball.json --sampler file:net.txt --samples {samples}"))
            .done()
            .err
    };
    assert!(said(64).contains("lie to one side") && !said(256).contains("warning"));
    folder.run("integrate --samplers net.txt").refused(2, &["write file:net.txt"]);
}

#[test]
fn each_set_is_one_trial_of_an_integral() {
    let folder = Folder::new();
    folder.write("sets.txt", "0.5 0.5 0.5 0.5\n#\n0.25 0.5 0.5 1\n#\n0.5 0.5 0.75 1\n");
    let row = &folder
        .run("integrate bilinear --dimensions 4 --samplers file:sets.txt --json")
        .done()
        .json()["results"][0];
    assert!(
        row["trials"] == 3 && (number(&row["rmse"]["mean"]) - 0.125 / 3f64.sqrt()).abs() < 1e-6,
        "{row}"
    );
}

#[test]
fn further_dimensions_serve_the_lens_if_there_is_one_and_then_the_lights() {
    // The wall is lit only from the light's right half, and only the lens's right half sees past
    // the blind.
    let folder = Folder::new();
    let quad = |z: f64| json!({"type": "quad", "vertices": [[-50, -50, z], [0, -50, z], [0, 50, z], [-50, 50, z]], "material": {"diffuse": 0}});
    let seen = |point: &str, aperture: Option<f64>| {
        let light = json!({"type": "rectangle", "position": [0, 0, 1000], "sides": [[8, 0, 0], [0, 8, 0]], "samples": 1});
        let blind = aperture.map(|_| with(quad(9.9), json!({"casts_shadow": false})));
        let objects =
            Vec::from_iter([card(json!({"diffuse": 1})), quad(500.0)].into_iter().chain(blind));
        let camera =
            json!({"position": [0, 0, 10], "look_at": [0, 0, 0], "fov": 5, "aperture": aperture});
        let sampler = json!({"type": "file", "file": folder.write("mine.txt", point), "samples": 1, "randomize": "none"});
        let scene = build(head_on(
            1,
            json!({"objects": objects, "lights": [light], "camera": camera, "sampler": sampler}),
        ));
        [Tracer::Fast, Tracer::Reference].map(|tracer| {
            Renderer::new(&scene.with_tracer(tracer)).render().unwrap().image.pixel(0, 0)[0] > 0.5
        })
    };
    for (rest, pinhole, lens) in
        [("0.9 0.5 0.9", true, true), ("0.9 0.5 0.1", true, false), ("0.1 0.5 0.9", false, false)]
    {
        let point = format!("0.5 0.5 {rest} 0.5");
        assert_eq!(
            [seen(&point, None), seen(&point, Some(1.0))],
            [[pinhole; 2], [lens; 2]],
            "{rest}"
        );
    }
}

#[test]
fn a_file_on_the_command_line_is_found_from_the_current_folder_and_in_a_scene_from_the_scenes() {
    let folder = Folder::new();
    folder.write("points/net.txt", hammersley(4));
    let scene = json!({"image": {"width": 16, "height": 12}, "objects": [{"type": "sphere"}]});
    folder.write("scenes/plain.json", scene.to_string());
    folder.write(
        "scenes/own.json",
        with(scene, json!({"sampler": {"type": "file", "file": "../points/net.txt"}})).to_string(),
    );
    for (a, b) in [
        ("plain.json --sampler file:points/net.txt", "own.json"),
        ("plain.json --sampler halton", "own.json --sampler halton"),
    ] {
        folder.run(&format!("render scenes/{a} -o a.ppm")).done();
        folder.run(&format!("render scenes/{b} -o b.ppm")).done();
        assert!(folder.read("a.ppm") == folder.read("b.ppm"));
    }
    let run = folder.run("compare scenes/own.json --samples 16 --filters box -o out").done();
    assert_says(&run.out, &["net.txt", "zsobol"]);
}
