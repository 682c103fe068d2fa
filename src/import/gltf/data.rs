//! Binary data: the GLB container, buffers, their views, and the accessors that give them meaning.

use super::json::{Buffer, Document, SparsePart};
use super::{item, meshopt};
use crate::error::{Diagnostic, shortened};
use crate::import::{Assets, packed::Allowance, paths::Finder};
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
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
    /// The length of all buffers together.
    length: usize,
    /// The compressed views that have been decoded, by their indices.
    unpacked: Vec<OnceCell<Vec<u8>>>,
    allowance: Cell<Allowance>,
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

    pub fn row(&self, index: usize) -> &[f64] {
        &self.numbers[index * self.width..][..self.width]
    }
}

impl<'a> Data<'a> {
    pub fn load(
        document: &'a Document,
        chunk: Option<&'a [u8]>,
        model: &Path,
        assets: &mut Assets,
    ) -> Result<Self, Diagnostic> {
        let mut read = |uri: &str| match resolve(uri, model, &mut assets.finder)? {
            Resource::Embedded(bytes) => Ok(bytes),
            Resource::File(path) => assets.read(&path),
        };
        let mut load = |Buffer { uri, extensions }: &Buffer| match uri.as_deref().map(&mut read) {
            // A fallback is for programs that cannot decode meshopt, and is often left behind.
            Some(Err(_)) if extensions.meshopt.as_ref().is_some_and(|keys| keys.fallback) => {
                Ok(Cow::default())
            }
            Some(bytes) => bytes.map(Cow::from),
            None => Ok(chunk.unwrap_or_default().into()),
        };
        let buffers: Vec<_> = document.buffers.iter().map(&mut load).collect::<Result<_, _>>()?;
        let own = buffers.iter().filter(|buffer| matches!(buffer, Cow::Owned(_)));
        let length =
            own.map(|buffer| buffer.len()).sum::<usize>() + chunk.unwrap_or_default().len();
        Ok(Self {
            document,
            buffers,
            length,
            unpacked: vec![OnceCell::new(); document.buffer_views.len()],
            allowance: Cell::new(Allowance::of(length)),
            numbers_read: Cell::new(0),
        })
    }

    pub fn allowance(&self) -> Allowance {
        self.allowance.get()
    }

    /// Takes bytes that a decoder makes from the file's allowance.
    pub fn spend(&self, bytes: usize) -> Result<(), Diagnostic> {
        let mut allowance = self.allowance();
        allowance.spend(bytes).map(|()| self.allowance.set(allowance))
    }

    /// Counts numbers that become geometry against the limit of [`FREE_NUMBERS`].
    pub fn count_numbers(&self, count: usize) -> Result<(), Diagnostic> {
        let (total, length) = (self.numbers_read.get().saturating_add(count), self.length);
        self.numbers_read.set(total);
        let many = || {
            format!(
                "{length} bytes of data are used so often that they come to over {total} numbers"
            )
        };
        let limit = FREE_NUMBERS + 16 * length + 2 * self.allowance().spent();
        if total <= limit { Ok(()) } else { Err(Diagnostic::error(many())) }
    }

    /// A view's bytes, and its stride.
    pub fn view(&self, index: usize) -> Result<(&[u8], usize), Diagnostic> {
        let view = item(&self.document.buffer_views, index, "bufferViews")?;
        let wrong = |cause: String| Diagnostic::error(format!("bufferViews[{index}] {cause}"));
        let slice = |buffer: usize, offset: usize, length: usize| {
            let buffer = item(&self.buffers, buffer, "buffers")?;
            let beyond =
                || format!("runs past the end of its buffer, which has {} bytes", buffer.len());
            buffer.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| wrong(beyond()))
        };
        let bytes = match (&view.extensions.meshopt, self.unpacked[index].get()) {
            (None, _) => slice(view.buffer, view.byte_offset, view.byte_length)?,
            (_, Some(bytes)) => bytes,
            (Some(keys), None) => {
                let packed = slice(keys.buffer, keys.byte_offset, keys.byte_length)?;
                self.spend(keys.count.saturating_mul(keys.byte_stride))?;
                let bytes = meshopt::decode(keys, packed).map_err(wrong)?;
                self.unpacked[index].get_or_init(|| bytes)
            }
        };
        Ok((bytes, view.byte_stride))
    }

    /// The number of components in an accessor's elements, which must be one of `widths`.
    pub fn width(&self, index: usize, widths: &[usize]) -> Result<usize, Diagnostic> {
        let kind = &item(&self.document.accessors, index, "accessors")?.kind;
        let known = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let found = known.into_iter().find(|(name, width)| name == kind && widths.contains(width));
        found.map(|(_, width)| width).ok_or_else(|| {
            let kind = shortened(kind);
            Diagnostic::error(format!(
                "accessors[{index}] has the type `{kind}`, which does not suit its use"
            ))
        })
    }

    /// Reads an accessor whose elements have one of these widths.
    pub fn table(&self, index: usize, widths: &[usize]) -> Result<Table, Diagnostic> {
        let accessor = item(&self.document.accessors, index, "accessors")?;
        let wrong = |cause: String| Diagnostic::error(format!("accessors[{index}] {cause}"));
        let width = self.width(index, widths)?;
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
            None if accessor.count <= self.length + self.allowance().spent() / 4 => {
                vec![0.0; accessor.count * width]
            }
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
        self.count_numbers(numbers.len())?;
        Ok(Table { numbers, width })
    }
}

/// An integer of a component type as a fraction of the type's greatest value.
pub(super) fn normalized(value: f64, component: u32) -> f64 {
    let greatest = match component {
        5120 => 127.0,
        5121 => 255.0,
        5122 => 32767.0,
        5123 => 65535.0,
        5125 => u32::MAX.into(),
        _ => return value,
    };
    (value / greatest).max(-1.0)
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
    let (size, convert): (usize, Convert) = match component {
        5120 => (1, |b| (b[0] as i8).into()),
        5121 => (1, |b| b[0].into()),
        5122 => (2, |b| i16::from_le_bytes([b[0], b[1]]).into()),
        5123 => (2, |b| u16::from_le_bytes([b[0], b[1]]).into()),
        5125 => (4, |b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
        5126 => (4, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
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
    let scaled = |value: f64| if is_normalized { normalized(value, component) } else { value };
    Ok(bytes
        .chunks(stride)
        .take(count)
        .flat_map(|row| row[..size * width].chunks(size).map(convert).map(scaled))
        .collect())
}
