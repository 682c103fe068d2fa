//! What a worksheet's figure shows, as marks in the plane.

use super::{center_of, corner_name};
use crate::draw::{Pixel, Point2};

/// What a mark stands for, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// What the algorithm has produced.
    Result,
    /// An area, or what follows from the result by symmetry.
    Secondary,
    /// The true curve, or a point that was computed on the way.
    Exact,
    /// The input, where it is only a backdrop.
    Given,
    /// A window or an outline.
    Border,
}

#[derive(Clone, Debug)]
pub(super) enum Mark {
    Pixel {
        opacity: f64,
    },
    /// A number within a pixel, which is left out if the pixel is too small for it.
    PixelText(String),
    Polyline,
    Polygon,
    Dot,
    /// Text that lies beside its point in a direction, or on the point if the direction is zero.
    Label(String, Point2),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Figure {
    /// Whether the grid is one of pixels, whose centres have whole coordinates.
    pub has_pixels: bool,
    pub is_y_down: bool,
    /// Points through which dashed lines run, parallel to both axes.
    pub guides: Vec<Point2>,
    pub marks: Vec<(Mark, Vec<Point2>, Role)>,
}

impl Figure {
    pub fn of_pixels() -> Self {
        Self { has_pixels: true, ..Self::default() }
    }

    pub fn of_points() -> Self {
        Self::default()
    }

    pub fn pixel(&mut self, pixel: Pixel, role: Role) {
        self.marks.push((Mark::Pixel { opacity: 1.0 }, vec![center_of(pixel)], role));
    }

    /// A pixel that is partly covered, with its intensity written in it.
    pub fn shaded_pixel(&mut self, pixel: Pixel, opacity: f64) {
        let place = vec![center_of(pixel)];
        self.marks.push((Mark::Pixel { opacity }, place.clone(), Role::Result));
        self.marks.push((Mark::PixelText(format!("{opacity:.2}")), place, Role::Border));
    }

    pub fn number_pixel(&mut self, pixel: Pixel, number: usize) {
        self.marks.push((
            Mark::PixelText(number.to_string()),
            vec![center_of(pixel)],
            Role::Border,
        ));
    }

    pub fn polyline(&mut self, points: &[Point2], role: Role) {
        self.marks.push((Mark::Polyline, points.to_vec(), role));
    }

    pub fn polygon(&mut self, corners: &[Point2], role: Role) {
        self.marks.push((Mark::Polygon, corners.to_vec(), role));
    }

    /// A polygon with the names of its corners, each on the side that faces away from its
    /// neighbours.
    pub fn named_polygon(&mut self, corners: &[Point2], role: Role) {
        self.polygon(corners, role);
        for (index, &corner) in corners.iter().enumerate() {
            let [before, after] = [corners.len() - 1, 1]
                .map(|step| (corner - corners[(index + step) % corners.len()]).normalize());
            let away = (before + after).try_normalize(1e-6).unwrap_or([before.y, -before.x].into());
            self.label(corner, away, corner_name(index), Role::Border);
        }
    }

    pub fn dot(&mut self, point: Point2, role: Role) {
        self.marks.push((Mark::Dot, vec![point], role));
    }

    pub fn label(&mut self, point: Point2, direction: Point2, text: String, role: Role) {
        self.marks.push((Mark::Label(text, direction), vec![point], role));
    }
}
