//! Finding positions, colours and the like among an element's properties.

use super::header::{Element, Scalar};
use crate::math::{Vector64, narrow};
use crate::texture::Rgba;

/// The indices of the given scalar properties, each of which may have any of several names. Returns
/// `None` unless the element has them all.
pub(super) fn columns<const N: usize>(
    element: &Element,
    names: [&[&str]; N],
) -> Option<[usize; N]> {
    let found = names.map(|names| element.find(names, false));
    found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
}

/// The spherical harmonic of degree 0, `1/(2√π)`. A Gaussian splat's colour, averaged over all
/// directions, is ½ plus this times its first coefficient.
const CONSTANT_HARMONIC: f64 = 0.282_094_791_77;

/// Where a row's colour is, and how it is stored.
#[derive(Clone, Copy)]
pub(super) struct ColorColumns {
    places: [usize; 3],
    /// The place of the alpha, and its value where the colour is opaque.
    alpha: Option<(usize, f64)>,
    /// The value of white, or `None` if the values are a splat's coefficients.
    white: Option<f64>,
}

impl ColorColumns {
    /// A row's colour, with integer channels scaled to run from 0 to 1.
    #[inline]
    pub fn read(self, number: impl Fn(usize) -> f64) -> Rgba {
        let alpha = self.alpha.map_or(1.0, |(place, opaque)| number(place) / opaque);
        let color = vector(self.places, number).map(|value| match self.white {
            Some(white) => value / white,
            None => (0.5 + CONSTANT_HARMONIC * value).clamp(0.0, 1.0),
        });
        narrow(color).push(alpha as f32)
    }
}

/// Three of a row's numbers.
#[inline(always)]
pub(super) fn vector([x, y, z]: [usize; 3], number: impl Fn(usize) -> f64) -> Vector64 {
    Vector64::new(number(x), number(y), number(z))
}

pub(super) fn color_columns(element: &Element) -> Option<ColorColumns> {
    let full = |place: usize| match element.properties[place].scalar {
        Scalar::F32 | Scalar::F64 => 1.0,
        Scalar::U16 => 65535.0,
        _ => 255.0,
    };
    let plain = columns(
        element,
        [
            &["red", "r", "diffuse_red"],
            &["green", "g", "diffuse_green"],
            &["blue", "b", "diffuse_blue"],
        ],
    );
    Some(ColorColumns {
        places: plain.or_else(|| columns(element, [&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]))?,
        alpha: element.find(&["alpha", "diffuse_alpha"], false).map(|place| (place, full(place))),
        white: plain.map(|places| full(places[0])),
    })
}
