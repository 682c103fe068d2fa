//! Reloads the scene when any of its files changes. It polls the files' modification times and
//! sizes, which, unlike change notifications, works with every editor and every file system.

use super::state::SharedState;
use crate::cli::scene_args::still;
use lancer::{Description, Error};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const LOOKS_EVERY: Duration = Duration::from_millis(100);
/// The least time after which a scene with errors is loaded again even though no watched file has
/// changed. A file that was missing may have appeared.
const RETRIES_AFTER: Duration = Duration::from_secs(1);

type Stamp = Option<(SystemTime, u64)>;

fn stamp(file: &Path) -> Stamp {
    let found = std::fs::metadata(file).ok()?;
    Some((found.modified().ok()?, found.len()))
}

pub fn watch(shared: &SharedState, scene: &Path, load: impl Fn() -> Result<Description, Error>) {
    let mut files: BTreeMap<PathBuf, Stamp> = [(scene.to_owned(), None)].into();
    loop {
        // Stamp the files before reading them, so that a change during loading is not missed.
        files.iter_mut().for_each(|(file, known)| *known = stamp(file));
        let started = Instant::now();
        let built = load().map(still).and_then(|description| {
            let built = description.build();
            for file in description.files() {
                files.entry(file).or_insert_with_key(|file| stamp(file));
            }
            built.map(|_| description)
        });
        let retry =
            built.is_err().then(|| Instant::now() + RETRIES_AFTER.max(5 * started.elapsed()));
        match built {
            Err(error) => shared.state().file_error = Some(error.to_string()),
            Ok(description) => shared.change(|state| {
                // If the camera in the file was edited, show that camera and drop the override.
                if state
                    .description
                    .as_ref()
                    .is_some_and(|old| old.get("camera") != description.get("camera"))
                {
                    state.overrides.camera = None;
                }
                (state.description, state.file_error) = (Some(description), None);
            }),
        }
        while files.iter().all(|(file, known)| stamp(file) == *known)
            && retry.is_none_or(|time| Instant::now() < time)
        {
            std::thread::sleep(LOOKS_EVERY);
        }
    }
}
