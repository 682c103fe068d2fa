//! The visibility algorithms, one in each file. Each fills the frame buffer with the facet that is
//! nearest at each sample. They differ in what they sort, and when (Sutherland, Sproull and
//! Schumacker, 1974):
//!
//! | Algorithm | Sorts by | Compares depths |
//! |---|---|---|
//! | Z-buffer | Nothing | At each sample of each polygon |
//! | Scan-line Z-buffer | y | At each sample of each polygon |
//! | Watkins | y, then x | At the two ends of each span |
//! | Warnock | x and y together | At the corners of each square |
//! | Painter | Depth | For each pair of polygons that may overlap |
//! | BSP tree | The polygons' own planes | For each polygon and the planes above it in the tree |

mod bsp;
mod painter;
mod scanline;
mod split;
mod warnock;
mod watkins;
mod zbuffer;

pub(crate) use warnock::Square;

use super::{DepthFormat, Facet, FrameBuffer, OverBudget, Polygon, View, Work};

/// A way to find what each sample sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "hidden surface removal")]
pub enum Algorithm {
    /// Keeps the least depth so far for every sample.
    ZBuffer,
    /// A Z-buffer of one row.
    Scanline,
    /// Cuts each row into spans, and compares depths only at their ends.
    Watkins,
    /// Paints from back to front, with the tests and the splitting of Newell, Newell and Sancha.
    Painter,
    /// Paints from back to front, in the order that a binary space partitioning tree gives.
    Bsp,
    /// Quarters the image until each square is simple.
    Warnock,
    /// Sends a ray through each sample, and meets the true surfaces in place of triangles.
    RayCast,
    /// Paints in the order of the farthest depths, without Newell's tests. This can be wrong.
    SortOnly,
    /// Culls back faces, and paints the rest in the order of the file. This is right for one convex
    /// body.
    CullOnly,
}

impl Algorithm {
    /// The six algorithms that are right for any polygons.
    pub fn classic() -> &'static [Self] {
        &[Self::ZBuffer, Self::Scanline, Self::Watkins, Self::Painter, Self::Bsp, Self::Warnock]
    }

    /// Its name on the command line and in statistics.
    pub fn name(self) -> &'static str {
        match self {
            Self::ZBuffer => "zbuffer",
            Self::Scanline => "scanline",
            Self::Watkins => "watkins",
            Self::Painter => "painter",
            Self::Bsp => "bsp",
            Self::Warnock => "warnock",
            Self::RayCast => "raycast",
            Self::SortOnly => "sort-only",
            Self::CullOnly => "cull-only",
        }
    }

    /// Whether it stores a depth for each sample, so that the number of bits in a depth matters.
    pub fn has_depth_buffer(self) -> bool {
        matches!(self, Self::ZBuffer | Self::Scanline)
    }

    /// Fills the frame buffer. Ray casting needs none, and leaves it as it is.
    pub(crate) fn draw(self, input: &Input, frame: &mut FrameBuffer, work: &mut Work) -> Outcome {
        let Input { polygons, depth_format, .. } = input;
        match self {
            Self::ZBuffer => zbuffer::draw(polygons, *depth_format, frame, work),
            Self::Scanline => scanline::draw(polygons, *depth_format, frame, work),
            Self::Watkins => watkins::draw(polygons, frame, work),
            Self::Painter => painter::draw(polygons, frame, work),
            Self::Bsp => bsp::draw(input, frame, work),
            Self::Warnock => warnock::draw(polygons, frame, work),
            Self::RayCast => Ok(()),
            Self::SortOnly => {
                let sorted = painter::farthest_first(polygons);
                work.count_bytes(size_of_val(&sorted[..]));
                sorted.into_iter().try_for_each(|polygon| paint(polygon, frame, work))
            }
            Self::CullOnly => polygons.iter().try_for_each(|polygon| paint(polygon, frame, work)),
        }
    }
}

/// What the earlier stages hand to a visibility algorithm.
pub(crate) struct Input<'a> {
    /// The triangles in the world, and how they are seen. Only the BSP tree is built from these.
    pub facets: &'a [Facet<'a>],
    pub view: &'a View,
    pub culls: bool,
    /// What is left of the facets on the screen, in the same order.
    pub polygons: Vec<Polygon>,
    pub depth_format: DepthFormat,
}

type Outcome<T = ()> = Result<T, OverBudget>;

/// Paints a polygon over whatever is there, without any test.
fn paint(polygon: &Polygon, frame: &mut FrameBuffer, work: &mut Work) -> Outcome {
    work.count_steps(frame.paint(polygon))?;
    work.observer.painted(frame);
    Ok(())
}
