//! The figures that are single pictures: Warnock's squares, the cuts, and the depth buffer.

use crate::draw::Point2;
use crate::error::Error;
use crate::math::Vector64;
use crate::output::canvas::{Canvas, Rgb};
use crate::raster::{DepthFormat, FrameBuffer, Observer, Square, View, edges};
use crate::rasterizer::{Algorithm, LineAlgorithm, Rasterized, Rasterizer};
use crate::render::Image;
use std::iter::repeat;
use std::time::Instant;

/// A smaller picture is enlarged by a whole factor towards this size, so that small squares can be
/// seen.
const SQUARES_SIZE: usize = 1400;
/// The grey of the farthest surface in a picture of depths, which sets it off from the background.
const FARTHEST_GREY: f64 = 0.1;

const WHITE: Rgb = [255; 3];
const LINES: Rgb = [33, 37, 41];
const CUTS: Rgb = [230, 0, 0];

impl Observer for Vec<Square> {
    fn square(&mut self, square: Square) {
        self.push(square);
    }
}

impl Observer for Vec<[Vector64; 2]> {
    fn cut(&mut self, ends: [Vector64; 2]) {
        self.push(ends);
    }
}

impl Rasterizer<'_> {
    /// The shaded picture, made paler so that lines stand out on it.
    fn backdrop(&self, view: &View, frame: &FrameBuffer, paleness: f32) -> Canvas {
        let mut canvas = Canvas::of(&self.shade(view, frame, false));
        canvas.blend_all(WHITE, repeat(paleness));
        canvas
    }

    pub(super) fn squares(&self, algorithm: Algorithm, view: &View) -> Result<Rasterized, Error> {
        let mut squares = Vec::<Square>::new();
        let (visibility, started) =
            (self.find_visible(algorithm, view, &mut squares)?, Instant::now());
        let picture = self.backdrop(view, &visibility.frame, 0.3);
        let factor = (SQUARES_SIZE / picture.width.max(picture.height)).max(1);
        let mut canvas = picture.enlarged(factor);
        // Each square draws its top and its left side, and its neighbours draw the other two.
        for Square { left, top, side } in squares {
            let [left, top, side] = [left, top, side].map(|length| length as usize * factor);
            (0..side).for_each(|x| canvas.blend([left + x, top], LINES, 0.6));
            (1..side).for_each(|y| canvas.blend([left, top + y], LINES, 0.6));
        }
        Ok(visibility.finished(canvas.to_image(), started))
    }

    /// The visible parts of the cuts in red, and those of the triangles' own edges in grey.
    pub(super) fn cuts(&self, algorithm: Algorithm, view: &View) -> Result<Rasterized, Error> {
        let mut cuts = Vec::<[Vector64; 2]>::new();
        let (visibility, started) =
            (self.find_visible(algorithm, view, &mut cuts)?, Instant::now());
        let (lines, visible) = (LineAlgorithm::GuptaSproull, Some(&visibility.frame));
        let edges = self.ink(view, lines, visible, edges(view, &self.facets, self.options.cull))?;
        let cuts = self.ink(view, lines, visible, cuts.into_iter())?;
        let mut canvas = self.backdrop(view, &visibility.frame, 0.55);
        canvas.blend_all(LINES, edges.into_iter().map(|ink| 0.6 * ink));
        canvas.blend_all(CUTS, cuts.into_iter().map(|ink| (2.0 * ink).min(1.0)));
        Ok(visibility.finished(canvas.to_image(), started))
    }

    /// The depths as a buffer holds them, with their range stretched over the greys.
    pub(super) fn depths(&self, algorithm: Algorithm, view: &View) -> Result<Rasterized, Error> {
        let (visibility, started) = (self.find_visible(algorithm, view, &mut ())?, Instant::now());
        let (frame, input) = (&visibility.frame, &visibility.input);
        let format =
            if algorithm.has_depth_buffer() { input.depth_format } else { DepthFormat::Float };
        let depth_at = |x: i32, y: i32| {
            let plane = view.depth_plane(&self.facets[frame.facet_at(x, y)?])?;
            Some(f64::from(format.stored(plane.at(Point2::new(x.into(), y.into())))))
        };
        let depths = Vec::from_iter(
            (0..frame.height).flat_map(|y| (0..frame.width).map(move |x| depth_at(x, y))),
        );
        let near = depths.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let far = depths.iter().flatten().copied().fold(f64::NEG_INFINITY, f64::max);
        let grey = |depth: f64| {
            1.0 - (1.0 - FARTHEST_GREY) * (depth - near) / (far - near).max(f64::MIN_POSITIVE)
        };
        let greys = depths.iter().map(|depth| [depth.map_or(0.0, grey) as f32; 3]);
        let image = Image::plain(frame.width as usize, greys);
        Ok(visibility.finished(image, started))
    }
}
