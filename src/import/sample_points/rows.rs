//! Cuts a text into rows of fields. They may be separated by commas, semicolons, tabs or spaces. If
//! the separator is not a comma, a comma within a number is its decimal point.

use crate::error::Diagnostic;

/// The separator is chosen by this many lines that have a digit.
const TRIAL_LINES: usize = 200;

/// One line of the text.
pub(super) struct Row<'a> {
    /// Where in the text the line starts.
    pub start: usize,
    pub line: &'a str,
    pub fields: Vec<String>,
    separator: u8,
}

impl Row<'_> {
    /// The number in a field, which may be infinite or not a number.
    pub fn number(&self, field: usize) -> Option<f64> {
        let field = self.fields.get(field)?;
        match self.separator != b',' && field.contains(',') {
            true => field.replace(',', ".").parse().ok(),
            false => field.parse().ok(),
        }
    }

    pub fn numbers(&self) -> usize {
        (0..self.fields.len()).filter(|&field| self.number(field).is_some()).count()
    }

    pub fn is_blank(&self) -> bool {
        self.fields.iter().all(String::is_empty)
    }

    /// Whether it starts with `#`, or with the `%` of Matlab and Octave, and is not a row that
    /// starts with a failed formula.
    pub fn is_comment(&self) -> bool {
        let first = self.fields.first().map_or("", String::as_str);
        first.starts_with(['#', '%']) && !(self.fields.len() > 1 && is_failed_formula(first))
    }

    /// Whether it is a comment that holds nothing but two or more numbers.
    pub fn is_disabled_point(&self) -> bool {
        let rest = row(0, self.line.trim_start_matches(['#', '%', ' ']), self.separator);
        rest.is_some_and(|rest| rest.numbers() > 1 && rest.numbers() == rest.fields.len())
    }

    /// Whether it is text, such as a title or the names of the columns.
    pub fn is_text(&self) -> bool {
        self.numbers() == 0 && !self.fields.iter().any(|field| is_failed_formula(field))
    }

    /// Its fields, if all are whole numbers that are written without a decimal point.
    pub fn integers(&self) -> Option<Vec<i64>> {
        self.fields
            .iter()
            .filter(|field| !field.is_empty())
            .map(|field| field.parse().ok())
            .collect()
    }

    /// Whether it could be two numbers with decimal commas, which a comma also separates.
    pub fn is_ambiguous(&self) -> bool {
        self.separator == b',' && self.integers().is_some_and(|integers| integers.len() == 4)
    }
}

/// Whether a field is an error code that a spreadsheet writes in place of a number, such as
/// `#DIV/0!` or `#N/A`.
fn is_failed_formula(field: &str) -> bool {
    let is_part = |letter: char| letter.is_uppercase() || "/0!?¡¿".contains(letter);
    field
        .strip_prefix('#')
        .is_some_and(|name| name.len() > 1 && name.chars().all(is_part) && !name.starts_with('0'))
}

/// An error at the line that starts at this place in the text.
pub(super) fn error_at(text: &str, start: usize, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).at(text.as_bytes(), start..text.len())
}

pub(super) fn rows(text: &str) -> impl Iterator<Item = Result<Row<'_>, Diagnostic>> {
    let separator = separator_of(text);
    let lines = text
        .split('\n')
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)));
    lines.map(move |(start, line)| {
        row(start, line, separator)
            .ok_or_else(|| error_at(text, start, "a quotation mark is not closed on this line"))
    })
}

/// The separator under which the greatest share of the fields are numbers. So a semicolon in a
/// label, or a decimal comma, is not taken for one. Of two that do equally well, the less ambiguous
/// wins.
fn separator_of(text: &str) -> u8 {
    let has_digit = |line: &&str| line.contains(|letter: char| letter.is_ascii_digit());
    let lines = text.lines().filter(|line| !line.starts_with(['#', '%'])).filter(has_digit);
    let score = |separator: u8| {
        let rows = lines.clone().take(TRIAL_LINES).filter_map(|line| row(0, line, separator));
        let share = |row: Row| match row.numbers() {
            0 | 1 => 0.0,
            numbers => {
                numbers as f64 / row.fields.iter().filter(|field| !field.is_empty()).count() as f64
            }
        };
        rows.map(share).sum::<f64>()
    };
    // If no line has two numbers, the best error comes from the separator that occurs.
    let rating = |&separator: &u8| (score(separator), text.as_bytes().contains(&separator));
    let rated = [b' ', b',', b'\t', b';'].map(|separator| (rating(&separator), separator));
    rated
        .into_iter()
        .reduce(|best, next| if next.0 >= best.0 { next } else { best })
        .map_or(b',', |best| best.1)
}

/// Returns `None` if a quotation mark is left open.
fn row(start: usize, line: &str, separator: u8) -> Option<Row<'_>> {
    let is_separator =
        |letter: char| letter == char::from(separator) || separator == b' ' && letter == '\t';
    let (mut fields, mut field, mut is_quoted, mut has_quotes) =
        (Vec::new(), String::new(), false, false);
    for letter in line.chars().chain([char::from(separator)]) {
        if letter == '"' && (has_quotes || field.trim().is_empty()) {
            (is_quoted, has_quotes) = (!is_quoted, true);
        } else if is_quoted || !is_separator(letter) {
            field.push(letter);
        } else {
            // A run of spaces is one separator.
            if separator != b' ' || has_quotes || !field.is_empty() {
                fields.push(field.trim().to_owned());
            }
            field.clear();
            has_quotes = false;
        }
    }
    (!is_quoted).then_some(Row { start, line, fields, separator })
}
