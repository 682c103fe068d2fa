//! Choosing a direction towards the lamps of the [environment](super::Environment).
//!
//! To a matte surface, one direction of a lamp is about as good as another. A rough mirror returns
//! far more from some than from others, and a blind choice would make its highlights grainy. So it
//! looks at several *candidates*, which is cheap, and sends its shadow ray to one of them, chosen in
//! proportion to what it would return (resampled importance sampling; Talbot and others, 2005).

use super::directions::{Directions, Entry};
use crate::math::{Color, Direction};

/// The number of candidates for each shadow ray.
pub(crate) const CANDIDATES: usize = 8;

pub(crate) struct Lamps {
    pub directions: Directions,
    /// A point sends one shadow ray to each of this many parts.
    pub parts: u32,
}

/// The directional light that stands for one part of the lamps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lamp {
    pub to_light: Direction,
    pub color: Color,
    /// How many candidates of all parts fall on a steradian around it.
    pub density: f32,
}

/// An entry of the table, and the factor on its colour.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub index: u32,
    pub weight: f32,
}

impl Lamps {
    /// The choice for a surface that is not rough.
    #[inline(always)]
    pub fn choose_blindly(&self, part: u32, sample: [f32; 2]) -> Choice {
        Choice {
            index: Directions::index((part, self.parts), sample),
            weight: 1.0 / self.parts as f32,
        }
    }

    /// The index of one of a part's candidates. They lie on a lattice, which the sample shifts.
    #[inline(always)]
    pub fn candidate(&self, part: u32, number: usize, [u, v]: [f32; 2]) -> u32 {
        let (count, v) =
            (CANDIDATES as u32, v + (3 * number % CANDIDATES) as f32 / CANDIDATES as f32);
        Directions::index(
            (part * count + number as u32, self.parts * count),
            [u, if v < 1.0 { v } else { v - 1.0 }],
        )
    }

    /// Chooses among a part's candidates by their importances. The chosen one stands for all, so its
    /// weight is divided by the probability with which it was chosen.
    #[inline(always)]
    pub fn choose_among(
        &self,
        part: u32,
        importances: [f32; CANDIDATES],
        sample: [f32; 2],
    ) -> Choice {
        let mut total = 0.0;
        for importance in importances {
            total += importance;
        }
        let (wanted, mut before, mut chosen) =
            (Directions::remainder(sample) * total, 0.0, (0, 1.0));
        for (number, &importance) in importances.iter().enumerate() {
            if (before <= wanted) & (importance > 0.0) {
                chosen = (number, importance);
            }
            before += importance;
        }
        Choice {
            index: self.candidate(part, chosen.0, sample),
            weight: total / (chosen.1 * self.candidate_count()),
        }
    }

    /// The direction of an entry, and the [density](Lamp::density) of the candidates there.
    #[inline(always)]
    pub fn direction(&self, index: u32) -> (Direction, f32) {
        let Entry { to_light, density } = self.directions.entry(index);
        (to_light, density * self.candidate_count())
    }

    #[inline(always)]
    pub fn lamp(&self, Choice { index, weight }: Choice) -> Lamp {
        let (to_light, density) = self.direction(index);
        Lamp { to_light, color: self.directions.color(index) * weight, density }
    }

    /// The density of the candidates in a direction where the lamps have this radiance.
    #[inline(always)]
    pub fn density_at(&self, radiance: Color) -> f32 {
        radiance.mean() * (self.candidate_count() / self.directions.power)
    }

    #[inline(always)]
    fn candidate_count(&self) -> f32 {
        (self.parts * CANDIDATES as u32) as f32
    }
}
