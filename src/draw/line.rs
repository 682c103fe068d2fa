//! Lines. There is one pixel for each step along the longer axis, and it is the one nearest to the
//! true line. Both ends are included.

use super::Pixel;
use super::gupta_sproull::gupta_sproull;

/// A way to draw a line on a grid of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineAlgorithm {
    /// By rounding the line's equation at each step.
    Equation,
    /// By Bresenham's additions of whole numbers.
    Bresenham,
    /// With antialiasing, by each pixel's distance from the line.
    GuptaSproull,
}

impl LineAlgorithm {
    /// Calls `plot` with each pixel of a line and its intensity, which is above 0 and at most 1.
    pub(crate) fn draw(self, from: Pixel, to: Pixel, mut plot: impl FnMut(Pixel, f64)) {
        match self {
            Self::Equation => by_equation(from, to, |pixel, _| plot(pixel, 1.0)),
            Self::Bresenham => bresenham(from, to, |pixel, _| plot(pixel, 1.0)),
            Self::GuptaSproull => gupta_sproull(from, to, |column, _| {
                let reached = column.iter().filter(|shaded| shaded.intensity > 0.0);
                reached.for_each(|shaded| plot(shaded.pixel, shaded.intensity));
            }),
        }
    }
}

/// A line, described so that it always looks like one in the first octant, where 0 ≤ dy ≤ dx.
/// The other seven octants differ only in which axis is the longer one, and in the signs.
pub(crate) struct Octant {
    /// The step of one pixel towards the line's end along the longer axis, and along the shorter.
    pub major_step: Pixel,
    pub minor_step: Pixel,
    /// The line's extents along the longer and the shorter axis. Neither is negative.
    pub dx: i32,
    pub dy: i32,
}

impl Octant {
    pub fn of(from: Pixel, to: Pixel) -> Self {
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        let sign = |difference: i32| if difference < 0 { -1 } else { 1 };
        let (step_x, step_y) = ([sign(dx), 0], [0, sign(dy)]);
        match dx.abs() >= dy.abs() {
            true => Self { major_step: step_x, minor_step: step_y, dx: dx.abs(), dy: dy.abs() },
            false => Self { major_step: step_y, minor_step: step_x, dx: dy.abs(), dy: dx.abs() },
        }
    }

    /// Whether y is the longer axis.
    pub fn is_steep(&self) -> bool {
        self.major_step[0] == 0
    }
}

/// The pixel that lies `count` steps away from another.
pub(super) fn moved([x, y]: Pixel, step: Pixel, count: i32) -> Pixel {
    [x + count * step[0], y + count * step[1]]
}

/// Draws a line by its equation, `y = y₁ + (x − x₁)·dy/dx`, with x and y swapped if it is steep.
/// `plot` receives each pixel, and the coordinate that the equation gave before it was rounded.
///
/// A common slip is to truncate that coordinate, which shifts the line by half a pixel.
pub(crate) fn by_equation(from: Pixel, to: Pixel, mut plot: impl FnMut(Pixel, f64)) {
    let octant = Octant::of(from, to);
    let minor = usize::from(!octant.is_steep());
    let rise = f64::from(to[minor] - from[minor]);
    for step in 0..=octant.dx {
        let exact = f64::from(from[minor]) + f64::from(step) * rise / f64::from(octant.dx.max(1));
        let mut pixel = moved(from, octant.major_step, step);
        pixel[minor] = (exact + 0.5).floor() as i32;
        plot(pixel, exact);
    }
}

/// Draws a line by Bresenham's algorithm (1965), which needs only additions of whole numbers.
/// `plot` receives each pixel, and the decision variable `e` there.
///
/// In the next column the line passes between two pixels. `e` is its height above their midpoint,
/// multiplied by 2·dx to make it whole. So the upper pixel is the nearer one if `e` > 0.
pub(crate) fn bresenham(from: Pixel, to: Pixel, mut plot: impl FnMut(Pixel, i32)) {
    let Octant { major_step, minor_step, dx, dy } = Octant::of(from, to);
    // One column on, the line has risen by dy/dx, and the midpoint is at ½.
    let (mut pixel, mut e) = (from, 2 * dy - dx);
    for _ in 0..=dx {
        plot(pixel, e);
        if e > 0 {
            pixel = moved(pixel, minor_step, 1);
            e += 2 * (dy - dx);
        } else {
            e += 2 * dy;
        }
        pixel = moved(pixel, major_step, 1);
    }
}
