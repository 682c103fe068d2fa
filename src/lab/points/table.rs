//! Points as CSV.

use super::{MOST_POINTS, Point};
use crate::error::{Diagnostic, shortened};
use crate::import::{paths, text};
use std::path::Path;

pub(super) fn write(points: &[Point]) -> String {
    points.iter().fold("x,y\n".to_owned(), |text, [x, y]| text + &format!("{x},{y}\n"))
}

/// Fields may be parted by commas, semicolons, tabs or spaces. Unless by commas, a comma within a
/// number is its decimal point.
pub(super) fn read(path: &Path) -> Result<Vec<Point>, Diagnostic> {
    let text = text::decode(&paths::read(path)?)?;
    let first = text
        .lines()
        .find(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    let delimiter = [b';', b'\t', b',']
        .into_iter()
        .find(|&mark| first.as_bytes().contains(&mark))
        .unwrap_or(b' ');
    let mut options = csv::ReaderBuilder::new();
    options
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .comment(Some(b'#'))
        .trim(csv::Trim::All);
    let number = |field: &str| {
        if delimiter == b',' { field.parse::<f64>() } else { field.replace(',', ".").parse() }
    };

    let (mut points, mut columns, mut width) = (Vec::new(), [0, 1], None);
    for record in options.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|cause| Diagnostic::error(cause.to_string()))?;
        let fields: Vec<&str> =
            record.iter().filter(|field| delimiter != b' ' || !field.is_empty()).collect();
        let error = |message: String| {
            let after = record.position().map_or(0, |position| position.byte() as usize);
            let start = text.len() - text[after..].trim_start().len();
            Diagnostic::error(message).at(text.as_bytes(), start..text.len())
        };
        if fields.iter().all(|field| field.is_empty()) {
            continue;
        }
        let is_first = width.is_none();
        if *width.get_or_insert(fields.len()) != fields.len() || fields.len() < 2 {
            let count = error(format!(
                "this row has {} fields, where {} are due",
                fields.len(),
                width.unwrap_or(2).max(2)
            ));
            return Err(count.hint("write x,y with decimal points, or x;y"));
        }
        if is_first && fields.iter().all(|field| number(field).is_err()) {
            let named = ["x", "y"]
                .map(|name| fields.iter().position(|field| field.eq_ignore_ascii_case(name)));
            columns = if let [Some(x), Some(y)] = named { [x, y] } else { columns };
            continue;
        }
        if is_first
            && delimiter == b','
            && fields.len() == 4
            && fields.iter().all(|field| field.parse::<i64>().is_ok())
        {
            return Err(error("these seem to be two numbers with decimal commas".to_owned())
                .hint("if not, name the columns x and y in a first row"));
        }
        let [x, y] = columns.map(|column| {
            let finite = number(fields[column]).ok().filter(|value| value.is_finite());
            finite.ok_or_else(|| {
                error(format!("`{}` is not a finite number", shortened(fields[column])))
            })
        });
        points.push([x?, y?]);
        if points.len() > MOST_POINTS {
            return Err(error(format!("the limit is {MOST_POINTS} points")));
        }
    }
    if points.is_empty() { Err(Diagnostic::error("the file has no points")) } else { Ok(points) }
}
