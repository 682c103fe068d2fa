//! Why a pixel has its colour. The tiles around it are rendered as always, which gives the colour
//! and the samples. One sample is then traced by the reference tracer, whose log is the ray tree.

mod drawing;
mod from_log;
mod optics;
mod text;
mod tree;

pub use drawing::RayDrawing;

use crate::error::Error;
use crate::reference::ReferenceTracer;
use crate::render::{Batch, Crop, Layout, Rect, TileRenderer, TileSums};
use crate::sampling::{SampleId, pattern::adaptive::FIRST_SAMPLES};
use crate::scene::Scene;
use serde_json::Value;
use tree::{PixelReport, Sample};

/// A pixel's samples, and the whole ray tree of one of them. It displays as a text that fits a
/// screen or two, and with `{:#}` in full.
///
/// ```
/// use lancer::{Description, Explanation, Renderer, json};
///
/// let scene = json!({"image": {"width": 40, "height": 30}, "objects": [{"type": "sphere"}]});
/// let scene = Description::from_json(scene).build()?;
/// let explanation = Explanation::of(&scene, [20, 15], None)?;
/// assert_eq!(explanation.color(), Renderer::new(&scene).render()?.image.pixel(20, 15));
/// println!("{explanation}");
/// # Ok::<(), lancer::Error>(())
/// ```
#[doc(alias = "ray tree")]
pub struct Explanation {
    report: PixelReport,
    scene: Scene,
}

impl Explanation {
    /// Explains the pixel in this column and row. `sample` is the index of the sample whose rays
    /// are followed; without it, that is the one nearest to the pixel's centre.
    ///
    /// # Errors
    ///
    /// If there is no such pixel, or it has no such sample.
    pub fn of(scene: &Scene, [x, y]: [u32; 2], sample: Option<u32>) -> Result<Self, Error> {
        let (world, settings) = (&scene.world, &scene.world.settings);
        if x >= settings.width || y >= settings.height {
            let size =
                format!("the image is {} x {}, counted from 0", settings.width, settings.height);
            return Err(Error::saying(format!("there is no pixel {x},{y}: {size}")));
        }
        let layout = Layout::new(settings, Some(Crop { x, y, width: 1, height: 1 }), &[])?;
        let (pixel, needed) = (layout.window.min, layout.window.grown(layout.margin as i32));
        let followed =
            SampleId { pixel, index: sample.unwrap_or_else(|| most_central(scene, pixel)) };
        let (mut renderer, mut samples) = (TileRenderer::new(world, ()), Vec::new());
        let (image, ()) = layout.resolve(|films| {
            for tile in layout.tiles() {
                let mut sums = TileSums::new(tile);
                renderer.render_tile(tile.sampled, needed, |batch: &Batch<_>| {
                    sums.add_light(world, &settings.filter, batch);
                    let ids = (0..batch.samples.count).map(|ray| (ray, batch.samples.ids.get(ray)));
                    for (ray, sample) in ids.filter(|(_, sample)| needed.contains(sample.pixel)) {
                        // A sample's filter weights cover the square of pixels around its own
                        // pixel.
                        let own_square =
                            Rect { min: sample.pixel, max: sample.pixel.map(|x| x + 1) }
                                .grown(tile.margin);
                        samples.push(Sample {
                            pixel: sample.pixel,
                            index: sample.index,
                            position: position(batch, ray),
                            weight: settings.filter.weights(batch.rows(&settings.filter)[ray])
                                [own_square.index(pixel)]
                                * batch.share,
                            color: (batch.samples.value(ray).color * settings.gain).into(),
                        });
                    }
                    Some(())
                });
                films[0].add(&sums);
            }
            Ok(())
        })?;

        samples.retain(|sample| sample.pixel == pixel || sample.weight != 0.0);
        samples.sort_by_key(|sample| {
            (sample.pixel != pixel, sample.pixel[1], sample.pixel[0], sample.index)
        });
        let total: f64 = samples.iter().map(|sample| f64::from(sample.weight)).sum();
        samples
            .iter_mut()
            .for_each(|sample| sample.weight = (f64::from(sample.weight) / total) as f32);
        let own = samples.iter().filter(|sample| sample.pixel == pixel).count();
        if followed.index as usize >= own {
            return Err(Error::saying(format!(
                "there is no sample {}: the pixel has {own}, counted from 0",
                followed.index
            )));
        }
        let position = settings.sampler.position(followed);
        let (_, log) = ReferenceTracer::trace_sample(world, followed, position);
        if log.rays.is_empty() {
            return Err(Error::saying(format!(
                "sample {} of pixel {x},{y} has no ray: it lies outside the fisheye's circle",
                followed.index
            )));
        }
        let tree = from_log::ray_tree(scene, &log);
        let ([red, green, blue, alpha], summary) = (image.pixel(0, 0), scene.summary());
        let report = PixelReport {
            pixel: [x, y],
            color: [red, green, blue],
            alpha,
            sampler: summary.sampler.clone(),
            filter: summary.filter.clone(),
            gain: settings.gain,
            samples,
            sample: followed.index,
            tree,
        };
        Ok(Self { report, scene: scene.clone() })
    }

    /// The pixel's colour and alpha, exactly as a render [stores](crate::Image::pixels) them.
    pub fn color(&self) -> [f32; 4] {
        let [red, green, blue] = self.report.color;
        [red, green, blue, self.report.alpha]
    }

    /// The whole explanation, as `lancer explain --json` prints it.
    pub fn to_json(&self) -> Value {
        serde_json::json!(self.report)
    }
}

impl Scene {
    /// The positions of the samples in a crop, in pixels from the picture's top left corner. The
    /// samples are traced, because an adaptive sampler chooses them by what they see.
    ///
    /// # Errors
    ///
    /// If the crop is not within the picture.
    pub fn sample_positions(&self, crop: Crop) -> Result<Vec<[f64; 2]>, Error> {
        let layout = Layout::new(&self.world.settings, Some(crop), &[])?;
        let (mut renderer, mut positions) = (TileRenderer::new(&self.world, ()), Vec::new());
        for tile in layout.tiles() {
            renderer.render_tile(tile.sampled, layout.window, |batch: &Batch<_>| {
                let within = (0..batch.samples.count)
                    .filter(|&ray| layout.window.contains(batch.samples.ids.get(ray).pixel));
                positions.extend(within.map(|ray| position(batch, ray)));
                Some(())
            });
        }
        Ok(positions)
    }
}

fn position(batch: &Batch<()>, ray: usize) -> [f64; 2] {
    [0, 1].map(|axis| {
        f64::from(batch.samples.ids.get(ray).pixel[axis])
            + f64::from(batch.samples.position(ray)[axis])
    })
}

/// The index of the sample nearest to the pixel's centre, among those that the pixel always gets.
fn most_central(scene: &Scene, pixel: [i32; 2]) -> u32 {
    let sampler = &scene.world.settings.sampler;
    let count = if sampler.threshold.is_some() { FIRST_SAMPLES } else { sampler.count() };
    let (samples, mut positions) = (
        Vec::from_iter((0..count).map(|index| SampleId { pixel, index })),
        vec![[0.0; 2]; count as usize],
    );
    sampler.positions(&samples, &mut positions);
    let distance = |index: &u32| {
        (positions[*index as usize][0] - 0.5).hypot(positions[*index as usize][1] - 0.5)
    };
    (0..count).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}
