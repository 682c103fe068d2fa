//! Errors and warnings: each has a cause, a place if there is one, and often a hint.

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// How many bytes of a long line are shown on either side of the marked text.
const CONTEXT: usize = 100;

/// One error or warning. It displays as the command line shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq)]
struct Details {
    is_warning: bool,
    message: String,
    file: Option<PathBuf>,
    excerpt: Option<Excerpt>,
    /// The JSON path to the value, which is shown when the value comes from no file.
    path: Option<String>,
    hint: Option<String>,
}

/// A line of a text file, or a section of a long line, with a part of it marked.
#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::error(message).into_warning()
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Option<String>>) -> Self {
        self.0.hint = hint.into().or(self.0.hint);
        self
    }

    pub(crate) fn hint(self, hint: &str) -> Self {
        self.with_hint(hint.to_owned())
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn at_path(mut self, path: String) -> Self {
        self.0.path = Some(path);
        self
    }

    /// Marks a byte range of the file's text. A range over several lines is cut at the end of the
    /// first.
    pub(crate) fn at(mut self, text: &[u8], span: Range<usize>) -> Self {
        let start = span.start.min(text.len());
        let line_start =
            memchr::memrchr2(b'\n', b'\r', &text[..start]).map_or(0, |place| place + 1);
        let shown_after = &text[start..text.len().min(start + 2 * CONTEXT)];
        let line_end =
            start + memchr::memchr2(b'\n', b'\r', shown_after).unwrap_or(shown_after.len());
        let end = span.end.clamp(start, line_end).min(start + CONTEXT);
        let shown = |range: Range<usize>| printable(&String::from_utf8_lossy(&text[range]));
        let (before, marked) =
            (shown(line_start.max(start.saturating_sub(CONTEXT))..start), shown(start..end));
        let lone_returns = memchr::memchr_iter(b'\r', &text[..start])
            .filter(|&at| text.get(at + 1) != Some(&b'\n'))
            .count();
        self.0.excerpt = Some(Excerpt {
            line: 1 + memchr::memchr_iter(b'\n', &text[..start]).count() + lone_returns,
            column: 1 + characters_in(&text[line_start..start]),
            marked: before.len()..before.len() + marked.len(),
            text: before + &marked + &shown(end..line_end.min(end + CONTEXT)),
        });
        self
    }

    /// Whether this is a warning, which does not stop the work, rather than an error.
    pub fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// The message alone, without the location or the hint.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file that the diagnostic refers to.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line and column in that file, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.excerpt.as_ref().map(|excerpt| (excerpt.line, excerpt.column))
    }
}

/// The number of UTF-8 characters: that of the bytes which do not continue one. A script may write a
/// whole scene on one line, and counting in bytes, 255 at a time, lets the compiler vectorise this.
fn characters_in(text: &[u8]) -> usize {
    let count =
        |run: &[u8]| run.iter().fold(0, |count: u8, byte| count + u8::from(byte & 0xc0 != 0x80));
    text.chunks(255).map(|run| usize::from(count(run))).sum()
}

/// Replaces control characters other than tab, so that text from a file cannot send escape
/// sequences to the terminal.
fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| if letter.is_control() && letter != '\t' { '\u{fffd}' } else { letter })
        .collect()
}

/// The alternate form, `{:#}`, is coloured for a terminal.
impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Details { is_warning, message, file, excerpt, path, hint } = &*self.0;
        let level = if *is_warning { Level::WARNING } else { Level::ERROR };
        let mut group =
            annotate_snippets::Group::with_title(level.primary_title(printable(message)));
        let (file, hint) = (
            file.as_ref().map(|file| printable(&file.to_string_lossy())),
            hint.as_deref().map(printable),
        );
        if let Some(excerpt) = excerpt {
            let mark = AnnotationKind::Primary.span(excerpt.marked.clone()).label(hint);
            let snippet = Snippet::source(&excerpt.text).line_start(excerpt.line).annotation(mark);
            group = match file {
                // The snippet renderer counts columns within the excerpt, which is wrong if the
                // start of the line was cut off. So the position is given explicitly.
                Some(file) if excerpt.column > CONTEXT => group
                    .element(Origin::path(file).line(excerpt.line).char_column(excerpt.column))
                    .element(snippet),
                file => group.element(snippet.path(file)),
            };
        } else {
            group = group
                .elements(file.or(path.as_deref().map(printable)).map(Origin::path))
                .elements(hint.map(|hint| Level::HELP.message(hint)));
        }
        let renderer = if out.alternate() { Renderer::styled() } else { Renderer::plain() };
        out.write_str(&renderer.render(&[group]))
    }
}

/// Why something could not be done: one or more errors, and any warnings found beside them.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    is_cancelled: bool,
}

impl Error {
    pub(crate) fn of(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics, is_cancelled: false }
    }

    pub(crate) fn saying(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    pub(crate) fn cancelled() -> Self {
        Self {
            diagnostics: vec![Diagnostic::error("the render was cancelled")],
            is_cancelled: true,
        }
    }

    /// Each error and warning.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the work stopped because the caller cancelled it, and not because anything went
    /// wrong.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::of(vec![diagnostic])
    }
}

/// The alternate form, `{:#}`, is coloured for a terminal.
impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.diagnostics.iter().enumerate().try_for_each(|(index, diagnostic)| {
            out.write_str(if index == 0 { "" } else { "\n\n" })?;
            diagnostic.fmt(out)
        })
    }
}

/// Formats the error as `Display` does, because `main` and `unwrap` print the `Debug` form.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{self}")
    }
}

impl std::error::Error for Error {}

/// Makes a hint for an unknown name: "did you mean `x`?" if a known name is close in edit distance,
/// and otherwise a list of the known names.
pub(crate) fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let known: Vec<&str> = known.into_iter().take(10_000).collect();
    let wrong: String = wrong.chars().take(80).flat_map(char::to_lowercase).collect();
    let distance = |name: &str| match strsim::osa_distance(&wrong, &shortened(name).to_lowercase())
    {
        edits if wrong.len() >= 3 && (name.starts_with(&wrong) || wrong.starts_with(name)) => {
            edits.min(2)
        }
        edits => edits,
    };
    let nearest = known.iter().copied().min_by_key(|name| distance(name))?;
    if distance(nearest) <= (wrong.len().max(nearest.len()) / 3).max(1) {
        return Some(format!("did you mean `{nearest}`?"));
    }
    let listed: Vec<String> = known.iter().take(24).map(|name| format!("`{name}`")).collect();
    Some(format!(
        "expected one of {}{}",
        listed.join(", "),
        if known.len() > listed.len() { ", …" } else { "" }
    ))
}

/// Text from a file, cut to a length that suits a message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
