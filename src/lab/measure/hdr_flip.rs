//! HDR-FLIP (Andersson, Nilsson, Shirley and Akenine-Möller, "Visualizing Errors in Rendered High
//! Dynamic Range Images", 2021). Both images are exposed and tone-mapped in several ways, from one
//! that shows the reference's brightest pixel to one that shows its median. A pixel's error is the
//! greatest [FLIP](super::flip) that it has in any of them.

use super::flip::Perceived;
use super::{Plane, Planes, luminance};
use crate::scene::ToneCurve;

/// The reference's exposures are kept if they have at most this many pixels in all.
const MOST_KEPT: usize = 1 << 21;
/// The tone curve gives 0.85 for this much light. Each end of the range is exposed to that.
const BRIGHT: f32 = 2.118_872;

pub(in crate::lab) struct HdrReference {
    light: Planes,
    /// Each exposure, as a factor on the light, and the reference as it is perceived then.
    exposures: Vec<(f32, Option<Perceived>)>,
}

impl HdrReference {
    /// Takes linear light that is not clamped.
    pub fn new(light: Planes) -> Self {
        let mut levels = luminance(&light).map(|level| level.clamp(0.0, f32::MAX)).values;
        levels.sort_unstable_by(f32::total_cmp);
        let median = levels[levels.len() / 2].midpoint(levels[(levels.len() - 1) / 2]);
        let [start, stop] = [levels[levels.len() - 1], median]
            .map(|level| (BRIGHT / level.max(f32::EPSILON)).log2());
        let count = ((stop - start).ceil() as usize).max(2);
        let exposure = |step: usize| {
            let gain = (start + (stop - start) * step as f32 / (count - 1) as f32).exp2();
            (gain, (count * levels.len() <= MOST_KEPT).then(|| perceived(&light, gain)))
        };
        Self { exposures: (0..count).map(exposure).collect(), light }
    }

    pub fn light(&self) -> &Planes {
        &self.light
    }

    pub fn exposures(&self) -> usize {
        self.exposures.len()
    }

    /// The error of each pixel of another image.
    pub fn flip(&self, light: &Planes) -> Plane {
        let map = |(gain, kept): &(f32, Option<Perceived>)| match kept {
            Some(reference) => perceived(light, *gain).flip(reference),
            None => {
                let (own, reference) =
                    rayon::join(|| perceived(light, *gain), || perceived(&self.light, *gain));
                own.flip(&reference)
            }
        };
        self.exposures
            .iter()
            .map(map)
            .reduce(|a, b| a.zip(&b, f32::max))
            .expect("there are two or more")
    }
}

/// Exposes the light, and applies Narkowicz's fit to the ACES tone curve.
fn perceived(light: &Planes, gain: f32) -> Perceived {
    let toned = |light: f32| {
        let exposed = (0.6 * gain * light).clamp(0.0, 1e3);
        ToneCurve::Filmic.apply([exposed; 3])[0].min(1.0)
    };
    Perceived::of(&light.each_ref().map(|plane| plane.map(toned)))
}
