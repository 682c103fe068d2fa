//! `compare`, and the conclusions that it draws.

use crate::adaptive::{defocused, edge_error};
use crate::support::*;
use lancer::lab::Comparison;
use lancer::sampling::{Filter, FilterKind, Pattern, SamplerKind};

fn kinds<const N: usize>(names: [&str; N]) -> [SamplerKind; N] {
    names.map(|name| SamplerKind::named(name).unwrap())
}

/// A comparison under the box filter.
fn boxed<'a>(scene: &'a Scene, samplers: &[SamplerKind], samples: &[u32]) -> Comparison<'a> {
    Comparison::new(scene)
        .samplers(samplers)
        .filters(&[FilterKind::named("box").unwrap()])
        .samples(samples)
}

fn seeded(scene: &Scene, seed: u64) -> Scene {
    scene.with_sampler(&SamplerKind::named("jittered").unwrap(), 16, seed).unwrap()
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
    // At 16 samples, the pattern that always has one is not ranked.
    let ranks = |ranking: usize| {
        Vec::from_iter(
            list(&results["rankings"][ranking]["places"]).iter().map(|place| place["rank"].clone()),
        )
    };
    assert_eq!([ranks(0), ranks(2)], [vec![1, 1, 3], vec![1, 2]]);
    // The errors of independent pixels are white noise, whose power is their variance.
    let spectrum = list(&results["results"][0]["error_spectrum"]);
    let power = spectrum[4..].iter().map(|ring| ring[1].as_f64().unwrap()).sum::<f64>() / 12.0;
    assert!((power / (unit * unit) - 1.0).abs() < 0.15, "{power}");

    let folder = Folder::new();
    report.save(folder.path("new")).unwrap();
    let text = |name: &str| String::from_utf8(folder.read(name)).unwrap();
    assert_says(
        &text("new/results.csv"),
        &["sampler,filter,samples,", "\n'=</script><b>,\"flat, \"\"own\"\"\",1,"],
    );
    assert!(!text("new/index.html").contains("<b>"));
    assert_says(
        &text("new/plots/rmse-by-samples-flat-own.svg"),
        &["=&lt;/script&gt;&lt;b&gt;", "−3/4"],
    );
    assert_says(&text("new/plots/pattern-script-b.svg"), &["=&lt;/script&gt;&lt;b&gt;: "]);
}

#[test]
fn compare_writes_its_files_and_refuses_a_crop_outside() {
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
fn filtered_textures_converge_to_one_picture_at_every_count() {
    let folder = Folder::new();
    let noise =
        folder.image("noise.png", [128; 2], |x, y| [((x * 131 + y * 71).pow(2) % 251) as u8; 3]);
    for filter in ["trilinear", "anisotropic"] {
        let texture =
            json!({"type": "image", "file": noise, "filter": filter, "scale": 0.5, "rotate": 20});
        let scene = build(head_on(
            32,
            json!({"objects": [card(glow(texture))], "sampler": {"samples": 16}}),
        ));
        let results = boxed(&scene, &kinds(["uniform"]), &[1, 4, 16, 64]).run().unwrap().to_json();
        let fit = &results["slopes"][0];
        assert!(
            (number(&fit["slope"]) + 0.5).abs() < 0.02 && number(&fit["interval"]) < 0.04,
            "{fit}"
        );
        assert!(list(&results["results"]).iter().all(|row| row["aliasing"] == 0.0), "{filter}");
    }
}

#[test]
fn the_interval_holds_the_true_error_19_times_in_20_and_noise_is_not_called_aliasing() {
    // The reference has only 16 times the samples, so in the difference its own error is not
    // negligible.
    let (scene, samplers) = (defocused(3.0), kinds(["uniform", "sobol"]));
    let truths = ["uniform", "sobol"].map(|kind| edge_error(&scene, 3.0, kind, 16, 300));
    let (mut covered, mut aliased, mut sums) = (0, 0, [0.0; 2]);
    for run in 0..60 {
        let results =
            boxed(&seeded(&scene, 1000 + 4 * run), &samplers, &[16]).run().unwrap().to_json();
        for ((row, truth), sum) in list(&results["results"]).iter().zip(truths).zip(&mut sums) {
            covered += u32::from(
                (number(&row["rmse"]["mean"]) - truth).abs() <= number(&row["rmse"]["interval"]),
            );
            aliased += u32::from(row["aliasing"] != 0.0);
            *sum += number(&row["rmse"]["mean"]) / truth / 60.0;
        }
    }
    assert!((108..=119).contains(&covered) && aliased <= 1, "{covered} and {aliased} of 120");
    assert!(sums.iter().all(|ratio| (ratio - 1.0).abs() < 0.008), "{sums:?}");
}

#[test]
fn the_verdict_is_the_same_on_every_run_and_states_its_ties() {
    let (scene, samplers) = (defocused(0.01), kinds(["uniform", "sobol", "pmj02"]));
    let verdict = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            boxed(&seeded(&scene, seed), &samplers, &[4, 16]).run().unwrap().to_json()["verdict"]
                .take()
        })
    };
    assert_eq!(verdict(0, 1), verdict(0, 3));
    // In two dimensions, the points of these two samplers have the same distribution.
    for seed in [0, 10, 20] {
        assert_eq!(
            verdict(seed, 2)[0],
            "Use the sobol sampler with the box filter. It is tied with pmj02."
        );
    }
}

#[test]
fn a_sampler_that_rounds_the_count_is_not_ranked_with_those_that_do_not() {
    let (scene, samplers) = (defocused(0.01), kinds(["regular", "uniform", "jittered"]));
    for (asked, taken) in [(7, 9.0), (5, 4.0)] {
        let report = boxed(&scene, &samplers, &[asked]).run().unwrap();
        let ranking = &report.to_json()["rankings"][0];
        assert_eq!(ranking["unranked"], json!([{"sampler": "regular", "samples_taken": taken}]));
        assert_says(
            &report.to_string(),
            &["Use the jittered", &format!("leaves out regular, which takes {taken}")],
        );
    }
    let alone = boxed(&scene, &samplers[..1], &[7]).run().unwrap();
    assert_says(&alone.to_string(), &["At 9 samples"]);
}

#[test]
fn zsobol_has_sobols_error_but_as_blue_noise() {
    let results =
        boxed(&defocused(60.0), &kinds(["sobol", "zsobol"]), &[4]).run().unwrap().to_json();
    let [white, blue] = [0, 1].map(|row| &results["results"][row]);
    let ratio = |value: &dyn Fn(&Value) -> f64| value(blue) / value(white);
    let low = |row: &Value| (0..3).map(|ring| number(&row["error_spectrum"][ring][1])).sum();
    assert!((ratio(&|row| number(&row["rmse"]["mean"])) - 1.0).abs() < 0.08);
    assert!(ratio(&low) < 0.4, "{}", ratio(&low));
}

#[test]
fn a_run_can_be_repeated_from_what_it_records() {
    let folder = Folder::new();
    let ball = json!({"type": "sphere", "material": glow(json!(0.7))});
    folder.write(
        "it's.json",
        json!({"image": {"width": 30, "height": 20}, "objects": [ball]}).to_string(),
    );
    let options = "--samplers halton --filters cone --samples 1,16 --seeds 2 --seed 7";
    folder.run(&format!("compare it's.json -o out {options}")).done();
    let results: Value = serde_json::from_slice(&folder.read("out/results.json")).unwrap();
    assert_eq!(results["command"], format!(r"lancer compare 'it'\''s.json' -o out {options}"));
    assert_eq!(
        (&results["seed"], &results["release"]),
        (&json!(7), &json!(env!("CARGO_PKG_VERSION")))
    );

    let (row, seeds) = (
        &results["results"][1]["by_seed"][0],
        String::from_utf8(folder.read("out/seeds.csv")).unwrap(),
    );
    assert_says(
        &seeds,
        &[&format!("halton,cone,16,7,16,{},{},", row["rmse"], row["rmse_from_reference"])],
    );
    folder
        .run("render it's.json --sampler halton --filter cone --samples 16 --seed 7 -o again.exr")
        .done();
    let again = folder.run("diff out/reference-cone.exr again.exr --json").done().json();
    for (recorded, measured) in
        [("rmse_from_reference", "rmse"), ("hdr_flip", "hdr_flip"), ("flip", "flip")]
    {
        assert!(
            (number(&row[recorded]) / number(&again[measured]) - 1.0).abs() < 1e-3,
            "{row} and {again}"
        );
    }
}
