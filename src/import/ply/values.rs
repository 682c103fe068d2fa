//! The numbers after the header, as text or in either byte order.

use super::header::Scalar;
use crate::error::Diagnostic;
use crate::import::words::Words;

pub(super) trait Values {
    /// Reads the next value. An `f64` represents every PLY type exactly.
    fn next(&mut self, scalar: Scalar) -> Result<f64, Diagnostic>;

    fn end_row(&mut self) -> Result<(), Diagnostic> {
        Ok(())
    }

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

pub(super) struct Binary<'a, const IS_BIG_ENDIAN: bool> {
    pub bytes: &'a [u8],
    pub at: usize,
}

impl<const IS_BIG_ENDIAN: bool> Binary<'_, IS_BIG_ENDIAN> {
    /// Reads the next `N` bytes, and returns them in little-endian order.
    #[inline]
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Diagnostic> {
        let mut bytes = *self.bytes[self.at..].first_chunk().ok_or_else(|| self.cut_short())?;
        self.at += N;
        if IS_BIG_ENDIAN {
            bytes.reverse();
        }
        Ok(bytes)
    }

    #[cold]
    fn cut_short(&self) -> Diagnostic {
        self.error("the file ends before all that its header lists".to_owned())
            .hint("it seems to be cut short")
    }
}

impl<const IS_BIG_ENDIAN: bool> Values for Binary<'_, IS_BIG_ENDIAN> {
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<f64, Diagnostic> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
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
