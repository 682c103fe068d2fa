//! Displacing an object by its materials.

use super::Builder;
use crate::description::report::JsonPath;
use crate::limits;
use crate::material::{Displacement, TextureContext};
use crate::math::Vector64;
use crate::scene::{MaterialId, Object, cache::key};
use crate::shape::displaced::Displaced;
use std::sync::Arc;

/// About how many triangles a displaced object gets if its edge length is not set.
const USUAL_TRIANGLES: f64 = 250e3;

impl Builder<'_> {
    /// The object with its surface displaced, if any of its materials has a displacement.
    /// `inherited` is the material for its slots that have none.
    pub(super) fn displaced(
        &mut self,
        object: Object,
        inherited: Option<MaterialId>,
        place: &JsonPath,
    ) -> Option<Object> {
        let of_slot = |material: &Option<MaterialId>| {
            self.graph.materials[material.or(inherited)?].displacement.clone()
        };
        let slots: Vec<Option<Displacement>> = object.materials.iter().map(of_slot).collect();
        if slots.iter().all(Option::is_none) {
            return Some(object);
        }
        let (shape, key) =
            (&object.shape, key(&(Arc::as_ptr(&object.shape).addr(), format!("{slots:?}"))));
        if let Some(shape) = self.cache.shapes.get(key) {
            self.tessellated += shape.face_count() as f64;
            return Some(Object { shape, ..object });
        }
        if shape.area() == 0.0 {
            return Some(object);
        }
        let usual_edge = (2.0 * shape.area() / USUAL_TRIANGLES).sqrt();
        let edge = slots
            .iter()
            .flatten()
            .map(|slot| slot.edge.unwrap_or(usual_edge))
            .fold(f64::INFINITY, f64::min);
        let Some(tessellation) = shape.tessellation(edge) else {
            let (what, hint) = match shape.bounds().is_finite() {
                true => ("an implicit solid", "add a term to its formula, or use `bump`"),
                false => {
                    ("an infinite plane", "use a large quad, or `bump` in place of `displacement`")
                }
            };
            let hint =
                format!("{hint}; or give this object a material of its own, if it inherits one");
            return self.fail(place, format!("{what} cannot be displaced"), &hint);
        };
        let total = self.tessellated + tessellation.triangle_count;
        if total > limits::TESSELLATION {
            let many = format!(
                "with edges of {edge:.3e}, displacement would make {total:.0} triangles, and the limit is {}",
                limits::TESSELLATION
            );
            return self.fail(
                place,
                many,
                "give a greater `edge_length`: twice the length is a quarter of the triangles",
            );
        }
        self.tessellated = total;
        if self.report.errors > 0 {
            return None;
        }
        let moved =
            Displaced::new(
                shape.clone(),
                &tessellation.patches(),
                |local_hit, normal| match &slots[shape.material_slot(local_hit)] {
                    Some(displacement) => displacement
                        .movement(&TextureContext::new(&**shape, *local_hit, normal, None)),
                    None => Vector64::zeros(),
                },
            );
        drop(tessellation);
        Some(Object { shape: self.cache.shapes.put(key, Arc::new(moved)), ..object })
    }
}
