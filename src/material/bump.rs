//! Bump mapping (Blinn, 1978): the surface is lit with the normal that it would have if it were
//! raised by a height h(u, v). It does not move, so its outline and its shadow stay smooth.

use super::TextureContext;
use crate::math::{Uv64, Vector64, direction_of_64};
use crate::texture::{Texture, TexturePoint};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Bump {
    pub texture: Arc<Texture>,
    /// The height of the bump where the texture's value is 1, in the object's units.
    pub height: f64,
}

impl Bump {
    /// The raised surface `P + h·N` has the normal `N − ∇h`, where `∇h = ∂h/∂u·∇u + ∂h/∂v·∇v`.
    /// `tilted` is the shading normal after any normal map, whose slope is added to the bump's.
    pub(super) fn normal(&self, context: &TextureContext, tilted: Vector64) -> Vector64 {
        let (uv_derivatives, at) = context.uv_derivatives(self.texture.uv_set);
        let Some(gradients) = uv_derivatives.gradients(context.normal) else { return tilted };
        let steps = self.texture.fine_steps(uv_derivatives.tangents);
        let rise = |axis: usize| {
            let value = |distance: f32| {
                let position = at.position + uv_derivatives.tangents[axis] * f64::from(distance);
                self.texture.value(&TexturePoint {
                    uv: at.uv + Uv64::ith(axis, distance.into()),
                    position,
                    ..at
                })
            };
            gradients[axis] * f64::from(slope(value, steps[axis], self.texture.quantization_step()))
        };
        direction_of_64(tilted - (rise(0) + rise(1)) * (self.height * tilted.dot(&context.normal)))
            .unwrap_or(tilted)
    }
}

/// The derivative at 0, by central differences.
///
/// An 8-bit image stores a gentle slope as a staircase with steps of `quantization_step`, which would be
/// shaded as terraces. A wider difference finds the true slope but blurs detail. So the wide
/// estimate is clamped to the error bounds of the narrower one: ± one quantum over its width.
fn slope(value: impl Fn(f32) -> f32, step: f32, quantization_step: f32) -> f32 {
    let across = |reach: f32| (value(reach) - value(-reach)) / (2.0 * reach);
    if quantization_step == 0.0 {
        return across(step);
    }
    [4.0 * step, step].into_iter().fold(across(16.0 * step), |wide, reach| {
        let (narrow, error_bound) = (across(reach), quantization_step / (2.0 * reach));
        wide.max(narrow - error_bound).min(narrow + error_bound)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_has_an_even_slope_and_a_cliff_stays_sharp() {
        for start in 0..40 {
            let staircase = |x: f32| ((x + start as f32) / 4.0).floor();
            assert!((slope(staircase, 1.0, 1.0) - 0.25).abs() < 1e-6);
        }
        let cliff_at = |edge: f32| move |x: f32| if x > edge { 200.0 } else { 0.0 };
        assert!((slope(cliff_at(0.0), 1.0, 1.0) - 100.0).abs() <= 0.5);
        assert!(slope(cliff_at(6.0), 1.0, 1.0) <= 0.125);
    }
}
