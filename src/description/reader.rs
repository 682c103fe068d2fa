//! Reading a document into the format's types, a part at a time.
//!
//! A part, such as one object, is parsed, validated and deserialised by itself. The lists and
//! tables in it that can be long are left [unread](Unread) until the builder comes to them. So a
//! scene is never in memory as a whole, except as text.

use super::document::{Branch, Document, Node};
use super::report::{JsonPath, Report};
use super::rule::{RULES, Rule};
use super::validate::{is_same_word, validate};
use crate::error::Diagnostic;
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use std::ops::Range;
use std::sync::Arc;

/// The keys whose type in the format is [`Deferred`](super::format::Deferred), by the name of their
/// part's rule and by its `type`.
const DEFERRED: [(&str, &str, &[&str]); 10] = [
    ("Scene", "", &["objects", "definitions", "materials", "textures"]),
    ("Animation", "", &["tracks"]),
    ("Object", "group", &["objects"]),
    ("Object", "union", &["objects"]),
    ("Object", "intersection", &["objects"]),
    ("Object", "difference", &["objects"]),
    ("Object", "bezier", &["patches"]),
    ("Object", "spheres", &["centers", "radii", "colors"]),
    ("Object", "tube", &["points", "colors"]),
    ("Object", "mesh", &["vertices", "faces", "normals", "uvs", "colors"]),
];

/// The number of a list's entries that one thread reads at a time.
const BATCH: usize = 256;
/// The number that all threads together read at a time.
const RUN: usize = 4096;

/// A validated part of a scene.
pub(super) struct Part {
    /// Its JSON with the defaults filled in, and with its deferred lists and tables empty.
    pub json: Value,
    pub unread: Vec<Unread>,
}

/// A list or a table whose entries have not been validated yet.
pub(super) struct Unread {
    pub key: &'static str,
    pub branch: Arc<Branch>,
    /// The rule for each entry.
    pub rule: &'static Rule,
}

impl Part {
    /// The part as one of the format's types.
    pub fn typed<T: DeserializeOwned>(&self, place: &JsonPath, report: &mut Report) -> Option<T> {
        let out_of_range = |cause| Diagnostic::error(format!("a value is out of range: {cause}"));
        T::deserialize(&self.json).map_err(|cause| report.add(place, out_of_range(cause))).ok()
    }
}

impl Unread {
    /// The one with this key, among those of a part.
    pub fn find<'u>(all: &'u [Self], key: &str) -> Option<&'u Self> {
        all.iter().find(|unread| unread.key == key)
    }

    pub fn len(&self) -> usize {
        self.branch.entries.len()
    }

    /// Its indices, in runs whose entries take little memory when they are read together.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.len()).step_by(RUN).map(|first| first..self.len().min(first + RUN))
    }
}

impl Document {
    /// Reads the top level of the scene, all but its `animation`.
    pub fn read_scene(&self, report: &mut Report) -> Option<Part> {
        let mut root = self.root.clone();
        if let Node::Branch(branch) = &mut root
            && let Some(index) = branch.index_of("animation")
        {
            Arc::make_mut(branch).entries[index] = Node::of(Value::Null);
        }
        self.read(&root, &RULES.root, &JsonPath::ROOT, report)
    }

    /// Validates one part. It is `None` if nothing of it can be used.
    pub fn read(
        &self,
        node: &Node,
        rule: &'static Rule,
        place: &JsonPath,
        report: &mut Report,
    ) -> Option<Part> {
        let mut part = self.without_deferred(node, rule);
        validate(&mut part.json, rule, place, report).then_some(part)
    }

    /// Reads a range of a list's entries in parallel, and returns what `convert` makes of each.
    /// `place` is that of the list.
    pub fn read_entries<T: Send>(
        &self,
        (list, range): (&Unread, Range<usize>),
        place: &JsonPath,
        report: &mut Report,
        convert: impl Fn(Part, &JsonPath, &mut Report) -> Option<T> + Sync,
    ) -> Vec<Option<T>> {
        let batch = |first: usize| {
            let mut own = report.continuation();
            let mut entry = |index: usize| {
                let place = place.index(index);
                convert(
                    self.read(&list.branch.entries[index], list.rule, &place, &mut own)?,
                    &place,
                    &mut own,
                )
            };
            (Vec::from_iter((first..range.end.min(first + BATCH)).map(&mut entry)), own)
        };
        let batches: Vec<_> = range.clone().into_par_iter().step_by(BATCH).map(batch).collect();
        let mut entries = Vec::with_capacity(range.len());
        for (batch, own) in batches {
            entries.extend(batch);
            report.merge(own);
        }
        entries
    }

    /// Reads a whole list. It is `None` if any entry is invalid.
    pub fn read_list<T: DeserializeOwned + Send>(
        &self,
        list: &Unread,
        place: &JsonPath,
        report: &mut Report,
    ) -> Option<Vec<T>> {
        let typed = |part: Part, place: &JsonPath, report: &mut Report| part.typed(place, report);
        let mut all = Vec::with_capacity(list.len());
        for range in list.ranges() {
            all.extend(
                self.read_entries((list, range), place, report, typed).into_iter().flatten(),
            );
        }
        (all.len() == list.len()).then_some(all)
    }

    /// Validates all that a part has left unread, to any depth.
    pub fn validate_rest(&self, part: &Part, place: &JsonPath, report: &mut Report) {
        let rest = |part: Part, place: &JsonPath, report: &mut Report| {
            self.validate_rest(&part, place, report);
            Some(())
        };
        for unread in &part.unread {
            let place = place.key(unread.key);
            if unread.branch.keys.is_none() {
                self.read_entries((unread, 0..unread.len()), &place, report, rest);
            }
            for (name, entry) in unread.branch.names().zip(&unread.branch.entries) {
                let place = place.key(name);
                self.read(entry, unread.rule, &place, report)
                    .and_then(|part| rest(part, &place, report));
            }
        }
    }

    /// A node as JSON, except for the entries of its deferred lists and tables.
    fn without_deferred(&self, node: &Node, rule: &'static Rule) -> Part {
        let mut unread = Vec::new();
        // Takes a list or table out of the part, if the rule wants one of that sort there.
        let mut defer = |kind: &str, key: &'static str, branch: Arc<Branch>| {
            let empty = if branch.keys.is_some() { json!({}) } else { json!([]) };
            unread.push(Unread { key, branch, rule: rule.of_entries(kind, key, &empty)? });
            Some(empty)
        };
        let json = match node {
            Node::Branch(branch) if branch.keys.is_some() => {
                let kind = branch.index_of("type").map(|index| self.value(&branch.entries[index]));
                let (kind, keys) = deferred_keys(rule, kind.as_ref());
                let mut entry = |name: &str, node| {
                    let key = keys.iter().find(|key| **key == name);
                    let empty = key.and_then(|key| defer(kind, key, self.open(node)?));
                    (name.to_owned(), empty.unwrap_or_else(|| self.value(node)))
                };
                Map::from_iter(
                    branch.names().zip(&branch.entries).map(|(name, node)| entry(name, node)),
                )
                .into()
            }
            _ => match self.value(node) {
                json if deferred_keys(rule, json.get("type")).1.is_empty() => json,
                json if json.is_object() => return self.without_deferred(&Node::split(json), rule),
                json => json,
            },
        };
        Part { json, unread }
    }
}

/// The kind of a part that has this rule and this `type`, and the keys in it that are deferred.
fn deferred_keys(rule: &Rule, kind: Option<&Value>) -> (&'static str, &'static [&'static str]) {
    let Rule::Named(name) = rule else { return Default::default() };
    let word = kind.and_then(Value::as_str).unwrap_or_default();
    let mut rows = DEFERRED.iter().filter(|(own, ..)| own == name);
    let row = rows.find(|(_, kind, _)| kind.is_empty() || is_same_word(kind, word));
    row.map(|&(_, kind, keys)| (kind, keys)).unwrap_or_default()
}
