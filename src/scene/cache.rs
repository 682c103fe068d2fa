//! Keeping what one build has made, so that the next need not make it again.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use xxhash_rust::xxh3::Xxh3Default;

/// A 128-bit hash of all the inputs from which a cached value was made.
pub(crate) type Key = u128;

pub(crate) fn key(ingredients: &impl Hash) -> Key {
    let mut hasher = Xxh3Default::new();
    ingredients.hash(&mut hasher);
    hasher.digest128()
}

/// The results of earlier builds, by key. A key may include an object's address only if the cached
/// value keeps that object alive, so that the address cannot be reused.
#[derive(Clone)]
pub(crate) struct Cache<T> {
    used: FxHashMap<Key, T>,
    unused: FxHashMap<Key, T>,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self { used: FxHashMap::default(), unused: FxHashMap::default() }
    }
}

impl<T: Clone> Cache<T> {
    pub fn get(&mut self, key: Key) -> Option<T> {
        if let Some(value) = self.unused.remove(&key) {
            self.used.insert(key, value);
        }
        self.used.get(&key).cloned()
    }

    pub fn put(&mut self, key: Key, value: T) -> T {
        self.used.insert(key, value.clone());
        value
    }

    /// Drops the entries that have not been used since the last call.
    pub fn evict_unused(&mut self) {
        self.unused = std::mem::take(&mut self.used);
    }
}
