//! Paths into a scene's JSON, and the errors and warnings found at them.

use crate::error::Diagnostic;
use crate::limits;
use std::ops::Range;

/// The path to a value, such as `objects.2.radius`. It is a linked list in which each segment
/// borrows its parent, so walking a large scene allocates nothing.
#[derive(Clone, Copy)]
pub(super) struct JsonPath<'a> {
    parent: Option<&'a JsonPath<'a>>,
    segment: Segment<'a>,
}

#[derive(Clone, Copy)]
enum Segment<'a> {
    Key(&'a str),
    Index(usize),
}

impl JsonPath<'_> {
    pub const ROOT: JsonPath<'static> = JsonPath { parent: None, segment: Segment::Key("") };

    pub fn key<'b>(&'b self, key: &'b str) -> JsonPath<'b> {
        JsonPath { parent: Some(self), segment: Segment::Key(key) }
    }

    pub fn index(&self, index: usize) -> JsonPath<'_> {
        JsonPath { parent: Some(self), segment: Segment::Index(index) }
    }

    pub fn to_path(self) -> Vec<String> {
        let Some(parent) = self.parent else { return Vec::new() };
        let mut path = parent.to_path();
        path.push(match self.segment {
            Segment::Key(key) => key.to_owned(),
            Segment::Index(index) => index.to_string(),
        });
        path
    }

    /// The name by which an error message refers to the value.
    pub fn to_name(self) -> String {
        match (self.segment, self.parent) {
            (_, None) => "a scene".to_owned(),
            (Segment::Key("type"), Some(JsonPath { segment: Segment::Key(owner), .. })) => {
                format!("{owner} type")
            }
            (Segment::Key(key), _) => format!("`{}`", crate::error::shortened(key)),
            (Segment::Index(_), Some(parent)) => {
                format!("an entry of {}", parent.to_name().trim_start_matches("an entry of "))
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Finding {
    pub path: Vec<String>,
    pub target: Target,
    pub diagnostic: Diagnostic,
}

/// What a diagnostic points at.
#[derive(Clone, PartialEq)]
pub(super) enum Target {
    Value,
    Key,
    /// Some of the bytes of a value that is this string.
    Text(String, Range<usize>),
}

#[derive(Clone, Default)]
pub(super) struct Report {
    pub findings: Vec<Finding>,
    pub errors: usize,
    warnings: usize,
    /// The number of errors in the report that this one [continues](Self::continuation).
    earlier_errors: usize,
}

impl Report {
    pub fn add(&mut self, place: &JsonPath, diagnostic: Diagnostic) {
        self.push(|| place.to_path(), Target::Value, diagnostic);
    }

    pub fn add_at_key(&mut self, place: &JsonPath, diagnostic: Diagnostic) {
        self.push(|| place.to_path(), Target::Key, diagnostic);
    }

    pub fn add_within_text(
        &mut self,
        place: &JsonPath,
        (text, span): (&str, Range<usize>),
        diagnostic: Diagnostic,
    ) {
        self.push(|| place.to_path(), Target::Text(text.to_owned(), span), diagnostic);
    }

    fn push(&mut self, path: impl FnOnce() -> Vec<String>, target: Target, diagnostic: Diagnostic) {
        let count = if diagnostic.is_warning() { &mut self.warnings } else { &mut self.errors };
        *count += 1;
        if *count > limits::DIAGNOSTICS || !(diagnostic.is_warning() || self.shows_latest_error()) {
            return;
        }
        let path = path();
        // Skip duplicates. They arise because a texture is built once for each way it is used.
        if !self
            .findings
            .iter()
            .any(|finding| finding.path == path && finding.diagnostic == diagnostic)
        {
            self.findings.push(Finding { path, target, diagnostic });
        }
    }

    fn shows_latest_error(&self) -> bool {
        self.earlier_errors + self.errors <= limits::DIAGNOSTICS
    }

    /// Makes the hint for an error, unless there are already more than will be shown. Suggesting a
    /// name takes a search through all names, which is too slow to do for each of a million errors.
    pub fn hint(&self, make: impl FnOnce() -> Option<String>) -> Option<String> {
        self.shows_latest_error().then(make).flatten()
    }

    /// An empty report for another thread to fill, which is then [merged](Self::merge) into this.
    pub fn continuation(&self) -> Self {
        Self { earlier_errors: self.earlier_errors + self.errors, ..Self::default() }
    }

    pub fn merge(&mut self, later: Self) {
        let totals = (self.errors + later.errors, self.warnings + later.warnings);
        for Finding { path, target, diagnostic } in later.findings {
            self.push(|| path, target, diagnostic);
        }
        (self.errors, self.warnings) = totals;
    }

    pub fn has_finding_within(&self, place: &JsonPath) -> bool {
        let path = place.to_path();
        self.findings
            .iter()
            .any(|finding| !finding.diagnostic.is_warning() && finding.path.starts_with(&path))
    }

    /// The number of findings that were dropped because there were more than the limit.
    pub fn omitted(&self) -> usize {
        self.errors.saturating_sub(limits::DIAGNOSTICS)
            + self.warnings.saturating_sub(limits::DIAGNOSTICS)
    }
}
