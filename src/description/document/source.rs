//! Finding where in a scene's text a value is written, so that a diagnostic can show that line.

use super::{LONG_TEXT, Node, parse};
use crate::description::report::Target;
use crate::error::Diagnostic;
use std::ops::Range;
use std::sync::Arc;

/// A scene's text, and the outline of the values in it.
#[derive(Clone)]
pub(in crate::description) struct Source {
    pub text: Arc<str>,
    pub(super) root: Node,
}

impl Source {
    pub(super) fn parse(text: Arc<str>) -> Result<Self, Diagnostic> {
        Ok(Self { root: parse::outline(&text, 0..text.len(), LONG_TEXT)?, text })
    }

    /// The byte range that a diagnostic about the value at `path` points at.
    pub fn locate_target(&self, path: &[String], target: &Target) -> Range<usize> {
        let whole = self.locate(path, *target == Target::Key);
        match (target, self.text[whole.clone()].strip_prefix('"')) {
            (Target::Text(_, span), Some(written)) => {
                let in_text = |offset| whole.start + 1 + offset_as_written(written, offset);
                in_text(span.start)..in_text(span.end)
            }
            _ => whole,
        }
    }

    /// The byte range of the value at `path`, or of its key if `wants_key` is set. If the value is
    /// not in the text, it is the range of its nearest ancestor that is.
    pub fn locate(&self, path: &[String], wants_key: bool) -> Range<usize> {
        let (mut node, mut key) = (self.root.clone(), None);
        for step in path {
            if let Node::Text(span) = &node {
                node = parse::outline(&self.text, span.clone(), 0).unwrap_or(node);
            }
            let Node::Branch(branch) = node.clone() else { break };
            let Some(index) = branch.index_of(step) else { return branch.span.clone() };
            node = branch.entries[index].clone();
            key = branch.keys.as_ref().map(|keys| keys[index].clone());
        }
        key.filter(|_| wants_key).unwrap_or(match node {
            Node::Text(span) => span,
            Node::Branch(branch) => branch.span.clone(),
            Node::Value(_) => unreachable!("only a change to a document makes these"),
        })
    }
}

/// Where a byte of a JSON string lies in the text that spells it, in which an escape such as `\t`
/// or `\u00e9` is longer than the character that it stands for.
fn offset_as_written(written: &str, mut offset: usize) -> usize {
    let mut place = 0;
    while let Some(next) =
        written.get(place..).and_then(|rest| rest.chars().next()).filter(|_| offset > 0)
    {
        let digits = written[place..].strip_prefix("\\u").and_then(|rest| rest.get(..4));
        let (spelt, meant) = match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
            // Each half of a surrogate pair is no character, and stands for two of the pair's four
            // bytes.
            Some(code) => (6, char::from_u32(code).map_or(2, char::len_utf8)),
            None if next == '\\' => (2, 1),
            None => (next.len_utf8(), next.len_utf8()),
        };
        (place, offset) = (place + spelt, offset.saturating_sub(meant));
    }
    place
}

/// Returns a function that finds the line of a scene's text on which a JSON path is written.
pub(crate) fn line_finder(text: Arc<str>) -> impl Fn(&[String]) -> Option<usize> {
    let line_feeds = Vec::from_iter(memchr::memchr_iter(b'\n', text.as_bytes()));
    let source = Source::parse(text).ok();
    move |path| {
        let start = source.as_ref()?.locate(path, false).start;
        Some(1 + line_feeds.partition_point(|&feed| feed < start))
    }
}
