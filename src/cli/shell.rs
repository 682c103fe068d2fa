//! Text for a POSIX shell.

use std::ffi::OsStr;

/// Quotes a string so that the shell reads it as one literal word, whatever it contains.
pub fn quoted(word: impl AsRef<OsStr>) -> Vec<u8> {
    let pieces = Vec::from_iter(word.as_ref().as_encoded_bytes().split(|&byte| byte == b'\''));
    [b"'", &pieces.join(&br"'\''"[..])[..], b"'"].concat()
}
