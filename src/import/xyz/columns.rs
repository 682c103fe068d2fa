//! Which columns of a point file hold what.

/// The indices of the columns of each part of a point.
pub(super) struct Columns {
    pub position: [usize; 3],
    pub color: Option<[usize; 3]>,
    pub normal: Option<[usize; 3]>,
}

/// The most columns after the position that are searched for a colour.
const SEARCHED: usize = 12;

impl Columns {
    /// Finds the columns by their names, or else by their values. There must be a row.
    pub fn find<'a>(
        names: &[String],
        rows: impl Iterator<Item = &'a [f64]> + Clone,
        extension: &str,
    ) -> Self {
        let named = |wanted: [&[&str]; 3]| {
            let [a, b, c] =
                wanted.map(|wanted| names.iter().position(|name| wanted.contains(&&**name)));
            Some([a?, b?, c?])
        };
        if let Some(position) = named([&["x"], &["y"], &["z"]]) {
            let color = named([&["r", "red", "rf"], &["g", "green", "gf"], &["b", "blue", "bf"]]);
            return Self { position, color, normal: named([&["nx"], &["ny"], &["nz"]]) };
        }

        let width = rows.clone().next().map_or(3, <[f64]>::len);
        let mut starts = Vec::from_iter(3..width.min(3 + SEARCHED).saturating_sub(2));
        // PTS has an intensity before its colours. Seven columns of another file are the same,
        // unless the last never changes, and so is an alpha.
        let last = || rows.clone().map(|row| row[width - 1]);
        let ends_in_alpha =
            || last().all(|value| value == 255.0) || last().all(|value| value == 1.0);
        if width >= 7 && (extension == "pts" || (width == 7 && !ends_in_alpha())) {
            starts.swap(0, 1);
        }
        let triples = |start: usize| rows.clone().map(move |row| &row[start..start + 3]);
        let is_normal =
            |&&start: &&usize| (extension == "xyzn" && start == 3) || are_normals(triples(start));
        let normal = starts.iter().find(is_normal).copied();
        let is_free = |start: &usize| normal.is_none_or(|normal| normal.abs_diff(*start) >= 3);
        let color = starts.into_iter().filter(is_free).find(|&start| are_colors(triples(start)));
        let from = |start: usize| [start, start + 1, start + 2];
        Self { position: from(0), color: color.map(from), normal: normal.map(from) }
    }
}

/// Normals have the length 1, or 0 where they are unknown. So have pure red, green and blue, and
/// therefore some value must be other than 0 and 1.
fn are_normals<'a>(mut triples: impl Iterator<Item = &'a [f64]> + Clone) -> bool {
    let is_unit = |triple: &[f64]| {
        let squared: f64 = triple.iter().map(|value| value * value).sum();
        squared == 0.0 || squared.is_nan() || (squared - 1.0).abs() < 0.02
    };
    triples.clone().all(is_unit)
        && triples.any(|triple| triple.iter().any(|&x| x != 0.0 && x != 1.0))
}

/// Colours run from 0 to 1, or are whole numbers up to 255.
fn are_colors<'a>(triples: impl Iterator<Item = &'a [f64]> + Clone) -> bool {
    let mut values = triples.flatten();
    values.clone().all(|value| (0.0..=1.0).contains(value))
        || values.all(|&value| value == f64::from(value as u8))
}
