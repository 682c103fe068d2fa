//! Splits a long text into chunks, which are parsed in parallel.

use crate::error::Diagnostic;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The minimum size of a chunk in bytes. Only the last chunk may be shorter.
const LENGTH: usize = 1 << 17;

/// Splits a text into chunks at line feeds. `may_cut` receives the text before a line feed and the
/// text after it, and decides whether a chunk may end there.
pub(super) fn cut(text: &[u8], may_cut: impl Fn(&[u8], &[u8]) -> bool) -> Vec<Range<usize>> {
    let (mut chunks, mut start) = (Vec::new(), 0);
    while let Some(rest) = text.get(start + LENGTH..) {
        let mut feeds = memchr::memchr_iter(b'\n', rest).map(|at| start + LENGTH + at);
        let Some(feed) = feeds.find(|&at| may_cut(&text[..at], &text[at + 1..])) else { break };
        chunks.push(start..feed + 1);
        start = feed + 1;
    }
    chunks.push(start..text.len());
    chunks
}

/// Calls `read` on the chunks in parallel. Returns their results in order, or the error that comes
/// first in the text.
///
/// Finding an error's line number means scanning all the text before it. So once a chunk has
/// failed, later chunks are not started.
pub(super) fn read_all<S: Send, T: Send>(
    chunks: Vec<S>,
    read: impl Fn(S) -> Result<T, Diagnostic> + Sync,
) -> Result<Vec<T>, Diagnostic> {
    let first_wrong = AtomicUsize::new(usize::MAX);
    let results: Vec<_> = chunks
        .into_par_iter()
        .enumerate()
        .filter(|(index, _)| *index < first_wrong.load(Relaxed))
        .map(|(index, chunk)| {
            read(chunk).inspect_err(|_| _ = first_wrong.fetch_min(index, Relaxed))
        })
        .collect();
    results.into_iter().collect()
}
