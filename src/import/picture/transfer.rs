//! What a PNG file says about its transfer function, the curve from its values to light.

use crate::math::{linear_to_srgb, srgb_to_linear};
use std::io::Cursor;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TransferFunction {
    Srgb,
    /// The power law `light = valueᵞ`, with its exponent γ.
    Gamma(f32),
}

impl TransferFunction {
    pub const LINEAR: Self = Self::Gamma(1.0);

    /// The transfer function that a file declares, if it is a PNG with an `sRGB` or `gAMA` chunk.
    pub fn declared_by(file: &[u8]) -> Option<Self> {
        let reader = png::Decoder::new(Cursor::new(file)).read_info().ok()?;
        let info = reader.info();
        // A `gAMA` chunk is only the fallback for readers that do not know the other three.
        if info.icc_profile.is_some() || info.coding_independent_code_points.is_some() {
            return None;
        } else if info.srgb.is_some() {
            return Some(Self::Srgb);
        }
        // The chunk holds 1/γ. Programs write γ = 2.2 as the nearest power law to sRGB.
        let gamma =
            Some(info.gama_chunk?.into_value().recip()).filter(|gamma| gamma.is_finite())?;
        Some(if (gamma - 2.2).abs() < 0.05 { Self::Srgb } else { Self::Gamma(gamma) })
    }

    /// The light that a value stands for.
    pub fn decode(self, value: f32) -> f32 {
        match self {
            Self::Srgb => srgb_to_linear(value),
            Self::Gamma(1.0) => value,
            Self::Gamma(gamma) => value.powf(gamma),
        }
    }

    /// The value that stands for an amount of light.
    pub fn encode(self, light: f32) -> f32 {
        match self {
            Self::Srgb => linear_to_srgb(light),
            Self::Gamma(1.0) => light,
            Self::Gamma(gamma) => light.powf(gamma.recip()),
        }
    }
}
