//! `compare`, and the conclusions that it draws.

use crate::support::*;
use lancer::lab::Comparison;
use lancer::sampling::{Filter, FilterKind, Pattern, SamplerKind};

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
