//! Binary data: the GLB container, buffers, their views, and the accessors that give them meaning.

use super::item;
use super::json::{Document, SparsePart};
use crate::error::{Diagnostic, shortened};
use crate::import::{Assets, paths::Finder};
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use std::borrow::Cow;
use std::cell::Cell;
use std::path::{Path, PathBuf};

/// How many numbers may be read from accessors, whatever the file's size. Beyond this the allowance
/// grows in proportion to the data. A limit is needed because primitives may share accessors, so a
/// small file can describe any amount of geometry.
const FREE_NUMBERS: usize = 60_000_000;

/// The JSON of a file, and its binary chunk if it is a GLB that has one.
pub(super) fn unpack(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Diagnostic> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, None));
    }
    let word = |at: usize| {
        bytes.get(at..).and_then(<[u8]>::first_chunk).map(|word| u32::from_le_bytes(*word) as usize)
    };
    if let Some(version) = word(4).filter(|&version| version != 2) {
        return Err(Diagnostic::error(format!(
            "this is a GLB of version {version}, and only version 2 can be read"
        )));
    }
    let chunk = |at: usize, kind: &[u8]| {
        let data = word(at).and_then(|length| bytes.get(at + 8..)?.get(..length));
        let cut_short = || {
            Diagnostic::error(format!("the chunk at byte {at} runs past the end of the file"))
                .hint("it seems to be cut short")
        };
        data.map(|data| (&bytes[at + 4..at + 8] == kind).then_some(data)).ok_or_else(cut_short)
    };
    let json = chunk(12, b"JSON")?
        .ok_or_else(|| Diagnostic::error("the first chunk of the GLB is not its JSON"))?;
    let next = 20 + json.len();
    Ok((json, if bytes.len() >= next + 8 { chunk(next, b"BIN\0")? } else { None }))
}

pub(super) enum Resource {
    Embedded(Vec<u8>),
    File(PathBuf),
}

/// Resolves a URI to embedded data or to a local file. Nothing is ever fetched from a network.
pub(super) fn resolve(
    uri: &str,
    model: &Path,
    finder: &mut Finder,
) -> Result<Resource, Diagnostic> {
    let decoded = || percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    match uri.strip_prefix("data:").map(|data| data.split_once(";base64,")) {
        Some(Some((_, digits))) => {
            let engine = GeneralPurpose::new(
                &base64::alphabet::STANDARD,
                GeneralPurposeConfig::new()
                    .with_decode_padding_mode(DecodePaddingMode::Indifferent),
            );
            engine
                .decode(digits)
                .map(Resource::Embedded)
                .map_err(|cause| Diagnostic::error(format!("a data URI is damaged: {cause}")))
        }
        Some(None) => Err(Diagnostic::error("a data URI is not in base64")),
        None if uri.starts_with("http://") || uri.starts_with("https://") => {
            Err(Diagnostic::error(format!(
                "`{}` is on the web, and only files are read",
                shortened(uri)
            )))
        }
        None => finder
            .find_for_model(model, &decoded())
            .or_else(|missing| finder.find_for_model(model, uri).or(Err(missing)))
            .map(Resource::File),
    }
}

pub(super) struct Data<'a> {
    pub document: &'a Document,
    buffers: Vec<Cow<'a, [u8]>>,
    numbers_read: Cell<usize>,
}

/// The numbers of an accessor as a table, with one row of `width` numbers for each element.
pub(super) struct Table {
    pub numbers: Vec<f64>,
    pub width: usize,
}

impl Table {
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.numbers.chunks_exact(self.width)
    }
}

impl<'a> Data<'a> {
    pub fn load(
        document: &'a Document,
        chunk: Option<&'a [u8]>,
        model: &Path,
        assets: &mut Assets,
    ) -> Result<Self, Diagnostic> {
        let mut load = |uri: &Option<String>| match uri
            .as_deref()
            .map(|uri| resolve(uri, model, &mut assets.finder))
            .transpose()?
        {
            Some(Resource::Embedded(bytes)) => Ok(bytes.into()),
            Some(Resource::File(path)) => assets.read(&path).map(Cow::from),
            None => Ok(chunk.unwrap_or_default().into()),
        };
        Ok(Self {
            document,
            numbers_read: Cell::new(0),
            buffers: document
                .buffers
                .iter()
                .map(|buffer| load(&buffer.uri))
                .collect::<Result<_, _>>()?,
        })
    }

    /// A view's bytes, and its stride.
    pub fn view(&self, index: usize) -> Result<(&[u8], usize), Diagnostic> {
        let view = item(&self.document.buffer_views, index, "bufferViews")?;
        let buffer = item(&self.buffers, view.buffer, "buffers")?;
        let bytes = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        let beyond = || {
            Diagnostic::error(format!(
                "bufferViews[{index}] runs past the end of its buffer, which has {} bytes",
                buffer.len()
            ))
        };
        Ok((bytes.ok_or_else(beyond)?, view.byte_stride))
    }

    /// Reads an accessor. It is an error if the number of components in an element is not one of
    /// `widths`.
    pub fn table(&self, index: usize, widths: &[usize]) -> Result<Table, Diagnostic> {
        let accessor = item(&self.document.accessors, index, "accessors")?;
        let wrong = |cause: String| Diagnostic::error(format!("accessors[{index}] {cause}"));
        let known = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let width = known
            .into_iter()
            .find(|(name, width)| *name == accessor.kind && widths.contains(width))
            .map(|(_, width)| width);
        let width = width.ok_or_else(|| {
            wrong(format!(
                "has the type `{}`, which does not suit its use",
                shortened(&accessor.kind)
            ))
        })?;
        let read = |part: &SparsePart, count: usize, width: usize, is_normalized: bool| {
            let (bytes, stride) = self.view(part.buffer_view)?;
            numbers(
                bytes.get(part.byte_offset..).unwrap_or_default(),
                part.component_type,
                is_normalized,
                stride,
                [count, width],
            )
            .map_err(wrong)
        };
        let data_length: usize = self.buffers.iter().map(|buffer| buffer.len()).sum();
        let as_part = |buffer_view, byte_offset| SparsePart {
            buffer_view,
            byte_offset,
            component_type: accessor.component_type,
        };
        let mut numbers = match accessor.buffer_view {
            Some(view) => read(
                &as_part(view, accessor.byte_offset),
                accessor.count,
                width,
                accessor.normalized,
            )?,
            // An accessor without a buffer view is all zeros. It holds a value for each vertex, so
            // a count above the number of bytes of data cannot be right.
            None if accessor.count <= data_length => vec![0.0; accessor.count * width],
            None => {
                return Err(wrong(format!("counts {} elements, and has no data", accessor.count)));
            }
        };
        if let Some(sparse) = &accessor.sparse {
            let values = read(
                &as_part(sparse.values.buffer_view, sparse.values.byte_offset),
                sparse.count,
                width,
                accessor.normalized,
            )?;
            for (place, row) in
                read(&sparse.indices, sparse.count, 1, false)?.into_iter().zip(values.chunks(width))
            {
                let replaced = numbers.chunks_mut(width).nth(place as usize);
                replaced
                    .ok_or_else(|| {
                        wrong(format!("replaces element {place} of {}", accessor.count))
                    })?
                    .copy_from_slice(row);
            }
        }
        self.numbers_read.set(self.numbers_read.get() + numbers.len());
        if self.numbers_read.get() > FREE_NUMBERS + 16 * data_length {
            return Err(wrong(format!(
                "is used so often that {data_length} bytes of data come to over {} numbers",
                self.numbers_read.get()
            )));
        }
        Ok(Table { numbers, width })
    }
}

/// Decodes `count` rows of `width` numbers. The rows start `stride` bytes apart, or are tightly
/// packed if `stride` is 0.
fn numbers(
    bytes: &[u8],
    component: u32,
    is_normalized: bool,
    stride: usize,
    [count, width]: [usize; 2],
) -> Result<Vec<f64>, String> {
    type Convert = fn(&[u8]) -> f64;
    let (size, greatest, convert): (usize, f64, Convert) = match component {
        5120 => (1, 127.0, |b| (b[0] as i8).into()),
        5121 => (1, 255.0, |b| b[0].into()),
        5122 => (2, 32767.0, |b| i16::from_le_bytes([b[0], b[1]]).into()),
        5123 => (2, 65535.0, |b| u16::from_le_bytes([b[0], b[1]]).into()),
        5125 => (4, u32::MAX.into(), |b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
        5126 => (4, 0.0, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
        _ => return Err(format!("has the unknown component type {component}")),
    };
    let stride = if stride == 0 { size * width } else { stride };
    if stride < size * width
        || (count > 0
            && (count - 1).saturating_mul(stride).saturating_add(size * width) > bytes.len())
    {
        return Err(format!(
            "counts {count} elements of {} bytes, {stride} apart, which do not fit in its {} bytes",
            size * width,
            bytes.len()
        ));
    }
    let scaled = |value: f64| {
        if is_normalized && greatest > 0.0 { (value / greatest).max(-1.0) } else { value }
    };
    Ok(bytes
        .chunks(stride)
        .take(count)
        .flat_map(|row| row[..size * width].chunks(size).map(convert).map(scaled))
        .collect())
}
