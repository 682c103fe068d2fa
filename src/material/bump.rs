//! Bump mapping (Blinn, 1978): the surface is lit with the normal that it would have if it were
//! raised by a height h(u, v). It does not move, so its outline and its shadow stay smooth.

use super::TextureContext;
use crate::math::{Uv64, Vector64, direction_of_64};
use crate::shape::UvDerivatives;
use crate::texture::{Texture, TexturePoint};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Bump {
    pub texture: Arc<Texture>,
    /// The height of the bump where the texture's value is 1, in the object's units.
    pub height: f64,
}

impl Bump {
    /// The shading normal on the raised surface. `tilted` is that after any normal map, whose slope
    /// is added to the bump's.
    pub(super) fn normal(&self, context: &TextureContext, tilted: Vector64) -> Vector64 {
        let (uv_derivatives, at) = context.uv_derivatives(self.texture.uv_set);
        let steps = self.texture.fine_steps(uv_derivatives.tangents);
        let slopes = [0, 1].map(|axis| {
            let value = |distance: f32| {
                let position = at.position + uv_derivatives.tangents[axis] * f64::from(distance);
                let uv = at.uv + Uv64::ith(axis, distance.into());
                self.texture.value(&TexturePoint { uv, position, ..at })
            };
            slope(value, steps[axis], self.texture.quantization_step())
        });
        raised_normal(&uv_derivatives, context.normal, tilted, slopes, self.height)
    }
}

/// The raised surface `P + h·N` has the normal `N − ∇h`, where `∇h = ∂h/∂u·∇u + ∂h/∂v·∇v`, and the
/// derivatives of h are the texture's `slopes` times `height`.
#[inline(always)]
pub(crate) fn raised_normal(
    uv_derivatives: &UvDerivatives,
    normal: Vector64,
    tilted: Vector64,
    slopes: [f32; 2],
    height: f64,
) -> Vector64 {
    let Some([of_u, of_v]) = uv_derivatives.gradients(normal) else { return tilted };
    let rise = of_u * f64::from(slopes[0]) + of_v * f64::from(slopes[1]);
    direction_of_64(tilted - rise * (height * tilted.dot(&normal))).unwrap_or(tilted)
}

/// The derivative at 0, by central differences.
///
/// An 8-bit image stores a gentle slope as a staircase with steps of `quantization_step`, which
/// would be shaded as terraces. A wider difference finds the true slope but blurs detail. So the
/// wide estimate is [refined](refined_slope) by narrower ones.
fn slope(value: impl Fn(f32) -> f32, step: f32, quantization_step: f32) -> f32 {
    let estimates = reaches(quantization_step).iter().map(|steps| {
        let reach = steps * step;
        (reach, (value(reach) - value(-reach)) / (2.0 * reach))
    });
    let refine =
        |(_, wide), (reach, narrow)| (reach, refined_slope(wide, narrow, reach, quantization_step));
    estimates.reduce(refine).map_or(0.0, |(_, slope)| slope)
}

/// How many steps to either side each of the differences reaches, the widest first.
pub(crate) fn reaches(quantization_step: f32) -> &'static [f32] {
    if quantization_step == 0.0 { &[1.0] } else { &[16.0, 4.0, 1.0] }
}

/// Clamps a wide estimate to the error bounds of a narrow one: ± one quantum over its width.
#[inline(always)]
pub(crate) fn refined_slope(wide: f32, narrow: f32, reach: f32, quantization_step: f32) -> f32 {
    let error_bound = quantization_step / (2.0 * reach);
    wide.max(narrow - error_bound).min(narrow + error_bound)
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
