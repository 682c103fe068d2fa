//! Draws the diagrams of the lessons: `cargo run --example diagrams`. Their points are computed from
//! the formulas that they illustrate, so angles and proportions are true.

mod geometry;
mod light;
mod optics;
mod raster;
mod sampling;
mod structures;
mod surfaces;
mod svg;

use std::path::Path;

fn main() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images/diagrams");
    let families = [
        geometry::ALL,
        light::ALL,
        optics::ALL,
        surfaces::ALL,
        sampling::ALL,
        structures::ALL,
        raster::ALL,
    ];
    for (name, draw) in families.concat() {
        std::fs::write(folder.join(format!("{name}.svg")), draw().finish())?;
    }
    Ok(())
}
