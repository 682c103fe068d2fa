//! Tone curves, which map any amount of light into the range of a screen.

use crate::math::Color;
use serde::{Deserialize, Serialize};

/// Brings light brighter than white into range, instead of cutting it off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ToneCurve {
    #[default]
    None,
    Reinhard,
    Filmic,
    Neutral,
}

impl ToneCurve {
    #[inline]
    pub fn apply(self, light: [f32; 3]) -> [f32; 3] {
        match self {
            Self::None => light,
            Self::Reinhard => light.map(|x| x / (1.0 + x)),
            // Narkowicz's fit to the ACES curve.
            Self::Filmic => light.map(|x| x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)),
            Self::Neutral => pbr_neutral(light.into()).into(),
        }
    }

    /// Whether one channel of the result depends on the other two.
    pub fn mixes_channels(self) -> bool {
        self == Self::Neutral
    }
}

/// The Khronos PBR Neutral curve. Under white light of 1, it shows a plastic in exactly its base
/// colour. Only highlights are compressed, and they keep their hue as they fade to white.
fn pbr_neutral(light: Color) -> Color {
    /// What a plastic mirrors head on, and so adds to its base colour.
    const REFLECTANCE: f32 = 0.04;
    const COMPRESSION_START: f32 = 0.8 - REFLECTANCE;
    const DESATURATION: f32 = 0.15;

    // The reflectance is taken off again. Dark colours lose less, so that none becomes negative.
    let least = light.r.min(light.g).min(light.b).min(2.0 * REFLECTANCE);
    let color = light - Color::grey(least - least * least / (4.0 * REFLECTANCE));
    let peak = color.largest();
    if peak <= COMPRESSION_START {
        return color;
    }
    let headroom = 1.0 - COMPRESSION_START;
    let new_peak = 1.0 - headroom * headroom / (peak - COMPRESSION_START + headroom);
    let saturation = 1.0 / (1.0 + DESATURATION * (peak - new_peak));
    Color::grey(new_peak).mix(color * (new_peak / peak), saturation)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values follow by hand from the equations of Khronos's specification.
    #[test]
    fn the_neutral_curve_has_the_values_of_its_specification() {
        for (light, expected) in [
            ([0.54, 0.24, 0.14], [0.5, 0.2, 0.1]),
            ([0.04, 0.04, 0.3], [0.01, 0.01, 0.27]),
            ([1.04; 3], [0.88; 3]),
            ([1.0, 0.0, 0.0], [0.88, 0.015_56, 0.015_56]),
            ([0.0; 3], [0.0; 3]),
            ([1e30, 0.0, 5.0], [1.0; 3]),
        ] {
            let found = ToneCurve::Neutral.apply(light);
            assert!((0..3).all(|k| (found[k] - expected[k]).abs() < 1e-5), "{light:?}: {found:?}");
        }
    }
}
