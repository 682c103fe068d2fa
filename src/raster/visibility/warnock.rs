//! Warnock's area subdivision (1969). A square of the image is drawn at once if it is simple: if it
//! is empty, holds one polygon, or is covered by one that is nearer than all the others. Any other
//! square is cut into four, down to a single sample. The work therefore gathers along the visible
//! edges.

use super::Outcome;
use crate::draw::{Point2, inside};
use crate::math::Bounds;
use crate::raster::{FrameBuffer, Polygon, Work};

/// A square of samples, whose side is a power of two.
#[derive(Clone, Copy)]
pub(crate) struct Square {
    pub left: i32,
    pub top: i32,
    pub side: i32,
}

/// A polygon that may be visible in a square.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    polygon: &'a Polygon,
    extent: &'a Bounds<f64>,
    /// Whether it covers the whole square.
    surrounds: bool,
}

pub(super) fn draw(polygons: &[Polygon], frame: &mut FrameBuffer, work: &mut Work) -> Outcome {
    let extents = Vec::from_iter(polygons.iter().map(Polygon::extent));
    let candidate = |(polygon, extent)| Candidate { polygon, extent, surrounds: false };
    let all = Vec::from_iter(polygons.iter().zip(&extents).map(candidate));
    let side = (frame.width.max(frame.height) as u32).next_power_of_two() as i32;
    draw_square(Square { left: 0, top: 0, side }, &all, size_of_val(&extents[..]), frame, work)
}

/// Draws a square, given the candidates of the square around it. `bytes` is the memory that the
/// larger squares hold on to meanwhile.
fn draw_square(
    square @ Square { left, top, side }: Square,
    around: &[Candidate],
    bytes: usize,
    frame: &mut FrameBuffer,
    work: &mut Work,
) -> Outcome {
    let (right, bottom) = ((left + side).min(frame.width), (top + side).min(frame.height));
    if left >= right || top >= bottom {
        return Ok(());
    }
    let corners = [[left, top], [right - 1, top], [right - 1, bottom - 1], [left, bottom - 1]];
    // The four corners of a single sample are the same.
    let corners = &corners[..if side == 1 { 1 } else { 4 }];

    let mut candidates = Vec::from_iter(around.iter().filter_map(|other| other.within(corners)));
    work.count_steps(around.len())?;
    drop_hidden(&mut candidates, corners, work)?;
    let bytes = bytes + size_of_val(around);
    work.count_bytes(bytes + size_of_val(&candidates[..]));

    if candidates.len() > 1 && side > 1 {
        let half = side / 2;
        return [[0, 0], [half, 0], [0, half], [half, half]].into_iter().try_for_each(|[x, y]| {
            let quarter = Square { left: left + x, top: top + y, side: half };
            draw_square(quarter, &candidates, bytes, frame, work)
        });
    }
    if let Some(Candidate { polygon, surrounds, .. }) = candidates.first() {
        for y in top..bottom {
            let span = if *surrounds { left..right } else { polygon.span(y) };
            let columns = span.start.max(left)..span.end.min(right);
            work.count_steps(columns.len())?;
            frame.paint_span(y, columns, polygon.facet);
        }
    }
    work.observer.square(square);
    work.observer.painted(frame);
    Ok(())
}

impl Candidate<'_> {
    /// The candidate for a smaller square with these corners, or `None` if the two are disjoint.
    fn within(self, corners: &[[i32; 2]]) -> Option<Self> {
        if self.surrounds {
            return Some(self);
        }
        let points = corners.iter().map(|&[x, y]| Point2::new(x.into(), y.into()));
        let (top_left, bottom_right) =
            (corners[0].map(f64::from), corners[corners.len() / 2].map(f64::from));
        let Bounds { min, max } = self.extent;
        let overlaps = |axis: usize| min[axis] <= bottom_right[axis] && top_left[axis] <= max[axis];
        if !(overlaps(0) && overlaps(1)) || self.polygon.is_apart_from(points.clone(), 0.0) {
            return None;
        }
        // A convex polygon that holds the corners holds all that lies between them.
        let holds = |point| inside::by_half_planes(self.polygon.sides(), point, |_| {});
        Some(Self { surrounds: points.clone().all(holds), ..self })
    }
}

/// Finds the nearest of the polygons that surround a square, and drops those that it hides. Depths
/// are linear, so a plane that is nearer than another at the corners is nearer everywhere between.
fn drop_hidden(candidates: &mut Vec<Candidate>, corners: &[[i32; 2]], work: &mut Work) -> Outcome {
    let mut tests = 0;
    let mut hides = |a: &Polygon, b: &Polygon, [x, y]: [i32; 2]| {
        tests += 1;
        a.fragment(x, y).hides(b.fragment(x, y))
    };
    let surrounders = candidates.iter().filter(|own| own.surrounds).map(|own| own.polygon);
    let nearer = |best, other| if hides(other, best, corners[0]) { other } else { best };
    if let Some(nearest) = surrounders.reduce(nearer) {
        candidates.retain(|Candidate { polygon, .. }| {
            std::ptr::eq(*polygon, nearest)
                || !corners.iter().all(|&at| hides(nearest, polygon, at))
        });
    }
    work.count_depth_tests(tests)
}
