//! The elements of an XML text, and their attributes.

use crate::error::{Diagnostic, shortened};
use crate::import::text;
use quick_xml::events::Event;
use smallvec::SmallVec;
use std::borrow::Cow;
use std::ops::Range;

/// The tag that opens an element. Names are without their prefixes, which a file is free to choose.
pub(super) struct Element<'a> {
    pub name: &'a str,
    attributes: SmallVec<[(&'a str, Cow<'a, str>); 8]>,
    text: &'a str,
    span: Range<usize>,
}

/// Calls `visit` for each element of a file, in order.
pub(super) fn for_each(
    bytes: &[u8],
    mut visit: impl FnMut(&Element) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let bytes = text::without_wide_encoding(bytes);
    let text = &*str::from_utf8(&bytes).map_or_else(|_| text::string(&bytes).into(), Cow::from);
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_usize);
    loop {
        let start = reader.buffer_position() as usize;
        let invalid = |cause: &dyn std::fmt::Display| {
            let cause = shortened(&cause.to_string());
            Diagnostic::error(format!("this is not valid XML: {cause}"))
                .at(text.as_bytes(), start..start + 1)
        };
        let event = reader.read_event().map_err(|cause| invalid(&cause))?;
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => return Err(invalid(&"it ends within an element")),
            Event::Eof => return Ok(()),
            _ => {}
        }
        let (Event::Start(tag) | Event::Empty(tag)) = &event else { continue };
        let mut attributes = SmallVec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| invalid(&cause))?;
            attributes.push((attribute.key.local_name().into_inner(), attribute.value));
        }
        let span = start..reader.buffer_position() as usize;
        visit(&Element { name: tag.local_name().into_inner(), attributes, text, span })?;
    }
}

impl Element<'_> {
    fn raw(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| *own == name).map(|(_, value)| &**value)
    }

    pub fn has(&self, name: &str) -> bool {
        self.raw(name).is_some()
    }

    /// An attribute's value, with references such as `&amp;` replaced.
    pub fn text(&self, name: &str) -> Option<Cow<'_, str>> {
        self.raw(name).map(|raw| quick_xml::escape::unescape(raw).unwrap_or(raw.into()))
    }

    /// An attribute's value as `parse` reads it. `wanted` says in an error what that takes.
    pub fn parsed<T>(
        &self,
        name: &str,
        wanted: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, Diagnostic> {
        let wrong =
            |raw| self.error(format!("`{name}` must be {wanted}, not `{}`", shortened(raw)));
        self.raw(name).map(|raw| parse(raw.trim()).ok_or_else(|| wrong(raw))).transpose()
    }

    pub fn required<T>(&self, name: &str, value: Option<T>) -> Result<T, Diagnostic> {
        value.ok_or_else(|| self.error(format!("a `{}` needs `{name}`", self.name)))
    }

    pub fn number(&self, name: &str) -> Result<f64, Diagnostic> {
        let parse = |digits: &str| fast_float2::parse(digits).ok();
        self.required(name, self.parsed(name, "a number with a decimal point", parse)?)
    }

    pub fn optional_index(&self, name: &str) -> Result<Option<u32>, Diagnostic> {
        self.parsed(name, "a whole number", |digits| digits.parse().ok())
    }

    pub fn index(&self, name: &str) -> Result<u32, Diagnostic> {
        self.required(name, self.optional_index(name)?)
    }

    /// Makes an error that points at the tag.
    pub fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(message).at(self.text.as_bytes(), self.span.clone())
    }
}
