//! Wireframes: the facets' edges as lines, with or without those that are hidden.

use super::depth::TIE;
use super::{Facet, FrameBuffer, OverBudget, View};
use crate::draw::line::LineAlgorithm;
use crate::draw::{Point2, sides};
use crate::math::{Point64, Vector64, nearest_share};

pub(crate) struct Wireframe<'a> {
    pub view: &'a View,
    pub facets: &'a [Facet<'a>],
    pub algorithm: LineAlgorithm,
    /// If set, this is what each sample sees, and lines that lie behind that are left out.
    pub visible: Option<&'a FrameBuffer>,
    /// The most pixels that may be plotted.
    pub budget: u64,
}

/// The edges of the facets that are not culled, on the screen. The diagonal of a flat
/// quadrilateral is left out, so that a box looks like one.
pub(crate) fn edges(
    view: &View,
    facets: &[Facet],
    culls: bool,
) -> impl Iterator<Item = [Vector64; 2]> {
    let edges_of = move |index: usize| {
        let facet = &facets[index];
        let neighbours = [index.wrapping_sub(1), index + 1].map(|index| facets.get(index));
        let is_drawn = move |side: &[Point64; 2]| {
            !neighbours.iter().flatten().any(|other| is_diagonal(*side, facet, other))
        };
        sides(&facet.corners).filter(is_drawn)
    };
    let kept = (0..facets.len()).filter(move |&index| !view.is_culled(&facets[index], culls));
    kept.flat_map(edges_of).filter_map(|side| view.line(side.map(|end| end.coords)))
}

impl Wireframe<'_> {
    /// Draws lines of the screen, and returns how much ink each sample has got, from 0 to 1.
    pub fn ink(&self, lines: impl Iterator<Item = [Vector64; 2]>) -> Result<Vec<f32>, OverBudget> {
        let [width, height] = self.view.grid.size();
        let mut ink = vec![0f32; width as usize * height as usize];
        let mut plotted = 0;
        for mut line in lines {
            // Two facets draw the edge that they share in the same direction, and so with the same
            // pixels.
            line.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
            let [from, to] = line.map(|end| [end.x, end.y].map(|along| along.round() as i32));
            self.algorithm.draw(from, to, |[x, y], intensity| {
                plotted += 1;
                let is_on_screen = (0..width).contains(&x) && (0..height).contains(&y);
                if is_on_screen
                    && !self.is_hidden(nearest_on(line, Point2::new(x.into(), y.into())))
                {
                    let sample = &mut ink[y as usize * width as usize + x as usize];
                    *sample = sample.max(intensity as f32);
                }
            });
            if plotted > self.budget {
                return Err(OverBudget::Steps);
            }
        }
        Ok(ink)
    }

    /// Whether a point of a line lies behind the visible surface.
    ///
    /// An edge lies on its own surface, but the surface's depth is known only at the samples, and
    /// the point falls between those. So it counts as hidden only if, at all four samples around
    /// it, the visible facet is nearer than the point both at the sample and at the point itself.
    fn is_hidden(&self, point: Vector64) -> bool {
        let Some(frame) = self.visible else { return false };
        let (left, top) = (point.x.floor() as i32, point.y.floor() as i32);
        [[left, top], [left + 1, top], [left, top + 1], [left + 1, top + 1]].into_iter().all(
            |[x, y]| {
                let (x, y) = (x.clamp(0, frame.width - 1), y.clamp(0, frame.height - 1));
                let plane = frame
                    .facet_at(x, y)
                    .and_then(|facet| self.view.depth_plane(&self.facets[facet]));
                plane.is_some_and(|plane| {
                    let depth = plane.at(Point2::new(x.into(), y.into())).max(plane.at(point.xy()));
                    depth < point.z - TIE * point.z.abs()
                })
            },
        )
    }
}

/// The point of a line that is nearest to a sample on the screen. Depth is linear along the line.
fn nearest_on([from, to]: [Vector64; 2], sample: Point2) -> Vector64 {
    from.lerp(&to, nearest_share([from.xy(), to.xy()], sample))
}

/// Whether a side of a facet is the diagonal of a flat quadrilateral that it makes with another:
/// the two belong to one object, lie in one plane, and have that side as their longest.
fn is_diagonal([a, b]: [Point64; 2], facet: &Facet, other: &Facet) -> bool {
    let is_longest_in = |facet: &Facet| {
        let mut third = facet.corners.iter().filter(|&&corner| corner != a && corner != b);
        let is_near = |corner: &Point64| {
            (corner - a).norm().max((corner - b).norm()) < (1.0 - 1e-9) * (b - a).norm()
        };
        third.next().is_some_and(is_near) && third.next().is_none()
    };
    let object = |facet: &Facet| (facet.hit().part, facet.hit().instance);
    is_longest_in(facet)
        && is_longest_in(other)
        && object(facet) == object(other)
        && facet.normal().dot(&other.normal()) > 1.0 - 1e-9
}
