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

/// Where a row's colour is, and the value of white.
#[derive(Clone, Copy)]
pub(super) struct ColorColumns {
    places: [usize; 3],
    white: f64,
}

impl ColorColumns {
    /// A row's colour, with integer channels scaled to run from 0 to 1.
    #[inline]
    pub fn read(self, number: impl Fn(usize) -> f64) -> Rgba {
        narrow(vector(self.places, number) / self.white).push(1.0)
    }
}

/// Three of a row's numbers.
#[inline(always)]
pub(super) fn vector([x, y, z]: [usize; 3], number: impl Fn(usize) -> f64) -> Vector64 {
    Vector64::new(number(x), number(y), number(z))
}

pub(super) fn color_columns(element: &Element) -> Option<ColorColumns> {
    let places = columns(
        element,
        [
            &["red", "r", "diffuse_red"],
            &["green", "g", "diffuse_green"],
            &["blue", "b", "diffuse_blue"],
        ],
    )?;
    let white = match element.properties[places[0]].scalar {
        Scalar::F32 | Scalar::F64 => 1.0,
        Scalar::U16 => 65535.0,
        _ => 255.0,
    };
    Some(ColorColumns { places, white })
}
