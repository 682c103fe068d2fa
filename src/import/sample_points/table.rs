//! Sorts the lines of a text into the names of its columns, rows of numbers, and marks between sets.

use super::rows::{Row, error_at, rows};
use crate::error::{Diagnostic, shortened};
use crate::sampling::sets::{MOST_DIMENSIONS, MOST_POINTS};

/// The headings of a column that says which set a point belongs to.
pub(super) const SET_NAMES: &[&str] =
    &["set", "set_id", "realisation", "realization", "seed", "trial", "run", "rep"];
/// The headings of other columns that are not coordinates, though they may hold numbers.
pub(super) const OTHER_NAMES: &[&str] = &["id", "index", "label", "class", "weight", "radius"];

#[derive(Default)]
pub(super) struct Table {
    pub columns: Vec<Column>,
    /// The rows before which a line says that a new set begins.
    pub breaks: Vec<usize>,
    /// The rows before which there is a blank line or a comment, which may or may not part sets.
    pub gaps: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Column {
    /// Its heading in lower case, without a unit: `x` for `X (px)`.
    pub name: Option<String>,
    /// A value for each row. It is not a number where the field is not a finite number.
    pub values: Vec<f64>,
    /// The error for the first such field.
    pub fault: Option<Diagnostic>,
}

/// A line that says how many points follow it.
struct Count {
    start: usize,
    points: i64,
    first_row: usize,
}

impl Table {
    pub fn read(text: &str) -> Result<Self, Diagnostic> {
        let (mut table, mut counts) = (Self::default(), Vec::new());
        // Any line of text above the first point may hold the names of the columns.
        let mut headings: Vec<Row> = Vec::new();
        let mut rows = rows(text).peekable();
        while let Some(row) = rows.next().transpose()? {
            let (next, at) = (rows.peek().and_then(|next| next.as_ref().ok()), table.rows());
            if let Some(points) = count_in(&row, next, at == 0) {
                counts.push(Count { start: row.start, points, first_row: at });
                table.breaks.push(at);
            } else if row.is_blank() {
                table.gaps.push(at);
            } else if at == 0
                && (row.is_comment() || row.is_text() || is_numbered_heading(&row, next))
            {
                headings.push(row);
            } else if row.is_comment() && row.is_disabled_point() {
                // A point that has been commented out parts nothing.
            } else if row.line.trim() == "#"
                || headings.last().is_some_and(|last| last.line == row.line)
            {
                table.breaks.push(at);
            } else if row.is_comment() {
                table.gaps.push(at);
            } else {
                if at == 0 {
                    table.columns = columns(text, &headings, &row)?;
                }
                table.add(text, &row)?;
            }
        }
        if table.rows() == 0 {
            return Err(Diagnostic::error("the file has no points"));
        }
        let ends = counts.iter().skip(1).map(|count| count.first_row).chain([table.rows()]);
        for (count, end) in counts.iter().zip(ends) {
            let (said, found) = (count.points, end - count.first_row);
            if said != found as i64 {
                return Err(error_at(text, count.start, format!("this line counts {said} points, but {found} follow"))
                    .hint("a line with a single whole number is taken for a count; a point needs two numbers"));
            }
        }
        Ok(table)
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    fn add(&mut self, text: &str, row: &Row) -> Result<(), Diagnostic> {
        let error = |message: String| error_at(text, row.start, message);
        let (found, due) = (row.fields.len(), self.columns.len());
        if found != due {
            let count = error(format!("this row has {found} fields, where {due} are due"));
            return Err(count.hint("write x,y with decimal points, or x;y"));
        }
        if self.rows() == MOST_POINTS {
            return Err(error(format!("the limit is {MOST_POINTS} points")));
        }
        for (index, column) in self.columns.iter_mut().enumerate() {
            let value = row.number(index).filter(|value| value.is_finite());
            column.values.push(value.unwrap_or(f64::NAN));
            if value.is_none() && column.fault.is_none() {
                column.fault = Some(error(match &*row.fields[index] {
                    "" => "a number is missing".to_owned(),
                    field => format!("`{}` is not a finite number", shortened(field)),
                }));
            }
        }
        Ok(())
    }
}

/// The number of points, if the row is a count: a single whole number, or at the top of the file the
/// numbers of points and of dimensions, above a point with that many fractions.
fn count_in(row: &Row, next: Option<&Row>, is_first: bool) -> Option<i64> {
    let has_fractions =
        |count: i64| next.is_some_and(|next| next.numbers() as i64 == count && are_fractions(next));
    match row.integers()?[..] {
        [points] if row.fields.len() == 1 => Some(points),
        [points, dimensions] if is_first && points > 2 && has_fractions(dimensions) => Some(points),
        _ => None,
    }
}

/// Whether a row's numbers all lie from 0 to 1, and are not all written as integers.
fn are_fractions(row: &Row) -> bool {
    let mut numbers = (0..row.fields.len()).filter_map(|field| row.number(field));
    row.integers().is_none() && numbers.all(|number| (0.0..=1.0).contains(&number))
}

/// Whether a row is `0,1,…` above a row of fractions. That is how pandas heads columns that have no
/// names.
fn is_numbered_heading(row: &Row, next: Option<&Row>) -> bool {
    let is_counting =
        |numbers: Vec<i64>| numbers.len() > 1 && numbers.into_iter().zip(0..).all(|(a, b)| a == b);
    row.start == 0
        && row.line.contains(',')
        && row.integers().is_some_and(is_counting)
        && next.is_some_and(are_fractions)
}

/// Makes the columns for the first point's row. Their names come from the first heading that has
/// `x` and `y`, or else from the last one that has a name for each. Two columns need no names to be
/// told apart, so a title of two words is not taken for any.
fn columns(text: &str, headings: &[Row], first: &Row) -> Result<Vec<Column>, Diagnostic> {
    let width = first.fields.len();
    let has_axes =
        |names: &Vec<String>| ["x", "y"].iter().all(|axis| names.iter().any(|name| name == axis));
    let fitting = headings.iter().map(|row| (row, names_in(row, width)));
    // A comment may be prose with as many words as there are columns, so all its words must look
    // like names. A plain heading with `x` and `y` counts even if it does not fit, which is then an
    // error.
    let is_name = |name: &String| {
        name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len() <= 1
            || [SET_NAMES, OTHER_NAMES].concat().contains(&&**name)
    };
    let mut all = fitting.filter(|(row, names)| match row.is_comment() {
        true => names.len() == width && names.iter().all(is_name) && row.numbers() == 0,
        false => names.len() == width || has_axes(names),
    });
    let names = all
        .clone()
        .find(|(_, names)| has_axes(names))
        .or(all.next_back().filter(|_| width > 2))
        .map(|(_, names)| names);
    if first.is_ambiguous() && !names.as_ref().is_some_and(has_axes) {
        return Err(error_at(
            text,
            first.start,
            "these seem to be two numbers with decimal commas",
        )
        .hint("if not, name the columns x and y in a first row"));
    }
    if width > 4 * MOST_DIMENSIONS {
        return Err(error_at(text, first.start, format!("this row has {width} fields"))
            .hint("write each point on a line of its own"));
    }
    let column = |name| Column { name, ..Column::default() };
    Ok(match names {
        Some(names) => names.into_iter().map(Some).map(column).collect(),
        None => (0..width.max(2)).map(|_| column(None)).collect(),
    })
}

/// The names in a heading, for rows of `width` fields.
fn names_in(heading: &Row, width: usize) -> Vec<String> {
    let is_unit = |field: &&String| field.starts_with(['(', '[']) && heading.fields.len() > width;
    let plain = |field: &String| {
        let name =
            field.trim_start_matches(['#', '%']).split(['(', '[', '/']).next().unwrap_or_default();
        name.trim().to_lowercase()
    };
    let mut names =
        Vec::from_iter(heading.fields.iter().filter(|field| !is_unit(field)).map(plain));
    // A `#` may stand as a field of its own, and R gives no heading to its column of row names.
    if heading.is_comment() && names.len() == width + 1 && names[0].is_empty() {
        names.remove(0);
    } else if names.len() + 1 == width && heading.line.starts_with('"') {
        names.insert(0, String::new());
    }
    names
}
