//! Finding where in a scene's text a value is written, so that a diagnostic can show that line.

use super::{LONG_TEXT, Node, parse};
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

/// Returns a function that finds the line of a scene's text on which a JSON path is written.
pub(crate) fn line_finder(text: Arc<str>) -> impl Fn(&[String]) -> Option<usize> {
    let line_feeds = Vec::from_iter(memchr::memchr_iter(b'\n', text.as_bytes()));
    let source = Source::parse(text).ok();
    move |path| {
        let start = source.as_ref()?.locate(path, false).start;
        Some(1 + line_feeds.partition_point(|&feed| feed < start))
    }
}
