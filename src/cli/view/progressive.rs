//! Progressive rendering for the viewer: first a small, rough picture, then ever more samples.

use super::state::{Overrides, Picture, SharedState};
use lancer::{Description, Error, Format, Renderer, Tracer};
use std::io::Cursor;
use std::sync::Arc;

/// The most pixels along the longer side of the first picture.
const PREVIEW_SIDE: u32 = 400;

pub fn render_forever(shared: &SharedState, tracer: Tracer) {
    loop {
        if let (Some(description), overrides) = shared.next_request() {
            let failure = refine(shared, description, &overrides, tracer)
                .err()
                .filter(|error| !error.is_cancelled());
            shared.state().overrides_error = failure.map(|error| error.to_string());
        }
    }
}

fn refine(
    shared: &SharedState,
    description: Description,
    overrides: &Overrides,
    tracer: Tracer,
) -> Result<(), Error> {
    let description = overrides.applied_to(description)?;
    let scene = description.build()?.with_tracer(tracer);
    let (width, height, samples) =
        (scene.summary().width, scene.summary().height, scene.summary().samples);
    let preview = (width.max(height).div_ceil(PREVIEW_SIDE), 1);
    let rough = std::iter::successors(Some(1), |count| Some(4 * count))
        .take_while(|count| 2 * count <= samples);
    let mut passes =
        Vec::from_iter([preview].into_iter().chain(rough.chain([samples]).map(|count| (1, count))));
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
        let quick = quick.build()?.with_tracer(tracer);
        let renderer = Renderer::new(&quick).stages(overrides.stage.as_slice());
        // The first pass is never cancelled, or nothing would show while the camera keeps moving.
        let image = if pass == 0 { renderer } else { renderer.cancel_on(&shared.is_outdated) }
            .render()?
            .image;
        let mut png = Cursor::new(Vec::new());
        overrides
            .stage
            .and_then(|stage| image.stage_picture(stage))
            .unwrap_or(image)
            .write(Format::Png, &mut png)
            .expect("memory can be written to");

        let mut state = shared.state();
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
