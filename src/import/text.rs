//! Decodes text files, whatever their encoding and line breaks.

use crate::error::Diagnostic;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Removes a file's byte-order mark, and converts UTF-16 or UTF-32 to UTF-8. Any other encoding is
/// left as it is, because numbers and keywords are the same in every code page.
pub(crate) fn without_wide_encoding(bytes: &[u8]) -> Cow<'_, [u8]> {
    let from_32 = |bytes: &[u8], to_number: fn([u8; 4]) -> u32| {
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&unit| char::from_u32(to_number(unit)).unwrap_or('\u{fffd}'))
            .collect::<String>()
    };
    let wide = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => return rest.into(),
        [0xff, 0xfe, 0, 0, rest @ ..] => from_32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => from_32(rest, u32::from_be_bytes),
        // Without a byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character.
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => {
            UTF_16LE.decode_with_bom_removal(bytes).0.into_owned()
        }
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => {
            UTF_16BE.decode_with_bom_removal(bytes).0.into_owned()
        }
        _ => return bytes.into(),
    };
    wide.into_bytes().into()
}

/// Decodes bytes as UTF-8 if they are valid, and otherwise as Windows-1252, the commonest code
/// page.
pub(crate) fn string(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
        str::to_owned,
    )
}

/// Decodes a whole text file, and converts every line break to `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    let bytes = without_wide_encoding(bytes);
    // Old editors end a file with Ctrl-Z.
    let mut text = string(&bytes);
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.contains('\0') {
        Err(Diagnostic::error("this is not a text file").hint(super::KNOWN_FILES))
    } else {
        Ok(text)
    }
}
