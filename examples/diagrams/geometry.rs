//! Cameras, spheres, triangles and transforms.

use crate::svg::*;

pub const ALL: Family = &[
    ("camera", camera),
    ("pixels", pixels),
    ("chord", chord),
    ("roots", roots),
    ("edges", edges),
    ("areas", areas),
    ("columns", columns),
    ("stretched-normal", stretched_normal),
];

fn camera() -> Diagram {
    let (mut d, eye, plane, half) = (Diagram::new(310.0), P(60.0, 155.0), 320.0, 105.0);
    let (middle, sample) = (P(plane, eye.1), P(plane, eye.1 - 0.625 * half));
    let hit = eye.towards(sample, 1.95);
    d.circle(hit + P(30.0, 40.0), 50.0, SOLID, GREY);
    for edge in [middle - P(0.0, half), middle + P(0.0, half)] {
        d.dashed(eye, eye.towards(edge, 1.25), GREY);
    }
    d.grid(middle - P(0.0, half), [1, 8], half / 4.0);
    d.curve([middle - P(0.0, half), middle + P(0.0, half)], INK, 2.5);
    d.label(P(plane - 20.0, 24.0), "the image", INK);
    d.arrow(eye, middle, BLUE);
    d.label(P(258.0, 170.0), "F, of length 1", BLUE);
    d.vector(eye, P(0.0, -70.0), "U", BLUE);
    d.angle(eye, [0.0, -(half / (plane - eye.0)).atan().to_degrees()], 70.0, "", GREY);
    d.label(P(156.0, 174.0), "fov/2", GREY);
    d.measure(P(362.0, eye.1), P(362.0, eye.1 + half), "tan(fov/2)", P(44.0, 0.0), GREY);
    d.arrow(eye, hit, RED);
    d.dot(sample, RED);
    d.label(P(450.0, 85.0), "the ray O + t·D", RED);
    d.point(eye, "eye, O", P(-16.0, 22.0));
    d
}

fn pixels() -> Diagram {
    let (mut d, corner, side) = (Diagram::new(330.0), P(150.0, 50.0), 60.0);
    let at = |x: f64, y: f64| corner + P(x, y) * side;
    d.rectangle(at(4.0, 0.0), at(5.0, 1.0), PALE_RED, "none");
    d.grid(corner, [6, 4], side);
    (0..=6).for_each(|x| d.label(at(x.into(), -0.3), &x.to_string(), GREY));
    (0..=4).for_each(|y| d.label(at(-0.3, y.into()), &y.to_string(), GREY));
    d.label(at(6.5, -0.3), "x", GREY);
    d.label(at(-0.3, 4.4), "y", GREY);
    d.arrow(at(3.0, 2.0), at(4.5, 2.0), BLUE);
    d.arrow(at(4.5, 2.0), at(4.5, 0.55), GREEN);
    d.label(at(4.1, 2.3), "1.5 along R", BLUE);
    d.label(at(5.3, 1.4), "1.5 along U", GREEN);
    d.point(at(3.0, 2.0), "the middle, (3, 2)", P(-72.0, 16.0));
    d.dot(at(4.5, 0.5), RED);
    d.line(at(4.6, 0.5), at(6.3, 0.5), RED);
    d.label(at(7.8, 0.35), "the centre of pixel 4,0", RED);
    d.label(at(7.8, 0.7), "is (4.5, 0.5)", RED);
    d
}

fn chord() -> Diagram {
    let (mut d, unit) = (Diagram::new(340.0), 28.0);
    let center = P(480.0, 190.0);
    let (origin, foot) = (center + P(-10.0, -3.0) * unit, center - P(0.0, 3.0 * unit));
    let [near, far] = [-4.0, 4.0].map(|x| foot + P(x * unit, 0.0));
    d.circle(center, 5.0 * unit, SOLID, GREY);
    d.arrow(origin, far + P(100.0, 0.0), RED);
    d.dashed(center, foot, GREY);
    d.line(center, near, BLUE);
    d.arrow(center, origin + P(4.0, 1.0), GREEN);
    d.label(center.towards(origin, 0.65) + P(-22.0, 20.0), "M = O − C", GREEN);
    d.label(center.towards(near, 0.5) + P(14.0, -10.0), "r", BLUE);
    d.label(center.towards(foot, 0.5) + P(20.0, 0.0), "gap", GREY);
    d.measure(origin - P(0.0, 78.0), foot - P(0.0, 78.0), "−b", P(0.0, -13.0), INK);
    d.measure(foot - P(0.0, 78.0), far - P(0.0, 78.0), "√(b² − c)", P(0.0, -13.0), INK);
    [origin, foot, far].into_iter().for_each(|end| d.dashed(end, end - P(0.0, 70.0), FAINT));
    d.point(origin, "O", P(-18.0, 0.0));
    d.point(center, "C", P(14.0, 12.0));
    d.point(near, "t_1", P(-10.0, -16.0));
    d.point(far, "t_2", P(16.0, -16.0));
    d.dot(foot, GREY);
    d.label(far + P(84.0, 18.0), "D", RED);
    d
}

fn roots() -> Diagram {
    let mut d = Diagram::new(210.0);
    let cases = [
        (-80.0, 60.0, "no root", "a miss"),
        (-80.0, 20.0, "0 < t_1 < t_2", "take t_1"),
        (0.0, 20.0, "t_1 < 0 < t_2", "take t_2"),
        (55.0, 20.0, "t_1 < t_2 < 0", "a miss"),
    ];
    for (k, (start, height, roots, outcome)) in cases.into_iter().enumerate() {
        let center = P(92.0 + 175.0 * k as f64, 85.0);
        let (origin, half) = (center + P(start, -height), (45.0 * 45.0 - height * height).sqrt());
        d.circle(center, 45.0, SOLID, GREY);
        d.dashed(center + P(-60.0, -height), origin, GREY);
        d.arrow(
            origin,
            center + P(start.max(15.0) + 40.0 + 20.0 * f64::from(start < 20.0), -height),
            RED,
        );
        d.dot(origin, RED);
        let ends = [-half, half].into_iter().filter(|x| x.is_finite());
        let hit = ends.clone().find(|x| *x > start);
        ends.for_each(|x| {
            d.circle(center + P(x, -height), 4.5, if Some(x) == hit { INK } else { "white" }, INK)
        });
        d.label(center + P(0.0, 72.0), roots, INK);
        d.label(center + P(0.0, 97.0), outcome, GREY);
    }
    d
}

fn edges() -> Diagram {
    let (mut d, p0, e1, e2) =
        (Diagram::new(320.0), P(110.0, 265.0), P(380.0, 0.0), P(140.0, -220.0));
    let at = |b1: f64, b2: f64| p0 + e1 * b1 + e2 * b2;
    d.polygon([p0, at(1.0, 0.0), at(0.0, 1.0)], SOLID, GREY);
    d.dashed(at(1.0, 0.0), at(1.0, 1.0), GREY);
    d.dashed(at(0.0, 1.0), at(1.0, 1.0), GREY);
    d.label(at(0.72, 0.75), "b_1 + b_2 > 1: outside", GREY);
    d.arrow(p0, at(1.0, 0.0), BLUE);
    d.arrow(p0, at(0.0, 1.0), GREEN);
    d.curve([p0, at(0.5, 0.0)], BLUE, 6.0);
    d.arrow(at(0.5, 0.0), at(0.5, 0.24), GREEN);
    d.label(at(0.25, -0.1), "b_1·E_1", BLUE);
    d.label(at(0.85, -0.1), "E_1", BLUE);
    d.label(at(-0.07, 0.7), "E_2", GREEN);
    d.label(at(0.6, 0.1), "b_2·E_2", GREEN);
    d.point(at(0.5, 0.25), "P", P(-12.0, -14.0));
    d.point(p0, "P_0", P(-20.0, 8.0));
    d.point(at(1.0, 0.0), "P_1", P(22.0, 8.0));
    d.point(at(0.0, 1.0), "P_2", P(-6.0, -20.0));
    d
}

fn areas() -> Diagram {
    let (mut d, corners) =
        (Diagram::new(310.0), [P(170.0, 270.0), P(550.0, 270.0), P(310.0, 50.0)]);
    let point = corners[0] * 0.25 + corners[1] * 0.5 + corners[2] * 0.25;
    let parts = [
        (PALE_RED, RED, "b_0", "P_0"),
        (PALE_GREEN, GREEN, "b_1", "P_1"),
        (GLASS, BLUE, "b_2", "P_2"),
    ];
    for (k, (fill, color, weight, name)) in parts.into_iter().enumerate() {
        let [next, last] = [1, 2].map(|step| corners[(k + step) % 3]);
        d.polygon([point, next, last], fill, GREY);
        d.label((point + next + last) * (1.0 / 3.0), weight, color);
        d.label(corners[k] + (corners[k] - point).unit() * 22.0, name, color);
    }
    (0..3).for_each(|k| d.circle(corners[k], 6.0, parts[k].1, "none"));
    d.point(point, "P", P(-18.0, -8.0));
    d
}

fn columns() -> Diagram {
    let mut d = Diagram::new(290.0);
    let letter = [
        (0.2, 0.1),
        (0.2, 0.9),
        (0.8, 0.9),
        (0.8, 0.72),
        (0.38, 0.72),
        (0.38, 0.58),
        (0.65, 0.58),
        (0.65, 0.42),
        (0.38, 0.42),
        (0.38, 0.1),
    ];
    let mut frame = |origin: P, x: P, y: P, names: [&str; 2]| {
        d.polygon([origin, origin + x, origin + x + y, origin + y], SOLID, FAINT);
        d.polygon(letter.map(|(u, v)| origin + x * u + y * v), GREY, "none");
        for (step, name, color, offset) in
            [(x, names[0], RED, P(18.0, 18.0)), (y, names[1], GREEN, P(-14.0, -16.0))]
        {
            d.arrow(origin, origin + step, color);
            d.label(origin + step + offset, name, color);
        }
    };
    let (before, after, shifted) = (P(70.0, 240.0), P(320.0, 240.0), P(450.0, 190.0));
    frame(before, P(110.0, 0.0), P(0.0, -110.0), ["(1, 0)", "(0, 1)"]);
    frame(shifted, heading(20.0) * 180.0, heading(110.0) * 110.0, ["column 1", "column 2"]);
    d.arrow(after, shifted, BLUE);
    d.label(P(435.0, 232.0), "the last column", BLUE);
    [before, after].into_iter().for_each(|origin| d.point(origin, "origin", P(-10.0, 22.0)));
    d.arrow(P(230.0, 150.0), P(310.0, 150.0), INK);
    d.label(P(268.0, 132.0), "M", INK);
    d
}

fn stretched_normal() -> Diagram {
    let (mut d, local, radius) = (Diagram::new(290.0), P(0.6, -0.8), 70.0);
    for (center, stretch) in [(P(120.0, 190.0), 1.0), (P(460.0, 190.0), 2.0)] {
        let by_matrix = |P(x, y): P| P(stretch * x, y);
        let (point, tangent) =
            (center + by_matrix(local) * radius, by_matrix(local.turned()).unit());
        d.polygon(
            steps(72).map(|turn| center + by_matrix(heading(360.0 * turn)) * radius),
            SOLID,
            GREY,
        );
        d.line(point - tangent * 80.0, point + tangent * 80.0, BLUE);
        d.label(point + tangent * 100.0 - P(12.0, 8.0), "tangent", BLUE);
        let normal = P(local.0 / stretch, local.1).unit() * 80.0;
        d.vector(point, normal, if stretch == 1.0 { "N" } else { "(M⁻¹)ᵀ·N: right" }, GREEN);
        if stretch != 1.0 {
            d.arrow(point, point + by_matrix(local).unit() * 80.0, RED);
            d.label(point + P(122.0, -48.0), "M·N: wrong", RED);
        }
    }
    d.label(P(260.0, 172.0), "M", INK);
    d.arrow(P(225.0, 190.0), P(295.0, 190.0), INK);
    d
}
