//! The colours of the sky and of surfaces, with the slips of the assignment on textures.

use super::shapes::Hit;
use crate::course::scene::images::Texels;
use crate::course::scene::{Paint, Rgb, Shape};
use crate::course::slip::{Slips, Variant::*};
use crate::math::{Vector64, srgb_to_linear};
use std::f64::consts::{PI, TAU};

pub(in crate::course) fn sky([down, up]: &[Rgb; 2], direction: Vector64) -> Rgb {
    down.lerp(up, (direction.y + 1.0) / 2.0)
}

/// The diffuse colour at a point of a shape.
pub(super) fn diffuse(
    paint: &Paint,
    shape: &Shape,
    point: Vector64,
    hit: Hit,
    slips: Slips,
) -> Rgb {
    let weights = match hit.barycentric {
        [b1, b2] if slips.has(RotatedWeights) => [b1, b2, 1.0 - b1 - b2],
        [b1, b2] if slips.has(SwappedWeights) => [1.0 - b1 - b2, b2, b1],
        [b1, b2] => [1.0 - b1 - b2, b1, b2],
    };
    let uv = || match shape {
        Shape::Floor => [point.x, -point.z],
        Shape::Sphere { center, .. } => sphere_uv((point - center).normalize(), slips),
        Shape::Triangle { uvs, .. } => {
            [0, 1].map(|axis| (0..3).map(|k| weights[k] * uvs.unwrap_or_default()[k][axis]).sum())
        }
    };
    let color = match paint {
        Paint::Plain(color) => *color,
        Paint::Checker(colors) => colors[check(uv(), slips)],
        Paint::Image(texels) => look_up(texels, uv(), slips),
    };
    match shape {
        Shape::Triangle { colors: Some(colors), .. } => {
            color.component_mul(&(0..3).map(|k| colors[k] * weights[k]).sum::<Rgb>())
        }
        _ => color,
    }
}

/// Which of a checker's two colours lies at (u, v).
pub(in crate::course) fn check(uv: [f64; 2], slips: Slips) -> usize {
    let [u, v] = uv.map(if slips.has(TruncatedChecks) { f64::trunc } else { f64::floor });
    usize::from(((u + v).rem_euclid(2.0) == 1.0) != slips.has(SwappedChecks))
}

/// The (u, v) of a point of the unit sphere.
pub(in crate::course) fn sphere_uv(point: Vector64, slips: Slips) -> [f64; 2] {
    let [x, y, z] = point.into();
    let longitude = match () {
        () if slips.has(SwappedArguments) => z.atan2(x),
        () if slips.has(ReversedLongitude) => -x.atan2(z),
        () if slips.has(QuarterTurn) => (-z).atan2(x),
        () if slips.has(HalfTurn) => (-x).atan2(-z),
        () => x.atan2(z),
    };
    [0.5 + longitude / TAU, 0.5 + y.clamp(-1.0, 1.0).asin() / PI]
}

/// The bilinear blend of the four texels around (u, v), in an image that repeats.
pub(in crate::course) fn look_up(texels: &Texels, [u, v]: [f64; 2], slips: Slips) -> Rgb {
    let [width, height] = texels.size.map(|side| side as f64);
    let texel = |column: f64, row: f64| {
        let index = row.rem_euclid(height) * width + column.rem_euclid(width);
        let codes = texels.codes.get(index as usize).copied().unwrap_or_default();
        Rgb::from(codes.map(|code| match f32::from(code) / 255.0 {
            stored if slips.has(UndecodedTexture) => f64::from(stored),
            stored => f64::from(srgb_to_linear(stored)),
        }))
    };
    let [x, y] = [u * width, if slips.has(UpsideDownTexture) { v } else { 1.0 - v } * height];
    if slips.has(NearestTexel) {
        return texel(x.floor(), y.floor());
    }
    let [x, y] = [x, y].map(|place| if slips.has(HalfTexel) { place } else { place - 0.5 });
    let (left, top) = (x.floor(), y.floor());
    let row = |row: f64| texel(left, row).lerp(&texel(left + 1.0, row), x - left);
    row(top).lerp(&row(top + 1.0), y - top)
}
