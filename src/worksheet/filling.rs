//! Worksheets for filling a polygon.

use super::figure::{Figure, Role};
use super::{
    Worksheet, center_of, check_pixels, checked_polygon, pixel_count, side_name, table_of, written,
};
use crate::draw::scan_fill::{self, Edge};
use crate::draw::seed_fill::{self, Connectivity};
use crate::draw::{Pixel, Point2, inside, line, sides};
use crate::error::{Diagnostic, Error};
use indexmap::IndexSet;
use serde_json::{Value, json};

impl Worksheet {
    /// Fills a polygon row by row. The result is `pixels`, and the edge table as `edges`.
    ///
    /// # Errors
    ///
    /// If a [limit](super) is passed.
    pub fn scan_fill(polygon: &[[f64; 2]]) -> Result<Self, Error> {
        let polygon = checked_polygon(polygon)?;
        surrounding_box(&polygon)?;
        let (mut steps, mut pixels, mut figure) = (Vec::new(), Vec::new(), Figure::of_pixels());
        let mut crossings = Vec::new();
        scan_fill::fill(sides(&polygon), |y, columns, [left, right]| {
            let (first, last) = (columns.clone().next(), columns.clone().next_back());
            let (left, right) = (left.x + 0.0, right.x + 0.0);
            steps.push(json!({"y": y, "left": left, "right": right, "first": first, "last": last}));
            pixels.extend(columns.map(|x| [x, y]));
            crossings.extend([left, right].map(|x| Point2::new(x, y.into())));
        });
        pixels.iter().for_each(|&pixel| figure.pixel(pixel, Role::Secondary));
        figure.named_polygon(&polygon, Role::Exact);
        crossings.into_iter().for_each(|crossing| figure.dot(crossing, Role::Exact));

        let edges = edge_table(&polygon);
        Ok(Self {
            algorithm: "scanline",
            title: "Scan-line fill".to_owned(),
            preamble: format!(
                "The edge table lists the sides that cross a row, with x in the first such row.\n\n\
                 {}\nRow y crosses the sides with y_min ≤ y < y_max. Between two crossings, \
                 left ≤ x < right is filled.",
                table_of(&edges)
            ),
            steps,
            conclusion: format!("{}.", pixel_count(pixels.len())),
            result: json!({"pixels": pixels, "edges": edges}),
            figure,
        })
    }

    /// Draws a polygon's outline with Bresenham's lines, and fills from a seed up to that outline.
    /// The result is `pixels`, the `outline`, and whether the fill has `escaped` to the edge of the
    /// grid, which is one pixel wider than the polygon on each side.
    ///
    /// # Errors
    ///
    /// If the seed is not inside the outline, or a [limit](super) is passed.
    pub fn seed_fill(
        polygon: &[Pixel],
        seed: Pixel,
        connectivity: Connectivity,
    ) -> Result<Self, Error> {
        let corners = checked_polygon(&Vec::from_iter(polygon.iter().map(|at| at.map(f64::from))))?;
        let [min, max] = surrounding_box(&corners)?;
        let mut outline = IndexSet::new();
        for [from, to] in sides(polygon) {
            line::bresenham(from, to, |pixel, _| _ = outline.insert(pixel));
        }
        let is_on_grid = |pixel| min <= center_of(pixel) && center_of(pixel) <= max;
        let is_wall = |pixel| outline.contains(&pixel) || !is_on_grid(pixel);
        if is_wall(seed) || !inside::by_angles(sides(&corners), center_of(seed), |_, _| {}) {
            let place =
                if outline.contains(&seed) { "on the outline" } else { "outside the polygon" };
            let message = format!("the seed {} lies {place}", written(&json!(seed)));
            return Err(Diagnostic::error(message)
                .hint("choose a pixel inside the outline")
                .into());
        }

        let (mut steps, mut pixels, mut figure) = (Vec::new(), Vec::new(), Figure::of_pixels());
        seed_fill::fill(seed, connectivity, is_wall, |step| {
            let (first, last) = step.span.clone().map(|span| span.into_inner()).unzip();
            let number = steps.len() + 1;
            steps.push(json!({"step": number, "seed": step.seed, "first": first, "last": last, "pushed": step.pushed}));
            if let Some(span) = step.span {
                pixels.extend(span.map(|x| [x, step.seed[1]]));
                figure.number_pixel(step.seed, number);
            }
        });
        pixels.iter().for_each(|&pixel| figure.pixel(pixel, Role::Secondary));
        outline.iter().for_each(|&pixel| figure.pixel(pixel, Role::Border));

        let has_escaped =
            pixels.iter().any(|&pixel| !(min < center_of(pixel) && center_of(pixel) < max));
        let neighbours = if connectivity == Connectivity::Four { 4 } else { 8 };
        Ok(Self {
            algorithm: "seed",
            title: format!("Seed fill, {neighbours}-connected, from {}", written(&json!(seed))),
            preamble: "Each step pops a seed and fills its span, from first to last. It pushes the \
                       leftmost pixel of each\nopen run that touches the span, in the row before and \
                       then in the row after."
                .to_owned(),
            steps,
            conclusion: format!(
                "{}{}.",
                pixel_count(pixels.len()),
                if has_escaped { ". The outline does not hold the fill in" } else { "" }
            ),
            result: json!({"pixels": pixels, "outline": Vec::from_iter(outline), "escaped": has_escaped}),
            figure,
        })
    }
}

/// The least and the greatest corner of a box that is 1 wider than a polygon on each side.
fn surrounding_box(polygon: &[Point2]) -> Result<[Point2; 2], Error> {
    let widened = |[min, max]: [Point2; 2], corner| [min.inf(corner), max.sup(corner)];
    let [min, max] = polygon.iter().fold([polygon[0]; 2], widened);
    let size = (max - min).add_scalar(3.0);
    // A row can cross every side, and each pair of crossings is a step.
    check_pixels("the polygon's box", size.y * size.x.max(polygon.len() as f64 / 2.0))?;
    Ok([min.add_scalar(-1.0), max.add_scalar(1.0)])
}

/// The sides that cross any row, in the order in which they become active.
fn edge_table(polygon: &[Point2]) -> Vec<Value> {
    let edges = sides(polygon).map(|side| Edge::new(side, 0)).enumerate();
    let mut edges = Vec::from_iter(edges.filter(|(_, edge)| !edge.rows.is_empty()));
    edges.sort_by_key(|(_, edge)| edge.rows.start);
    let row = |(index, edge): &(usize, Edge)| {
        let (x, along) = (edge.x_at(edge.rows.start.into()), edge.high - edge.low);
        json!({
            "side": side_name(*index, polygon.len()), "y_min": edge.low.y, "y_max": edge.high.y,
            "x": x, "dx_dy": along.x / along.y,
        })
    };
    edges.iter().map(row).collect()
}
