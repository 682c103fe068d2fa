//! Textures, smooth shading and relief.

use crate::svg::*;

pub const ALL: Family = &[
    ("longitude", longitude),
    ("bilinear", bilinear),
    ("vertex-normals", vertex_normals),
    ("lost-highlight", lost_highlight),
    ("relief", relief),
    ("tangent-frame", tangent_frame),
];

fn longitude() -> Diagram {
    let (mut d, radius) = (Diagram::new(350.0), 100.0);
    let (above, beside) = (P(190.0, 155.0), P(520.0, 155.0));
    for center in [above, beside] {
        d.circle(center, radius, SOLID, GREY);
    }
    d.vector(above, heading(0.0) * 125.0, "x", GREY);
    d.vector(above, heading(-90.0) * 125.0, "z", GREY);
    d.vector(above, heading(-50.0) * radius, "N", RED);
    d.angle(above, [-90.0, -50.0], 45.0, "φ", RED);
    let marks = [
        (P(-42.0, 118.0), "u = 0.5"),
        (P(135.0, -20.0), "u = 0.75"),
        (P(-138.0, 0.0), "u = 0.25"),
        (P(0.0, -120.0), "u = 0 and 1: the seam"),
    ];
    marks.into_iter().for_each(|(offset, name)| d.label(above + offset, name, BLUE));
    (0..4).for_each(|k| d.dot(above + heading(90.0 * f64::from(k)) * radius, BLUE));
    d.label(P(above.0, 328.0), "From above: φ = atan2(x, z)", INK);

    d.vector(beside, heading(90.0) * 125.0, "y", GREY);
    d.dashed(beside - P(radius, 0.0), beside + P(radius, 0.0), GREY);
    let point = beside + heading(37.0) * radius;
    d.vector(beside, point - beside, "N", RED);
    d.line(point, P(point.0, beside.1), RED);
    d.angle(beside, [0.0, 37.0], 40.0, "θ", RED);
    let marks = [(P(-34.0, -114.0), "v = 1"), (P(135.0, 0.0), "v = 0.5"), (P(0.0, 118.0), "v = 0")];
    marks.into_iter().for_each(|(offset, name)| d.label(beside + offset, name, BLUE));
    [-90.0, 0.0, 90.0].into_iter().for_each(|angle| d.dot(beside + heading(angle) * radius, BLUE));
    d.label(P(beside.0, 328.0), "From the side: θ = asin(y)", INK);
    d
}

fn bilinear() -> Diagram {
    let (mut d, corner, side, [a, b]) = (Diagram::new(340.0), P(240.0, 60.0), 240.0, [0.4, 0.3]);
    let at = |x: f64, y: f64| corner + P(x, y) * side;
    let texels = [
        (0.0, 0.0, PALE_RED, RED, "(1 − a)(1 − b)", "texel (i, j)"),
        (1.0, 0.0, PALE_GREEN, GREEN, "a(1 − b)", "texel (i + 1, j)"),
        (0.0, 1.0, GLASS, BLUE, "(1 − a)·b", "texel (i, j + 1)"),
        (1.0, 1.0, PALE_YELLOW, ORANGE, "a·b", "texel (i + 1, j + 1)"),
    ];
    for (x, y, fill, color, weight, name) in texels {
        d.rectangle(at(a, b), at(1.0 - x, 1.0 - y), fill, GREY);
        d.label(at(a, b).towards(at(1.0 - x, 1.0 - y), 0.5), weight, color);
        d.label(at(x, y) + P(170.0 * x - 80.0, 24.0 * y - 16.0), name, color);
    }
    texels.into_iter().for_each(|(x, y, _, color, ..)| d.circle(at(x, y), 8.0, color, "none"));
    d.dot(at(a, b), INK);
    d.measure(at(0.0, -0.08), at(a, -0.08), "a", P(0.0, -13.0), INK);
    d.measure(at(-0.08, 0.0), at(-0.08, b), "b", P(-13.0, 0.0), INK);
    d
}

fn vertex_normals() -> Diagram {
    let mut d = Diagram::new(270.0);
    for (x, is_smooth, name) in [
        (180.0, false, "Each face's own normal"),
        (540.0, true, "Vertex normals, and blends of them"),
    ] {
        let (center, angles) = (P(x, 240.0), [22.5, 67.5, 112.5, 157.5]);
        let corner = |angle: f64| center + heading(angle) * 125.0;
        d.polygon(angles.map(corner), SOLID, GREY);
        for pair in angles.windows(2) {
            for share in [0.25, 0.5, 0.75] {
                let normal =
                    heading(pair[0]).towards(heading(pair[1]), if is_smooth { share } else { 0.5 });
                let foot = corner(pair[0]).towards(corner(pair[1]), share);
                d.arrow(foot, foot + normal.unit() * 48.0, BLUE);
            }
        }
        for angle in angles.into_iter().filter(|_| is_smooth) {
            d.arrow(corner(angle), corner(angle) + heading(angle) * 58.0, RED);
            d.dot(corner(angle), RED);
        }
        d.label(P(x, 232.0), name, INK);
    }
    d
}

fn lost_highlight() -> Diagram {
    let mut d = Diagram::new(290.0);
    let marks = [(0.0, "vertex"), (1.0 / 3.0, "vertex"), (2.0 / 3.0, "vertex"), (1.0, "vertex")];
    let at = d.axes(P(80.0, 245.0), P(580.0, 205.0), [&marks, &[(0.0, "0"), (1.0, "1")]]);
    // The normal turns through 135° along the surface. The light and the eye are straight ahead.
    let lit = |share: f64| {
        let cosine = (135.0 * (share - 0.5)).to_radians().cos();
        at(share, 0.5 * cosine + 0.5 * cosine.powi(80))
    };
    d.curve(steps(200).map(lit), BLUE, 2.5);
    d.curve(steps(3).map(lit), RED, 2.5);
    steps(3).for_each(|share| d.dot(lit(share), RED));
    d.label(at(0.76, 0.9), "Phong shading: every point is lit", BLUE);
    d.label(at(0.5, 0.3), "Gouraud shading: only the vertices are lit", RED);
    d.label(at(0.03, 1.1), "brightness", INK);
    d
}

fn relief() -> Diagram {
    let mut d = Diagram::new(240.0);
    let height = |x: f64| 55.0 * (-(x / 42.0).powi(2)).exp();
    let normal = |x: f64| P(-(height(x + 0.5) - height(x - 0.5)), -1.0).unit();
    for (center, is_moved, name) in [
        (185.0, false, "Bump map: only the normals change"),
        (540.0, true, "Displacement: the surface moves"),
    ] {
        let raised = |x: f64| P(center + x, 165.0 - height(x));
        let outline = || steps(80).map(|share| raised(300.0 * share - 150.0));
        d.ground([center - 150.0, center + 150.0], 165.0);
        if is_moved {
            d.polygon(
                outline().chain([P(center + 150.0, 170.0), P(center - 150.0, 170.0)]),
                SOLID,
                "none",
            );
        }
        d.curve(outline(), if is_moved { GREY } else { FAINT }, 1.5);
        for x in [-130.0, -90.0, -55.0, -25.0, 0.0, 25.0, 55.0, 90.0, 130.0] {
            let foot = if is_moved { raised(x) } else { P(center + x, 165.0) };
            d.arrow(foot, foot + normal(x) * 42.0, BLUE);
        }
        d.label(P(center, 208.0), name, INK);
    }
    d
}

fn tangent_frame() -> Diagram {
    let mut d = Diagram::new(310.0);
    let (image, uvs) = (P(50.0, 250.0), [P(0.15, -0.15), P(0.85, -0.35), P(0.4, -0.85)]);
    let (origin, along_u, along_v) = (P(330.0, 285.0), P(290.0, -15.0), P(110.0, -185.0));
    d.grid(image - P(0.0, 180.0), [4, 4], 45.0);
    d.vector(image, P(200.0, 0.0), "u", RED);
    d.vector(image, P(0.0, -200.0), "v", GREEN);
    let in_space = uvs.map(|P(u, v)| origin + along_u * u - along_v * v);
    for (corners, names) in [
        (uvs.map(|uv| image + uv * 180.0), ["(Δu_1, Δv_1)", "(Δu_2, Δv_2)"]),
        (in_space, ["E_1", "E_2"]),
    ] {
        d.polygon(corners, SOLID, GREY);
        for (k, offset) in [(1, P(22.0, 20.0)), (2, P(-22.0, -22.0))] {
            d.arrow(corners[0], corners[k], INK);
            let reach = if names[0].len() > 4 && k == 2 { P(26.0, -58.0) } else { P(0.0, 0.0) };
            d.label(corners[0].towards(corners[k], 0.5) + offset + reach, names[k - 1], INK);
        }
    }
    let point = (in_space[0] + in_space[1] + in_space[2]) * (1.0 / 3.0);
    d.vector(point, along_u * 0.45, "P_u", RED);
    d.vector(point, along_v * 0.5, "P_v", GREEN);
    d.vector(point, P(-12.0, -140.0), "N", BLUE);
    d.label(P(140.0, 288.0), "In the image", INK);
    d.label(P(520.0, 288.0), "In space", INK);
    d
}
