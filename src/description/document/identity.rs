//! Telling whether two documents, or two parts of them, have the same values.

use super::{Document, Node};
use crate::scene::cache::{Key, key};
use rayon::prelude::*;
use serde_json::Value;

/// The number of a list's entries that one thread writes at a time.
const BATCH: usize = 4096;

impl Document {
    /// A hash of a node. Equal hashes mean equal values; but equal values may differ in their hashes,
    /// which lets text be hashed without being parsed.
    pub fn hash(&self, node: &Node) -> Key {
        match node {
            Node::Text(span) => xxhash_rust::xxh3::xxh3_128(self.text()[span.clone()].as_bytes()),
            Node::Value(value) => key(value),
            Node::Branch(branch) => {
                let entries = Vec::from_iter(branch.entries.iter().map(|entry| self.hash(entry)));
                key(&(branch.keys.is_some(), Vec::from_iter(branch.names()), entries))
            }
        }
    }

    /// Appends a node to `out` as canonical JSON: without spaces, and with the keys of each object
    /// sorted. That text is the same however the scene's file is laid out.
    pub fn write_canonical(&self, node: &Node, out: &mut Vec<u8>) {
        let Node::Branch(branch) = node else { return write_value(self.value(node), out) };
        // Each entry is followed by a comma, and the last comma then gives way to the bracket.
        let closing = if branch.keys.is_some() {
            out.push(b'{');
            let mut entries = Vec::from_iter(branch.names().zip(&branch.entries));
            entries.sort_unstable_by_key(|(name, _)| *name);
            for (name, entry) in entries {
                write_value(name.into(), out);
                out.push(b':');
                self.write_canonical(entry, out);
                out.push(b',');
            }
            b'}'
        } else {
            out.push(b'[');
            let written = |batch: &[Node]| {
                let mut out = Vec::new();
                for entry in batch {
                    self.write_canonical(entry, &mut out);
                    out.push(b',');
                }
                out
            };
            let batches: Vec<_> = branch.entries.par_chunks(BATCH).map(written).collect();
            batches.into_iter().for_each(|batch| out.extend(batch));
            b']'
        };
        out.pop_if(|last| *last == b',');
        out.push(closing);
    }
}

fn write_value(mut value: Value, out: &mut Vec<u8>) {
    value.sort_all_objects();
    serde_json::to_writer(out, &value).expect("writing to memory cannot fail");
}
