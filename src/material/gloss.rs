//! The lobes of one point: how it spreads the light that it mirrors and transmits.

use super::microfacet::{Lobe, alpha_of};
use super::pbr::LayerAlbedos;
use super::{Albedos, Material, MaterialParameters, PbrParameters, Sheen};
use crate::math::Direction;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gloss {
    /// The lobe that `roughness` gives.
    pub base: Lobe,
    /// The clearcoat of a physically based material, and the part of `reflect` that is its own.
    pub coat: Lobe,
    pub coat_weight: f32,
    pub sheen: Sheen,
    /// The [`least_alpha`](GlossView::least_alpha) that the lobes were made with.
    pub least_alpha: f32,
    /// The shares of masked rays that the base and the coat have once they are [spread](Self::spread).
    pub masked_if_spread: [f32; 2],
    pub kind: GlossKind,
}

/// What the lobes need to know of their material.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GlossKind {
    pub is_pbr: bool,
    pub is_thin_walled: bool,
    /// Whether Fresnel's equations move a share of `transmit` to `reflect`.
    pub has_fresnel: bool,
}

/// How a point is seen.
pub(crate) struct GlossView {
    /// The shading normals of the base and of the coat, both on the eye's side.
    pub normals: [Direction; 2],
    pub to_eye: Direction,
    pub is_entering: bool,
    /// No lobe is narrower than this.
    pub least_alpha: f32,
}

impl Material {
    #[inline(always)]
    pub fn gloss_kind(&self) -> GlossKind {
        GlossKind {
            is_pbr: self.is_pbr,
            is_thin_walled: self.is_thin_walled,
            has_fresnel: self.fresnel,
        }
    }
}

impl Gloss {
    /// The lobes of a point, and its parameters once any layers have shared out the light.
    #[inline(always)]
    pub fn new(
        parameters: &MaterialParameters,
        kind: GlossKind,
        view: &GlossView,
        albedos: &Albedos,
    ) -> (Self, MaterialParameters) {
        let (pbr, [normal, coat_normal]) = (parameters.pbr, view.normals);
        let (alpha, coat_alpha) = (
            alpha_of(parameters.roughness).max(view.least_alpha),
            alpha_of(pbr.clearcoat_roughness).max(view.least_alpha),
        );
        let sheen_alpha = alpha_of(pbr.sheen_roughness).max(Sheen::LEAST_ALPHA);
        let layers = LayerAlbedos {
            coat: albedos.microfacets(coat_normal.dot(&view.to_eye), coat_alpha),
            sheen: albedos.sheen(normal.dot(&view.to_eye), sheen_alpha),
            base: albedos.microfacets(normal.dot(&view.to_eye), alpha),
        };

        // From outside, the layers give physically based glass its reflection. From inside, Fresnel's
        // equations do, because they alone know of total internal reflection.
        let has_fresnel = kind.has_fresnel & !(kind.is_pbr & view.is_entering);
        let specular_factor = if has_fresnel { 0.0 } else { pbr.specular_factor };
        let layered =
            MaterialParameters { pbr: PbrParameters { specular_factor, ..pbr }, ..*parameters }
                .layered(&layers);
        let parameters = if kind.is_pbr { layered } else { *parameters };
        let spread_alpha = view.least_alpha.sqrt();
        let gloss = Self {
            base: Lobe { normal, alpha, masked: layers.base.masked },
            coat: Lobe { normal: coat_normal, alpha: coat_alpha, masked: layers.coat.masked },
            least_alpha: view.least_alpha,
            masked_if_spread: [
                albedos.microfacets(normal.dot(&view.to_eye), alpha.max(spread_alpha)).masked,
                albedos
                    .microfacets(coat_normal.dot(&view.to_eye), coat_alpha.max(spread_alpha))
                    .masked,
            ],
            coat_weight: parameters.pbr.clearcoat,
            sheen: Sheen { color: parameters.pbr.sheen, alpha: sheen_alpha, albedo: layers.sheen },
            kind: GlossKind { has_fresnel, ..kind },
        };
        (gloss, parameters)
    }

    /// The same lobes, but with at least this α. It is for a small α or a rough guess, since it leaves
    /// out that a wider lobe masks more of its rays.
    #[inline(always)]
    pub fn widened(&self, least_alpha: f32) -> Self {
        let widened = |lobe: Lobe| Lobe { alpha: lobe.alpha.max(least_alpha), ..lobe };
        Self { base: widened(self.base), coat: widened(self.coat), ..*self }
    }

    /// The same lobes with at least the root of their least α, which is larger, as α is below 1. They
    /// return the same light, spread more widely.
    #[inline(always)]
    pub fn spread(&self) -> Self {
        let (wide, [base, coat]) = (self.widened(self.least_alpha.sqrt()), self.masked_if_spread);
        Self {
            base: Lobe { masked: base, ..wide.base },
            coat: Lobe { masked: coat, ..wide.coat },
            ..wide
        }
    }
}
