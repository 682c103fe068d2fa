//! Mirrors, glass and media.

use crate::svg::*;

pub const ALL: Family = &[
    ("reflection", reflection),
    ("recursion", recursion),
    ("snell", snell),
    ("fresnel", fresnel),
    ("beer", beer),
    ("priorities", priorities),
];

fn reflection() -> Diagram {
    let (mut d, point, step) = (Diagram::new(330.0), P(330.0, 170.0), P(190.0, 130.0));
    d.ground([80.0, 640.0], point.1);
    d.arrow(point - step, point, INK);
    d.label(point - step * 0.6 + P(-18.0, 14.0), "D", INK);
    d.vector(point, P(0.0, -120.0), "N", GREY);
    d.dashed(point, point + step, INK);
    d.label(point + step * 0.55 + P(-58.0, 14.0), "D, continued", INK);
    d.vector(point, P(step.0, -step.1), "R", BLUE);
    d.arrow(point + step, point + P(step.0, 0.0), RED);
    d.arrow(point + P(step.0, 0.0), point + P(step.0, -step.1 + 4.0), RED);
    [-0.5, 0.55]
        .into_iter()
        .for_each(|y| d.label(point + P(step.0 + 48.0, y * step.1), "−(D·N)·N", RED));
    let tilt = (step.0 / step.1).atan().to_degrees();
    [tilt, -tilt].into_iter().for_each(|own| d.angle(point, [90.0, 90.0 + own], 48.0, "θ", GREY));
    d
}

fn recursion() -> Diagram {
    let (mut d, floor) = (Diagram::new(290.0), P(330.0, 240.0));
    let at = |x: f64, y: f64| floor + P(x, -y) * 48.0;
    let (ball, light) = (at(3.2, 2.4), P(-0.8, -0.6));
    d.ground([60.0, 660.0], floor.1);
    d.circle(at(4.0, 3.0), 48.0, "#fbd9ae", GREY);
    d.arrow(at(-4.0, 3.0), floor, INK);
    d.arrow(floor, ball, BLUE);
    d.dashed(ball, ball + light * 130.0, ORANGE);
    d.label(ball + light * 130.0 - P(0.0, 16.0), "a shadow ray", ORANGE);
    d.point(at(-4.0, 3.0), "eye", P(-24.0, -6.0));
    d.label(at(-3.9, 1.3), "depth 1, weight 1", INK);
    d.label(at(3.4, 1.0), "depth 2, weight 0.5", BLUE);
    d.point(floor, "hit 1: the floor, with reflect 0.5", P(0.0, 30.0));
    d.point(ball, "hit 2", P(-32.0, 0.0));
    d
}

fn snell() -> Diagram {
    let (mut d, point, length) = (Diagram::new(380.0), P(340.0, 185.0), 175.0);
    let (incidence, eta) = (55f64, 1.0 / 1.5);
    let refraction = (eta * incidence.to_radians().sin()).asin().to_degrees();
    let [start, end] =
        [90.0 + incidence, 270.0 + refraction].map(|own| point + heading(own) * length);
    d.rectangle(P(60.0, point.1), P(660.0, 370.0), GLASS, "none");
    d.line(P(60.0, point.1), P(660.0, point.1), GREY);
    d.dashed(point, P(point.0, 362.0), GREY);
    d.vector(point, P(0.0, -150.0), "N", GREY);
    d.arrow(start, point, INK);
    d.arrow(point, end, GREEN);
    d.label(start.towards(point, 0.45) + P(-14.0, 16.0), "D", INK);
    d.label(point.towards(end, 0.6) + P(20.0, -8.0), "T", GREEN);
    d.measure(start, P(point.0, start.1), "sin θ_i", P(0.0, -15.0), RED);
    d.measure(P(point.0, end.1), end, "sin θ_t = η·sin θ_i", P(14.0, 20.0), RED);
    d.measure(P(point.0 - 14.0, point.1), P(point.0 - 14.0, end.1), "cos θ_t", P(-32.0, 0.0), BLUE);
    d.measure(start - P(12.0, 0.0), P(start.0 - 12.0, point.1), "cos θ_i", P(-32.0, 0.0), BLUE);
    d.angle(point, [90.0, 90.0 + incidence], 45.0, "θ_i", INK);
    d.angle(point, [270.0, 270.0 + refraction], 55.0, "θ_t", GREEN);
    d.label(P(580.0, 160.0), "air, n_1 = 1", GREY);
    d.label(P(580.0, 210.0), "glass, n_2 = 1.5", GREY);
    d
}

fn fresnel() -> Diagram {
    let mut d = Diagram::new(320.0);
    let angles =
        [(0.0, "0°"), (1.0 / 3.0, "30°"), (41.8 / 90.0, "41.8°"), (2.0 / 3.0, "60°"), (1.0, "90°")];
    let at = d.axes(
        P(90.0, 260.0),
        P(560.0, 220.0),
        [&angles, &[(0.04, "0.04"), (0.5, "0.5"), (1.0, "1")]],
    );
    for (eta, color) in [(1.5, RED), (1.0 / 1.5, BLUE)] {
        let reflectance = |share: f64| {
            let (sin, cos_in) = (90.0 * share).to_radians().sin_cos();
            let cos_out = (1.0 - (eta * sin).powi(2)).max(0.0).sqrt();
            let squared_ratio = |a: f64, b: f64| ((a - b) / (a + b)).powi(2);
            (squared_ratio(eta * cos_in, cos_out) + squared_ratio(cos_in, eta * cos_out)) / 2.0
        };
        d.curve(steps(450).map(|share| at(share, reflectance(share))), color, 2.5);
    }
    d.label(at(0.3, 0.7), "from glass into air", RED);
    d.label(at(0.7, 1.08), "total internal reflection", RED);
    d.label(at(0.76, 0.55), "from air into glass", BLUE);
    d.label(at(0.5, -0.19), "the angle of incidence", INK);
    d.label(at(0.07, 1.09), "F, the reflected share", INK);
    d
}

fn beer() -> Diagram {
    let mut d = Diagram::new(310.0);
    for (slice, fill) in ["#e6f2fb", GLASS].into_iter().cycle().take(4).enumerate() {
        let left = 90.0 + 140.0 * slice as f64;
        d.rectangle(P(left, 40.0), P(left + 140.0, 250.0), fill, "none");
    }
    let distances = [(0.0, "0"), (0.25, "1"), (0.5, "2"), (0.75, "3"), (1.0, "4")];
    let at = d.axes(
        P(90.0, 250.0),
        P(560.0, 210.0),
        [&distances, &[(0.0, "0"), (0.5, "0.5"), (1.0, "1")]],
    );
    for (rate, name, color) in
        [(0.4, "red, σ = 0.4", RED), (0.1, "green, σ = 0.1", GREEN), (0.05, "blue, σ = 0.05", BLUE)]
    {
        let left = |share: f64| at(share, (-rate * 4.0 * share).exp());
        d.curve(steps(60).map(left), color, 2.5);
        steps(4).for_each(|share| d.dot(left(share), color));
        d.label(left(0.87) + P(0.0, if rate < 0.1 { -18.0 } else { 20.0 }), name, color);
    }
    d.label(at(0.5, -0.2), "the distance through the water", INK);
    d.label(at(0.1, 1.1), "the share of light that is left", INK);
    d
}

fn priorities() -> Diagram {
    let mut d = Diagram::new(300.0);
    d.rectangle(P(260.0, 70.0), P(680.0, 230.0), PALE_GREEN, "none");
    d.rectangle(P(170.0, 45.0), P(350.0, 255.0), GLASS, BLUE);
    [
        (P(260.0, 70.0), P(260.0, 230.0)),
        (P(260.0, 70.0), P(350.0, 70.0)),
        (P(260.0, 230.0), P(350.0, 230.0)),
    ]
    .into_iter()
    .for_each(|(from, to)| d.dashed(from, to, GREEN));
    d.curve([P(350.0, 70.0), P(680.0, 70.0), P(680.0, 230.0), P(350.0, 230.0)], GREEN, 1.5);
    // A ray whose angle has this sine in air rises by these slopes in air, glass and water.
    let slope = |ior: f64| (0.35f64 / ior).asin().tan();
    let first = P(170.0, 190.0);
    let (second, third) = (first + P(1.0, -slope(1.5)) * 90.0, first + P(1.0, -slope(1.5)) * 180.0);
    d.curve([first - P(1.0, -slope(1.0)) * 140.0, first, third], INK, 2.2);
    d.arrow(third, third + P(1.0, -slope(1.333)) * 230.0, INK);
    d.point(first, "1", P(-12.0, -14.0));
    d.circle(second, 4.0, "white", INK);
    d.label(second + P(-12.0, -14.0), "2", INK);
    d.point(third, "3", P(-12.0, -14.0));
    d.label(P(260.0, 25.0), "glass, priority 2", BLUE);
    d.label(P(530.0, 50.0), "water, priority 1", GREEN);
    for (x, bodies) in
        [(90.0, "in nothing"), (212.0, "in glass"), (305.0, "in both"), (515.0, "in water")]
    {
        d.label(P(x, 278.0), bodies, INK);
    }
    d
}
