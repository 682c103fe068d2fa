//! The encoding of light, samples and filters.

use crate::svg::*;
use std::f64::consts::TAU;

pub const ALL: Family =
    &[("srgb", srgb), ("aliasing", aliasing), ("patterns", patterns), ("filters", filters)];

fn srgb() -> Diagram {
    let mut d = Diagram::new(310.0);
    let code = |light: f64| {
        if light <= 0.0031308 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
    };
    let lights = [(0.0, "0"), (0.18, "0.18"), (0.5, "0.5"), (1.0, "1")];
    let codes = [(0.0, "0"), (code(0.18), "118"), (code(0.5), "188"), (1.0, "255")];
    let at = d.axes(P(150.0, 250.0), P(420.0, 210.0), [&lights, &codes]);
    for light in [0.18, 0.5] {
        d.curve([at(light, 0.0), at(light, code(light)), at(0.0, code(light))], FAINT, 1.5);
    }
    d.dashed(at(0.0, 0.0), at(1.0, 1.0), RED);
    d.curve(steps(60).map(|root| at(root * root, code(root * root))), BLUE, 2.5);
    d.label(at(0.52, 0.92), "the sRGB curve", BLUE);
    d.label(at(0.86, 0.55), "no encoding: too dark", RED);
    d.label(at(0.5, -0.2), "the amount of light", INK);
    d.label(at(0.0, 1.11), "the code in the file", INK);
    d
}

fn aliasing() -> Diagram {
    let mut d = Diagram::new(250.0);
    let at = |x: f64, y: f64| P(40.0 + 64.0 * x, 120.0 - 65.0 * y);
    let wave = |frequency: f64| move |x: f64| at(x, (TAU * frequency * x).sin());
    d.line(at(0.0, 0.0), at(10.0, 0.0), FAINT);
    d.curve(steps(500).map(|share| wave(0.9)(10.0 * share)), BLUE, 1.5);
    d.curve(steps(100).map(|share| wave(-0.1)(10.0 * share)), RED, 3.0);
    for x in (0..=10).map(f64::from) {
        d.dot(wave(0.9)(x), INK);
        d.label(at(x, -1.3), &x.to_string(), GREY);
    }
    d.label(P(190.0, 25.0), "the scene: 0.9 waves in each pixel", BLUE);
    d.label(P(530.0, 25.0), "what the samples suggest: 0.1", RED);
    d.label(P(360.0, 232.0), "one sample in each pixel", INK);
    d
}

fn patterns() -> Diagram {
    let (mut d, mut state) = (Diagram::new(220.0), 7u64);
    let mut random = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        P((state >> 48) as f64, (state >> 32 & 0xffff) as f64) * (1.0 / 65536.0)
    };
    let cells = || (0..16).map(|k| P(f64::from(k % 4), f64::from(k / 4)) * 0.25);
    let regular = Vec::from_iter(cells().map(|cell| cell + P(0.125, 0.125)));
    let uniform = Vec::from_iter(cells().map(|_| random()));
    let jittered = Vec::from_iter(cells().map(|cell| cell + random() * 0.25));
    let mut poisson: Vec<P> = Vec::new();
    while poisson.len() < 16 {
        let dart = random();
        if poisson.iter().all(|&other| (dart - other).dot(dart - other) > 0.2 * 0.2) {
            poisson.push(dart);
        }
    }
    let all = [
        ("regular", regular),
        ("uniform", uniform),
        ("jittered", jittered),
        ("Poisson-disk", poisson),
    ];
    for (k, (name, points)) in all.into_iter().enumerate() {
        let corner = P(20.0 + 176.0 * k as f64, 20.0);
        if k % 2 == 0 {
            d.grid(corner, [4, 4], 38.0);
        }
        d.rectangle(corner, corner + P(152.0, 152.0), "none", GREY);
        points.into_iter().for_each(|point| d.dot(corner + point * 152.0, BLUE));
        d.label(corner + P(76.0, 176.0), name, INK);
    }
    d
}

fn filters() -> Diagram {
    let mut d = Diagram::new(280.0);
    let marks = [
        (0.0, "−1.5"),
        (1.0 / 6.0, "−1"),
        (1.0 / 3.0, "−0.5"),
        (0.5, "0"),
        (2.0 / 3.0, "0.5"),
        (5.0 / 6.0, "1"),
        (1.0, "1.5"),
    ];
    let plot = d.axes(P(90.0, 220.0), P(560.0, 180.0), [&marks, &[(0.0, "0"), (1.0, "1")]]);
    let at = |x: f64, weight: f64| plot(0.5 + x / 3.0, weight);
    d.curve([at(-0.5, 0.0), at(-0.5, 1.0), at(0.5, 1.0), at(0.5, 0.0)], ORANGE, 2.5);
    d.curve([at(-1.0, 0.0), at(0.0, 1.0), at(1.0, 0.0)], GREEN, 2.5);
    let bell = |x: f64| (-2.0 * x * x).exp() - (-4.5f64).exp();
    d.curve(
        steps(90).map(|share| 3.0 * share - 1.5).map(|x| at(x, bell(x) / bell(0.0))),
        BLUE,
        2.5,
    );
    d.label(at(0.62, 0.95), "box", ORANGE);
    d.label(at(0.22, 0.55), "cone", GREEN);
    d.label(at(1.1, 0.3), "Gaussian", BLUE);
    d.label(at(0.0, -0.24), "the distance from the pixel's centre, in pixels", INK);
    d.label(at(-1.5, 1.12), "weight", INK);
    d
}
