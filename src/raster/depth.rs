//! Depths on the screen: how they vary over a polygon, how they are compared, and how they are
//! stored.

use super::{Polygon, View};
use crate::draw::Point2;
use nalgebra::Vector4;

/// Two depths that differ by less than this share of their size count as the same. The ray tracer
/// draws the line at about the same place.
pub(super) const TIE: f64 = 1e-6;

/// The depth of a plane over the screen: `z = slope·(x, y) + offset`.
#[derive(Clone, Copy)]
pub(crate) struct DepthPlane {
    pub slope: Point2,
    offset: f64,
}

impl DepthPlane {
    /// Solves the plane's equation `a·x + b·y + c·z + d = 0` for z.
    pub(super) fn solving(plane: Vector4<f64>) -> Self {
        Self { slope: -plane.xy() / plane.z, offset: -plane.w / plane.z }
    }

    pub fn at(&self, point: Point2) -> f64 {
        self.slope.dot(&point) + self.offset
    }
}

/// One facet's claim to a sample.
#[derive(Clone, Copy)]
pub(crate) struct Fragment {
    pub depth: f64,
    pub facet: u32,
}

impl Fragment {
    /// The depth test: the smaller depth wins. Of two flush surfaces the one later in the scene's
    /// file wins, as it does in the ray tracer, so that a poster stays on its wall.
    pub fn hides(self, other: Self) -> bool {
        let tolerance = TIE * self.depth.abs();
        match self.facet > other.facet {
            true => self.depth <= other.depth + tolerance,
            false => self.depth < other.depth - tolerance,
        }
    }
}

/// How a depth buffer stores its depths.
#[derive(Clone, Copy)]
pub(crate) enum DepthFormat {
    /// As a 32-bit float, which is equally precise at every distance, in proportion to that
    /// distance.
    Float,
    /// As one of `steps` + 1 evenly spaced depths from `near` to `far`. In perspective that is even
    /// in 1/d, so most of them are spent close to the near plane.
    Fixed { near: f64, far: f64, steps: f64 },
}

impl DepthFormat {
    /// The format with so many bits whose range is just large enough for these polygons. It starts
    /// at the camera's near plane if the camera has one.
    pub fn fixed(bits: u32, polygons: &[Polygon], view: &View) -> Self {
        let depths = || polygons.iter().flat_map(|polygon| &polygon.corners).map(|corner| corner.z);
        let near = match view.camera.near > 0.0 {
            true => view.depth_at(view.camera.near.into()),
            false => depths().fold(f64::INFINITY, f64::min),
        };
        let far = depths().fold(f64::NEG_INFINITY, f64::max);
        Self::Fixed { near, far, steps: f64::from(bits).exp2() - 1.0 }
    }

    /// The depth that the buffer would hold in place of this one. Whole numbers are only imitated:
    /// the depth is rounded to the nearest step, and then kept as a float like any other.
    pub fn stored(self, depth: f64) -> f32 {
        match self {
            Self::Fixed { near, far, steps } if near < far => {
                let step = (far - near) / steps;
                (near + ((depth - near) / step).round() * step) as f32
            }
            _ => depth as f32,
        }
    }
}
