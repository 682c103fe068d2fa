//! Setting a value within a document.

use super::{Branch, Document, Node};
use crate::error::shortened;
use crate::limits;
use serde_json::{Value, json};
use std::sync::{Arc, OnceLock};

impl Document {
    /// Sets the value at a path. Keys that are missing on the way are added, and the index after a
    /// list's last appends to it. On failure no value has changed.
    pub fn set(&mut self, path: &[String], value: Value) -> Result<(), String> {
        if path.len() > limits::JSON_NESTING {
            return Err("the path is too long".to_owned());
        }
        let mut root = std::mem::replace(&mut self.root, Node::Text(0..0));
        let outcome = self.set_within(&mut root, path, 0, value);
        self.root = root;
        outcome
    }

    /// Sets the value at the path `path[taken..]` within `target`.
    fn set_within(
        &self,
        target: &mut Node,
        path: &[String],
        taken: usize,
        new: Value,
    ) -> Result<(), String> {
        let Some(step) = path.get(taken) else {
            *target = Node::of(new);
            return Ok(());
        };
        let so_far = || path[..taken].join(".");
        let Node::Branch(branch) = target else {
            let empty = match (self.value(target), step.parse::<usize>()) {
                (Value::Null, Ok(0)) => json!([]),
                (Value::Null, Ok(_)) => {
                    return Err(format!("the scene does not give `{}`, so set it whole", so_far()));
                }
                (Value::Null, Err(_)) => json!({}),
                (value @ (Value::Array(_) | Value::Object(_)), _) => value,
                (scalar, _) => {
                    let scalar = shortened(&scalar.to_string());
                    return Err(format!("`{}` is {scalar}, which has no parts", so_far()));
                }
            };
            let mut opened = Node::split(empty);
            self.set_within(&mut opened, path, taken, new)?;
            *target = opened;
            return Ok(());
        };

        let Branch { entries, keys, borrowed, .. } = match branch.index_of(step) {
            Some(index) => {
                let branch = Arc::make_mut(branch);
                branch.borrowed.get_mut().map(|borrowed| borrowed[index].take());
                return self.set_within(&mut branch.entries[index], path, taken + 1, new);
            }
            None if branch.keys.is_some() || step.parse() == Ok(branch.entries.len()) => {
                Arc::make_mut(branch)
            }
            None => {
                let count = branch.entries.len();
                return Err(format!("`{}` is a list of {count}, numbered from 0", so_far()));
            }
        };
        let mut added = Node::of(Value::Null);
        self.set_within(&mut added, path, taken + 1, new)?;
        entries.push(added);
        keys.iter_mut().for_each(|keys| _ = keys.insert(step.clone(), 0..0));
        borrowed.get_mut().into_iter().for_each(|borrowed| borrowed.push(OnceLock::new()));
        Ok(())
    }
}
