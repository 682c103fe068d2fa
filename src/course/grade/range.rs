//! Ranges of colours, and how light becomes a code.

use crate::course::scene::Rgb;
use crate::course::slip::{Slips, Variant::*};
use crate::math::linear_to_srgb;

/// The least and the greatest value of each channel.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub least: Rgb,
    pub most: Rgb,
}

impl Range {
    /// The range of some colours, of which there is at least one.
    pub fn of(colors: impl IntoIterator<Item = Rgb>) -> Self {
        Self::union(colors.into_iter().map(|color| Self { least: color, most: color }))
    }

    pub fn union(ranges: impl IntoIterator<Item = Self>) -> Self {
        let both =
            |a: Self, b: Self| Self { least: a.least.inf(&b.least), most: a.most.sup(&b.most) };
        ranges.into_iter().reduce(both).expect("there is at least one")
    }

    pub fn extent(&self) -> Rgb {
        self.most - self.least
    }

    pub fn grown(self, margin: Rgb) -> Self {
        Self { least: self.least - margin, most: self.most + margin }
    }

    /// How far two ranges are apart, in the channel where that is most. It is 0 if they overlap.
    pub fn gap(&self, other: &Self) -> f64 {
        (self.least - other.most).sup(&(other.least - self.most)).max().max(0.0)
    }

    /// The codes that a range of light may be given. A gamma of 2.2 is the customary stand-in for
    /// the sRGB curve, so either will do.
    pub fn encoded(self, slips: Slips) -> Self {
        let by_power = |light: f64| 255.0 * light.clamp(0.0, 1.0).powf(1.0 / 2.2);
        let [least, most] = [self.least, self.most].map(|light| encode(light, slips));
        if slips.has(Overflow) && self.most.max() > 1.0 {
            // Wherever a code wraps round within the range, it can be anything.
            let turns = |light: Rgb| light.map(|own| (unwrapped(own, slips) / 256.0).floor());
            let wraps = turns(self.most) != turns(self.least);
            let anything = Self { least: Rgb::zeros(), most: Rgb::repeat(255.0) };
            return if wraps { anything } else { Self { least, most } };
        }
        match [MissingGamma, DoubleGamma, SquareRootGamma].into_iter().any(|own| slips.has(own)) {
            true => Self { least, most },
            false => Self::of([least, most, self.least.map(by_power), self.most.map(by_power)]),
        }
    }
}

/// The codes of an amount of light, from 0 to 255 and not rounded.
pub(in crate::course) fn encode(light: Rgb, slips: Slips) -> Rgb {
    light.map(|own| match slips.has(Overflow) {
        true => unwrapped(own, slips) % 256.0,
        false => unwrapped(own.min(1.0), slips),
    })
}

fn unwrapped(light: f64, slips: Slips) -> f64 {
    255.0
        * match light.max(0.0) {
            light if slips.has(MissingGamma) => light,
            light if slips.has(DoubleGamma) => linear_to_srgb(linear_to_srgb(light as f32)).into(),
            light if slips.has(SquareRootGamma) => light.sqrt(),
            light => linear_to_srgb(light as f32).into(),
        }
}
