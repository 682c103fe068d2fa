//! The picture behind the drawing of the rays. It only has to show where things are, so its cost is
//! bounded: the scene is simplified, and the picture is refined only while that is cheap.

use super::view::View;
use crate::camera::{Camera, Parallel, Pose, Projection};
use crate::error::Error;
use crate::light::{Directional, Kind, Light};
use crate::math::{Color, narrow};
use crate::render::{Image, Renderer};
use crate::sampling::{FilterKind, SamplerKind};
use crate::scene::{Scene, Tracer};

/// This depth is enough to see through a hollow glass ball.
const MOST_DEPTH: u32 = 6;
/// The most shadow rays that one point may send.
const MOST_LIGHT_SAMPLES: u64 = 16;
/// The passes of the refinement: by what the size is divided, and the samples in a pixel.
const PASSES: [(u32, u32); 7] = [(60, 1), (20, 1), (10, 1), (4, 1), (2, 1), (1, 1), (1, 4)];
/// A pass is not begun if it is expected to trace more rays than this.
const MOST_RAYS: f64 = 30e6;
/// Nor is it if it is expected to take longer than this. Rays can be slow, as a shadow ray through
/// a thousand panes of glass is. Only then does the picture depend on the machine's speed.
const MOST_SECONDS: f64 = 4.0;

/// Renders the scene in a view, with a transparent background. The picture has the given size,
/// or a fraction of it if the scene is costly.
pub(super) fn render(
    scene: &Scene,
    view: &View,
    [width, height]: [u32; 2],
) -> Result<Image, Error> {
    let position = narrow(view.middle + view.frame.z * (2.0 * view.height) - scene.world.center);
    let parallel = Parallel { height: view.height as f32, recession: [0.0; 2], distance: 1.0 };
    let (pose, projection) =
        (Pose::new(position.into(), view.frame), Projection::Parallel(parallel));
    let camera = Camera { pose, projection, near: 0.0 };
    let (sampler, filter) =
        SamplerKind::named("regular").zip(FilterKind::named("box")).expect("both are built in");
    let scene = simplified(scene, camera).with_filter(&filter)?;
    let render_pass = |(divisor, samples): (u32, u32)| {
        let mut scene = scene.with_sampler(&sampler, samples, 0)?;
        let settings = &mut scene.world.settings;
        (settings.width, settings.height) = (width / divisor, height / divisor);
        Renderer::new(&scene).render()
    };
    let density = |(divisor, samples): (u32, u32)| f64::from(samples) / f64::from(divisor.pow(2));

    let mut rendering = render_pass(PASSES[0])?;
    for (&last, &next) in PASSES.iter().zip(&PASSES[1..]) {
        // The cost of a pass is proportional to its number of samples.
        let (growth, cost) = (density(next) / density(last), &rendering.stats);
        if growth * cost.rays.total() as f64 > MOST_RAYS
            || growth * cost.seconds.render > MOST_SECONDS
        {
            break;
        }
        rendering = render_pass(next)?;
    }
    Ok(rendering.image)
}

/// The scene as seen by the camera, with a limit on the rays that one sample can lead to. Too many
/// lights are replaced by a headlight, which shines from the camera.
fn simplified(scene: &Scene, camera: Camera) -> Scene {
    let mut scene = scene.with_tracer(Tracer::Fast);
    let world = &mut scene.world;
    if world.lights.iter().map(|light| u64::from(light.parts())).sum::<u64>() > MOST_LIGHT_SAMPLES {
        let kind = Kind::Directional(Directional { direction: camera.pose.forward });
        world.lights = [Light { color: Color::grey(1.0 / world.settings.gain), kind }].into();
    }
    // The picture only shows where the rays run, so soft light is replaced by plain ambient light.
    if world.has_soft_light() {
        world.ambient += Color::grey(0.5 / world.settings.gain);
    }
    (world.environment, world.occlusions, world.floor) = (None, [].into(), None);
    // This also finds the bodies around the lights, so it must come after they are chosen.
    world.set_camera(camera);
    world.fog = None;
    let settings = &mut world.settings;
    settings.max_depth = settings.max_depth.min(MOST_DEPTH);
    (settings.is_transparent, settings.output_encoding.is_16_bit) = (true, false);
    scene
}
