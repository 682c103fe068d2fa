//! Decides which columns of a table are coordinates, and which rows make each set.

use super::table::{Column, OTHER_NAMES, SET_NAMES, Table};
use crate::error::Diagnostic;
use crate::sampling::PointSets;
use crate::sampling::sets::MOST_DIMENSIONS;

pub(super) fn read(text: &str) -> Result<PointSets, Diagnostic> {
    let table = Table::read(text)?;
    let axes = coordinates(&table)?;
    if let Some(fault) = axes[..2].iter().find_map(|column| column.fault.clone()) {
        return Err(fault);
    }
    // A last row with a word where the others have their numbers is a total, and not a point.
    let first = &table.columns[0];
    if !first.is_text() && first.values[table.rows() - 1].is_nan() {
        first.fault.clone().map_or(Ok(()), Err)?;
    }
    if axes.len() > MOST_DIMENSIONS {
        let many = format!(
            "the points have {} dimensions, and the limit is {MOST_DIMENSIONS}",
            axes.len()
        );
        return Err(Diagnostic::error(many).hint("write each point on a line of its own"));
    }
    let points = |rows: Vec<usize>| {
        rows.into_iter().flat_map(|row| axes.iter().map(move |axis| axis.values[row])).collect()
    };
    Ok(PointSets {
        dimensions: axes.len(),
        sets: sets(&table, &axes)?.into_iter().map(points).collect(),
    })
}

impl Column {
    fn is_named(&self, names: &[&str]) -> bool {
        self.name.as_deref().is_some_and(|name| names.contains(&name))
    }

    /// Whether most of its fields are not numbers.
    fn is_text(&self) -> bool {
        2 * self.values.iter().filter(|value| value.is_nan()).count() > self.values.len()
    }

    fn numbers_sets(&self) -> bool {
        self.is_named(SET_NAMES) && self.is_whole()
    }

    fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.is_nan() || value.fract() == 0.0)
    }
}

/// The columns of the coordinates, in order. There are at least two.
///
/// The first two are those that are named `x` and `y`. Without those names, they are the first
/// columns with fractions, because whole numbers beside fractions number the rows or the sets. Any
/// other column with fractions is a further dimension.
fn coordinates(table: &Table) -> Result<Vec<&Column>, Diagnostic> {
    let all = || table.columns.iter();
    let is_other = |column: &Column| column.numbers_sets() || column.is_named(OTHER_NAMES);
    let numeric = || all().filter(|column| !column.is_text() && !is_other(column));
    let fractional = || numeric().filter(|column| !column.is_whole());
    let named = |name| all().find(|column| column.is_named(&[name]));
    if let Some((x, y)) = named("x").zip(named("y")) {
        let further = fractional().filter(|column| !column.is_named(&["x", "y"]));
        return Ok([x, y].into_iter().chain(further).collect());
    }
    if fractional().count() >= 2 {
        return Ok(fractional().collect());
    }
    let counts_rows =
        |column: &Column| column.values.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let mut axes = Vec::from_iter(numeric());
    if axes.len() > 2 && table.rows() > 1 && counts_rows(axes[0]) {
        axes.remove(0);
    }
    match axes[..] {
        [x, y, ..] => Ok(vec![x, y]),
        _ => Err(all()
            .filter(|column| !is_other(column))
            .find_map(|column| column.fault.clone())
            .unwrap_or_else(|| {
                Diagnostic::error("fewer than two columns hold coordinates")
                    .hint("name the columns x and y in a first row")
            })),
    }
}

/// The rows of each set.
fn sets(table: &Table, axes: &[&Column]) -> Result<Vec<Vec<usize>>, Diagnostic> {
    if let Some(column) = table.columns.iter().find(|column| column.numbers_sets()) {
        let mut sets = indexmap::IndexMap::<u64, Vec<usize>>::new();
        for (row, number) in column.values.iter().enumerate() {
            sets.entry(number.to_bits()).or_default().push(row);
        }
        return column.fault.clone().map_or_else(|| Ok(sets.into_values().collect()), Err);
    }
    let cut = |starts: &[usize]| {
        let ends =
            Vec::from_iter([0].into_iter().chain(starts.iter().copied()).chain([table.rows()]));
        let runs = ends.windows(2).map(|ends| Vec::from_iter(ends[0]..ends[1]));
        Vec::from_iter(runs.filter(|rows| !rows.is_empty()))
    };
    let (parted, blocks) = (cut(&table.breaks), cut(&table.gaps));
    Ok(if parted.len() == 1 && are_realisations(&blocks, axes) { blocks } else { parted })
}

/// Whether blocks of rows look like sets in their own right: each spreads over most of the square,
/// and they are equal in size or else several and not small. The rows of a grid, or the parts of a
/// file with a remark in it, do not.
fn are_realisations(blocks: &[Vec<usize>], axes: &[&Column]) -> bool {
    let extent = |axis: &Column, rows: &[usize]| {
        let values = rows.iter().map(|&row| axis.values[row]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let all = blocks.concat();
    let spreads = |axis: &&Column| {
        let whole = extent(axis, &all);
        blocks.iter().map(|rows| extent(axis, rows)).sum::<f64>()
            > 0.55 * whole * blocks.len() as f64
    };
    let are_equal = blocks.iter().all(|rows| rows.len() == blocks[0].len());
    let are_many = blocks.len() >= 3 && blocks.iter().all(|rows| rows.len() >= 8);
    (are_equal || are_many) && axes[..2].iter().all(spreads)
}
