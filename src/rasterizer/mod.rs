//! The other way to draw a scene: a raster pipeline, with a choice of the classic visibility
//! [`Algorithm`]s. It shades with the ray tracer's local lighting, but has no shadows, mirrors or
//! glass.
//!
//! ```
//! use lancer::rasterizer::{Algorithm, Options, Rasterizer};
//! use lancer::{Description, json};
//!
//! let scene = Description::from_json(json!({
//!     "image": {"width": 64, "height": 48},
//!     "objects": [{"type": "sphere"}, {"type": "box", "min": [0, 0, 0], "max": [1, 1, 1]}],
//! }))
//! .build()?;
//! let rasterizer = Rasterizer::new(&scene, &Options::default())?;
//! let zbuffer = rasterizer.render(Algorithm::ZBuffer)?;
//! let watkins = rasterizer.render(Algorithm::Watkins)?;
//! assert!(watkins.image == zbuffer.image);
//! assert!(watkins.stats.overdraw < zbuffer.stats.overdraw);
//! # Ok::<(), lancer::Error>(())
//! ```

mod figures;
mod film;
mod omissions;
mod pipeline;
mod ray_cast;
mod sheet;
mod stats;

pub use crate::draw::line::LineAlgorithm;
pub use crate::raster::{Algorithm, Shading};
pub use figures::Figure;
pub use sheet::Sheet;
pub use stats::{Seconds, Stats};

use crate::error::{Diagnostic, Error};
use crate::limits;
use crate::raster::{Facet, SampleGrid, Tessellated, View, edges, tessellate};
use crate::render::Image;
use crate::sampling::pattern::regular::Regular;
use crate::scene::{Scene, World};
use pipeline::{Stopped, WIREFRAME};
use std::time::Instant;

/// The choices that all algorithms share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The shading of all objects. By default each has the one that the ray tracer gives it.
    pub shading: Option<Shading>,
    /// Whether back faces are culled. Those of single-sided materials always are.
    pub cull: bool,
    /// Whether interpolation is linear on the screen, instead of perspective-correct.
    pub affine: bool,
    /// If set, a depth buffer holds whole numbers of from 1 to 32 bits, instead of floats.
    pub depth_bits: Option<u32>,
    /// If set, every circle of a round shape has this many segments, from 3 to 4,096. By default
    /// each has enough to stay within a quarter of a pixel of the true shape.
    pub segments: Option<u32>,
    /// The number of [steps](Stats::steps) after which an algorithm gives up.
    pub budget: u64,
}

impl Default for Options {
    fn default() -> Self {
        let budget = limits::VISIBILITY_STEPS;
        Self { shading: None, cull: false, affine: false, depth_bits: None, segments: None, budget }
    }
}

/// A scene as triangles, ready for any algorithm.
///
/// If the scene's sampler is `regular`, its grid and the scene's filter are used. Otherwise there
/// is one sample at the centre of each pixel. Wireframes and [figures](Figure) always have just
/// that one.
pub struct Rasterizer<'a> {
    scene: &'a Scene,
    options: Options,
    view: View,
    facets: Vec<Facet<'a>>,
    tessellation_seconds: f64,
    left_out: Vec<String>,
}

/// A finished picture.
#[non_exhaustive]
pub struct Rasterized {
    /// The picture.
    pub image: Image,
    /// The work that it took.
    pub stats: Stats,
}

impl<'a> Rasterizer<'a> {
    /// Tessellates the scene, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    ///
    /// If an option is out of range, there would be too many samples or triangles, or the scene has a
    /// camera or an object that only the ray tracer can draw.
    pub fn new(scene: &'a Scene, options: &Options) -> Result<Self, Error> {
        check_range("a depth's bits", options.depth_bits, 1, u32::BITS)?;
        check_range("a circle's segments", options.segments, 3, limits::SEGMENTS)?;
        let (started, world) = (Instant::now(), &scene.world);
        omissions::check_drawable(world)?;
        let view = View::new(world.camera, sample_grid(world)?);
        let segments = options.segments.map(|count| count as usize);
        let Tessellated { facets, is_coarse } = tessellate(&world.geometry, &view, segments)?;
        Ok(Self {
            scene,
            options: options.clone(),
            view,
            facets,
            tessellation_seconds: started.elapsed().as_secs_f64(),
            left_out: omissions::of(scene, options, is_coarse),
        })
    }

    /// What the ray tracer would show of this scene, and the rasteriser does not, in a few words
    /// each.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// Draws the shaded picture.
    ///
    /// # Errors
    ///
    /// If the algorithm runs over its budget.
    pub fn render(&self, algorithm: Algorithm) -> Result<Rasterized, Error> {
        Ok(self.render_or_stop(algorithm)?)
    }

    fn render_or_stop(&self, algorithm: Algorithm) -> Result<Rasterized, Stopped> {
        if algorithm == Algorithm::RayCast {
            return Ok(self.cast_rays());
        }
        let visibility = self.find_visible(algorithm, &self.view, &mut ())?;
        let started = Instant::now();
        let image =
            self.shade(&self.view, &visibility.frame, self.scene.world.settings.is_transparent);
        Ok(visibility.finished(image, started))
    }

    /// Draws the triangles' edges in black, on white unless the image is transparent. If
    /// `hidden_by` is an algorithm, that finds the visible surfaces, and the lines behind them are
    /// left out.
    ///
    /// # Errors
    ///
    /// If the algorithm is ray casting, or runs over its budget.
    pub fn wireframe(
        &self,
        lines: LineAlgorithm,
        hidden_by: Option<Algorithm>,
    ) -> Result<Rasterized, Error> {
        if hidden_by == Some(Algorithm::RayCast) {
            return Err(Error::saying(
                "ray casting meets no triangles, so it cannot hide their edges",
            ));
        }
        let view = &self.pixel_view();
        let visibility =
            hidden_by.map(|algorithm| self.find_visible(algorithm, view, &mut ())).transpose()?;
        let (started, visible) = (Instant::now(), visibility.as_ref().map(|found| &found.frame));
        let ink = self.ink(view, lines, visible, edges(view, &self.facets, self.options.cull))?;
        let mut image =
            Image::plain(view.grid.image[0] as usize, ink.iter().map(|ink| [1.0 - ink; 3]));
        if self.scene.world.settings.is_transparent {
            image.pixels = ink.into_iter().map(|ink| [0.0, 0.0, 0.0, ink]).collect();
            image.has_alpha = true;
        }
        let mut stats = visibility.map_or_else(|| self.stats(WIREFRAME), |found| found.stats);
        stats.seconds.shading = started.elapsed().as_secs_f64();
        Ok(Rasterized { image, stats })
    }

    /// The view with one sample in each pixel.
    fn pixel_view(&self) -> View {
        View::new(self.view.camera, SampleGrid::of_pixels(self.view.grid.image))
    }
}

fn check_range(what: &str, value: Option<u32>, least: u32, most: u32) -> Result<(), Error> {
    match value.filter(|value| !(least..=most).contains(value)) {
        Some(value) => Err(Error::saying(format!(
            "{what} must number from {least} to {most}, and not {value}"
        ))),
        None => Ok(()),
    }
}

fn sample_grid(World { settings, .. }: &World) -> Result<SampleGrid, Error> {
    let image = [settings.width, settings.height];
    let grid = match settings.sampler.pattern_as::<Regular>() {
        Some(_) => SampleGrid {
            image,
            side: settings.sampler.count().isqrt(),
            margin: settings.filter.margin() as u32,
        },
        None => SampleGrid::of_pixels(image),
    };
    let [width, height] = grid.size().map(|count| count as u64);
    if width * height > limits::RASTER_SAMPLES {
        let message = format!(
            "the frame buffer would hold {width} x {height} samples, and the limit is {} in all",
            limits::RASTER_SAMPLES
        );
        return Err(Diagnostic::error(message)
            .hint("use fewer samples, or a smaller image")
            .into());
    }
    Ok(grid)
}
