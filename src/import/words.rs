//! Reading the words and numbers of a text format, at some hundreds of megabytes a second.

use super::{decimal, text};
use crate::error::{Diagnostic, shortened};
use crate::math::Vector64;
use std::ops::Range;

const DECIMAL_POINT: &str =
    "the format needs a decimal point; export it again with an English number format";

/// What is left of a [name](Words::name) if a later word that begins with `#` is a comment after all.
pub(crate) fn without_comment(name: &str) -> &str {
    let mut marks = name.match_indices('#').map(|(at, _)| &name[..at]);
    marks.find(|before| before.ends_with(char::is_whitespace)).map_or(name, str::trim_end)
}

/// A cursor that reads a text word by word. `#` begins a comment, and `\` at the end of a line
/// continues the line.
#[derive(Clone)]
pub(super) struct Words<'a> {
    text: &'a [u8],
    at: usize,
    /// Where the last word began.
    start: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::starting_at(text, 0)
    }

    pub fn starting_at(text: &'a [u8], at: usize) -> Self {
        Self { text, at, start: at }
    }

    /// A cursor over the remaining text only, so that positions and line numbers count from here.
    pub fn restarted(&self) -> Self {
        Self::new(self.rest())
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// The byte range of the word last read.
    pub fn span(&self) -> Range<usize> {
        self.start..self.at
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// Skips white space, and tells whether a word follows on this line.
    #[inline(always)]
    pub fn has_word(&mut self) -> bool {
        loop {
            self.at += match self.rest() {
                [] | [b'\n' | b'\r' | b'#', ..] => return false,
                [0..=b' ', ..] => 1,
                [b'\\' | 0x80.., ..] => match self.unusual_space() {
                    0 => return true,
                    length => length,
                },
                _ => return true,
            }
        }
    }

    /// The length in bytes of the line continuation, no-break space or stray byte-order mark at the
    /// cursor, or 0 if there is none.
    #[cold]
    fn unusual_space(&self) -> usize {
        match self.rest() {
            [b'\\', rest @ ..] => {
                let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                match rest[blanks..] {
                    [b'\r', b'\n', ..] => blanks + 3,
                    [b'\n' | b'\r', ..] => blanks + 2,
                    _ => 0,
                }
            }
            [0xc2, 0xa0, ..] => 2,
            [0xef, 0xbb, 0xbf, ..] => 3,
            _ => 0,
        }
    }

    #[inline]
    fn is_at_word_end(&self) -> bool {
        match self.rest() {
            [] | [0..=b' ', ..] => true,
            [b'\\' | 0x80.., ..] => self.unusual_space() > 0,
            _ => false,
        }
    }

    /// Refuses a further word on this line, after which all later numbers would be misread.
    pub fn end_line(&mut self) -> Result<(), Diagnostic> {
        if self.word().is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Skips what is left of this line.
    #[inline]
    pub fn skip_line(&mut self) {
        while self.has_word() {
            self.word();
        }
        self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
    }

    /// Skips white space, comments and line breaks, and tells whether a word follows at all.
    #[inline]
    pub fn has_more(&mut self) -> bool {
        self.has_more_before(self.text.len())
    }

    /// Like `has_more`, but counts only a word that begins before the byte offset `end`.
    #[inline]
    pub fn has_more_before(&mut self, end: usize) -> bool {
        while !self.has_word() {
            match self.rest() {
                _ if self.at >= end => return false,
                [b'#', ..] => self.skip_line(),
                _ => self.at += 1,
            }
        }
        self.at < end
    }

    /// The next word on this line; empty if there is none.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        let has_word = self.has_word();
        self.start = self.at;
        while has_word && !self.is_at_word_end() {
            let is_plain = |byte: &&u8| matches!(byte, b'!'..0x80) && **byte != b'\\';
            self.at += 1 + self.rest()[1..].iter().take_while(is_plain).count();
        }
        &self.text[self.span()]
    }

    /// Reads the next word, and ends it at a `#`, since a comment may follow without a space.
    pub fn word_before_comment(&mut self) -> &'a [u8] {
        let length = self.word().iter().take_while(|&&byte| byte != b'#').count();
        self.at = self.start + length;
        &self.text[self.span()]
    }

    /// Reads the next word of a name. Here a `#` begins a comment only if a space or another `#`
    /// follows, because names such as `Material #25` are common.
    pub fn word_of_name(&mut self) -> &'a [u8] {
        if self.has_word() || !matches!(self.rest(), [b'#', b'!' | b'"' | b'$'.., ..]) {
            return self.word();
        }
        self.start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| byte > b' ').count();
        &self.text[self.span()]
    }

    /// Reads the rest of the line as a name, which may contain spaces.
    pub fn name(&mut self) -> String {
        self.word_of_name();
        let mut span = self.span();
        while !self.word_of_name().is_empty() {
            span.end = self.at;
        }
        (self.start, self.at) = (span.start, span.end);
        text::string(&self.text[span])
    }

    /// The next number on this line.
    #[inline(always)]
    pub fn number(&mut self) -> Result<f64, Diagnostic> {
        self.has_word();
        self.start = self.at;
        if let Some((value, length)) = self.rest().first_chunk().and_then(decimal::short) {
            self.at += length;
            return Ok(value);
        }
        self.long_number()
    }

    #[inline(never)]
    fn long_number(&mut self) -> Result<f64, Diagnostic> {
        if let Ok((value, length)) = fast_float2::parse_partial::<f64, _>(self.rest()) {
            self.at += length;
            if self.is_at_word_end() {
                return Ok(value);
            }
        }
        self.unusual_number()
    }

    #[cold]
    fn unusual_number(&mut self) -> Result<f64, Diagnostic> {
        self.at = self.start;
        let word = text::string(self.word());
        let (before, after) = word.split_once('#').unwrap_or((&word, ""));
        match before.replace('\u{2212}', "-").parse() {
            // Older Windows programs print NaN and infinity as `1.#QNAN`, `1.#INF` and the like.
            Ok(_) if ["IND", "INF", "QNAN", "SNAN"].iter().any(|name| after.starts_with(name)) => {
                Ok(f64::NAN)
            }
            Ok(value) => {
                self.at = self.start;
                self.word_before_comment();
                Ok(value)
            }
            Err(_) if word.replacen(',', ".", 1).parse::<f64>().is_ok() && !word.ends_with(',') => {
                let comma = format!("the number `{}` has a decimal comma", shortened(&word));
                Err(self.error(comma).hint(DECIMAL_POINT))
            }
            Err(_) => Err(self.expected("a number")),
        }
    }

    /// A fast path for integers: reads the next word if it consists of at most nine digits.
    #[inline]
    pub fn plain_count(&mut self) -> Option<u32> {
        let mut number = 0;
        for (length, &byte) in self.rest().iter().enumerate() {
            match byte {
                b'0'..=b'9' if length < 9 => number = number * 10 + u32::from(byte - b'0'),
                0..=b' ' if length > 0 => {
                    (self.start, self.at) = (self.at, self.at + length);
                    return Some(number);
                }
                _ => break,
            }
        }
        None
    }

    /// A fast path for words such as `1/2/3`, which make up most of an OBJ file. Reads the next
    /// word if it is up to three runs of digits separated by slashes. An empty or missing run gives
    /// 0.
    #[inline]
    pub fn plain_indices(&mut self) -> Option<[u32; 3]> {
        let (mut numbers, mut run) = ([0_u32; 3], 0);
        for (length, &byte) in self.rest().iter().enumerate() {
            match byte {
                b'0'..=b'9' if numbers[run] < u32::MAX / 10 => {
                    numbers[run] = numbers[run] * 10 + u32::from(byte - b'0')
                }
                b'/' if run < 2 => run += 1,
                0..=b' ' if numbers[0] > 0 => {
                    (self.start, self.at) = (self.at, self.at + length);
                    return Some(numbers);
                }
                _ => break,
            }
        }
        None
    }

    /// A fast path for a format in which line breaks mean nothing. Reads a short decimal number
    /// that follows one space or line feed.
    #[inline(always)]
    pub fn plain_number(&mut self) -> Option<f64> {
        let [b' ' | b'\n', rest @ ..] = self.rest() else { return None };
        let (value, length) = decimal::short(rest.first_chunk()?)?;
        (self.start, self.at) = (self.at + 1, self.at + 1 + length);
        Some(value)
    }

    /// Reads the next word on this line if it is a number. Otherwise the cursor does not move.
    pub fn optional_number(&mut self) -> Option<f64> {
        let mut ahead = self.clone();
        let is_likely =
            ahead.has_word() && matches!(ahead.rest()[0], b'0'..=b'9' | b'+' | b'-' | b'.');
        let value =
            is_likely.then(|| ahead.word()).and_then(|word| fast_float2::parse(word).ok())?;
        *self = ahead;
        Some(value)
    }

    #[inline]
    pub fn vector(&mut self) -> Result<Vector64, Diagnostic> {
        Ok(Vector64::new(self.number()?, self.number()?, self.number()?))
    }

    /// Makes an error that points at the word last read.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.error_at(self.span(), message)
    }

    pub fn error_at(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.text, span)
    }

    /// Makes an error saying that `wanted` was expected in place of the word last read.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        match &self.text[self.span()] {
            [] if self.rest().iter().all(|&byte| byte <= b' ') => self
                .error(format!("expected {wanted}, but the file ends"))
                .hint("it seems to be cut short"),
            [] => self.error(format!("expected {wanted}, but the line ends")),
            word => {
                self.error(format!("expected {wanted}, not `{}`", shortened(&text::string(word))))
            }
        }
    }
}
