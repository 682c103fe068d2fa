//! How the curves of a plot differ. Each has its own mark and dashes as well as its own colour, so
//! that they can be told apart in grey print.

use super::{Point, Shape, Stroke, WHITE};
use crate::output::canvas::Rgb;
use std::f64::consts::TAU;

/// Okabe and Ito's colours, which the colour-blind can tell apart, without the yellow.
const COLORS: [Rgb; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [0, 0, 0],
    [230, 159, 0],
    [86, 180, 233],
];
const DASHES: [&[f64]; 4] = [&[], &[7.0, 3.0], &[3.0, 2.0], &[8.0, 2.0, 2.0, 2.0]];
/// Regular polygons, each by its number of corners, its radius and the turn of its first corner: a
/// circle, a square, a triangle, a diamond, and triangles that point down and to the right.
const MARKS: [(u32, f64, f64); 6] =
    [(12, 3.4, 0.0), (4, 4.2, 0.125), (3, 4.6, 0.75), (4, 4.4, 0.0), (3, 4.6, 0.25), (3, 4.6, 0.0)];

/// The style of the curve with this index.
#[derive(Clone, Copy)]
pub(super) struct Style(pub usize);

impl Style {
    pub fn stroke(self) -> Stroke {
        Stroke {
            color: COLORS[self.0 % COLORS.len()],
            width: 1.5,
            dashes: DASHES[self.0 % DASHES.len()],
        }
    }

    /// The stroke of marks and error bars.
    pub fn outline(self) -> Stroke {
        Stroke { width: 1.1, dashes: &[], ..self.stroke() }
    }

    /// Each shape serves twice, filled and hollow.
    pub fn mark(self, [x, y]: Point) -> Shape {
        let (corners, radius, first) = MARKS[self.0 % MARKS.len()];
        let corner = |k: u32| {
            let (sin, cos) = (TAU * (first + f64::from(k) / f64::from(corners))).sin_cos();
            [x + radius * cos, y + radius * sin]
        };
        let is_filled = (self.0 + self.0 / MARKS.len()).is_multiple_of(2);
        let fill = if is_filled { self.outline().color } else { WHITE };
        Shape::Polygon((0..corners).map(corner).collect(), self.outline(), fill)
    }
}
