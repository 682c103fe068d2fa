//! Telling whether two documents, or two parts of them, have the same values.

use super::{Document, Node};
use crate::scene::cache::{Key, key};
use serde_json::Value;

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

    /// Gives `write` a node as canonical JSON, piece by piece: without spaces, and with the keys of
    /// each object sorted. That text is the same however the scene's file is laid out.
    pub fn write_canonical(&self, node: &Node, write: &mut impl FnMut(&[u8])) {
        let Node::Branch(branch) = node else {
            let mut value = self.value(node);
            value.sort_all_objects();
            return write(value.to_string().as_bytes());
        };
        let mut names = branch.names();
        let mut entries = Vec::from_iter(branch.entries.iter().map(|entry| (names.next(), entry)));
        entries.sort_by_key(|(name, _)| *name);
        write(if branch.keys.is_some() { b"{" } else { b"[" });
        for (index, (name, entry)) in entries.into_iter().enumerate() {
            write(if index > 0 { b"," } else { b"" });
            name.into_iter().for_each(|name| write(format!("{}:", Value::from(name)).as_bytes()));
            self.write_canonical(entry, write);
        }
        write(if branch.keys.is_some() { b"}" } else { b"]" });
    }
}
