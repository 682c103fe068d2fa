//! Scene descriptions: reading them, changing them, checking them, and building them.
//!
//! ```text
//! text ─source→ JSON ─set→ JSON ─validate→ JSON with defaults ─serde→ format ─build→ Scene
//! ```

mod build;
mod format;
mod place;
mod rule;
mod schema;
mod source;
mod validate;

pub use schema::schema;

use crate::error::{Diagnostic, Error, shortened};
use crate::import::{self, Assets};
use crate::scene::Scene;
use place::{Finding, Report};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A scene as plain data, in the JSON scene format. It can be changed, and built any number of times.
///
/// ```
/// use lancer::{Description, json};
///
/// let mut description = Description::from_json(json!({"objects": [{"type": "sphere"}]}));
/// description.set("objects.0.radius", 2)?;
/// assert_eq!(description.build()?.summary().bounds, Some([[-2.0; 3], [2.0; 3]]));
/// # Ok::<(), lancer::Error>(())
/// ```
#[derive(Clone)]
pub struct Description {
    json: Value,
    /// The file that it came from, and its text if that was JSON.
    file: Option<PathBuf>,
    text: Option<Arc<str>>,
    /// The paths that have been set since, and so are not as the text has them.
    changed: Vec<Vec<String>>,
    /// What has been read from other files. Copies of a description share it.
    assets: Arc<Mutex<Assets>>,
    reading_time: Duration,
}

impl Description {
    /// Reads a JSON scene, an NFF scene, or a model file, which is then framed and lit.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or its syntax is wrong. What it says is checked by [`build`](Self::build).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, started) = (path.as_ref(), Instant::now());
        let mut assets = Assets::default();
        let (json, text) = if import::is_model(path) {
            // The rules are needed next, and take a moment to derive.
            let (scene, _) = rayon::join(
                || assets.scene_of_model(path),
                || std::sync::LazyLock::force(&rule::RULES),
            );
            (scene?, None)
        } else {
            let bytes = assets.read(path)?;
            let text = import::text::decode(&bytes).map_err(|wrong| wrong.in_file(path))?;
            let hint = match text.trim_start().chars().next() {
Some('{' | '/') if str::from_utf8(&import::text::narrowed(&bytes)).is_err() => Some("the file was read as Windows-1252; if it is in another code page, save it as UTF-8".to_owned()),
Some('{' | '/') | None => None,
Some(_) => Some(import::KNOWN_FILES.to_owned()),
};
            (
                source::parse(&text).map_err(|wrong| wrong.in_file(path).with_hint(hint))?,
                Some(text.into()),
            )
        };
        let assets = Arc::new(Mutex::new(assets));
        Ok(Self {
            json,
            file: Some(path.to_owned()),
            text,
            changed: Vec::new(),
            assets,
            reading_time: started.elapsed(),
        })
    }

    /// Takes a scene that a program has made. Its file names are relative to the current folder.
    pub fn from_json(json: Value) -> Self {
        Self {
            json,
            file: None,
            text: None,
            changed: Vec::new(),
            assets: Arc::default(),
            reading_time: Duration::ZERO,
        }
    }

    /// The value at a path such as `objects.2.radius`, if the description gives one.
    pub fn get(&self, path: &str) -> Option<&Value> {
        steps(path).iter().try_fold(&self.json, |value, step| match value {
            Value::Array(items) => items.get(step.parse::<usize>().ok()?),
            _ => value.get(step),
        })
    }

    /// Sets the value at a path such as `objects.2.radius`. Keys that are missing on the way are
    /// added, the index after a list's last appends to it, and `null` restores a default. A dot
    /// within a name is written `\.`.
    ///
    /// # Errors
    ///
    /// If the path leads nowhere. The value itself is checked by [`build`](Self::build).
    pub fn set(&mut self, path: &str, value: impl Into<Value>) -> Result<(), Error> {
        let steps = steps(path);
        let refuse = |reason: String| {
            Diagnostic::error(format!("cannot set `{}`: {reason}", shortened(path)))
        };
        if steps.len() > crate::limits::JSON_NESTING {
            return Err(refuse("the path is too long".to_owned()).into());
        }
        put(&mut self.json, &steps, 0, value.into()).map_err(refuse)?;
        self.changed.push(steps);
        Ok(())
    }

    /// Checks the description, reads the files that it names, and builds the scene.
    ///
    /// # Errors
    ///
    /// With every error that it has, each in its place.
    pub fn build(&self) -> Result<Scene, Error> {
        let started = Instant::now();
        let (mut json, mut report) = (self.json.clone(), Report::default());
        let mut assets = self.assets.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let built =
            validate::validate(&mut json, &mut report).then(|| {
                match serde_json::from_value(json) {
                    Ok(file) => build::build(&file, folder, &mut assets, &mut report),
                    Err(cause) => {
                        report.add(
                            &place::Place::ROOT,
                            Diagnostic::error(format!("a value is out of range: {cause}")),
                        );
                        None
                    }
                }
            });
        let diagnostics = self.diagnostics(report, &assets);
        let Some(Some(mut scene)) = built else { return Err(Error::of(diagnostics)) };
        scene.summary.load_seconds =
            (self.reading_time + started.elapsed()).as_secs_f64() - scene.summary.build_seconds;
        scene.warnings = diagnostics;
        Ok(scene)
    }

    /// Gives each finding its file and line, and puts them in the order of the file.
    fn diagnostics(&self, report: Report, assets: &Assets) -> Vec<Diagnostic> {
        let omitted = report.omitted();
        let text = self.text.as_deref().filter(|_| !report.findings.is_empty());
        let tree = text.and_then(|text| source::tree(text).ok());
        let placed = |Finding { path, is_about_key, diagnostic }: Finding| {
            let is_changed = self.changed.iter().any(|changed| {
                path.starts_with(changed) || (is_about_key && changed.starts_with(&path))
            });
            match (&self.file, text.zip(tree.as_ref())) {
                _ if diagnostic.file().is_some() => diagnostic,
                (Some(file), _) if path.is_empty() && diagnostic.is_warning() => {
                    diagnostic.in_file(file)
                }
                (Some(file), Some((text, tree))) if !is_changed => diagnostic
                    .in_file(file)
                    .at(text.as_bytes(), source::locate(tree, &path, is_about_key)),
                (Some(file), None) if !is_changed => diagnostic.in_file(file),
                _ if path.is_empty() => diagnostic,
                _ => diagnostic.at_path(format!(
                    "{}{}",
                    path.join("."),
                    if is_changed { " (set outside the file)" } else { "" }
                )),
            }
        };
        let mut diagnostics: Vec<_> = report.findings.into_iter().map(placed).collect();
        diagnostics.sort_by_key(|diagnostic| {
            (diagnostic.file() != self.file.as_deref(), diagnostic.position())
        });
        diagnostics.extend(assets.warnings.iter().cloned());
        diagnostics.extend(
            (omitted > 0).then(|| Diagnostic::warning(format!("{omitted} more are not shown"))),
        );
        diagnostics
    }
}

/// The steps of a path with dots between them.
fn steps(path: &str) -> Vec<String> {
    path.replace("\\.", "\0").split('.').map(|step| step.replace('\0', ".")).collect()
}

/// Puts `new` at the end of the steps from `steps[taken]` on. On failure nothing has changed.
fn put(target: &mut Value, steps: &[String], taken: usize, new: Value) -> Result<(), String> {
    let Some(step) = steps.get(taken) else {
        *target = new;
        return Ok(());
    };
    let so_far = || steps[..taken].join(".");
    let fresh = |new| {
        let mut inner = Value::Null;
        put(&mut inner, steps, taken + 1, new).map(|()| inner)
    };
    match (&mut *target, step.parse::<usize>()) {
        (Value::Object(keys), _) if keys.contains_key(step) => {
            return put(&mut keys[step], steps, taken + 1, new);
        }
        (Value::Object(keys), _) => drop(keys.insert(step.clone(), fresh(new)?)),
        (Value::Array(items), Ok(index)) if index < items.len() => {
            return put(&mut items[index], steps, taken + 1, new);
        }
        (Value::Array(items), Ok(index)) if index == items.len() => items.push(fresh(new)?),
        (Value::Array(items), _) => {
            return Err(format!("`{}` is a list of {}, numbered from 0", so_far(), items.len()));
        }
        (Value::Null, Ok(0)) => *target = json!([fresh(new)?]),
        (Value::Null, Ok(_)) => {
            return Err(format!("the scene does not give `{}`, so set it whole", so_far()));
        }
        (Value::Null, Err(_)) => *target = json!({step: fresh(new)?}),
        (other, _) => {
            return Err(format!(
                "`{}` is {}, which has no parts",
                so_far(),
                shortened(&other.to_string())
            ));
        }
    }
    Ok(())
}
