//! Watkins's spanning scan-line algorithm (1970). Along a row, what is visible can change only at
//! an edge, or where two polygons pass through each other. So the row is cut into spans at those
//! places, and depths are compared at the two ends of each span instead of at every sample. Nothing
//! is painted twice.

use super::Outcome;
use crate::draw::scan_fill::{Edge, EdgeTable, first_pixel};
use crate::raster::{FrameBuffer, Polygon, Work};
use std::ops::Range;

pub(super) fn draw(polygons: &[Polygon], frame: &mut FrameBuffer, work: &mut Work) -> Outcome {
    let edges_of = |index: usize| polygons[index].sides().map(move |side| Edge::new(side, index));
    let mut table = EdgeTable::new((0..polygons.len()).flat_map(edges_of));

    // `inside` lists the polygons that the sweep along a row has entered and not yet left.
    let mut inside: Vec<&Polygon> = Vec::new();
    for y in table.rows() {
        let mut start = 0;
        for edge in table.advance(y) {
            let end = first_pixel(edge.x);
            if start < end && !inside.is_empty() {
                draw_between_edges(&inside, y, start..end, frame, work)?;
            }
            start = end;

            let polygon = &polygons[edge.polygon];
            match inside.iter().position(|&entered| std::ptr::eq(entered, polygon)) {
                Some(place) => _ = inside.swap_remove(place),
                None => inside.push(polygon),
            }
            work.count_steps(1 + inside.len())?;
        }
        work.count_bytes(table.bytes());
        work.observer.painted(frame);
    }
    Ok(())
}

/// Paints some columns, all of which lie in each of these polygons.
fn draw_between_edges(
    polygons: &[&Polygon],
    y: i32,
    Range { mut start, end }: Range<i32>,
    frame: &mut FrameBuffer,
    work: &mut Work,
) -> Outcome {
    while start < end {
        // Find the polygon that is nearest at the first sample.
        let hides = |a: &Polygon, b: &Polygon, x| a.fragment(x, y).hides(b.fragment(x, y));
        let nearer = |best, other| if hides(other, best, start) { other } else { best };
        let nearest = polygons[1..].iter().copied().fold(polygons[0], nearer);
        work.count_depth_tests(polygons.len() - 1)?;

        // Depths are linear along the row, so it stays nearest unless another polygon is nearer at
        // the last sample. If one is, the span ends where the two cross.
        let mut stop = end;
        if start + 1 < end {
            for other in polygons.iter().filter(|other| hides(other, nearest, end - 1)) {
                let gap = other.fragment(start, y).depth - nearest.fragment(start, y).depth;
                let closing = nearest.plane.slope.x - other.plane.slope.x;
                let crossing = first_pixel(f64::from(start) + gap / closing);
                stop = stop.min(crossing.clamp(start + 1, end - 1));
            }
            work.count_depth_tests(polygons.len() - 1)?;
        }
        frame.paint_span(y, start..stop, nearest.facet);
        work.count_steps((start..stop).len())?;
        work.observer.span(y, start..stop);
        start = stop;
    }
    Ok(())
}
