//! The numbers after the header, as text or in either byte order.

use super::header::{Element, Scalar};
use super::table::Table;
use crate::error::Diagnostic;
use crate::import::words::Words;

pub(super) trait Values: Sized {
    /// Reads the next value.
    fn next(&mut self, scalar: Scalar) -> Result<f64, Diagnostic>;

    fn end_row(&mut self) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// The element that comes next as a table, if it can be one, and a cursor after that table.
    fn table(&self, _: &Element) -> Option<(Table<'_>, Self)> {
        None
    }

    /// Whether more values follow. An error would then point at the first of them.
    fn has_rest(&mut self) -> bool;

    /// The fewest bytes that a value takes.
    fn least_size(&self, scalar: Scalar) -> usize;

    fn position(&self) -> usize;

    /// Makes an error that points at the value last read.
    fn error(&self, message: String) -> Diagnostic;
}

impl Values for Words<'_> {
    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Result<f64, Diagnostic> {
        self.has_more();
        let is_whole = !matches!(scalar, Scalar::F32 | Scalar::F64);
        match is_whole.then(|| self.plain_count()).flatten() {
            Some(count) => Ok(count.into()),
            None => self.number(),
        }
    }

    #[inline]
    fn end_row(&mut self) -> Result<(), Diagnostic> {
        if self.word().is_empty() {
            Ok(())
        } else {
            Err(Words::error(self, "this line has more values than the header lists"))
        }
    }

    fn has_rest(&mut self) -> bool {
        self.has_more() && !self.word().is_empty()
    }

    fn least_size(&self, _: Scalar) -> usize {
        2
    }

    fn position(&self) -> usize {
        Words::position(self)
    }

    fn error(&self, message: String) -> Diagnostic {
        Words::error(self, message)
    }
}

pub(super) struct Binary<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub is_big_endian: bool,
}

impl Binary<'_> {
    #[cold]
    fn cut_short(&self) -> Diagnostic {
        self.error("the file ends before all that its header lists".to_owned())
            .hint("it seems to be cut short")
    }
}

impl Values for Binary<'_> {
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<f64, Diagnostic> {
        let bytes = self.bytes[self.at..].get(..scalar.size()).ok_or_else(|| self.cut_short())?;
        self.at += bytes.len();
        Ok(scalar.read(bytes, self.is_big_endian))
    }

    fn table(&self, element: &Element) -> Option<(Table<'_>, Self)> {
        let table = Table::new(element, &self.bytes[self.at..], self.is_big_endian)?;
        let after = Self { at: self.at + table.length(), ..*self };
        Some((table, after))
    }

    /// Some programs pad a file with zeros, or end it with a line break.
    fn has_rest(&mut self) -> bool {
        self.bytes[self.at..].iter().any(|byte| !matches!(byte, 0 | b'\n' | b'\r' | b' ' | 0x1a))
    }

    fn least_size(&self, scalar: Scalar) -> usize {
        scalar.size()
    }

    fn position(&self) -> usize {
        self.at
    }

    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(format!("at byte {}: {message}", self.at))
    }
}
