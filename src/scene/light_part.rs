//! The parts of the lights. A point sends one shadow ray to each.

use super::{Path, World};
use crate::light::Light;
use crate::material::Medium;
use crate::sampling::Dimension;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LightPart {
    /// A part of the light with this index in [`World::lights`].
    Direct {
        light: usize,
        part: u32,
    },
    /// A part of one of the two terms of the [environment](crate::light::Environment).
    Lamps {
        part: u32,
    },
    Sky {
        part: u32,
    },
    /// A part of the hemisphere, for the light with this index in [`World::occlusions`].
    Occlusion {
        light: usize,
        part: u32,
    },
}

impl LightPart {
    /// The dimension of the sampler that places its shadow ray.
    #[inline]
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Direct { light, part } => Dimension::Light { light: light as u32, part },
            Self::Lamps { part } => Dimension::Lamps { part },
            Self::Sky { part } => Dimension::Sky { part },
            Self::Occlusion { light, part } => Dimension::Occlusion { light: light as u32, part },
        }
    }
}

impl World {
    /// The parts of the environment light and of the occluded ambient lights, for a point at the end
    /// of this path. A black ambient light serves only the AOV, which shows what the eye sees directly.
    pub fn soft_light_parts(&self, path: &Path) -> impl Iterator<Item = LightPart> + use<'_> {
        let (lamps, sky) = self
            .environment
            .as_ref()
            .map_or((0, 0), |own| (own.lamp_parts(), own.sky_parts.len() as u32));
        let is_direct = path.is_direct();
        let needed = self
            .occlusions
            .iter()
            .enumerate()
            .filter(move |(_, own)| is_direct || !own.color.is_black());
        let occlusions = needed.flat_map(|(light, own)| {
            (0..own.parts.len() as u32).map(move |part| LightPart::Occlusion { light, part })
        });
        let environment = (0..lamps)
            .map(|part| LightPart::Lamps { part })
            .chain((0..sky).map(|part| LightPart::Sky { part }));
        environment.chain(occlusions)
    }

    /// The parts of all lights.
    pub fn light_parts(&self, path: &Path) -> impl Iterator<Item = LightPart> + use<'_> {
        let parts_of = |(light, own): (usize, &Light)| {
            (0..own.parts()).map(move |part| LightPart::Direct { light, part })
        };
        self.lights.iter().enumerate().flat_map(parts_of).chain(self.soft_light_parts(path))
    }

    #[inline]
    pub fn has_soft_light(&self) -> bool {
        self.environment.is_some() || !self.occlusions.is_empty()
    }

    /// The media in which a shadow ray to this part ends.
    #[inline]
    pub fn media_at(&self, part: LightPart) -> &[Medium] {
        match part {
            LightPart::Direct { light, .. } => &self.surroundings.lights[light],
            _ => &[],
        }
    }

    /// The number of a part's light, and its number within that light. The environment comes after
    /// the direct lights, and the occluded ambient lights after that.
    pub fn numbers_of(&self, part: LightPart) -> (usize, u32) {
        let (direct, environment) = (self.lights.len(), self.environment.as_ref());
        match part {
            LightPart::Direct { light, part } => (light, part),
            LightPart::Lamps { part } => (direct, part),
            LightPart::Sky { part } => {
                (direct, environment.map_or(0, |own| own.lamp_parts()) + part)
            }
            LightPart::Occlusion { light, part } => {
                (direct + usize::from(environment.is_some()) + light, part)
            }
        }
    }
}
