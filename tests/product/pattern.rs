//! `pattern`: the measures of points on their own.

use crate::support::*;
use lancer::lab::PointSet;
use lancer::sampling::SamplerKind;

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
