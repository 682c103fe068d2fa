//! The raster pipeline.

use crate::svg::*;

pub const ALL: Family = &[
    ("midpoint", midpoint),
    ("crossings", crossings),
    ("projection", projection),
    ("behind-the-eye", behind_the_eye),
    ("foreshortening", foreshortening),
    ("depths", depths),
    ("cycle", cycle),
];

fn midpoint() -> Diagram {
    let mut d = Diagram::new(310.0);
    let at = |x: f64, y: f64| P(220.0 + 190.0 * x, 245.0 - 190.0 * y);
    let height = |x: f64| 0.25 + 0.45 * x;
    d.grid(at(0.0, 1.0), [1, 1], 190.0);
    d.curve([at(-0.6, height(-0.6)), at(1.9, height(1.9))], BLUE, 2.5);
    d.label(at(1.8, 0.88), "the true line", BLUE);
    d.circle(at(0.0, 0.0), 13.0, GREY, INK);
    d.circle(at(1.0, 1.0), 13.0, GLASS, BLUE);
    d.circle(at(1.0, 0.0), 13.0, "white", GREY);
    d.label(at(0.0, -0.18), "(x, y), just drawn", INK);
    d.label(at(1.0, 1.16), "(x + 1, y + 1): diagonal", BLUE);
    d.label(at(1.0, -0.18), "(x + 1, y): straight", GREY);
    d.curve([at(1.0, 0.5), at(1.0, height(1.0))], RED, 4.0);
    d.point(at(1.0, 0.5), "the midpoint, (x + 1, y + ½)", P(112.0, 6.0));
    d.label(at(0.86, 0.52), "e > 0", RED);
    d
}

fn crossings() -> Diagram {
    let mut d = Diagram::new(300.0);
    let corners = [
        P(140.0, 220.0),
        P(310.0, 280.0),
        P(590.0, 200.0),
        P(550.0, 25.0),
        P(390.0, 165.0),
        P(190.0, 45.0),
    ];
    d.polygon(corners, SOLID, GREY);
    for (y, name) in [(105.0, "4 crossings"), (188.0, "2 crossings")] {
        let sides = (0..corners.len()).map(|k| (corners[k], corners[(k + 1) % corners.len()]));
        let crossed = sides.filter(|(a, b)| (a.1 < y) != (b.1 < y));
        let mut points =
            Vec::from_iter(crossed.map(|(a, b)| a.towards(b, (y - a.1) / (b.1 - a.1))));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        d.dashed(P(110.0, y), P(660.0, y), GREY);
        d.label(P(58.0, y), name, INK);
        points.chunks(2).for_each(|span| d.curve([span[0], span[1]], BLUE, 5.0));
        for (k, point) in points.into_iter().enumerate() {
            d.point(point, ["in", "out"][k % 2], [P(-18.0, -14.0), P(22.0, -14.0)][k % 2]);
        }
    }
    d
}

fn projection() -> Diagram {
    let (mut d, eye, point) = (Diagram::new(280.0), P(70.0, 200.0), P(620.0, 40.0));
    let (image, foot) = (eye.towards(point, 0.4), P(point.0, eye.1));
    d.polygon([eye, foot, point], GLASS, BLUE);
    d.polygon([eye, P(image.0, eye.1), image], PALE_RED, RED);
    d.curve([P(image.0, 70.0), P(image.0, 212.0)], INK, 2.5);
    d.label(P(image.0, 54.0), "the image", INK);
    d.point(eye, "eye", P(-24.0, 0.0));
    d.point(point, "(x, y, z)", P(0.0, -18.0));
    d.dot(image, RED);
    d.label(P(image.0 + 26.0, 170.0), "y / d", RED);
    d.label(P(point.0 + 16.0, 120.0), "y", BLUE);
    d.measure(eye + P(0.0, 22.0), P(image.0, 222.0), "1", P(0.0, 13.0), RED);
    d.measure(eye + P(0.0, 50.0), foot + P(0.0, 50.0), "d = −z", P(0.0, 15.0), BLUE);
    d
}

fn behind_the_eye() -> Diagram {
    let (mut d, eye, plane) = (Diagram::new(320.0), P(270.0, 150.0), 420.0);
    let (behind, ahead) = (P(90.0, 235.0), P(670.0, 235.0));
    let projected = |point: P| eye.towards(point, (plane - eye.0) / (point.0 - eye.0));
    let [top, bottom] = [-0.7, 0.7].map(|slope| eye + P(1.0, slope) * 200.0);
    d.polygon([eye, top, P(700.0, top.1), P(700.0, bottom.1), bottom], PALE_YELLOW, "none");
    d.label(P(600.0, 40.0), "the view volume", ORANGE);
    d.curve([P(plane, 45.0), P(plane, 255.0)], INK, 2.5);
    let cut = eye + P(1.0, 0.7) * (85.0 / 0.7);
    d.curve([behind, cut], GREY, 3.0);
    d.curve([cut, ahead], BLUE, 4.0);
    d.dashed(ahead, eye, BLUE);
    d.dashed(behind, projected(behind), RED);
    d.dot(projected(ahead), BLUE);
    d.dot(projected(behind), RED);
    d.label(projected(behind) + P(110.0, 4.0), "A lands here if not clipped", RED);
    d.point(eye, "eye", P(-14.0, -18.0));
    d.point(behind, "A, with w < 0", P(0.0, 22.0));
    d.point(cut, "the cut", P(-18.0, 22.0));
    d.point(ahead, "B", P(0.0, 22.0));
    d
}

fn foreshortening() -> Diagram {
    let (mut d, eye, plane) = (Diagram::new(290.0), P(50.0, 40.0), 200.0);
    let on_floor = |share: f64| P(230.0 + 450.0 * share, 240.0);
    let projected = |point: P| eye.towards(point, (plane - eye.0) / (point.0 - eye.0));
    d.ground([on_floor(0.0).0, on_floor(1.0).0], 240.0);
    d.curve([P(plane, 50.0), P(plane, 230.0)], INK, 2.5);
    d.label(P(plane, 34.0), "the image", INK);
    for share in steps(4) {
        d.line(eye, on_floor(share), FAINT);
        d.dot(on_floor(share), BLUE);
        d.dot(projected(on_floor(share)), BLUE);
        d.label(on_floor(share) + P(0.0, 28.0), &format!("u = {share}"), BLUE);
    }
    let middle = projected(on_floor(0.0)).towards(projected(on_floor(1.0)), 0.5);
    d.arrow(eye, eye.towards(middle, (240.0 - eye.1) / (middle.1 - eye.1)), RED);
    d.label(P(480.0, 90.0), "Halfway in the image is not halfway on the floor", RED);
    d.point(eye, "eye", P(-8.0, -18.0));
    d
}

fn depths() -> Diagram {
    let mut d = Diagram::new(400.0);
    let at = |x: f64, depth: f64| P(150.0 + 68.0 * x, 270.0 - 44.0 * depth);
    d.curve([at(0.0, 2.0), at(7.0, 5.5)], RED, 4.0);
    d.curve([at(2.0, 4.0), at(8.0, 4.0)], BLUE, 4.0);
    [2.0, 4.0]
        .into_iter()
        .for_each(|depth| d.label(at(-1.1, depth), &format!("depth {depth}"), GREY));
    for (row, name) in ["at the start", "after red", "after blue"].into_iter().enumerate() {
        let y = 290.0 + 34.0 * row as f64;
        d.label(P(80.0, y + 15.0), name, INK);
        for x in (0..8).map(|pixel| f64::from(pixel) + 0.5) {
            let red = (row > 0 && x < 7.0).then_some((2.0 + x / 2.0, PALE_RED));
            let blue = (row > 1 && x > 2.0).then_some((4.0, GLASS));
            let nearest = red.into_iter().chain(blue).min_by(|a, b| a.0.total_cmp(&b.0));
            let (text, fill) = nearest
                .map_or(("∞".to_owned(), "white"), |(depth, fill)| (depth.to_string(), fill));
            d.rectangle(P(at(x - 0.5, 0.0).0, y), P(at(x + 0.5, 0.0).0, y + 30.0), fill, GREY);
            d.label(P(at(x, 0.0).0, y + 15.0), &text, INK);
            if let Some((depth, _)) = nearest.filter(|_| row == 2) {
                d.arrow(at(x, 0.3), at(x, depth - 0.05), FAINT);
                d.label(at(x, -0.05), &(x - 0.5).to_string(), GREY);
            }
        }
    }
    d.label(at(-1.1, -0.05), "pixel", GREY);
    d
}

fn cycle() -> Diagram {
    let (mut d, center) = (Diagram::new(310.0), P(200.0, 165.0));
    let bars = [(PALE_RED, RED, "A"), (PALE_GREEN, GREEN, "B"), (GLASS, BLUE, "C")];
    // Each bar is drawn in two halves, and the halves that lie on top come last.
    for half in [-1.0, 1.0] {
        for (k, (fill, color, name)) in bars.into_iter().enumerate() {
            let out = heading(270.0 + 120.0 * k as f64);
            let at =
                |along: f64, across: f64| center + out * (52.0 + across) + out.turned() * along;
            let corners = [
                at(-half, -15.0),
                at(140.0 * half, -15.0),
                at(140.0 * half, 15.0),
                at(-half, 15.0),
            ];
            d.polygon(corners, fill, "none");
            d.curve(corners, color, 1.5);
            d.label(at(0.0, 0.0), name, color);
        }
    }
    d.label(P(200.0, 290.0), "A covers B, B covers C, and C covers A", INK);

    let (cut, eye) = ([P(560.0, 40.0), P(530.0, 250.0)], P(410.0, 150.0));
    d.dashed(cut[0].towards(cut[1], -0.1), cut[1], GREY);
    d.curve([0.15, 0.45].map(|share| cut[0].towards(cut[1], share)), INK, 4.0);
    let crossing = cut[0].towards(cut[1], 0.8);
    d.curve([crossing - P(70.0, -18.0), crossing], GREEN, 4.0);
    d.curve([crossing, crossing + P(105.0, -27.0)], RED, 4.0);
    d.curve([P(610.0, 60.0), P(680.0, 130.0)], RED, 4.0);
    d.point(eye, "eye", P(0.0, -18.0));
    d.label(P(650.0, 155.0), "first", RED);
    d.label(P(515.0, 95.0), "second", INK);
    d.label(P(480.0, 196.0), "last", GREEN);
    d.label(P(550.0, 290.0), "One node of a BSP tree, from above", INK);
    d
}
