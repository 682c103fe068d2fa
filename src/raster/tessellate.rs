//! The first stage: every object becomes triangles, and its model matrix puts them into the world.

use super::View;
use super::objects::{Faces, Run};
use crate::accel::{Hit, Item};
use crate::error::{Diagnostic, Error};
use crate::limits;
use crate::math::{Point64, Vector64, unit};
use crate::scene::Geometry;
use crate::shape::{Detail, Primitive, triangle::area_vector};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The gap between a curved surface and its facets, in pixels. It is widened if the curved surfaces
/// would otherwise take more than `CURVED_FACETS`, as in a cloud of a million spheres.
const GAP: f64 = 0.25;
const WIDEST_GAP: f64 = 16.0;
const CURVED_FACETS: usize = 4_000_000;

/// The number of faces that a thread tessellates in one go.
const RUN: usize = 1024;
/// The number of such runs that are made before their facets are added to the list.
const RUNS_AT_ONCE: usize = 64;

/// A triangle in the world.
pub(crate) struct Facet<'a> {
    pub corners: [Point64; 3],
    /// Whether the model matrix mirrors, so that the corners run clockwise as seen from outside.
    is_mirrored: bool,
    /// Whether it has no back, so that it is culled even if that was not asked for.
    pub is_single_sided: bool,
    /// The face that it is, or is a part of, and the instance through which that appears.
    face: &'a Item,
    instance: Option<usize>,
}

impl<'a> Facet<'a> {
    /// The outward normal.
    pub fn normal(&self) -> Vector64 {
        unit(area_vector(self.corners)) * if self.is_mirrored { -1.0 } else { 1.0 }
    }

    /// A hit on its face, which tells the shader its shape and its material.
    pub fn hit(&self) -> Hit<'a> {
        self.face.hit(self.instance)
    }

    /// Whether it is one of the scene's own triangles, and not a part of a curved face or a plane.
    pub fn is_exact(&self) -> bool {
        matches!(self.hit().primitive, Primitive::Triangle(_))
    }
}

pub(crate) struct Tessellated<'a> {
    /// The facets, in the order of the scene's file.
    pub facets: Vec<Facet<'a>>,
    /// Whether curved surfaces have been made coarser than usual, to keep the facets few.
    pub is_coarse: bool,
}

/// Tessellates the objects that may be in view. If `segments` is set, every circle has that many.
pub(crate) fn tessellate<'a>(
    geometry: &'a Geometry,
    view: &View,
    segments: Option<usize>,
) -> Result<Tessellated<'a>, Error> {
    let (faces, mut objects, mut face_count) = (Faces::of(geometry), Vec::new(), 0);
    for object in faces.objects_in_view(view) {
        face_count += object.faces.len();
        check_count(face_count)?;
        objects.push(object);
    }
    objects.sort_by_cached_key(|object| geometry.rank(&object.hit()));
    let runs = Vec::from_iter(objects.iter().flat_map(|object| object.chunks(RUN)));

    // The facets are counted before any are kept, so that too many cannot exhaust the memory.
    let mut tessellator = Tessellator { geometry, view, gap: GAP, segments };
    let mut curved_count = tessellator.count_curved(&runs);
    while curved_count > CURVED_FACETS && segments.is_none() && tessellator.gap < WIDEST_GAP {
        tessellator.gap *= 8.0;
        curved_count = tessellator.count_curved(&runs);
    }
    let exact_count: usize =
        runs.iter().filter(|run| run.is_exact()).map(|run| run.faces.len()).sum();
    check_count(exact_count + curved_count)?;

    let facets_of = |run: &Run<'_, 'a>| {
        let mut facets = Vec::with_capacity(run.faces.len());
        tessellator.for_each_facet(run, |facet| facets.push(facet));
        facets
    };
    let mut facets = Vec::with_capacity(exact_count + curved_count);
    for batch in runs.chunks(RUNS_AT_ONCE) {
        let made: Vec<_> = batch.par_iter().map(facets_of).collect();
        made.into_iter().for_each(|made| facets.extend(made));
    }
    Ok(Tessellated { facets, is_coarse: tessellator.gap > GAP })
}

struct Tessellator<'a, 'v> {
    geometry: &'a Geometry,
    view: &'v View,
    /// The widest gap between a curved surface and its facets, in pixels.
    gap: f64,
    segments: Option<usize>,
}

impl<'a> Tessellator<'a, '_> {
    fn for_each_facet(&self, run: &Run<'_, 'a>, mut found: impl FnMut(Facet<'a>)) {
        let (hit, instance) = (run.hit(), run.instance);
        let (shape, model_matrix) =
            (&self.geometry.parts[hit.part].shape, self.geometry.object_to_world(&hit));
        let detail =
            Detail { segments: self.segments, ..self.view.detail(&model_matrix, self.gap) };
        for face in run.faces {
            let is_single_sided = face.is_single_sided || shape.is_single_sided();
            shape.facets(face.number as usize, &detail, &mut |corners| {
                let (corners, is_mirrored) = model_matrix.triangle(corners);
                if area_vector(corners).norm_squared().is_normal() {
                    found(Facet {
                        corners,
                        is_mirrored,
                        is_single_sided,
                        face: face.item,
                        instance,
                    });
                }
            });
        }
    }

    /// The number of facets that the curved faces make. The count stops soon after it passes
    /// [`limits::FACETS`].
    fn count_curved(&self, runs: &[Run<'_, 'a>]) -> usize {
        let total = AtomicUsize::new(0);
        let curved = runs.par_iter().filter(|run| !run.is_exact());
        // `any` is used only because it stops all threads once one of them returns true.
        curved.flat_map_iter(|run| run.chunks(16)).any(|run| {
            let mut count = 0;
            self.for_each_facet(&run, |_| count += 1);
            total.fetch_add(count, Ordering::Relaxed) + count > limits::FACETS
        });
        total.into_inner()
    }
}

fn check_count(facets: usize) -> Result<(), Error> {
    if facets <= limits::FACETS {
        return Ok(());
    }
    let message = format!(
        "the objects in view make more than {} million triangles, which is the rasteriser's limit",
        limits::FACETS / 1_000_000
    );
    Err(Diagnostic::error(message)
        .hint("a sphere or a point takes at least 8 triangles; the ray tracer has no such limit")
        .into())
}
