//! Paths into a scene's JSON, and the errors and warnings found at them.

use crate::error::Diagnostic;
use crate::limits;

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

pub(super) struct Finding {
    pub path: Vec<String>,
    /// Whether the diagnostic points at the key rather than at its value.
    pub is_about_key: bool,
    pub diagnostic: Diagnostic,
}

#[derive(Default)]
pub(super) struct Report {
    pub findings: Vec<Finding>,
    pub errors: usize,
    warnings: usize,
}

impl Report {
    pub fn add(&mut self, place: &JsonPath, diagnostic: Diagnostic) {
        self.push(place, false, diagnostic);
    }

    pub fn add_at_key(&mut self, place: &JsonPath, diagnostic: Diagnostic) {
        self.push(place, true, diagnostic);
    }

    fn push(&mut self, place: &JsonPath, is_about_key: bool, diagnostic: Diagnostic) {
        let count = if diagnostic.is_warning() { &mut self.warnings } else { &mut self.errors };
        *count += 1;
        if *count > limits::DIAGNOSTICS {
            return;
        }
        let path = place.to_path();
        // Skip duplicates. They arise because a texture is built once for each way it is used.
        if !self
            .findings
            .iter()
            .any(|finding| finding.path == path && finding.diagnostic == diagnostic)
        {
            self.findings.push(Finding { path, is_about_key, diagnostic });
        }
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
