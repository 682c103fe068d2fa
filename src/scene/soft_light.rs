//! Light that comes from all around a point: the environment light and occluded ambient light. These
//! are the formulas for one of their shadow rays.

use super::{Path, SurfacePoint, World};
use crate::accel::Hit;
use crate::light::{Background, power_heuristic};
use crate::material::{Gloss, LightingModel, lambert};
use crate::math::optics::on_side;
use crate::math::{Color, Direction, Ray, sample_hemisphere};
use std::f32::consts::PI;

/// A highlight from the sky is divided by its ray's cosine, which must therefore not be tiny.
const LEAST_SKY_COSINE: f32 = 0.1;

impl SurfacePoint<'_> {
    /// A direction with a density of `N·L/π`, and that cosine. As with a reflected ray, one that a
    /// tilted normal would send into the real surface is mirrored back out of it.
    #[inline(always)]
    pub fn sample_sky(&self, sample: [f32; 2]) -> (Direction, f32) {
        let direction = sample_hemisphere(self.normal, sample);
        (on_side(direction, self.face_normal), direction.dot(&self.normal).max(LEAST_SKY_COSINE))
    }

    /// The share of its Phong or Blinn highlight that the surface gets from the environment.
    ///
    /// A highlight stands for a blurred image of the light, and a reflected ray shows the background
    /// itself. So that the light does not count twice, the highlight returns only as much as it would
    /// return beyond the mirror. In fog the mirror shows no background, and the highlight is whole.
    #[inline(always)]
    pub fn highlight_share(&self, model: LightingModel, is_foggy: bool) -> f32 {
        let own = &self.parameters;
        let by_glass = if self.is_glass() { self.reflectance } else { 0.0 };
        let mirrored = (own.reflect + own.transmit * by_glass).mean();
        let albedo = own.specular.mean() * model.albedo(own.shininess);
        if is_foggy { 1.0 } else { (1.0 - mirrored / albedo.max(1e-30)).max(0.0) }
    }

    /// Whether it needs the shadow rays of the sky and of ambient occlusion. Metal and clear glass
    /// take no light from them, and then need them only for the AOVs of what the eye sees directly.
    #[inline(always)]
    pub fn needs_sky(&self, is_seen_directly: bool) -> bool {
        let own = &self.parameters;
        let takes_light = !(own.diffuse + own.ambient + own.specular + own.pbr.sheen).is_black();
        (own.opacity > 0.0) & (takes_light | is_seen_directly)
    }

    /// Whether a lamp in this direction shines through the surface, as through frosted glass.
    #[inline(always)]
    pub fn is_lit_from_behind(&self, gloss: &Gloss, to_light: Direction) -> bool {
        self.is_glass()
            & gloss.base.is_rough()
            & !self.covers_layer
            & (self.face_normal.dot(&to_light) < 0.0)
    }

    /// What the rough lobes return of a lamp of the colour 1, less the share that the reflected and
    /// the refracted ray [take](crate::light::Environment::seen_by_blurred_ray).
    #[inline(always)]
    pub fn blurred_lamp(&self, gloss: &Gloss, to_light: Direction, lamp_density: f32) -> Color {
        let gloss = &lobes_for_lamp(gloss, lamp_density);
        let share = |density: f32| power_heuristic(density / lamp_density);
        match self.is_lit_from_behind(gloss, to_light) {
            true => self.glossy_transmission(gloss, to_light, share),
            false => self.glossy_reflection(gloss, to_light, share),
        }
    }

    /// Roughly how much the base would reflect of a lamp in this direction. This and the next must
    /// sum to more than 0 wherever the point returns anything, and need not be exact.
    #[inline(always)]
    pub fn importance_for_base(
        &self,
        gloss: &Gloss,
        to_light: Direction,
        lamp_density: f32,
    ) -> f32 {
        // Glass mirrors from a twenty-fifth to all of what it would transmit.
        const MIRRORED_BY_GLASS: f32 = 0.2;
        let (own, gloss) = (&self.parameters, &lobes_for_lamp(gloss, lamp_density));
        let matte = (own.diffuse + own.specular + gloss.sheen.in_uniform_light()).mean() + 1e-3;
        let mirrored = (own.reflect + own.transmit * MIRRORED_BY_GLASS).mean() - gloss.coat_weight;
        let density = gloss.base.reflection_density(self.to_eye, to_light);
        matte * lambert(self.normal, to_light)
            + mirrored.max(0.0) * PI * density * power_heuristic(density / lamp_density)
    }

    /// Roughly how much a clearcoat would reflect of it, or rough glass let through.
    #[inline(always)]
    pub fn importance_beyond_base(
        &self,
        gloss: &Gloss,
        to_light: Direction,
        lamp_density: f32,
    ) -> f32 {
        let gloss = &lobes_for_lamp(gloss, lamp_density);
        let share = |density: f32| power_heuristic(density / lamp_density);
        let density = gloss.coat.reflection_density(self.to_eye, to_light);
        match self.is_lit_from_behind(gloss, to_light) {
            true => self.glossy_transmission(gloss, to_light, share).mean(),
            false => gloss.coat_weight * PI * density * share(density),
        }
    }
}

/// The lobes with which a point mirrors a lamp whose candidates have this density.
///
/// A blurred ray may meet a surface that mirrors the sun. Even in [regularised](World::least_alpha)
/// lobes, that highlight is a hundred times as bright as all else that such rays meet, and would
/// speckle the picture. So the lobes are spread for it, which makes it wider and fainter.
///
/// This must not change what the surface's own ray finds of the lamp. So it is done only for a lamp as
/// small as a sun, and a lobe that is not very narrow: the shadow rays then have nearly all of that lamp.
#[inline(always)]
fn lobes_for_lamp(gloss: &Gloss, lamp_density: f32) -> Gloss {
    const LEAST_SUN_DENSITY: f32 = 2000.0;
    const LEAST_BLUR: f32 = 0.01;
    let is_spread = (lamp_density > LEAST_SUN_DENSITY) & (gloss.least_alpha > LEAST_BLUR);
    if is_spread { gloss.spread() } else { *gloss }
}

impl World {
    /// The least α of the lobes at the end of a path.
    ///
    /// A ray from a rough floor may meet the sun's tiny, bright image in a polished ball. That is too
    /// rare to average out, and would make a firefly. So under lamps, what a blurred ray meets is at
    /// least as rough as what has blurred it (path regularisation).
    #[inline(always)]
    pub fn least_alpha(&self, path: &Path) -> f32 {
        if self.has_lamps() { path.alpha } else { 0.0 }
    }

    #[inline(always)]
    pub fn has_lamps(&self) -> bool {
        self.environment.as_ref().is_some_and(|environment| environment.lamps.is_some())
    }

    /// Of a lamp's light that has come along a shadow ray with these hits, the share that a rough
    /// surface mirrors.
    ///
    /// A shadow ray goes straight through glass, but the surface's own ray is bent or blurred there,
    /// and finds the lamp from the glass on. So only the light that has passed where the glass has no
    /// opacity counts. In fog none does, since no mirror shows the background then.
    pub fn mirrored_share<'a>(&self, line: &Ray, hits: impl Iterator<Item = Hit<'a>>) -> Color {
        let geometry = &self.geometry;
        let mut share = if self.fog.is_some() { Color::BLACK } else { Color::WHITE };
        for hit in hits {
            let material = &geometry.prepared_material(&hit, &geometry.parts[hit.part]).material;
            let turns_rays = material.ior != 1.0 || material.is_thin_walled;
            if material.base.transmit.is_black() || !turns_rays {
                continue;
            }
            if material.has_full_opacity() {
                return Color::BLACK;
            }
            let (_, glass) = geometry.parameters_at_crossing(hit, line.at(hit.t));
            share = share * glass.passes().map(|all| (1.0 - glass.opacity) / all.max(1e-30));
        }
        share
    }

    /// What the eye sees instead of the background, where this path is its own ray.
    #[inline]
    pub fn backdrop_for(&self, path: &Path) -> Option<&Background> {
        static NOTHING: Background = Background::Color(Color::BLACK);
        let backdrop =
            if self.settings.is_transparent { Some(&NOTHING) } else { self.backdrop.as_deref() };
        backdrop.filter(|_| path.is_direct())
    }

    /// What a ray that meets nothing sees in its direction.
    pub fn background_for(&self, path: &Path, direction: Direction) -> Color {
        let radiance = self.backdrop_for(path).unwrap_or(&self.background).color(direction);
        match &self.environment {
            Some(own) if path.solid_angle > 0.0 => {
                own.seen_by_blurred_ray(direction, radiance, path.solid_angle)
            }
            _ => radiance,
        }
    }
}
