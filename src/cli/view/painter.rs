//! Rendering what is wanted: first small and rough, then with ever more samples.

use super::desk::{Desk, Picture, Wish};
use lancer::{Description, Error, Format, Renderer};
use std::io::Cursor;
use std::sync::Arc;

/// The longer side of the first picture.
const SKETCH_SIDE: u32 = 400;

pub fn paint(desk: &Desk) {
    loop {
        if let (Some(description), wish) = desk.next_order() {
            let failure =
                refine(desk, description, &wish).err().filter(|error| !error.is_cancelled());
            desk.state().wish_error = failure.map(|error| error.to_string());
        }
    }
}

fn refine(desk: &Desk, description: Description, wish: &Wish) -> Result<(), Error> {
    let description = wish.granted(description)?;
    let scene = description.build()?;
    let (width, height, samples) =
        (scene.summary().width, scene.summary().height, scene.summary().samples);
    let sketch = (width.max(height).div_ceil(SKETCH_SIDE), 1);
    let rough = std::iter::successors(Some(1), |count| Some(4 * count))
        .take_while(|count| 2 * count <= samples);
    let mut passes =
        Vec::from_iter([sketch].into_iter().chain(rough.chain([samples]).map(|count| (1, count))));
    passes.dedup();

    for (pass, &(shrink, count)) in passes.iter().enumerate() {
        let mut quick = description.clone();
        for (path, value) in [
            ("image.width", width.div_ceil(shrink)),
            ("image.height", height.div_ceil(shrink)),
            ("sampler.samples", count),
        ] {
            quick.set(path, value)?;
        }
        let quick = quick.build()?;
        let renderer = Renderer::new(&quick).stages(wish.stage.as_slice());
        // The first pass always ends, or nothing would show while the camera keeps moving.
        let image = if pass == 0 { renderer } else { renderer.cancel_on(&desk.is_outdated) }
            .render()?
            .image;
        let mut png = Cursor::new(Vec::new());
        wish.stage
            .and_then(|stage| image.stage_picture(stage))
            .unwrap_or(image)
            .write(Format::Png, &mut png)
            .expect("memory can be written to");

        let mut state = desk.state();
        let number = state.picture.as_ref().map_or(1, |last| last.number + 1);
        let is_final = pass + 1 == passes.len();
        state.picture = Some(Arc::new(Picture {
            number,
            png: png.into_inner(),
            scene: scene.clone(),
            samples: count,
            is_final,
        }));
    }
    Ok(())
}
