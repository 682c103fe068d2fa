//! `pattern`: the measures of points on their own.

use crate::support::*;
use lancer::lab::{PointSet, PointStats};
use lancer::sampling::SamplerKind;

fn measured(name: &str, samples: u32, dimensions: [usize; 2]) -> PointStats {
    let points = PointSet::of_sampler(&SamplerKind::named(name).unwrap(), samples, 4, 1).unwrap();
    points.projected(dimensions).unwrap().stats()
}

/// The mean of a curve between two places.
fn mean(curve: &[[f64; 2]], from: f64, to: f64) -> f64 {
    let values = Vec::from_iter(
        curve.iter().filter(|point| (from..to).contains(&point[0])).map(|point| point[1]),
    );
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn spectra_have_their_known_shapes() {
    let stats = |name| measured(name, 16, [1, 2]);
    let band = |name, from, to| mean(&stats(name).radial_power, from, to);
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
        ("id,x,y\n1,0.1,0.2\n2,0.3,0.4\nTotal,0.4,0.6\n", "`Total` is not"),
        ("", "no points"),
        ("0,0\n1e300,1\n", "room"),
    ] {
        folder.write("mine.csv", text);
        folder.run("pattern mine.csv").refused(1, &[complaint]);
    }
}

#[test]
fn anisotropy_pairs_and_the_nyquist_frequency_have_their_closed_forms() {
    let [uniform, jittered, poisson, regular] =
        ["uniform", "jittered", "poisson", "regular"].map(|name| measured(name, 16, [1, 2]));
    // The mean of K independent periodograms has a relative variance of 1/K.
    let isotropic = -10.0 * (uniform.windows as f64).log10();
    assert!(
        [&uniform, &poisson]
            .iter()
            .all(|stats| (mean(&stats.anisotropy, 1.0, 3.0) - isotropic).abs() < 1.0)
    );
    assert!(regular.anisotropy.iter().all(|ring| ring[1] > 5.0) && !regular.anisotropy.is_empty());

    // Jittered points have the power 1 − sinc²(x)·sinc²(y), whose mean reaches 0.1 at a radius of
    // 0.256.
    assert!((jittered.effective_nyquist - 0.256).abs() < 0.015, "{}", jittered.effective_nyquist);
    assert!(uniform.effective_nyquist == 0.0 && (regular.effective_nyquist - 1.0).abs() < 0.02);

    assert!(uniform.pair_correlation[4..].iter().all(|[_, g]| (g - 1.0).abs() < 0.1));
    assert!(
        mean(&poisson.pair_correlation, 0.0, 0.75) == 0.0
            && mean(&poisson.pair_correlation, 0.8, 0.9) > 1.5
    );
    // Jittered points lack the pairs within one cell, so g = 1 − (1 − |x|)(1 − |y|), averaged over
    // a circle.
    for &[r, g] in &jittered.pair_correlation[3..20] {
        assert!((g - (4.0 * r - r * r) / std::f64::consts::PI).abs() < 0.06, "{r}: {g}");
    }
}

#[test]
fn elementary_intervals_tell_nets_from_other_points_in_any_projection() {
    let full = |stats: PointStats| {
        let grids = stats.elementary_intervals.iter().filter(|grid| grid.filled == 1.0);
        (Vec::from_iter(grids.map(|grid| grid.columns)), stats.t)
    };
    assert_eq!(full(measured("pmj02", 16, [5, 6])), (vec![1, 2, 4, 8, 16], Some(0)));
    assert_eq!(full(measured("multijittered", 16, [1, 2])), (vec![1, 4, 16], Some(1)));
    assert_eq!(full(measured("jittered", 16, [3, 4])), (vec![4], Some(2)));
    assert_eq!(full(measured("sobol", 12, [1, 2])), (vec![], None));
    // The pixel and the lens are stratified together by one sampler, and meet at random in the
    // other.
    assert!(
        measured("sobol", 256, [1, 3]).t <= Some(1) && measured("pmj02", 256, [1, 3]).t >= Some(5)
    );
    // A cell holds exactly one of N independent points with the probability (1 − 1/N)ᴺ⁻¹.
    let independent = measured("uniform", 256, [1, 2]).elementary_intervals;
    assert!(independent.iter().all(|grid| (grid.filled - 0.3686).abs() < 0.025));
}

#[test]
fn imported_sets_are_averaged_as_a_samplers_pixels_are_and_figures_name_their_source() {
    let folder = Folder::new();
    // A sampler's measures are means over these 64 pixels, and over those of the next seed.
    let of_seed = |seed| {
        folder.run(&format!(
            "pattern jittered --samples 256 --pixels 8 --seed {seed} -o {seed}.csv --json"
        ))
    };
    let ([own, _], text) = ([0, 1].map(|seed| of_seed(seed).done().json()), |name| {
        String::from_utf8(folder.read(name)).unwrap()
    });
    let text = text("0.csv") + &text("1.csv")["x,y\n".len()..];
    let within = |line: &str| {
        Vec::from_iter(line.split(',').map(|x| x.parse::<f64>().unwrap().fract().to_string()))
            .join(" ")
            + "\n"
    };
    let lines = Vec::from_iter(text.lines().skip(1).map(within));
    folder.write("a&b.dat", Vec::from_iter(lines.chunks(256).map(<[_]>::concat)).join("#\n"));
    let read = folder.run("pattern a&b.dat --json -o figure.svg").done().json();
    assert_eq!([&read["sets"], &read["points"], &read["windows"]], [128, 256, 128]);
    for key in ["radial_power", "anisotropy", "pair_correlation"] {
        let pairs = list(&read[key]).iter().zip(list(&own[key]));
        assert!(
            pairs.clone().count() > 40
                && pairs.clone().all(|(a, b)| (number(&a[1]) - number(&b[1])).abs() < 1e-3),
            "{key}"
        );
    }
    assert_says(&String::from_utf8(folder.read("figure.svg")).unwrap(), &["a&amp;b.dat: 128 sets"]);
    folder.run("pattern a&b.dat -o again.csv").done();
    assert_eq!(
        folder.run("pattern again.csv --json -o figure.png").done().json()["discrepancy"],
        read["discrepancy"]
    );
    folder.run("pattern a&b.dat --dimensions 1,3").refused(1, &["dimensions 1 to 2, and not 3"]);
}
