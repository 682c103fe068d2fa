//! The adaptive sampler and the discrete kernels, and `compare`, `pattern` and `diff`.

use crate::support::*;
use lancer::lab::{Comparison, Difference, PointSet};
use lancer::sampling::{Filter, FilterKind, Pattern, SamplerKind};

#[test]
fn a_discrete_kernel_averages_a_larger_picture_with_its_outer_product() {
    let ball = json!([{"type": "sphere", "radius": 0.83}]);
    for row in [&[1, 2, 1][..], &[1, 2, 3, 2, 1], &[1, 2, 3, 4, 3, 2, 1]] {
        let (side, total) = (row.len() as u32, row.iter().sum::<u32>().pow(2) as f32);
        let large = render(head_on(6 * side, json!({"objects": ball})));
        let small = render(head_on(
            6,
            json!({"objects": ball, "sampler": {"type": "regular", "samples": side * side}, "filter": {"type": format!("discrete{side}")}}),
        ));
        for (x, y) in (0..36).map(|k| (k % 6, k / 6)) {
            let term = |k: u32| {
                (row[(k % side) as usize] * row[(k / side) as usize]) as f32
                    * large.pixel(x * side + k % side, y * side + k / side)[0]
            };
            assert_grey(rgb(&small, x, y), (0..side * side).map(term).sum::<f32>() / total);
        }
    }
}

struct Corner;

impl Pattern for Corner {
    fn count(&self) -> u32 {
        1
    }

    fn point(&self, _: [i32; 2], _: u32) -> [f32; 2] {
        [-3.0, f32::NAN]
    }
}

impl Filter for Corner {
    fn radius(&self) -> f32 {
        0.5
    }

    fn weight(&self, _: f32, _: f32) -> f32 {
        1.0
    }
}

#[test]
fn a_comparison_finds_the_closed_forms_of_a_ramp_and_takes_outside_strategies() {
    // The ramp rises by g = 1/64 a pixel. N independent samples err by g/√(12N), N jittered ones
    // by g/(N√12), and one at the pixel's edge always by g/2.
    let ramp = json!({"type": "gradient", "space": "object", "scale": 0.25, "offset": 0.5});
    let scene = build(head_on(
        32,
        json!({"objects": [{"type": "plane", "normal": [0, 0, 1], "material": glow(ramp)}]}),
    ));
    let report = Comparison::new(&scene)
        .samplers(&["uniform", "jittered"].map(|name| SamplerKind::named(name).unwrap()))
        .add_sampler(SamplerKind::new("=</script><b>", |_, _| Corner))
        .filters(&[FilterKind::new("flat, \"own\"", Corner)])
        .samples(&[16, 1, 4])
        .run()
        .unwrap();
    let (results, unit) = (report.to_json(), 1.0 / 64.0 / 12f64.sqrt());
    let is_near =
        |value: &Value, expected: f64| (value.as_f64().unwrap() / expected - 1.0).abs() < 0.05;
    for (row, expected) in
        results["results"].as_array().unwrap().iter().zip([1.0, 0.5, 0.25, 1.0, 0.25, 0.0625])
    {
        assert!(
            is_near(&row["rmse"]["mean"], expected * unit)
                && is_near(&row["noise"], expected * unit),
            "{row}"
        );
    }
    assert!(
        is_near(&results["results"][6]["aliasing"], 1.0 / 128.0)
            && results["results"][6]["noise"] == 0.0
    );
    assert!(
        is_near(&results["slopes"][0]["slope"], -0.5)
            && is_near(&results["slopes"][1]["slope"], -1.0)
    );
    let ranks = |ranking: usize| {
        [0, 1, 2].map(|place| results["rankings"][ranking]["places"][place]["rank"].clone())
    };
    assert_eq!([ranks(0), ranks(2)], [[1, 1, 3], [1, 2, 3]]);

    let folder = Folder::new();
    report.save(folder.path("new")).unwrap();
    let text = |name: &str| String::from_utf8(folder.read(name)).unwrap();
    assert_says(
        &text("new/results.csv"),
        &["sampler,filter,samples,", "\n'=</script><b>,\"flat, \"\"own\"\"\",1,"],
    );
    assert!(!text("new/index.html").contains("<b>"));
}

#[test]
fn compare_writes_its_three_files_and_refuses_a_crop_outside() {
    let folder = Folder::new();
    folder.write(
        "ball.json",
        r#"{"image": {"width": 30, "height": 20}, "objects": [{"type": "sphere"}]}"#,
    );
    let run = folder.run("compare ball.json -o out --samplers regular,sobol --filters box,cone --samples 1,4 --seeds 2 --crop 3,2,20,15").done();
    assert_says(&run.out, &["Use the ", "crop 3,2,20,15 of 30 x 20", "sobol"]);
    assert_eq!(String::from_utf8(folder.read("out/results.csv")).unwrap().lines().count(), 9);
    folder.run("compare ball.json -o out --crop 20,0,11,1").refused(1, &["20,0,11,1", "30 x 20"]);
}

#[test]
fn spectra_have_their_known_shapes() {
    let stats =
        |name| PointSet::of_sampler(&SamplerKind::named(name).unwrap(), 16, 8, 1).unwrap().stats();
    let band = |name, from: f64, to: f64| {
        let powers = Vec::from_iter(
            stats(name)
                .radial_power
                .iter()
                .filter(|ring| (from..to).contains(&ring[0]))
                .map(|ring| ring[1]),
        );
        powers.iter().sum::<f64>() / powers.len() as f64
    };
    assert!((band("uniform", 0.0, 3.0) - 1.0).abs() < 0.03);
    assert!(
        band("poisson", 0.0, 0.5) < 0.2
            && band("poisson", 1.0, 1.2) > 1.3
            && (band("poisson", 2.5, 3.0) - 1.0).abs() < 0.1
    );
    assert!(stats("poisson").least_distance >= 0.7 * stats("poisson").hexagonal_distance);
    assert_eq!([stats("regular").least_distance, stats("regular").mean_distance], [0.25; 2]);
}

#[test]
fn pattern_gives_the_renderers_points_and_reads_them_back_however_they_are_saved() {
    let folder = Folder::new();
    let own = folder
        .run("pattern poisson --samples 5 --pixels 3 --seed 2 -o points.csv --json")
        .done()
        .json();
    let text = String::from_utf8(folder.read("points.csv")).unwrap();
    let scene = build(head_on(
        3,
        json!({"objects": [card(json!({}))], "sampler": {"type": "poisson", "samples": 5, "seed": 2}}),
    ));
    let used = scene.sample_positions(lancer::Crop { x: 0, y: 0, width: 3, height: 3 }).unwrap();
    assert!(
        text.starts_with("x,y\n")
            && text.lines().count() == 46
            && used.iter().all(|[x, y]| text.contains(&format!("\n{x},{y}\n")))
    );

    let spreadsheet =
        format!("\u{feff}{}", text.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    let titled = format!("sep=,\nMy points\n,\n#note, 1\nx,y\npx,px\n#0.5,0.5\n{}", &text[4..]);
    for variant in [text.clone(), spreadsheet, titled, text[4..].replace(',', "  ")] {
        folder.write("mine.csv", variant);
        let read = folder.run("pattern mine.csv --json -o figure.svg").done().json();
        assert!(
            ["points", "least_distance", "mean_distance", "discrepancy"]
                .iter()
                .all(|key| read[key] == own[key])
        );
    }
    for (text, complaint) in [
        ("x,y\n1,2\n3,nan\n", "mine.csv:3"),
        ("0,5,0,25\n", "decimal comma"),
        ("x,y\n#DIV/0!,0.5\n0.1,0.2\n", "`#DIV/0!` is not"),
        ("0.1,0.2\n#N/A,#N/A\n", "`#N/A` is not"),
        ("0.1,0.2\n#a,\"b\n0.3,0.4\n", "not closed"),
        ("x,y\n0.1,\n", "missing"),
        ("", "no points"),
        ("0,0\n1e300,1\n", "room"),
    ] {
        folder.write("mine.csv", text);
        folder.run("pattern mine.csv").refused(1, &[complaint]);
    }
}

#[test]
fn ssim_and_flip_agree_with_their_authors_programs() {
    // The expected values are from scikit-image's `structural_similarity`, with `gaussian_weights`
    // and without `use_sample_covariance`, and from the LDR mode of `flip-evaluator`.
    let first = |x: u32, y: u32| {
        [(x * 4) % 256, (y * 5) % 256, ((x / 8 + y / 8) % 2) * 200].map(|code| code as u8)
    };
    let others: [&dyn Fn(u32, u32) -> [u8; 3]; 3] = [
        &|x, y| {
            first(x, y).map(|code| code.saturating_add(((x * x + 7 * y * y + x * y) % 23) as u8))
        },
        &|x, y| first(x + 2, y + 1),
        &|x, y| [first(x, y)[2], first(x, y)[0], 255 - first(x, y)[1]],
    ];
    let folder = Folder::new();
    for (other, expected) in
        others.into_iter().zip([[0.84077, 0.23274], [0.72563, 0.28211], [0.10821, 0.82393]])
    {
        let found = Difference::of_files(
            folder.image("a.png", [61, 47], first),
            folder.image("b.png", [61, 47], other),
        )
        .unwrap();
        assert_near([found.ssim as f32, found.flip as f32], expected, 2e-4);
    }
}

#[test]
fn diff_sets_the_exit_code_by_its_threshold() {
    let folder = Folder::new();
    for (name, size, code) in [("a.png", 4, 100), ("b.png", 4, 151), ("c.png", 5, 0)] {
        folder.image(name, [size; 2], |_, _| [code; 3]);
    }
    assert_says(
        &folder.run("diff a.png b.png --threshold 0.21 -o map.png").done().out,
        &["RMSE  0.200000", "PSNR  13.979"],
    );
    folder.run("diff a.png a.png --threshold 0").done();
    folder.run("diff a.png b.png --threshold 0.19").refused(1, &["rmse", "above"]);
    folder.run("diff a.png b.png --threshold 20 --measure psnr").refused(1, &["psnr", "below"]);
    folder.run("diff a.png c.png").refused(1, &["4 x 4", "5 x 5"]);
    folder.run("diff a.png b.png -o a.png").refused(1, &["would be lost"]);
}
