//! The midpoint ellipse, with the radii a along x and b along y. One quadrant is computed, and
//! symmetry gives the other three.
//!
//! The function `F(x, y) = b²x² + a²y² − a²b²` is negative inside the ellipse. The decision
//! variable `d` is F at the midpoint of the two pixels that could come next. The quadrant has two
//! regions, parted where the slope is −1. In the first, each step goes right; in the second, each
//! goes down.

use super::Pixel;

/// One pixel of the quadrant.
pub(crate) struct Step {
    pub pixel: Pixel,
    /// 1 or 2: the region whose rule chooses the next pixel.
    pub region: u8,
    /// The decision variable, which is a multiple of ¼.
    pub d: f64,
}

/// Walks the quadrant from (0, b) to (a, 0), around the origin.
pub(crate) fn quadrant([a, b]: [i32; 2], mut plot: impl FnMut(Step)) {
    let [a2, b2] = [a, b].map(|radius| i128::from(radius).pow(2));
    // The code keeps 4d, so that all its numbers are whole.
    let mut plot = |x: i128, y: i128, region, d4: i128| {
        plot(Step { pixel: [x as i32, y as i32], region, d: d4 as f64 / 4.0 });
    };
    let (mut x, mut y) = (0, i128::from(b));

    // In region 1 the midpoint is (x + 1, y − ½). The slope there is −b²x/(a²y). Moving
    // the midpoint right adds b²(2x + 3) to F, and moving it down adds 2a²(1 − y).
    let mut d4 = 4 * b2 - 4 * a2 * y + a2;
    while 2 * b2 * (x + 1) < a2 * (2 * y - 1) {
        plot(x, y, 1, d4);
        if d4 >= 0 {
            d4 += 8 * a2 * (1 - y);
            y -= 1;
        }
        d4 += 4 * b2 * (2 * x + 3);
        x += 1;
    }

    // In region 2 the midpoint is (x + ½, y − 1). Moving it right adds 2b²(x + 1) to F, and moving
    // it down adds a²(3 − 2y).
    let at_midpoint = |x: i128, y: i128| b2 * (2 * x + 1).pow(2) + 4 * a2 * ((y - 1).pow(2) - b2);
    d4 = at_midpoint(x, y);
    while y > 0 {
        plot(x, y, 2, d4);
        if d4 < 0 {
            d4 += 8 * b2 * (x + 1);
            x += 1;
        }
        d4 += 4 * a2 * (3 - 2 * y);
        y -= 1;
    }

    // A very flat ellipse reaches the axis early, and runs along it to its tip. Stopping at the
    // first pixel with y = 0 is a common slip.
    for x in x..=i128::from(a) {
        plot(x, 0, 2, at_midpoint(x, 0));
    }
}

/// A pixel's images in all four quadrants. On an axis, some of them are the same.
pub(crate) fn mirrored([x, y]: Pixel) -> [Pixel; 4] {
    [[x, y], [x, -y], [-x, -y], [-x, y]]
}
