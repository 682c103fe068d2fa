//! Samplers and filters in whole images, and the ways to watch and stop a render.

use crate::support::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

#[test]
fn a_linear_ramp_survives_every_filter_without_seams() {
    // A symmetric filter leaves a linear function as it is, but only if it finds samples all round.
    let ramp =
        json!({"type": "gradient", "space": "object", "scale": 0.1, "rotate": -45, "offset": 0.5});
    let wall = json!({"type": "plane", "normal": [0, 0, 1], "material": glow(ramp)});
    for filter in filter_names() {
        for radius in [None, Some(0.7), Some(3.2)]
            .into_iter()
            .filter(|radius| radius.is_none() || !filter.starts_with("discrete"))
        {
            let keys = json!({"objects": [wall], "filter": {"type": filter, "radius": radius}, "sampler": {"type": "regular", "samples": 4}});
            let image = render(head_on(67, keys));
            for (x, y) in (0..67).flat_map(|x| (0..67).map(move |y| (x, y))) {
                assert_near(
                    [image.pixel(x, y)[0]],
                    [0.5 + 0.1 * (x as f32 - y as f32) * 2.0 / 67.0 / 2f32.sqrt()],
                    2e-5,
                );
            }
        }
    }
}

#[test]
fn an_edge_is_blurred_by_the_filters_own_profile() {
    // The share of each filter's volume that lies more than half a pixel to one side.
    let rim = (-4.5f64).exp();
    let gaussian = |x: f64, y: f64| ((-2.0 * (x * x + y * y)).exp() - rim).max(0.0);
    let cone = |x: f64, y: f64| (1.0 - x.hypot(y)).max(0.0);
    let beyond = |weight: &dyn Fn(f64, f64) -> f64| {
        let steps = |from: i32| (from..150).map(|step| (f64::from(step) + 0.5) / 100.0);
        let volume =
            |from| steps(from).map(|x| steps(-150).map(|y| weight(x, y)).sum::<f64>()).sum::<f64>();
        (volume(50) / volume(-150)) as f32
    };
    let right_half = json!({"type": "quad", "vertices": [[0, -9, 0], [9, -9, 0], [9, 9, 0], [0, 9, 0]], "material": glow(json!(1))});
    for (filter, share) in [("box", 0.0), ("cone", beyond(&cone)), ("gaussian", beyond(&gaussian))]
    {
        // The edge lies on the border between two tiles.
        let keys = json!({"objects": [right_half], "image": {"width": 64, "height": 1}, "filter": {"type": filter}, "sampler": {"samples": 1024}});
        let image = render(head_on(1, keys));
        assert_near([30, 31, 32].map(|x| image.pixel(x, 0)[0]), [0.0, share, 1.0 - share], 2e-3);
    }
}

#[test]
fn the_image_is_the_same_on_1_and_5_threads_and_differs_by_seed() {
    let mut description = Description::load(project("scenes/soft-shadows.json")).unwrap();
    description.set("image", json!({"width": 100, "height": 70})).unwrap();
    for sampler in sampler_names() {
        let mut picture = |threads, seed| {
            description
                .set("sampler", json!({"type": sampler, "samples": 4, "seed": seed}))
                .unwrap();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Renderer::new(&description.build().unwrap()).render().unwrap().image)
        };
        assert!(picture(1, 7) == picture(5, 7), "{sampler}");
        assert!(picture(2, 7) != picture(2, 8), "{sampler}");
    }
}

#[test]
fn any_count_works_and_rounding_is_announced() {
    for (sampler, traced) in [("regular", 9), ("uniform", 7), ("jittered", 7), ("poisson", 7)] {
        let scene = build(head_on(
            10,
            json!({"objects": [card(json!({}))], "sampler": {"type": sampler, "samples": 7}}),
        ));
        assert_eq!(Renderer::new(&scene).render().unwrap().stats.rays.eye, 100 * traced);
        assert_eq!(warnings(&scene).contains("rounds 7 samples to 9"), traced != 7);
    }
}

#[test]
fn a_filter_too_narrow_for_its_samples_leaves_no_holes() {
    let image = render(head_on(
        16,
        json!({"objects": [card(glow(json!(1)))], "sampler": {"samples": 1}, "filter": {"type": "cone", "radius": 0.05}}),
    ));
    image.pixels().iter().for_each(|pixel| assert_near(*pixel, [1.0; 4], 1e-5));
}

#[test]
fn a_bright_emitter_under_mitchell_gives_no_negative_or_nan_pixel() {
    for samples in [1, 16] {
        let lamp = json!({"type": "sphere", "radius": 0.5, "material": glow(json!(1000))});
        let image = render(head_on(
            48,
            json!({"objects": [lamp], "filter": {"type": "mitchell"}, "sampler": {"type": "uniform", "samples": samples}}),
        ));
        assert!(image.pixels().as_flattened().iter().all(|value| (0.0..1e5).contains(value)));
    }
}

#[test]
fn progress_reaches_one_and_cancelling_stops() {
    let scene = build(head_on(256, json!({"objects": [card(json!({}))]})));
    let (shares, stop) = (Mutex::new(Vec::new()), AtomicBool::new(false));
    Renderer::new(&scene).on_progress(|share| shares.lock().unwrap().push(share)).render().unwrap();
    assert_eq!(shares.lock().unwrap().drain(..).fold(0.0, f64::max), 1.0);
    let stopping =
        Renderer::new(&scene).on_progress(|_| stop.store(true, Ordering::Relaxed)).cancel_on(&stop);
    assert!(stopping.render().err().unwrap().is_cancelled());
}
