//! `integrate`, and the published rates of convergence of the samplers.

use crate::support::*;
use lancer::lab::{Integrand, Integration};
use lancer::sampling::SamplerKind;

fn integrated(sampler: &str, dimensions: u32, samples: &[u32], trials: u32) -> Value {
    let integration =
        Integration::new(Integrand::all()).samplers(&[SamplerKind::named(sampler).unwrap()]);
    integration.dimensions(dimensions).samples(samples).trials(trials).run().unwrap().to_json()
}

#[test]
fn each_sampler_has_its_published_slopes_and_no_bias() {
    // The integrands are the disc, the triangle, the step, the Gaussian and the bilinear function.
    let cases = [
        ("uniform", 2, [0.5; 5]),
        ("jittered", 2, [0.75, 0.75, 0.75, 1.0, 1.0]),
        ("halton", 2, [0.75, 0.75, 1.0, 1.0, 1.0]),
        ("multijittered", 2, [0.75, 0.75, 1.0, 0.75, 0.75]),
        ("sobol", 2, [0.75, 0.75, 1.0, 1.5, 1.5]),
        ("pmj02", 2, [0.75, 0.75, 1.0, 1.5, 1.5]),
        ("zsobol", 2, [0.75, 0.75, 1.0, 1.5, 1.5]),
        ("pmj02", 4, [0.5; 5]),
        ("halton", 4, [0.625, 0.625, 1.0, 1.0, 1.0]),
        ("sobol", 4, [0.625, 0.625, 1.0, 1.5, 1.5]),
    ];
    for (sampler, dimensions, slopes) in cases {
        let results =
            integrated(sampler, dimensions, &[16, 32, 64, 128, 256, 512, 1024, 2048, 4096], 256);
        for (fit, due) in list(&results["slopes"]).iter().zip(slopes) {
            // The steepest slopes hold only up to powers of log N, one for each further dimension.
            let allowance =
                if due >= 1.0 { 0.1 * due * f64::from(dimensions - 1) / 1.5 } else { 0.02 };
            let (off, interval) = (number(&fit["slope"]) + due, number(&fit["interval"]));
            assert!(
                fit["theory"] == -due && off.abs() < interval + allowance,
                "{dimensions}: {fit}"
            );
            assert!(
                interval < if fit["integrand"] == "step" { 0.35 } else { 0.17 },
                "{dimensions}: {fit}"
            );
        }
        for (definition, rows) in
            list(&results["integrands"]).iter().zip(list(&results["results"]).chunks(9))
        {
            // A stratified sampler errs on the step by one sample or none, and at some N so rarely
            // by one that no trial does.
            let unseen = |row: &Value| {
                if row["integrand"] == "step" { 0.03 / number(&row["samples"]) } else { 2e-7 }
            };
            let bias = |row: &Value| {
                (number(&row["estimate"]["mean"]) - number(&definition["exact"])).abs()
            };
            assert!(
                rows.iter()
                    .all(|row| bias(row) < 2.2 * number(&row["estimate"]["interval"]) + unseen(row)),
                "{sampler}: {definition}"
            );
        }
    }
}

#[test]
fn the_errors_are_those_of_the_closed_forms() {
    // With N independent points the variance of the mean is that of the integrand over N. With one
    // point in each of N cells, for a smooth integrand, it is the mean squared gradient over 12·N².
    for (sampler, expected) in
        [("uniform", [1.56e-2, 6.7e-3, 6.9e-3]), ("jittered", [2.6e-3, 2.1e-4, 2.3e-4])]
    {
        let results = integrated(sampler, 2, &[1024], 2000);
        for (row, due) in [0, 3, 4].map(|k| &results["results"][k]).into_iter().zip(expected) {
            assert!((number(&row["rmse"]["mean"]) / due - 1.0).abs() < 0.07, "{row}");
        }
    }
}

#[test]
fn the_command_prints_a_table_and_writes_its_files() {
    let folder = Folder::new();
    let run = folder
        .run("integrate disc,Step --samplers regular,sobol --samples 8,16,64 --trials 5 -o out")
        .done();
    assert_says(&run.out, &["RMSE of disc", "RMSE of step", "-0.75", "regular rounds 8 to 9"]);
    let text = |name: &str| String::from_utf8(folder.read(name)).unwrap();
    assert_eq!(
        ["out/results.csv", "out/trials.csv"].map(|name| text(name).lines().count()),
        [1 + 2 * 2 * 3, 1 + 2 * 3 * 5]
    );
    assert_says(&text("out/disc.svg"), &[">sobol<", ">32<", "−3/4", "stroke-dasharray"]);
    assert_says(&text("out/results.json"), &["lancer integrate disc,Step --samplers"]);
    folder.run("integrate circle").refused(2, &["disc"]);
    folder.run("integrate --dimensions 3").refused(2, &["2 or 4"]);
    folder.run("integrate --samples 70000").refused(1, &["1 to 65536"]);
}
