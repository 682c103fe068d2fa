//! The midpoint circle. One octant is computed, and symmetry gives the other seven.
//!
//! The function `F(x, y) = x² + y² − r²` is negative inside the circle. From the pixel (x, y) the
//! next one is (x + 1, y) or (x + 1, y − 1), and the sign of F at their midpoint tells which is
//! nearer. The decision variable is `h = F(x + 1, y − ½) − ¼`, which is whole, and is negative exactly
//! when F is.
//!
//! h is never computed afresh. After a straight step it has gained
//! `F(x + 2, y − ½) − F(x + 1, y − ½) = 2x + 3`, and after a diagonal one
//! `F(x + 2, y − 1½) − F(x + 1, y − ½) = 2(x − y) + 5`.

use super::Pixel;

/// Walks the octant around the origin, from (0, r) until it reaches or crosses the diagonal. `plot`
/// receives each pixel, and the decision variable there.
pub(crate) fn octant(radius: i32, mut plot: impl FnMut(Pixel, i32)) {
    let (mut x, mut y, mut h) = (0, radius, 1 - radius);
    plot([x, y], h);
    while y > x {
        if h < 0 {
            h += 2 * x + 3;
        } else {
            h += 2 * (x - y) + 5;
            y -= 1;
        }
        x += 1;
        plot([x, y], h);
    }
}

/// A pixel's images in all eight octants. On an axis or a diagonal, some of them are the same.
pub(crate) fn mirrored([x, y]: Pixel) -> [Pixel; 8] {
    [[x, y], [y, x], [y, -x], [x, -y], [-x, -y], [-y, -x], [-y, x], [-x, y]]
}
