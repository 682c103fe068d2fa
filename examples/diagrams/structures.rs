//! Boxes, hierarchies and combined solids.

use crate::svg::*;

pub const ALL: Family = &[
    ("slabs", slabs),
    ("hierarchy", hierarchy),
    ("splits", splits),
    ("operations", operations),
    ("intervals", intervals),
];

fn slabs() -> Diagram {
    let (mut d, unit) = (Diagram::new(380.0), 62.0);
    let at = |x: f64, y: f64| P(330.0 + unit * x, 250.0 - unit * y);
    let on_ray = |t: f64| at(-2.0 + 0.8 * t, 0.6 * t);
    d.rectangle(at(0.0, -0.7), at(2.0, 3.7), PALE_RED, "none");
    d.rectangle(at(-3.6, 0.0), at(5.0, 2.0), PALE_GREEN, "none");
    d.rectangle(at(0.0, 0.0), at(2.0, 2.0), SOLID, INK);
    d.arrow(on_ray(0.0), on_ray(6.0), INK);
    d.curve([on_ray(2.5), on_ray(10.0 / 3.0)], BLUE, 6.0);
    for (t, name, color, offset) in [
        (0.0, "t = 0", GREEN, P(-8.0, 18.0)),
        (2.5, "t = 2.5", RED, P(-34.0, -10.0)),
        (10.0 / 3.0, "t = 3.33", GREEN, P(-4.0, -30.0)),
        (5.0, "t = 5", RED, P(28.0, 8.0)),
    ] {
        d.dot(on_ray(t), color);
        d.label(on_ray(t) + offset, name, color);
    }
    d.label(at(1.0, -0.4), "the slab of x", RED);
    d.label(at(3.8, 1.0), "the slab of y", GREEN);
    let bars = [
        (2.5, 5.0, "within the slab of x", RED),
        (0.0, 10.0 / 3.0, "within the slab of y", GREEN),
        (2.5, 10.0 / 3.0, "within the box", BLUE),
    ];
    for (row, (from, to, name, color)) in bars.into_iter().enumerate() {
        let place = |t: f64| P(280.0 + 70.0 * t, 318.0 + 21.0 * row as f64);
        d.line(place(0.0), place(5.5), FAINT);
        d.curve([place(from), place(to)], color, 6.0);
        d.label(place(-1.4), name, color);
    }
    d
}

fn hierarchy() -> Diagram {
    let mut d = Diagram::new(310.0);
    let balls = [
        (60.0, 70.0),
        (110.0, 95.0),
        (70.0, 205.0),
        (125.0, 240.0),
        (265.0, 65.0),
        (320.0, 90.0),
        (270.0, 200.0),
        (330.0, 235.0),
    ]
    .map(|(x, y)| P(x, y));
    // Node k has the children 2k and 2k + 1. The ray opens only these nodes.
    let color = |node: usize| if [1, 3, 7].contains(&node) { RED } else { GREY };
    let place = |node: usize| {
        let (level, first) = (f64::from(node.ilog2()), 1 << node.ilog2());
        P(420.0 + 290.0 * ((node - first) as f64 + 0.5) / first as f64, 45.0 + 70.0 * level)
    };
    for node in 1..8usize {
        let count = 8 >> node.ilog2();
        let own = &balls[node * count - 8..][..count];
        let margin = 22.0 + 8.0 * f64::from(2 - node.ilog2());
        let corner = |pick: fn(f64, f64) -> f64| {
            own.iter().fold(own[0], |a, b| P(pick(a.0, b.0), pick(a.1, b.1)))
        };
        let low = corner(f64::min) - P(margin, margin);
        d.rectangle(low, corner(f64::max) + P(margin, margin), "none", color(node));
        [2 * node, 2 * node + 1]
            .into_iter()
            .for_each(|child| d.line(place(node), place(child), FAINT));
        d.rectangle(place(node) - P(14.0, 14.0), place(node) + P(14.0, 14.0), "white", color(node));
        let name = char::from(b'@' + node as u8).to_string();
        d.label(place(node), &name, color(node));
        let middle = corner(f64::min).towards(corner(f64::max), 0.5);
        d.label(
            if node < 4 { middle } else { P(low.0 + 10.0, corner(f64::max).1 + 10.0) },
            &name,
            color(node),
        );
    }
    for (index, ball) in balls.into_iter().enumerate() {
        for (center, radius) in [(ball, 17.0), (place(8 + index), 12.0)] {
            d.circle(center, radius, if index >= 6 { PALE_RED } else { SOLID }, GREY);
        }
    }
    d.arrow(P(195.0, 303.0), balls[6] + P(-10.0, 14.0), INK);
    d.label(P(565.0, 292.0), "The ray opens A, C and G only", RED);
    d
}

fn splits() -> Diagram {
    let mut d = Diagram::new(250.0);
    let lefts = [0.0, 1.0, 2.0, 9.0];
    for (top, cut, name) in [
        (45.0, 2, "In halves: 10 × 2 + 34 × 2 = 88"),
        (160.0, 3, "At the gap: 14 × 3 + 6 × 1 = 48"),
    ] {
        let at = |x: f64, y: f64| P(110.0 + 50.0 * x, top + 50.0 * y);
        lefts.into_iter().for_each(|x| d.circle(at(x + 0.5, 0.5), 23.0, SOLID, GREY));
        for (part, color) in [(&lefts[..cut], RED), (&lefts[cut..], BLUE)] {
            let (from, to) = (part[0], part[part.len() - 1] + 1.0);
            d.rectangle(at(from + 0.02, 0.0), at(to - 0.02, 1.0), "none", color);
            d.label(
                at((from + to) / 2.0, 1.3),
                &format!("area {}", 4.0 * (to - from) + 2.0),
                color,
            );
        }
        d.label(at(5.0, -0.35), name, INK);
    }
    d
}

fn operations() -> Diagram {
    let mut d = Diagram::new(210.0);
    // The circles have radius 1 and are 1 apart, so they cross at 60° from the line of their
    // centres.
    let arc = |center: P, from: f64, to: f64| {
        steps(48).map(move |share| center + heading(from + (to - from) * share) * 62.0)
    };
    let all = [
        ("union: A or B", [60.0, 300.0], [-120.0, 120.0]),
        ("intersection: A and B", [-60.0, 60.0], [120.0, 240.0]),
        ("difference: A and not B", [60.0, 300.0], [240.0, 120.0]),
    ];
    for (k, (name, of_a, of_b)) in all.into_iter().enumerate() {
        let (a, b) = (P(92.0 + 237.0 * k as f64, 90.0), P(154.0 + 237.0 * k as f64, 90.0));
        [a, b].into_iter().for_each(|center| d.circle(center, 62.0, "none", FAINT));
        d.polygon(arc(a, of_a[0], of_a[1]).chain(arc(b, of_b[0], of_b[1])), GLASS, BLUE);
        d.label(a - P(30.0, 0.0), "A", INK);
        d.label(b + P(30.0, 0.0), "B", INK);
        d.label(a + P(31.0, 95.0), name, INK);
    }
    d
}

fn intervals() -> Diagram {
    let mut d = Diagram::new(370.0);
    let at = |t: f64, y: f64| P(110.0 * t - 80.0, 125.0 - 110.0 * y);
    d.rectangle(at(4.0, 1.0), at(6.0, -1.0), SOLID, GREY);
    d.circle(at(4.0, 0.0), 55.0, "white", RED);
    let hit = at(4.4, 0.3);
    d.arrow(at(2.2, 0.3), hit, INK);
    d.dashed(hit, at(6.8, 0.3), GREY);
    d.vector(hit, P(-0.8, 0.6) * 48.0, "N", BLUE);
    d.dot(hit, BLUE);
    let bars = [
        (4.0, 6.0, "the box", GREY),
        (3.6, 4.4, "the ball", RED),
        (4.4, 6.0, "the difference", BLUE),
    ];
    for (row, (from, to, name, color)) in bars.into_iter().enumerate() {
        let y = -1.45 - 0.3 * row as f64;
        d.line(at(3.0, y), at(6.8, y), FAINT);
        d.curve([at(from, y), at(to, y)], color, 6.0);
        d.label(at(2.3, y), name, color);
    }
    for t in [3.6, 4.0, 4.4, 6.0] {
        d.label(at(t, -1.2), &t.to_string(), INK);
    }
    d.label(at(3.1, -1.2), "t", INK);
    d
}
