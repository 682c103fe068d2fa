//! Tables as plain text, for a terminal.

/// Lays out rows of cells in columns. The first row is the heading. A column is aligned to the
/// right if any of its cells is a number, and otherwise to the left.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let column = |k: usize| rows.iter().filter_map(move |row| row.get(k));
    let is_number = |cell: &String| cell.replace(',', "").parse::<f64>().is_ok();
    let layout = |k| {
        (column(k).map(|cell| cell.chars().count()).max().unwrap_or(0), column(k).any(is_number))
    };
    let columns = Vec::from_iter((0..rows.first().map_or(0, Vec::len)).map(layout));
    let line = |row: &Vec<String>| {
        let padded =
            row.iter().zip(&columns).map(|(cell, &(width, is_numeric))| match is_numeric {
                true => format!("{cell:>width$}"),
                false => format!("{cell:<width$}"),
            });
        format!("{}\n", Vec::from_iter(padded).join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
