//! Running the stages of [`crate::raster`] one after the other, and measuring them.
//!
//! Projecting and shading are shared among the threads. Every visibility algorithm runs on one
//! thread, so that their times can be compared.

use super::stats::{Stats, grouped};
use super::{Algorithm, LineAlgorithm, Rasterized, Rasterizer, film};
use crate::error::{Diagnostic, Error};
use crate::limits;
use crate::math::Vector64;
use crate::raster::{
    Counts, DepthFormat, Facet, FrameBuffer, Input, Observer, OverBudget, Shader, View, Wireframe,
    Work,
};
use crate::render::Image;
use rayon::prelude::*;
use std::time::Instant;

/// The name in the statistics of lines that are drawn without a visibility algorithm.
pub(super) const WIREFRAME: &str = "wireframe";

/// What a visibility algorithm has found.
pub(super) struct Visibility<'a> {
    pub input: Input<'a>,
    pub frame: FrameBuffer,
    pub stats: Stats,
}

impl Visibility<'_> {
    /// Joins the statistics to a picture that was begun at this time.
    pub fn finished(mut self, image: Image, started: Instant) -> Rasterized {
        self.stats.seconds.shading = started.elapsed().as_secs_f64();
        Rasterized { image, stats: self.stats }
    }
}

/// The work of an algorithm that has run over its budget, up to that point.
pub(super) struct Stopped(pub Box<Stats>);

impl From<Stopped> for Error {
    fn from(Stopped(stats): Stopped) -> Self {
        let (name, reason) = (stats.algorithm, stats.stopped.unwrap_or_default());
        let message =
            format!("`{name}` stopped at {reason}, with {} triangles", grouped(stats.triangles));
        let hint = match stats.polygons_split {
            limits::SPLITS.. => "draw fewer triangles, or use an algorithm that splits none",
            _ => "draw fewer triangles, or allow more steps with --budget",
        };
        Diagnostic::error(message).hint(hint).into()
    }
}

impl Rasterizer<'_> {
    /// The statistics of a run that has only tessellated so far.
    pub(super) fn stats(&self, algorithm: &'static str) -> Stats {
        let mut stats =
            Stats { algorithm, triangles: self.facets.len() as u64, ..Stats::default() };
        stats.seconds.geometry = self.tessellation_seconds;
        stats
    }

    /// Projects, culls and clips the facets.
    fn project<'s>(&'s self, view: &'s View, culls: bool) -> Input<'s> {
        let project = |(index, facet): (usize, &Facet)| {
            view.polygon(facet, index as u32, &facet.corners.map(|corner| corner.coords), culls)
        };
        // Each thread writes straight to its own part of the list, and the gaps are closed
        // afterwards.
        let projected: Vec<_> = self.facets.par_iter().enumerate().map(project).collect();
        #[expect(clippy::filter_map_identity, reason = "unlike `flatten`, it reuses the memory")]
        let polygons = Vec::from_iter(projected.into_iter().filter_map(std::convert::identity));
        let bits = self.options.depth_bits;
        let depth_format =
            bits.map_or(DepthFormat::Float, |bits| DepthFormat::fixed(bits, &polygons, view));
        Input { facets: &self.facets, view, culls, polygons, depth_format }
    }

    pub(super) fn find_visible<'s>(
        &'s self,
        algorithm: Algorithm,
        view: &'s View,
        observer: &mut dyn Observer,
    ) -> Result<Visibility<'s>, Stopped> {
        let (started, mut stats) = (Instant::now(), self.stats(algorithm.name()));
        let input = self.project(view, self.options.cull || algorithm == Algorithm::CullOnly);
        stats.seconds.geometry += started.elapsed().as_secs_f64();
        stats.polygons = input.polygons.len() as u64;

        let (started, mut frame) = (Instant::now(), FrameBuffer::new(view.grid.size()));
        let mut work = Work { counts: Counts::default(), budget: self.options.budget, observer };
        let outcome = algorithm.draw(&input, &mut frame, &mut work);
        stats.seconds.visibility = started.elapsed().as_secs_f64();
        stats.set_counts(work.counts);
        stats.overdraw = frame.writes as f64 / frame.covered().max(1) as f64;
        match outcome {
            Ok(()) => Ok(Visibility { input, frame, stats }),
            Err(reason) => Err(self.stopped(stats, reason)),
        }
    }

    fn stopped(&self, stats: Stats, reason: OverBudget) -> Stopped {
        let limit = match reason {
            OverBudget::Steps => format!("its budget of {} steps", grouped(self.options.budget)),
            OverBudget::Splits => format!("the limit of {} splits", grouped(limits::SPLITS)),
        };
        Stopped(Box::new(Stats { stopped: Some(limit), ..stats }))
    }

    /// Draws lines of the screen, and returns each pixel's share of ink.
    pub(super) fn ink(
        &self,
        view: &View,
        algorithm: LineAlgorithm,
        visible: Option<&FrameBuffer>,
        lines: impl Iterator<Item = [Vector64; 2]>,
    ) -> Result<Vec<f32>, Stopped> {
        let (facets, budget) = (&self.facets[..], self.options.budget);
        let wireframe = Wireframe { view, facets, algorithm, visible, budget };
        wireframe.ink(lines).map_err(|reason| self.stopped(self.stats(WIREFRAME), reason))
    }

    pub(super) fn shader<'s>(&'s self, view: &'s View, is_transparent: bool) -> Shader<'s> {
        let (shading, is_affine) = (self.options.shading, self.options.affine);
        Shader {
            world: &self.scene.world,
            view,
            facets: &self.facets,
            shading,
            is_affine,
            is_transparent,
        }
    }

    pub(super) fn shade(&self, view: &View, frame: &FrameBuffer, is_transparent: bool) -> Image {
        let shader = self.shader(view, is_transparent);
        film::resolve(&self.scene.world.settings, view.grid, is_transparent, |y| {
            shader.shade_row(frame, y)
        })
    }
}
