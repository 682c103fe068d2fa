//! Builds a scene in code, renders it with progress and a time limit, and saves it:
//! `cargo run --release --example ring`.

use lancer::{Description, Error, Renderer, json};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

fn main() -> Result<(), Error> {
    let bead = |index: u32| {
        let share = f64::from(index) / 12.0;
        json!({
            "type": "sphere", "center": [2, 0.45, 0], "radius": 0.45,
            "transform": [{"rotate": {"degrees": 360.0 * share}}],
            "material": {"diffuse": [0.8 * share, 0.2, 0.8 * (1.0 - share)], "specular": 0.6, "reflect": 0.2},
        })
    };
    let floor = json!({"type": "plane", "material": {"diffuse": {"type": "checker", "colors": [0.5, 0.7]}}});
    let objects: Vec<_> = (0..12).map(bead).chain([floor]).collect();
    let mut description =
        Description::from_json(json!({"background": "#9db8d9", "objects": objects}));
    description.set("camera.position", json!([0, 4, 6]))?;

    let scene = description.build()?;
    for warning in scene.warnings() {
        eprintln!("{warning}");
    }

    let (started, is_late) = (Instant::now(), AtomicBool::new(false));
    let report = |share: f64| {
        eprint!("\r{:3.0}%", 100.0 * share);
        is_late.store(started.elapsed() > Duration::from_secs(60), Ordering::Relaxed);
    };
    let rendering = Renderer::new(&scene).on_progress(report).cancel_on(&is_late).render()?;
    rendering.image.save("ring.png")?;
    eprintln!("\rring.png: {} rays", rendering.stats.rays.total());
    Ok(())
}
