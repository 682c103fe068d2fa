//! The table of numbers in a point file, and the header before it.

use crate::error::{Diagnostic, shortened};
use crate::import::text;
use std::ops::Range;

/// The most lines that may come before the first point.
const HEADER_LINES: usize = 1000;

/// The layout of a file, as its header and its first point show it.
pub(super) struct Table<'a> {
    text: &'a [u8],
    /// The byte offset of the first point, and the number of columns there.
    pub start: usize,
    pub width: usize,
    /// The names of the columns in lower case, if the line before the first point gives them.
    pub names: Vec<String>,
    /// The number of points, if the header has it on a line of its own.
    pub count: Option<usize>,
    /// Whether commas part the numbers. Otherwise they are decimal commas.
    is_comma_separated: bool,
    /// Whether a count may also come between points, as before each scan of a PTS file.
    has_scans: bool,
}

/// The byte ranges of the lines in a part of a text.
fn lines(text: &[u8], part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let ends =
        memchr::memchr2_iter(b'\n', b'\r', &text[part.clone()]).map(move |at| part.start + at);
    ends.chain([part.end])
        .scan(part.start, |start, end| Some(std::mem::replace(start, end + 1)..end))
}

fn is_comment(field: &[u8]) -> bool {
    field.starts_with(b"#") || field.starts_with(b"//") || field.starts_with(b"%")
}

/// The fields of a line. White space, semicolons and quotes part them, and so may commas.
fn fields(line: &[u8], at_commas: bool) -> impl Iterator<Item = &[u8]> {
    let parts = move |&byte: &u8| {
        byte <= b' ' || byte == b';' || byte == b'"' || (at_commas && byte == b',')
    };
    line.split(parts).filter(|field| !field.is_empty())
}

fn number(field: &[u8]) -> Option<f64> {
    let unusual =
        || text::string(field).replacen(',', ".", 1).replace('\u{2212}', "-").parse().ok();
    fast_float2::parse(field).ok().or_else(unusual)
}

/// The number of fields before any comment, if all of them are numbers.
fn numbers_in(line: &[u8], at_commas: bool) -> Option<usize> {
    let mut fields = fields(line, at_commas).take_while(|field| !is_comment(field));
    fields.try_fold(0, |count, field| {
        number(field).filter(|_| !field.ends_with(b",")).map(|_| count + 1)
    })
}

/// The names of `width` columns in lower case, if the last line of a header gives them.
fn names(line: &[u8], width: usize) -> Result<Vec<String>, Diagnostic> {
    let name = |field| text::string(field).trim_matches(['/', '#', '%']).to_lowercase();
    let mut names = Vec::from_iter(fields(line, true).map(name).filter(|name| !name.is_empty()));
    // Data frames are saved with their row numbers first, in a column that has no name.
    if line.starts_with(b",")
        || line.starts_with(b";")
        || line.starts_with(b"\t")
        || line.starts_with(b"\"\"")
    {
        names.splice(0..0, (names.len() < width).then(String::new));
    }
    let has_position = ["x", "y", "z"].iter().all(|axis| names.iter().any(|name| name == axis));
    // A name with a space in it counts as two, which does no harm after the position.
    let is_harmless = is_comment(line.trim_ascii()) || (names.len() > width && names[0] == "x");
    match names.len() {
        count if count == width => Ok(names),
        count if has_position && !is_harmless => Err(Diagnostic::error(format!(
            "this line names {count} columns, and the first point has {width}"
        ))),
        _ => Ok(Vec::new()),
    }
}

impl<'a> Table<'a> {
    /// Finds the first line with three numbers or more.
    pub fn find(text: &'a [u8], has_scans: bool) -> Result<Self, Diagnostic> {
        let (mut header, mut count) = (0..0, None);
        let filled = lines(text, 0..text.len())
            .filter(|line| fields(&text[line.clone()], true).next().is_some());
        for span in filled.take(HEADER_LINES) {
            let line = &text[span.clone()];
            // In `1,5 2,5 3,5` the commas are decimal, since it is a point without them.
            let as_point =
                |commas| Some((numbers_in(line, commas).filter(|&width| width >= 3)?, commas));
            if let Some((width, is_comma_separated)) = as_point(false).or_else(|| as_point(true)) {
                let names =
                    names(&text[header.clone()], width).map_err(|wrong| wrong.at(text, header))?;
                let start = span.start;
                return Ok(Self {
                    text,
                    start,
                    width,
                    names,
                    count,
                    is_comma_separated,
                    has_scans,
                });
            }
            match Vec::from_iter(fields(line, true))[..] {
                [first, ..] if is_comment(first) => header = span,
                [only] if number(only).is_some() => {
                    count = number(only).map(|count| count as usize)
                }
                [name, x, y, z, ..]
                    if name.len() <= 3
                        && count.is_some()
                        && [x, y, z].map(number).iter().all(Option::is_some) =>
                {
                    let molecule = Diagnostic::error(
                        "this XYZ file lists the atoms of a molecule, not points",
                    );
                    return Err(molecule
                        .at(text, span)
                        .hint("write them as the `spheres` of a scene"));
                }
                // A line that is mostly numbers is a damaged point, and no header.
                ref all if 2 * all.iter().filter_map(|field| number(field)).count() > all.len() => {
                    let damaged =
                        Diagnostic::error("a point needs three numbers or more, and nothing else");
                    return Err(damaged
                        .at(text, span)
                        .hint("if this line is a title, put `#` before it"));
                }
                _ => header = span,
            }
        }
        Err(Diagnostic::error("the file has no points")
            .hint("each line should be `x y z`, or `x y z r g b`"))
    }

    /// The numbers in a part of the text, row after row.
    pub fn read(&self, part: Range<usize>) -> Result<Vec<f64>, Diagnostic> {
        let mut numbers = Vec::new();
        for span in lines(self.text, part) {
            let (line, before) = (&self.text[span.clone()], numbers.len());
            let wrong = |message: String| Diagnostic::error(message).at(self.text, span.clone());
            for field in
                fields(line, self.is_comma_separated).take_while(|field| !is_comment(field))
            {
                let no_number = || {
                    wrong(format!("expected a number, not `{}`", shortened(&text::string(field))))
                };
                numbers.push(number(field).ok_or_else(no_number)?);
            }
            match numbers.len() - before {
                1 if self.has_scans => numbers.truncate(before),
                found if found == 0 || found == self.width => {}
                found => {
                    return Err(wrong(format!(
                        "this line has {found} numbers, and the first point has {}",
                        self.width
                    )));
                }
            }
        }
        numbers.shrink_to_fit();
        Ok(numbers)
    }
}
