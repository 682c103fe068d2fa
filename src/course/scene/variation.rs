//! How a seed changes a scene. A student's scene must come out the same on every machine and in
//! every release, since it is made again to grade it. So numbers are rounded, and sines come from
//! `libm`, whose results do not depend on the system.

use super::Camera;
use crate::math::{hash, unit_square};

/// A source of changes. Without a seed it changes nothing.
pub(in crate::course) struct Variation {
    state: Option<u64>,
}

impl Variation {
    pub fn new(seed: Option<&str>, assignment: usize) -> Self {
        let of_text = |seed: &str| seed.bytes().map(u64::from).fold(assignment as u64, hash);
        Self { state: seed.map(of_text) }
    }

    /// A number within `spread` of `usual`, with two decimals.
    pub fn near(&mut self, usual: f64, spread: f64) -> f64 {
        let Some(state) = &mut self.state else { return usual };
        *state = hash(*state, 0);
        rounded(usual + spread * (2.0 * f64::from(unit_square(*state)[0]) - 1.0), 2)
    }

    /// A point that has moved a little along the floor.
    pub fn place(&mut self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [self.near(x, 0.15), y, self.near(z, 0.15)]
    }

    /// A colour whose channels have each changed by up to a fifth.
    pub fn tint(&mut self, color: [f64; 3]) -> [f64; 3] {
        color.map(|value| self.near(value, value / 5.0))
    }

    /// A camera that looks at the middle of the scene from the front and the right, at about this
    /// height.
    pub fn camera(&mut self, height: f64) -> Camera {
        Camera {
            position: [self.near(1.5, 0.7), self.near(height, 0.2), self.near(7.0, 0.4)].into(),
            look_at: [self.near(0.0, 0.15), self.near(0.9, 0.1), 0.0].into(),
            up: [0.0, 1.0, 0.0].into(),
            // Near 38° and 45°, tan(fov/2) happens to be the same in degrees and in radians.
            fov: self.near(40.0, 0.0) + self.near(0.0, 3.0).abs().round(),
        }
    }
}

pub(in crate::course) fn rounded(value: f64, decimals: i32) -> f64 {
    let factor = 10f64.powi(decimals);
    (value * factor).round() / factor + 0.0
}
