//! A photographer's studio, as a formula of the direction: `{"type": "studio"}`.
//!
//! A grey sweep runs from a light floor up to a dark ceiling, and three soft boxes hang over it. The
//! floor fills in the shadows, and the dark between the boxes gives a metal its contrast. All is
//! neutral, so a model keeps its colours.

use crate::math::{Color, Direction, Frame, Vector64, narrow, smoothstep};

/// The sweep's radiance straight down, at the horizon and straight up.
const FLOOR: f32 = 0.46;
const HORIZON: f32 = 0.34;
const CEILING: f32 = 0.11;

/// The three lights of a portrait: the key light on the left, the fill light on the right, and the
/// rim light behind. The fill light reaches below the horizon, so that upright things mirror it.
/// Each has its longitude from +z towards +x, its latitude, its width and its
/// height, all in degrees, and then its radiance.
const SOFT_BOXES: [[f64; 5]; 3] = [
    [-40.0, 40.0, 58.0, 52.0, 4.8],
    [88.0, 8.0, 22.0, 100.0, 3.4],
    [-138.0, 52.0, 48.0, 38.0, 4.0],
];

/// A soft box fades from this share of its half width out to its edge.
const FADE_START: f32 = 0.5;

#[derive(Clone, Copy)]
pub(crate) struct Studio {
    soft_boxes: [SoftBox; 3],
    intensity: f32,
}

/// A glowing rectangle, infinitely far away.
#[derive(Clone, Copy)]
struct SoftBox {
    center: Direction,
    /// Its two axes, each divided by the tangent of half the angle that the box spans along it.
    axes: [Direction; 2],
    radiance: f32,
}

impl Studio {
    /// The studio turned about the y axis by `rotation` degrees.
    pub fn new(intensity: f32, rotation: f64) -> Self {
        let soft_box = |[longitude, latitude, width, height, radiance]: [f64; 5]| {
            let (sin, cos) = (longitude + rotation).to_radians().sin_cos();
            let frame = Frame {
                x: Vector64::new(cos, 0.0, -sin),
                y: Vector64::y(),
                z: Vector64::new(sin, 0.0, cos),
            };
            let (rise, run) = latitude.to_radians().sin_cos();
            let scaled = |axis: Vector64, span: f64| narrow(axis / (span / 2.0).to_radians().tan());
            SoftBox {
                center: narrow(frame.vector(0.0, rise, run)),
                axes: [scaled(frame.x, width), scaled(frame.vector(0.0, run, -rise), height)],
                radiance: radiance as f32,
            }
        };
        Self { soft_boxes: SOFT_BOXES.map(soft_box), intensity }
    }

    /// What hangs behind a model: the sweep alone, and a little lighter, as a photographer lights it.
    pub fn backdrop(self) -> Self {
        Self {
            soft_boxes: self.soft_boxes.map(|own| SoftBox { radiance: 0.0, ..own }),
            intensity: self.intensity * 1.25,
        }
    }

    #[inline(always)]
    pub fn color(&self, direction: Direction) -> Color {
        let [key, fill, rim] = &self.soft_boxes;
        let boxes = key.radiance(direction) + fill.radiance(direction) + rim.radiance(direction);
        self.sweep(direction) + Color::grey(boxes * self.intensity)
    }

    #[inline(always)]
    pub fn sweep(&self, direction: Direction) -> Color {
        let level = FLOOR
            + (HORIZON - FLOOR) * smoothstep(-0.6, 0.1, direction.y)
            + (CEILING - HORIZON) * smoothstep(0.0, 0.5, direction.y);
        Color::grey(level * self.intensity)
    }
}

impl SoftBox {
    #[inline(always)]
    fn radiance(&self, direction: Direction) -> f32 {
        // The direction meets the box's plane at (x, y), where each runs from −1 to 1 across the box.
        let per_depth = 1.0 / direction.dot(&self.center).max(1e-6);
        let (x, y) =
            (direction.dot(&self.axes[0]) * per_depth, direction.dot(&self.axes[1]) * per_depth);
        self.radiance * smoothstep(1.0, FADE_START, x.abs()) * smoothstep(1.0, FADE_START, y.abs())
    }
}
