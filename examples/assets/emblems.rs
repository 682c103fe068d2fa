//! Drawn pictures. Each shape is a signed distance, negative inside, with a softened edge.

use crate::{Rgb, hex, step, strokes};

/// The slope that the normal map has for a slope of 1 in the height map: the studs are this
/// share of a tile high.
const STUD_HEIGHT: f32 = 0.25;

/// Paints the inside of a shape over a background. `blur` is about a texel.
fn over(background: Rgb, color: u32, distance: f32, blur: f32) -> Rgb {
    background.lerp(&hex(color), step(blur, -blur, distance))
}

/// A tile with one round stud, between grooves.
pub fn studs(u: f32, v: f32) -> f32 {
    let (x, y) = (u.rem_euclid(1.0) - 0.5, v.rem_euclid(1.0) - 0.5);
    0.25 * step(0.5, 0.42, x.abs()) * step(0.5, 0.42, y.abs())
        + 0.75 * step(0.36, 0.0, x.hypot(y)).powf(0.6)
}

pub fn stud_normals(u: f32, v: f32) -> Rgb {
    let slope =
        |du: f32, dv: f32| STUD_HEIGHT * (studs(u + du, v + dv) - studs(u - du, v - dv)) / 0.008;
    Rgb::new(-slope(0.004, 0.0), -slope(0.0, 0.004), 1.0)
        .normalize()
        .map(|x| (128.0 + 127.0 * x) / 255.0)
}

/// A sun with rays over the name, in a double frame.
pub fn label(u: f32, v: f32) -> Rgb {
    let (x, y, blur) = (1.5 * (u - 0.5), v - 0.5, 0.002);
    let to_edge = (x.abs() - 0.75).max(y.abs() - 0.5);
    let (from_sun, angle) = (x.hypot(y - 0.02), (y - 0.02).atan2(x));
    let ray =
        ((angle * 9.0).cos().abs() * from_sun / 9.0 - 0.007).max((from_sun - 0.27).abs() - 0.09);
    let shapes = [
        (0x7a1f24, (to_edge + 0.04).abs() - 0.01),
        (0xb98a2e, (to_edge + 0.07).abs() - 0.003),
        (0xc9952f, (from_sun - 0.15).min(ray).max(0.02 - y)),
        (0x7a1f24, (y.abs() - 0.005).max(x.abs() - 0.5)),
        (0x22262e, strokes::distance("LANCER", x / 0.17, (y + 0.17) / 0.17) * 0.17 - 0.013),
        (0xb98a2e, (x.abs() * 0.25 + (y + 0.34).abs()) - 0.02),
    ];
    shapes
        .into_iter()
        .fold(hex(0xf1e6cb), |under, (color, distance)| over(under, color, distance, blur))
}

/// An R, which shows every turn and mirroring, between edges of four colours.
pub fn letter(u: f32, v: f32) -> Rgb {
    let edges = [(0xd9483b, u), (0x2f6fb5, 1.0 - u), (0x3f9b55, v), (0xeab53a, 1.0 - v)];
    let framed = edges
        .into_iter()
        .fold(hex(0xf5f0e4), |under, (color, distance)| over(under, color, distance - 0.07, 0.004));
    over(
        framed,
        0x22262e,
        strokes::distance("R", (u - 0.5) / 0.52, (v - 0.5) / 0.52) * 0.52 - 0.045,
        0.004,
    )
}

/// The net of a die, whose opposite faces sum to 7.
pub fn die(u: f32, v: f32) -> Rgb {
    let pips = [[0, 6, 0, 0], [4, 5, 3, 2], [0, 1, 0, 0]][(3.0 * v) as usize][(4.0 * u) as usize];
    let (x, y) = ((4.0 * u).fract() - 0.5, (3.0 * v).fract() - 0.5);
    let pairs = [(2, 0.25, 0.25), (4, 0.25, -0.25), (6, 0.25, 0.0)]
        .into_iter()
        .filter(|pair| pips >= pair.0);
    let centers =
        pairs.flat_map(|(_, x, y)| [(x, y), (-x, -y)]).chain((pips % 2 == 1).then_some((0.0, 0.0)));
    let to_pip = centers.map(|center| (x - center.0).hypot(y - center.1)).fold(1.0, f32::min);
    over(hex(0xc0302c), 0xfaf5ea, to_pip - 0.09, 0.004)
}

/// A few texels, to be seen very large.
pub fn swatch(u: f32, v: f32) -> Rgb {
    let (column, row) = ((6.0 * u) as usize, (6.0 * v) as usize);
    hex([0xd9483b, 0xf5f0e4, 0x2f6fb5, 0xeab53a, 0x22262e]
        [(column * column + 3 * row + column * row) % 5])
}

/// Interlocking rings, with alpha 0 between them.
pub fn lattice(u: f32, v: f32) -> [f32; 4] {
    let ring = |x: f32, y: f32| (x.hypot(y) - 0.5).abs() - 0.04;
    let (x, y) = ((u - 0.5).abs(), (v - 0.5).abs());
    hex(0xc79a4a).push(step(0.008, -0.008, ring(x, y).min(ring(x - 0.5, y - 0.5)))).into()
}
