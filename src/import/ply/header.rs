//! The header, which lists the kinds of element in the file and the properties of each.

use crate::error::Diagnostic;
use crate::import::{text, words::Words};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

pub(super) struct Property {
    /// The property's name, in lower case.
    pub name: String,
    pub scalar: Scalar,
    /// For a list, the type of the count before its values.
    pub count: Option<Scalar>,
}

pub(super) struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Header {
    pub layout: Layout,
    pub elements: Vec<Element>,
    /// The names of the texture files, from MeshLab's `comment TextureFile` lines.
    pub textures: Vec<String>,
    /// The byte offset at which the header ends and the data begin.
    pub end: usize,
}

impl Scalar {
    fn named(words: &Words, word: &[u8]) -> Result<Self, Diagnostic> {
        Ok(match &word.to_ascii_lowercase()[..] {
            b"char" | b"int8" => Self::I8,
            b"uchar" | b"uint8" => Self::U8,
            b"short" | b"int16" => Self::I16,
            b"ushort" | b"uint16" => Self::U16,
            b"int" | b"int32" => Self::I32,
            b"uint" | b"uint32" => Self::U32,
            b"float" | b"float32" => Self::F32,
            b"double" | b"float64" => Self::F64,
            _ => return Err(words.expected("a type such as `uchar`, `int` or `float`")),
        })
    }

    /// The value at the start of `bytes`, which must be long enough. An `f64` represents every type
    /// exactly.
    #[inline(always)]
    pub fn read(self, bytes: &[u8], is_big_endian: bool) -> f64 {
        #[inline(always)]
        fn little_endian<const N: usize>(bytes: &[u8], is_big_endian: bool) -> [u8; N] {
            let mut own = *bytes.first_chunk().expect("the caller has checked the length");
            if is_big_endian {
                own.reverse();
            }
            own
        }
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes(little_endian(bytes, is_big_endian)).into(),
            Self::U16 => u16::from_le_bytes(little_endian(bytes, is_big_endian)).into(),
            Self::I32 => i32::from_le_bytes(little_endian(bytes, is_big_endian)).into(),
            Self::U32 => u32::from_le_bytes(little_endian(bytes, is_big_endian)).into(),
            Self::F32 => f32::from_le_bytes(little_endian(bytes, is_big_endian)).into(),
            Self::F64 => f64::from_le_bytes(little_endian(bytes, is_big_endian)),
        }
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

impl Element {
    /// The index of the first property that has one of these names, and is a list or a scalar as
    /// `is_list` asks.
    pub fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        self.properties.iter().position(|property| {
            names.contains(&property.name.as_str()) && property.count.is_some() == is_list
        })
    }
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self, Diagnostic> {
        let mut words = Words::new(bytes);
        if !(words.has_more() && words.word().eq_ignore_ascii_case(b"ply")) {
            return Err(Diagnostic::error("this is not a PLY file: it does not begin with `ply`"));
        }
        words.skip_line();
        let is_crlf = bytes[words.position()..].starts_with(b"\r\n");
        let (mut layout, mut elements, mut textures) = (None, Vec::<Element>::new(), Vec::new());
        let name = |words: &mut Words| text::string(words.word()).to_lowercase();
        loop {
            words.has_more();
            match name(&mut words).as_str() {
                "format" => {
                    layout = Some(match name(&mut words).as_str() {
                        "ascii" => Layout::Text,
                        "binary_little_endian" => Layout::LittleEndian,
                        "binary_big_endian" => Layout::BigEndian,
                        _ => {
                            return Err(words.expected(
                                "`ascii`, `binary_little_endian` or `binary_big_endian`",
                            ));
                        }
                    });
                }
                "element" => {
                    let (name, count) = (
                        name(&mut words),
                        name(&mut words).parse().map_err(|_| words.expected("a count"))?,
                    );
                    elements.push(Element { name, count, properties: Vec::new() });
                }
                "property" => {
                    let element = elements
                        .last_mut()
                        .ok_or_else(|| words.error("this property comes before any element"))?;
                    let is_list = words.clone().word().eq_ignore_ascii_case(b"list")
                        && !words.word().is_empty();
                    let mut scalar = || {
                        let word = words.word();
                        Scalar::named(&words, word)
                    };
                    let (count, scalar) = (is_list.then(&mut scalar).transpose()?, scalar()?);
                    element.properties.push(Property { name: name(&mut words), scalar, count });
                }
                "comment" if words.clone().word().eq_ignore_ascii_case(b"texturefile") => {
                    words.word();
                    textures.push(words.name());
                }
                "end_header" => break,
                "" => return Err(words.expected("`end_header`")),
                // Skip comments, including those that some programs write without `comment`.
                _ => {}
            }
            words.skip_line();
        }
        // Skip exactly one line break, because the first byte of binary data may look like another.
        let blanks = bytes[words.position()..]
            .iter()
            .take_while(|byte| matches!(byte, b' ' | b'\t'))
            .count();
        let rest = &bytes[words.position() + blanks..];
        let is_lone_return = !is_crlf && !bytes[..words.position()].contains(&b'\n');
        let line_break =
            if rest.starts_with(b"\r\n") && !is_lone_return { 2 } else { rest.len().min(1) };
        let layout = layout.ok_or_else(|| words.error("the header has no `format` line"))?;
        Ok(Self { layout, elements, textures, end: words.position() + blanks + line_break })
    }
}
