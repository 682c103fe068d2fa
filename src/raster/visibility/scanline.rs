//! The scan-line Z-buffer. If the image is finished one row at a time, depths are needed for one
//! row only. The price is that all polygons must be known at the start, and be sorted by their
//! first row.

use super::{Outcome, zbuffer};
use crate::raster::{DepthFormat, FrameBuffer, Polygon, Work};

/// A polygon, with the row after its last.
struct Entry<'a> {
    polygon: &'a Polygon,
    end: i32,
}

pub(super) fn draw(
    polygons: &[Polygon],
    format: DepthFormat,
    frame: &mut FrameBuffer,
    work: &mut Work,
) -> Outcome {
    // The polygon table has a bucket for each row, with the polygons that start there.
    let mut table = Vec::from_iter((0..frame.height).map(|_| Vec::new()));
    for (polygon, rows) in polygons.iter().map(|polygon| (polygon, polygon.rows())) {
        if !rows.is_empty() {
            table[rows.start as usize].push(Entry { polygon, end: rows.end });
        }
    }
    let mut depths = vec![f32::INFINITY; frame.width as usize];
    let buckets: usize = table.iter().map(|bucket| size_of_val(&bucket[..])).sum();
    work.count_bytes(size_of_val(&depths[..]) + size_of_val(&table[..]) + buckets);

    // The active polygons are those that cross the current row.
    let mut active: Vec<Entry> = Vec::new();
    for (y, starting) in (0..).zip(table) {
        active.retain(|entry| y < entry.end);
        active.extend(starting);
        work.count_steps(active.len())?;

        depths.fill(f32::INFINITY);
        for Entry { polygon, .. } in &active {
            let columns = polygon.span(y);
            work.count_depth_tests(columns.len())?;
            work.observer.span(y, columns.clone());
            zbuffer::draw_span(polygon, y, columns, &mut depths, format, frame);
        }
        work.observer.painted(frame);
    }
    Ok(())
}
