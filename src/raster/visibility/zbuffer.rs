//! The Z-buffer (Catmull, and Straßer, 1974). Every sample remembers the least depth that it has
//! seen. The polygons can then come in any order, one at a time, which is why hardware works this
//! way.

use super::Outcome;
use crate::raster::depth::Fragment;
use crate::raster::{DepthFormat, FrameBuffer, Polygon, Work};
use std::ops::Range;

pub(super) fn draw(
    polygons: &[Polygon],
    format: DepthFormat,
    frame: &mut FrameBuffer,
    work: &mut Work,
) -> Outcome {
    // The smaller depth wins, so the buffer starts at +∞. A common slip is to start it at −∞ or at 0.
    let width = frame.width as usize;
    let mut depths = vec![f32::INFINITY; width * frame.height as usize];
    work.count_bytes(size_of_val(&depths[..]));

    for polygon in polygons {
        let (mut rows, mut tests) = (0, 0);
        polygon.for_each_span(|y, columns| {
            (rows, tests) = (rows + 1, tests + columns.len());
            draw_span(polygon, y, columns, &mut depths[y as usize * width..], format, frame);
        });
        work.count_steps(rows)?;
        work.count_depth_tests(tests)?;
        work.observer.painted(frame);
    }
    Ok(())
}

/// Paints those samples of a span at which the polygon is nearer than all before it. `depths` holds
/// the least depths of the span's row.
pub(super) fn draw_span(
    polygon: &Polygon,
    y: i32,
    columns: Range<i32>,
    depths: &mut [f32],
    format: DepthFormat,
    frame: &mut FrameBuffer,
) {
    for x in columns {
        let depth = format.stored(polygon.fragment(x, y).depth);
        let new = Fragment { depth: depth.into(), facet: polygon.facet };
        let old = Fragment { depth: depths[x as usize].into(), facet: frame.row(y)[x as usize] };
        if new.hides(old) {
            depths[x as usize] = depth;
            frame.paint_span(y, x..x + 1, polygon.facet);
        }
    }
}
