//! A scene's JSON, held in little more memory than its text.
//!
//! As a [`Value`], a sphere takes ten times the bytes of its text, and a script may write a million
//! spheres. So only the long lists and objects of a file are taken apart, into [`Branch`]es. Each
//! short value stays text, and is parsed whenever it is needed.
//!
//! Branches are shared between clones, so an animation's frame copies only those that it changes.

mod edit;
mod identity;
mod parse;
mod source;

pub(crate) use source::line_finder;

use crate::error::Diagnostic;
use indexmap::IndexMap;
use serde_json::Value;
use source::Source;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A list or object is long if its text has this many bytes.
const LONG_TEXT: usize = 2048;
/// One that a program has made is long if it holds this many values.
const LONG_VALUE: usize = 256;

#[derive(Clone)]
pub(super) struct Document {
    pub root: Node,
    /// The file's text, as it was before any change.
    pub source: Option<Source>,
}

#[derive(Clone)]
pub(super) enum Node {
    /// A value that is still text: its byte range in the source.
    Text(Range<usize>),
    Value(Arc<Value>),
    Branch(Arc<Branch>),
}

/// A list or an object, taken apart into its entries.
#[derive(Clone, Default)]
pub(super) struct Branch {
    pub entries: Vec<Node>,
    /// For an object, the key of each entry, and that key's byte range in the source.
    pub keys: Option<IndexMap<String, Range<usize>>>,
    /// The branch's own byte range in the source.
    span: Range<usize>,
    /// The entries that [`Document::borrow`] has parsed, kept for as long as they may be borrowed.
    borrowed: OnceLock<Vec<OnceLock<Box<Value>>>>,
}

impl Node {
    pub fn of(value: Value) -> Self {
        match holds_at_least(&value, &mut { LONG_VALUE }) {
            true => Self::split(value),
            false => Self::Value(Arc::new(value)),
        }
    }

    /// Like [`of`](Self::of), but makes a branch of any list or object, however short.
    pub fn split(value: Value) -> Self {
        let (keys, entries) = match value {
            Value::Array(items) => (None, items.into_iter().map(Self::of).collect()),
            Value::Object(record) => {
                let (keys, entries) =
                    record.into_iter().map(|(key, value)| ((key, 0..0), Self::of(value))).unzip();
                (Some(keys), entries)
            }
            scalar => return Self::Value(Arc::new(scalar)),
        };
        Self::Branch(Arc::new(Branch { entries, keys, ..Branch::default() }))
    }
}

/// Whether a value holds `count` others, at any depth. Counting stops there.
fn holds_at_least(value: &Value, count: &mut usize) -> bool {
    let mut is_enough = |inner| {
        *count -= 1;
        *count == 0 || holds_at_least(inner, count)
    };
    match value {
        Value::Array(items) => items.iter().any(is_enough),
        Value::Object(record) => record.values().any(&mut is_enough),
        _ => false,
    }
}

impl Branch {
    /// The index of the entry that one step of a path names: a key, or a list's index in digits.
    pub fn index_of(&self, step: &str) -> Option<usize> {
        match &self.keys {
            Some(keys) => keys.get_index_of(step),
            None => step.parse().ok().filter(|&index| index < self.entries.len()),
        }
    }

    /// An object's keys, in the order of its entries. A list has none.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().flat_map(IndexMap::keys).map(String::as_str)
    }
}

impl Document {
    /// Checks the syntax of a scene's text.
    pub fn parse(text: Arc<str>) -> Result<Self, Diagnostic> {
        let source = Source::parse(text)?;
        Ok(Self { root: source.root.clone(), source: Some(source) })
    }

    pub fn of(value: Value) -> Self {
        Self { root: Node::split(value), source: None }
    }

    fn text(&self) -> &str {
        self.source.as_ref().map_or("", |source| &source.text)
    }

    /// A node as a whole value.
    pub fn value(&self, node: &Node) -> Value {
        match node {
            Node::Text(span) => parse::value(self.text(), span.clone()),
            Node::Value(value) => Value::clone(value),
            Node::Branch(branch) => {
                let values = branch.entries.iter().map(|entry| self.value(entry));
                match branch.keys {
                    Some(_) => branch.names().zip(values).collect(),
                    None => values.collect(),
                }
            }
        }
    }

    /// The entries of a node, if it is a list or an object.
    pub fn open(&self, node: &Node) -> Option<Arc<Branch>> {
        let opened = match node {
            Node::Branch(branch) => return Some(branch.clone()),
            _ => Node::split(self.value(node)),
        };
        if let Node::Branch(branch) = opened { Some(branch) } else { None }
    }

    /// The node at a path.
    pub fn find(&self, path: &[impl AsRef<str>]) -> Option<Node> {
        path.iter().try_fold(self.root.clone(), |node, step| {
            let branch = self.open(&node)?;
            Some(branch.entries[branch.index_of(step.as_ref())?].clone())
        })
    }

    /// The value at a path, which must not be empty. It is kept parsed until it is changed.
    pub fn borrow(&self, mut path: &[String]) -> Option<&Value> {
        let mut node = &self.root;
        while let (Node::Branch(branch), [step, rest @ ..]) = (node, path) {
            let index = branch.index_of(step)?;
            (node, path) = (&branch.entries[index], rest);
            if path.is_empty() || !matches!(node, Node::Branch(_)) {
                let slots =
                    branch.borrowed.get_or_init(|| vec![OnceLock::new(); branch.entries.len()]);
                let entry: &Value = slots[index].get_or_init(|| Box::new(self.value(node)));
                return path.iter().try_fold(entry, |value, step| match value {
                    Value::Array(items) => items.get(step.parse::<usize>().ok()?),
                    _ => value.get(step),
                });
            }
        }
        None
    }
}
