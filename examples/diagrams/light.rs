//! Lighting, shadows and soft light.

use crate::svg::*;

pub const ALL: Family = &[
    ("lambert", lambert),
    ("highlights", highlights),
    ("falloff", falloff),
    ("shadow-rays", shadow_rays),
    ("acne", acne),
    ("penumbra", penumbra),
    ("hemisphere", hemisphere),
];

fn lambert() -> Diagram {
    let (mut d, floor, width) = (Diagram::new(270.0), 210.0, 80.0);
    d.ground([30.0, 690.0], floor);
    for (x, tilt, name) in [(140.0, 0.0f64, "w"), (490.0, 55.0, "w / cos θ")] {
        let (center, l) = (P(x, floor), heading(90.0 + tilt));
        let [half, side] =
            [P(width / 2.0 / tilt.to_radians().cos(), 0.0), l.turned() * (width / 2.0)];
        let top = center + l * 165.0;
        d.polygon([center - half, center + half, top - side, top + side], PALE_YELLOW, "none");
        d.curve([center - half, center + half], ORANGE, 4.0);
        d.measure(top + side, top - side, "w", l * 14.0, INK);
        d.measure(
            center - half + P(0.0, 24.0),
            center + half + P(0.0, 24.0),
            name,
            P(0.0, 16.0),
            INK,
        );
        d.vector(center, P(0.0, -110.0), if tilt == 0.0 { "N = L" } else { "N" }, INK);
        if tilt > 0.0 {
            d.vector(center, l * 110.0, "L", ORANGE);
            d.angle(center, [90.0, 90.0 + tilt], 50.0, "θ", INK);
        }
    }
    d
}

fn highlights() -> Diagram {
    let (mut d, [light, eye]) = (Diagram::new(280.0), [135.0, 12.0]);
    for (x, is_phong) in [(175.0, true), (535.0, false)] {
        let point = P(x, 210.0);
        d.ground([x - 150.0, x + 160.0], point.1);
        d.vector(point, heading(90.0) * 150.0, "N", INK);
        d.vector(point, heading(light) * 150.0, "L", ORANGE);
        d.vector(point, heading(eye) * 150.0, "V", BLUE);
        let (name, own, other, angle, caption) = match is_phong {
            true => ("R", 180.0 - light, eye, "α", "Phong: cos α = R·V"),
            false => ("H", (light + eye) / 2.0, 90.0, "β", "Blinn-Phong: cos β = N·H"),
        };
        d.vector(point, heading(own) * 150.0, name, RED);
        d.angle(point, [own, other], 95.0, angle, RED);
        d.label(P(x, 252.0), caption, INK);
    }
    d
}

fn falloff() -> Diagram {
    let (mut d, lamp) = (Diagram::new(290.0), P(60.0, 130.0));
    let corner =
        |distance: f64, x: f64, y: f64| lamp + P(185.0 + 16.0 * x, 26.0 * y - 9.0 * x) * distance;
    let square = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
    for (count, name) in [(1, "d = 1: all"), (2, "d = 2: a quarter"), (3, "d = 3: a ninth")] {
        let (distance, cell) = (f64::from(count), 2.0 / f64::from(count));
        for index in 0..count * count {
            let [left, top] = [index % count, index / count].map(|k| -1.0 + cell * f64::from(k));
            let own = square.map(|(x, y)| {
                corner(distance, left + cell * (x + 1.0) / 2.0, top + cell * (y + 1.0) / 2.0)
            });
            d.polygon(own, ["#ffd34d", "#fde9a8", "#fef6dd"][count as usize - 1], ORANGE);
        }
        d.label(P(corner(distance, 0.0, 0.0).0, 265.0), name, INK);
    }
    square.into_iter().for_each(|(x, y)| d.dashed(lamp, corner(3.0, x, y), FAINT));
    d.lamp(lamp);
    d
}

fn shadow_rays() -> Diagram {
    let (mut d, point) = (Diagram::new(340.0), P(330.0, 300.0));
    let at = |x: f64, y: f64| point + P(x, -y) * 31.0;
    d.ground([60.0, 660.0], point.1);
    d.circle(at(-3.0, 2.25), 26.0, SOLID, GREY);
    d.circle(at(6.0, 8.0), 31.0, SOLID, GREY);
    let blocked = at(-3.0, 2.25) + P(0.8, 0.6) * 26.0;
    d.arrow(point, blocked, RED);
    d.dashed(at(-3.7, 2.8), at(-5.6, 4.2), FAINT);
    d.arrow(point, at(2.7, 3.6), ORANGE);
    d.dashed(at(3.4, 4.53), at(5.4, 7.2), FAINT);
    [at(3.0, 4.0), at(-6.0, 4.5)].into_iter().for_each(|lamp| d.lamp(lamp));
    d.label(at(-6.3, 1.2), "blocked: the hit is", RED);
    d.label(at(-6.3, 0.55), "nearer than the light", RED);
    d.label(at(5.4, 2.2), "lit: the ray ends at the light", ORANGE);
    d.label(at(9.3, 8.3), "beyond the light:", GREY);
    d.label(at(9.3, 7.65), "casts no shadow", GREY);
    d.point(point, "P", P(0.0, 26.0));
    d
}

fn acne() -> Diagram {
    let (mut d, l) = (Diagram::new(240.0), heading(55.0));
    for (left, offset, name) in
        [(20.0, 0.0, "from the computed points"), (380.0, 34.0, "from ε along the normal")]
    {
        d.rectangle(P(left, 140.0), P(left + 320.0, 190.0), SOLID, "none");
        d.line(P(left, 140.0), P(left + 320.0, 140.0), GREY);
        for (k, error) in [-12.0, 20.0, -6.0, 24.0].into_iter().enumerate() {
            let point = P(left + 25.0 + 70.0 * k as f64, 140.0 + error);
            let start = point - P(0.0, offset);
            match start.1 > 140.0 {
                true => d.arrow(start, start + l * ((140.0 - start.1) / l.1), RED),
                false => d.arrow(start, start + l * 80.0, ORANGE),
            }
            d.line(point, start, BLUE);
            d.dot(point, INK);
        }
        d.label(P(left + 160.0, 214.0), &format!("Shadow rays {name}"), INK);
    }
    d
}

fn penumbra() -> Diagram {
    let (mut d, floor) = (Diagram::new(340.0), 280.0);
    let (light, edge) = ([P(250.0, 45.0), P(450.0, 45.0)], P(350.0, 150.0));
    let [right, left] = light.map(|end| end.towards(edge, (floor - end.1) / (edge.1 - end.1)));
    d.polygon([edge, left, right], "#e3e5e9", "none");
    d.polygon([edge, right, P(690.0, floor), P(690.0, edge.1)], "#b9bec7", "none");
    d.dashed(light[0], right, GREY);
    d.dashed(light[1], left, GREY);
    d.ground([30.0, 690.0], floor);
    d.curve([edge, P(690.0, edge.1)], INK, 5.0);
    let point = P(350.0, floor);
    for (part, share) in [0.3, 0.55, 0.6, 0.5].into_iter().enumerate() {
        let start = light[0] + P(50.0 * part as f64, 0.0);
        let target = start + P(50.0 * share, 0.0);
        d.rectangle(start - P(0.0, 12.0), start + P(50.0, 0.0), "#ffd34d", ORANGE);
        match target.0 < edge.0 {
            true => d.arrow(point, target, ORANGE),
            false => {
                d.arrow(point, point.towards(target, (edge.1 - floor) / (target.1 - floor)), RED)
            }
        }
    }
    d.dot(point, INK);
    d.label(P(545.0, 38.0), "a light in four parts", ORANGE);
    d.label(P(600.0, 132.0), "an obstacle", INK);
    [(125.0, "full light"), (350.0, "penumbra"), (585.0, "umbra")]
        .into_iter()
        .for_each(|(x, name)| d.label(P(x, 312.0), name, INK));
    d
}

fn hemisphere() -> Diagram {
    let (mut d, point, radius) = (Diagram::new(330.0), P(360.0, 270.0), 150.0);
    let (ball, ball_radius) = (point + heading(50.0) * 240.0, 62.0);
    d.curve(steps(60).map(|share| point + heading(180.0 * share) * radius), GREY, 1.5);
    d.ground([120.0, 600.0], point.1);
    d.circle(ball, ball_radius, SOLID, GREY);
    for x in (0..10).map(|k| (f64::from(k) - 4.5) / 5.0) {
        let direction = P(x, -(1.0 - x * x).sqrt());
        let is_blocked = direction.turned().dot(ball - point).abs() < ball_radius && x > 0.0;
        d.dashed(point + P(x * radius, 0.0), point + direction * radius, FAINT);
        d.arrow(point, point + direction * radius, if is_blocked { RED } else { ORANGE });
        d.dot(point + P(x * radius, 0.0), BLUE);
    }
    d.label(P(360.0, 305.0), "evenly spread points of the disc, raised onto the hemisphere", BLUE);
    d.label(P(200.0, 130.0), "sees the sky", ORANGE);
    d.label(P(540.0, 178.0), "blocked", RED);
    d
}
