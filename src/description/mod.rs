//! Scene descriptions: reading them, changing them, checking them, and building them.
//!
//! ```text
//! text ─parse→ document ─set→ document ─reader→ parts ─validate→ parts with defaults ─serde→ format
//!      ─build→ Scene
//! ```

mod animation;
mod build;
mod choices;
mod document;
mod fingerprint;
mod format;
mod hints;
mod model_scene;
mod reader;
mod report;
mod rule;
mod schema;
mod validate;

pub(crate) use animation::no_animation;
pub(crate) use document::line_finder;
pub(crate) use fingerprint::Fingerprint;
pub use schema::schema;

use crate::error::{Diagnostic, Error, shortened};
use crate::import::{self, Assets};
use crate::scene::Scene;
use animation::Timeline;
use document::Document;
use report::{Finding, Report, Target};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// A scene as plain data, in the JSON scene format. It can be changed, and built any number of
/// times.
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
#[doc(alias = "scene file")]
pub struct Description {
    document: Document,
    /// The file that it came from.
    file: Option<PathBuf>,
    /// The model, if that file is one.
    model: Option<Arc<import::Prepared>>,
    /// Whether that model is shown in the [studio](model_scene), and its plain scene if so.
    is_model_alone: bool,
    plain_scene: Option<Document>,
    /// The animation, once it has been read. The frames of a description share it.
    timeline: Arc<OnceLock<Timeline>>,
    /// The JSON paths that have been set since loading, and so differ from the text, each with the
    /// cause of the change.
    changed: Vec<(Vec<String>, String)>,
    /// The files that have been read and the build cache. Clones of a description share them.
    ///
    /// The lock must never be held during parallel work. A thread that waits for rayon's other
    /// threads runs other tasks meanwhile, and one of those could ask for the same lock.
    shared: Arc<Mutex<(Assets, build::BuildCache)>>,
    reading_time: Duration,
}

impl Description {
    /// Reads a JSON scene, an NFF scene, or a model file, which is then framed and lit.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or its syntax is wrong. Its contents are checked later, by
    /// [`build`](Self::build).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, started) = (path.as_ref(), Instant::now());
        let mut assets = Assets::default();
        let ((document, plain_scene), model) = if import::is_model(path) {
            // The validation rules are needed next and take a moment to derive, so derive them in
            // parallel.
            let (read, _) = rayon::join(
                || assets.model_alone(path),
                || std::sync::LazyLock::force(&rule::RULES),
            );
            read.map(|(model, name)| (model_scene::documents(&model, &name), Some(model)))?
        } else {
            let bytes = assets.read(path)?;
            let parse = |text: Arc<str>| {
                Document::parse(text.clone())
                    .map_err(|wrong| wrong.with_hint(syntax_hint(&bytes, &text)))
            };
            let document =
                import::text::decode(&bytes).map(Arc::from).and_then(parse).map_err(|wrong| {
                    import::foreign::recognize(path, &bytes).unwrap_or(wrong).in_file(path)
                })?;
            ((document, None), None)
        };
        let shared = Arc::new(Mutex::new((assets, build::BuildCache::default())));
        Ok(Self {
            document,
            file: Some(path.to_owned()),
            model,
            is_model_alone: plain_scene.is_some(),
            plain_scene,
            timeline: Arc::default(),
            changed: Vec::new(),
            shared,
            reading_time: started.elapsed(),
        })
    }

    /// Takes a scene that a program has made. Its file names are relative to the current folder.
    pub fn from_json(json: Value) -> Self {
        Self {
            document: Document::of(json),
            file: None,
            model: None,
            is_model_alone: false,
            plain_scene: None,
            timeline: Arc::default(),
            changed: Vec::new(),
            shared: Arc::default(),
            reading_time: Duration::ZERO,
        }
    }

    /// The value at a path such as `objects.2.radius`, if the description gives one.
    pub fn get(&self, path: &str) -> Option<&Value> {
        self.document.borrow(&steps(path))
    }

    /// Sets the value at a path such as `objects.2.radius`. Keys that are missing on the way are
    /// added, the index after a list's last appends to it, and `null` restores a default. A dot
    /// within a name is written `\.`.
    ///
    /// # Errors
    ///
    /// If the path leads nowhere. The value itself is checked by [`build`](Self::build).
    pub fn set(&mut self, path: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.timeline = Arc::default();
        self.change(path, value.into(), "set outside the file")
    }

    fn change(&mut self, path: &str, value: Value, cause: &str) -> Result<(), Error> {
        let steps = steps(path);
        let refuse = |reason: String| {
            Diagnostic::error(format!("cannot set `{}`: {reason}", shortened(path)))
        };

        self.change_plain_scene(&steps, &value);
        self.document.set(&steps, value).map_err(refuse)?;
        self.changed.push((steps, cause.to_owned()));
        Ok(())
    }

    /// Checks the description, reads the files that it names, and builds the scene. Each file is
    /// read once, and shapes and trees are built again only if they have changed since the last
    /// build of this description or a clone of it.
    ///
    /// Several builds may run at once, also within a `rayon` loop. Each reuses only the work of
    /// builds that ended before it began.
    ///
    /// # Errors
    ///
    /// If the description is not valid. The error lists every mistake, each with its location.
    pub fn build(&self) -> Result<Scene, Error> {
        let started = Instant::now();
        let (timeline, (mut assets, mut cache)) = (self.timeline(), self.shared().clone());
        let mut report = timeline.report.clone();
        let built = build::build(
            (&self.document, timeline),
            (self.folder(), self.is_model_alone),
            (&mut assets, &mut cache),
            &mut report,
        );
        let diagnostics = [self.diagnostics(report), assets.warnings.clone()].concat();
        self.share(assets, cache);
        let Some(mut scene) = built else { return Err(Error::of(diagnostics)) };
        scene.summary.load_seconds =
            (self.reading_time + started.elapsed()).as_secs_f64() - scene.summary.build_seconds;
        Ok(Scene {
            warnings: diagnostics,
            file: self.file.clone(),
            text: self.document.source.as_ref().map(|source| source.text.clone()),
            ..scene
        })
    }

    /// Every file that has been read for it so far, also by builds that failed.
    pub fn files(&self) -> Vec<PathBuf> {
        self.shared().0.files.keys().cloned().collect()
    }

    fn shared(&self) -> MutexGuard<'_, (Assets, build::BuildCache)> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores one build's assets and cache for later builds. The cache's keys include the addresses
    /// of images in these assets, so the two must be stored together.
    fn share(&self, assets: Assets, cache: build::BuildCache) {
        let mut shared = self.shared();
        shared.0.merge(assets);
        shared.1 = cache;
    }

    fn folder(&self) -> &Path {
        self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// Gives each finding its file and line, and puts them in the order of the file.
    fn diagnostics(&self, report: Report) -> Vec<Diagnostic> {
        let omitted = report.omitted();
        let placed = |Finding { path, target, diagnostic }: Finding| {
            let is_about_key = target == Target::Key;
            let change = self.changed.iter().rfind(|(changed, _)| {
                path.starts_with(changed) || (is_about_key && changed.starts_with(&path))
            });
            let is_changed = change.is_some();
            match (&self.file, &self.document.source) {
                _ if diagnostic.file().is_some() => diagnostic,
                (Some(file), _) if path.is_empty() && diagnostic.is_warning() => {
                    diagnostic.in_file(file)
                }
                (Some(file), Some(source)) if !is_changed => diagnostic
                    .in_file(file)
                    .at(source.text.as_bytes(), source.locate_target(&path, &target)),
                (Some(file), None) if !is_changed => diagnostic.in_file(file),
                _ if path.is_empty() => diagnostic,
                _ => {
                    let cause = change.map(|(_, cause)| format!(" ({cause})")).unwrap_or_default();
                    let column = match target {
                        Target::Text(text, span) => {
                            format!(", column {}", 1 + text[..span.start].chars().count())
                        }
                        _ => String::new(),
                    };
                    diagnostic.at_path(format!("{}{column}{cause}", path.join(".")))
                }
            }
        };
        let mut diagnostics: Vec<_> = report.findings.into_iter().map(placed).collect();
        diagnostics.sort_by_key(|diagnostic| {
            (diagnostic.file() != self.file.as_deref(), diagnostic.position())
        });

        diagnostics.extend(
            (omitted > 0).then(|| Diagnostic::warning(format!("{omitted} more are not shown"))),
        );
        diagnostics
    }
}

/// A hint at what else may be wrong with a file that is not valid JSON.
fn syntax_hint(bytes: &[u8], text: &str) -> Option<String> {
    const CODE_PAGE: &str =
        "the file was read as Windows-1252; if it is in another code page, save it as UTF-8";
    match text.trim_start().chars().next()? {
        '{' | '/' => str::from_utf8(&import::text::without_wide_encoding(bytes))
            .err()
            .map(|_| CODE_PAGE.to_owned()),
        _ => Some(import::KNOWN_FILES.to_owned()),
    }
}

/// Splits a path at its dots, except those that are escaped with a backslash.
fn steps(path: &str) -> Vec<String> {
    path.replace("\\.", "\0").split('.').map(|step| step.replace('\0', ".")).collect()
}
