//! What a scene has that the rasteriser leaves out, or cannot draw at all.

use super::{Options, Shading};
use crate::error::{Diagnostic, Error};
use crate::material::Parameter;
use crate::sampling::pattern::regular::Regular;
use crate::scene::{PreparedMaterial, Scene, World};

/// Refuses a scene whose picture would be wrong, and not just plainer.
pub(super) fn check_drawable(world: &World) -> Result<(), Error> {
    if !world.camera.is_planar() {
        let curved = Diagnostic::error(
            "the rasteriser has no `panorama` or `fisheye` camera, since they bend a triangle's edges",
        );
        return Err(curved.hint("use another camera, or `lancer render`").into());
    }
    let Some(object) = world.geometry.object_without_facets() else { return Ok(()) };
    let hint = "a union, an intersection, a difference or an implicit solid is found by rays alone, and has \
                no triangles; use `lancer render`";
    Err(Diagnostic::error(format!("the rasteriser cannot draw {}", object.title()))
        .hint(hint)
        .into())
}

/// A few words for each thing that is left out. `is_coarse` says that round shapes have had to make
/// do with fewer triangles than usual.
pub(super) fn of(scene: &Scene, options: &Options, is_coarse: bool) -> Vec<String> {
    let (world, summary) = (&scene.world, scene.summary());
    let any = |has: fn(&PreparedMaterial) -> bool| world.geometry.materials.iter().any(has);
    let is_lit_at_samples = options.shading.is_none_or(|shading| shading == Shading::Phong);
    let has_relief = any(|own| own.material.bump.is_some() || own.material.normal_map.is_some());
    let sampler = &world.settings.sampler;
    let sampling = format!("antialiasing by the {} sampler", summary.sampler);
    let all = [
        (!world.lights.is_empty() || world.environment.is_some(), "shadows"),
        (!world.occlusions.is_empty(), "ambient occlusion"),
        (
            any(|own| {
                !own.parameters.reflect.is_black()
                    || own.material.has_map(Parameter::Metallic)
                    || own.material.is_pbr
            }),
            "reflections",
        ),
        (any(|own| !own.material.base.transmit.is_black()), "what is seen through glass"),
        (any(|own| !own.material.has_full_opacity()), "opacity and cut-outs"),
        (any(|own| !own.material.base.absorption.is_black()), "absorption"),
        (world.camera.has_lens(), "depth of field"),
        (has_relief && !is_lit_at_samples, "bump and normal maps"),
        (is_coarse, "the fine detail of round shapes, of which there are very many"),
        (sampler.pattern_as::<Regular>().is_none(), &sampling),
    ];
    all.into_iter().filter(|(is_there, _)| *is_there).map(|(_, words)| words.to_owned()).collect()
}
