//! Point clouds as text, with one point on each line: XYZ, PTS and their relatives.
//!
//! No standard says what parts the numbers, or what the columns after x, y and z mean. Both are
//! found from the file itself.

mod columns;
mod rows;

use super::colors::{decode_colors, painted};
use super::model::Model;
use super::points::Loose;
use super::{Assets, chunks, text};
use crate::error::Diagnostic;
use crate::math::Point64;
use crate::shape::mesh::Mesh;
use crate::texture::Rgba;
use columns::Columns;
use rows::Table;
use std::path::Path;

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let text = text::without_wide_encoding(bytes);
    let extension = super::extension(path);
    let table = Table::find(&text, extension == "pts")?;
    let parts = chunks::cut(&text[table.start..], |_, _| true);
    let parts = chunks::read_all(parts, |part| {
        table.read(table.start + part.start..table.start + part.end)
    })?;
    let rows = || parts.iter().flat_map(|numbers| numbers.chunks_exact(table.width));

    let Columns { position, color, normal } = Columns::find(&table.names, rows(), &extension);
    let last_used = position.into_iter().chain(normal.into_iter().flatten()).fold(0, usize::max);
    if color.is_none() && last_used + 1 < table.width {
        assets.ignore("the columns after the position, which do not seem to be a colour");
    }
    let count = rows().count();
    if let Some(counted) = table.count.filter(|&counted| counted > count) {
        let short = format!("the file counts {counted} points, but has {count}");
        assets.warn(Diagnostic::warning(short).hint("it seems to be cut short").in_file(path));
    }
    let mut mesh = Mesh::new(Vec::with_capacity(count), Vec::new());
    mesh.positions.extend(rows().map(|row| Point64::from(position.map(|k| row[k]))));
    if let Some([red, green, blue]) = color {
        let color =
            |row: &[f64]| Rgba::new(row[red] as f32, row[green] as f32, row[blue] as f32, 1.0);
        mesh.colors.values.reserve_exact(count);
        mesh.colors.values.extend(rows().map(color));
    }
    drop(parts);
    decode_colors(&mut mesh, assets);
    Ok(painted(Model::of_elements(mesh, &Loose::default()), color.is_some()))
}
