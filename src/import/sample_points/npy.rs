//! NumPy's `.npy` format: a magic string, a version, a header that is a Python dictionary, and then
//! the numbers. An array of shape (points, dimensions) is one set, and (sets, points, dimensions)
//! several.

use crate::error::{Diagnostic, shortened};
use crate::sampling::PointSets;
use crate::sampling::sets::{MOST_DIMENSIONS, MOST_POINTS};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

#[derive(serde::Deserialize)]
struct Header {
    /// The type of the numbers, such as `<f8` for little-endian floats of 8 bytes.
    descr: serde_json::Value,
    fortran_order: bool,
    shape: Vec<usize>,
}

pub(super) fn read(bytes: &[u8]) -> Result<PointSets, Diagnostic> {
    let (header, data) = split(bytes)
        .ok_or_else(|| Diagnostic::error("the array's header is damaged or cut short"))?;
    let (size, number): (usize, fn(&[u8]) -> f64) = match header.descr.as_str() {
        Some("<f8") => (8, |bytes| f64::from_le_bytes(first(bytes))),
        Some(">f8") => (8, |bytes| f64::from_be_bytes(first(bytes))),
        Some("<f4") => (4, |bytes| f32::from_le_bytes(first(bytes)).into()),
        Some(">f4") => (4, |bytes| f32::from_be_bytes(first(bytes)).into()),
        Some("<f2") => (2, |bytes| exr::prelude::f16::from_le_bytes(first(bytes)).into()),
        Some(">f2") => (2, |bytes| exr::prelude::f16::from_be_bytes(first(bytes)).into()),
        _ => {
            let kind = shortened(&header.descr.to_string());
            return Err(Diagnostic::error(format!(
                "the array's type is {kind}, and not plain floats"
            ))
            .hint("save coordinates from 0 to 1 as float64 or float32; sets of different sizes can be text, with a line of `#` between them"));
        }
    };
    let shape = Vec::from_iter(header.shape.iter().map(usize::to_string)).join(", ");
    let misshapen = || {
        Diagnostic::error(format!("the array's shape is ({})", shortened(&shape))).hint(&format!(
            "give (points, dimensions) or (sets, points, dimensions), with 2 to {MOST_DIMENSIONS} \
             dimensions and 1 to {MOST_POINTS} points in all"
        ))
    };
    let [sets, points, dimensions] = match header.shape[..] {
        [points, dimensions] => [1, points, dimensions],
        [sets, points, dimensions] => [sets, points, dimensions],
        _ => return Err(misshapen()),
    };
    let is_in_range = (1..=MOST_POINTS).contains(&sets.saturating_mul(points));
    if !is_in_range || !(2..=MOST_DIMENSIONS).contains(&dimensions) {
        return Err(misshapen());
    }

    let due = sets * points * dimensions * size;
    if data.len() != due {
        let found = data.len();
        return Err(Diagnostic::error(format!(
            "an array of shape ({shape}) takes {due} bytes, and the file has {found} after its header"
        ))
        .hint(if found < due { "the file is cut short" } else { "save all sets as one array" }));
    }

    let strides = match header.fortran_order {
        true => [1, sets, sets * points],
        false => [points * dimensions, dimensions, 1],
    };
    let coordinate = |set: usize, k: usize| {
        let index = set * strides[0] + k / dimensions * strides[1] + k % dimensions * strides[2];
        number(&data[index * size..])
    };
    let of_set = |set| (0..points * dimensions).map(|k| coordinate(set, k)).collect();
    let all = PointSets { dimensions, sets: (0..sets).map(of_set).collect() };
    for (set, values) in all.sets.iter().enumerate() {
        if let Some(k) = values.iter().position(|value| !value.is_finite()) {
            let point = all.name_of(set, k / dimensions);
            return Err(Diagnostic::error(format!(
                "{point} has {}, which is not a finite number",
                values[k]
            )));
        }
    }
    Ok(all)
}

fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
    std::array::from_fn(|k| bytes[k])
}

/// The header, and the bytes after it.
fn split(bytes: &[u8]) -> Option<(Header, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u16::from_le_bytes([*a, *b]).into(), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    // These changes turn the dictionary into JSON. Python 2 wrote an `L` after some integers.
    let mut text: String = str::from_utf8(header).ok()?.split_whitespace().collect();
    let changes =
        [("'", "\""), ("(", "["), (")", "]"), (",]", "]"), (",}", "}"), ("L,", ","), ("L]", "]")];
    for (python, json) in changes.into_iter().chain([("True", "true"), ("False", "false")]) {
        text = text.replace(python, json);
    }
    Some((serde_json::from_str(&text).ok()?, data))
}
