//! Points as CSV.

use super::{MOST_POINTS, Point};
use crate::error::{Diagnostic, shortened};
use crate::import::{paths, text};
use std::path::Path;

pub(super) fn write(points: &[Point]) -> String {
    points.iter().fold("x,y\n".to_owned(), |text, [x, y]| text + &format!("{x},{y}\n"))
}

/// Reads points from a CSV file. Fields may be separated by commas, semicolons, tabs or spaces. If
/// the separator is not a comma, a comma within a number is read as its decimal point. Rows of
/// text, such as headings, may come before the first point.
pub(super) fn read(path: &Path) -> Result<Vec<Point>, Diagnostic> {
    let text = text::decode(&paths::read(path)?)?;
    let is_numbers = |line: &&str| {
        line.trim_start_matches([' ', '\t', ',', ';', '"', '-', '+', '.'])
            .starts_with(|first: char| first.is_ascii_digit())
    };
    let sample = text.lines().find(is_numbers).or(text.lines().next_back()).unwrap_or_default();
    let delimiter = [b';', b'\t', b',']
        .into_iter()
        .find(|mark| sample.as_bytes().contains(mark))
        .unwrap_or(b' ');
    let mut options = csv::ReaderBuilder::new();
    options.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let number = |field: &str| {
        if delimiter == b',' { field.parse::<f64>() } else { field.replace(',', ".").parse() }
    };

    let (mut points, mut named, mut layout) = (Vec::new(), None, None);
    for record in options.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|cause| Diagnostic::error(cause.to_string()))?;
        let fields: Vec<&str> =
            record.iter().filter(|field| delimiter != b' ' || !field.is_empty()).collect();
        let error = |message: String| {
            let after = record.position().map_or(0, |position| position.byte() as usize);
            let start = text.len() - text[after..].trim_start().len();
            Diagnostic::error(message).at(text.as_bytes(), start..text.len())
        };
        if fields.iter().any(|field| field.contains('\n')) {
            return Err(error("a quotation mark is not closed on this line".to_owned()));
        }
        if fields.iter().all(|field| field.is_empty()) || is_comment(&fields) {
            continue;
        }
        if layout.is_none()
            && fields.iter().all(|field| number(field).is_err() && !is_failed_formula(field))
        {
            let place = |name| fields.iter().position(|field| field.eq_ignore_ascii_case(name));
            named = named.or(place("x").zip(place("y")).map(|(x, y)| ([x, y], fields.len())));
            continue;
        }
        if layout.or(named).is_none()
            && delimiter == b','
            && fields.len() == 4
            && fields.iter().all(|field| field.parse::<i64>().is_ok())
        {
            return Err(error("these seem to be two numbers with decimal commas".to_owned())
                .hint("if not, name the columns x and y in a first row"));
        }
        let (columns, width) =
            *layout.get_or_insert(named.unwrap_or(([0, 1], fields.len().max(2))));
        if fields.len() != width {
            let count =
                error(format!("this row has {} fields, where {width} are due", fields.len()));
            return Err(count.hint("write x,y with decimal points, or x;y"));
        }
        let [x, y] = columns.map(|column| {
            let finite = number(fields[column]).ok().filter(|value| value.is_finite());
            finite.ok_or_else(|| {
                error(match fields[column] {
                    "" => "a number is missing".to_owned(),
                    field => format!("`{}` is not a finite number", shortened(field)),
                })
            })
        });
        points.push([x?, y?]);
        if points.len() > MOST_POINTS {
            return Err(error(format!("the limit is {MOST_POINTS} points")));
        }
    }
    if points.is_empty() { Err(Diagnostic::error("the file has no points")) } else { Ok(points) }
}

fn is_comment(fields: &[&str]) -> bool {
    fields[0].starts_with('#') && !(fields.len() > 1 && is_failed_formula(fields[0]))
}

/// Whether a field is an error code that a spreadsheet writes in place of a number, such as
/// `#DIV/0!` or `#N/A`.
fn is_failed_formula(field: &str) -> bool {
    let is_part = |letter: char| letter.is_uppercase() || "/0!?¡¿".contains(letter);
    field
        .strip_prefix('#')
        .is_some_and(|name| name.len() > 1 && name.chars().all(is_part) && !name.starts_with('0'))
}
