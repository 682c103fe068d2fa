//! Figures in which an algorithm shows its work.

mod order;
mod pictures;
mod spans;

use super::{Algorithm, Rasterizer, Stats};
use crate::error::{Diagnostic, Error};
use crate::output::movie::Movie;
use crate::output::{Destination, Format};
use std::io::Write;

/// What an algorithm can show of its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Figure {
    /// The picture as it comes about, polygon by polygon, row by row or square by square. It is an
    /// animation, for a `.gif` or an `.apng` file.
    Order,
    /// The squares of Warnock's algorithm, over the picture.
    Squares,
    /// The lines along which the BSP tree or the painter's algorithm has split polygons.
    Cuts,
    /// The polygons that one row of pixels crosses, as seen from above, and that row's spans. It is
    /// a drawing, for an `.svg` file.
    Spans {
        /// The row, from 0 at the top.
        row: u32,
    },
    /// The depth of each pixel, from white for the nearest to black for the background.
    Depth,
}

impl Figure {
    /// The algorithms that can show it. The first is the usual one.
    pub fn algorithms(self) -> &'static [Algorithm] {
        use Algorithm::*;
        match self {
            Self::Order => &[Painter, Bsp, ZBuffer, Scanline, Watkins, Warnock, SortOnly, CullOnly],
            Self::Squares => &[Warnock],
            Self::Cuts => &[Bsp, Painter],
            Self::Spans { .. } => &[Watkins, Scanline],
            Self::Depth => &[ZBuffer, Scanline, Watkins, Painter, Bsp, Warnock, SortOnly, CullOnly],
        }
    }
}

impl Rasterizer<'_> {
    /// Runs an algorithm, and writes a figure of its work.
    ///
    /// # Errors
    ///
    /// If the algorithm has no such figure or runs over its budget, the file's name does not suit
    /// the figure, or the file cannot be written.
    pub fn show(
        &self,
        figure: Figure,
        algorithm: Algorithm,
        file: &Destination,
    ) -> Result<Stats, Error> {
        if !figure.algorithms().contains(&algorithm) {
            let names =
                Vec::from_iter(figure.algorithms().iter().map(|own| format!("`{}`", own.name())));
            let refusal =
                Diagnostic::error(format!("`{}` has no such work to show", algorithm.name()));
            return Err(refusal
                .with_hint(format!("this figure is for {}", names.join(", ")))
                .into());
        }
        let (view, path) = (&self.pixel_view(), file.path());
        let misnamed = |what: &str| {
            Error::saying(format!("this figure is {what}, which `{}` does not", path.display()))
        };
        let draw_picture = match figure {
            Figure::Order => {
                let movie = Movie::of(path)
                    .ok_or_else(|| misnamed("an animation, and must end in .gif or .apng"))?;
                return self.write_order(algorithm, view, movie, file);
            }
            Figure::Spans { row } => {
                if !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg")) {
                    return Err(misnamed("a drawing, and must end in .svg"));
                }
                let (svg, stats) = self.spans(algorithm, view, row)?;
                return file.write(|file| file.write_all(svg.as_bytes())).map(|()| stats);
            }
            Figure::Squares => Self::squares,
            Figure::Cuts => Self::cuts,
            Figure::Depth => Self::depths,
        };
        let format = Format::of(path)?;
        let drawn = draw_picture(self, algorithm, view)?;
        file.write(|file| drawn.image.write(format, file)).map(|()| drawn.stats)
    }
}
