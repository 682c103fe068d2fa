//! The hash by which checkpoints and parts are recognised as those of a description.

use super::Description;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};
use xxhash_rust::xxh3::Xxh3Default;

/// A hash as hexadecimal digits. It is computed when it is first stored or compared, because that
/// takes a second pass over the whole scene, and a short render does neither.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub(crate) struct Fingerprint(Arc<LazyLock<String, Digits>>);

type Digits = Box<dyn FnOnce() -> String + Send + std::panic::UnwindSafe>;

impl From<String> for Fingerprint {
    fn from(digits: String) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(|| digits))))
    }
}

impl From<Fingerprint> for String {
    fn from(fingerprint: Fingerprint) -> Self {
        Self::clone(&fingerprint.0)
    }
}

impl PartialEq for Fingerprint {
    fn eq(&self, other: &Self) -> bool {
        **self.0 == **other.0
    }
}

impl Description {
    /// A hash of the description's values and of the contents of the files that have been read for
    /// it. It does not depend on the location of the scene's folder or the layout of its text, and
    /// it must stay the same from one release to the next.
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        let (shared, document) = (self.shared(), self.document.clone());
        let is_own_text =
            |path: &PathBuf| document.source.is_some() && Some(path) == self.file.as_ref();
        let others = shared.0.files.iter().filter(|(path, _)| !is_own_text(path));
        let named = |(path, hash): (&PathBuf, &u128)| {
            let name = path.strip_prefix(self.folder()).unwrap_or(path);
            format!("{hash:032x} {}", name.to_string_lossy().replace('\\', "/"))
        };
        let files: BTreeSet<String> = others.map(named).collect();
        Fingerprint(Arc::new(LazyLock::new(Box::new(move || {
            let mut hasher = Xxh3Default::new();
            hasher.update(b"[");
            document.write_canonical(&document.root, &mut |text| hasher.update(text));
            hasher.update(format!(",{}]", json!(files)).as_bytes());
            format!("{:032x}", hasher.digest128())
        }))))
    }
}
