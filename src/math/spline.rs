//! Straight and smooth curves through points in a plane, as chains of cubic Bézier curves.

use super::nearest_share;
use super::roots::Bernstein;
use nalgebra::Vector2;

pub(crate) type Point2 = Vector2<f64>;

/// A cubic Bézier curve. It runs from its first control point, at s = 0, to its last, at s = 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cubic(pub [Point2; 4]);

impl Cubic {
    /// `(1 − s)³·P0 + 3s(1 − s)²·P1 + 3s²(1 − s)·P2 + s³·P3`, which is exact at both ends.
    pub fn at(&self, s: f64) -> Point2 {
        let ([a, b, c, d], r) = (self.0, 1.0 - s);
        a * (r * r * r) + b * (3.0 * s * r * r) + c * (3.0 * s * s * r) + d * (s * s * s)
    }

    /// The derivative by s. Where the curve stands still, as at a cusp, the chord stands in for it.
    pub fn tangent(&self, s: f64) -> Point2 {
        let ([a, b, c, d], r) = (self.0, 1.0 - s);
        let tangent = ((b - a) * (r * r) + (c - b) * (2.0 * s * r) + (d - c) * (s * s)) * 3.0;
        if tangent == Point2::zeros() { d - a } else { tangent }
    }

    /// The unit normal on the right of the curve, which is outside if it runs anticlockwise.
    pub fn normal(&self, s: f64) -> Point2 {
        let tangent = self.tangent(s);
        Point2::new(tangent.y, -tangent.x) * (1.0 / tangent.norm())
    }

    /// One of its coordinates, as a polynomial in s.
    #[inline]
    pub fn coordinate(&self, axis: usize) -> Bernstein<4> {
        let [a, b, c, d] = &self.0;
        Bernstein([a[axis], b[axis], c[axis], d[axis]])
    }

    /// The s of a point on the curve, or near it. Starting from the chord, each step moves to the
    /// point's projection onto the tangent (the Gauss-Newton method).
    pub fn nearest(&self, point: Point2) -> f64 {
        let mut s = nearest_share([self.0[0], self.0[3]], point);
        for _ in 0..12 {
            let (before, tangent) = (s, self.tangent(s));
            s = (s + (point - self.at(s)).dot(&tangent) / tangent.norm_squared()).clamp(0.0, 1.0);
            if (s - before).abs() < 1e-4 {
                break;
            }
        }
        s
    }

    /// The number of equal steps of s whose chords stay within `gap` of the curve. With n steps the
    /// gap is at most `|P″|/8n²`, and P″ is at most 6 times the control points' second difference.
    pub fn steps_within(&self, gap: f64) -> usize {
        let [a, b, c, d] = self.0;
        let bend = 6.0 * (a - b * 2.0 + c).norm().max((b - c * 2.0 + d).norm());
        ((bend / (8.0 * gap)).sqrt().ceil() as usize).max(1)
    }

    /// The integral of `integrand` along the curve, given each point and the derivative there. It
    /// uses the midpoint rule.
    pub fn integral(&self, integrand: impl Fn(Point2, Point2) -> f64) -> f64 {
        const STEPS: u32 = 32;
        let middles = (0..STEPS).map(|step| (f64::from(step) + 0.5) / f64::from(STEPS));
        middles.map(|s| integrand(self.at(s), self.tangent(s))).sum::<f64>() / f64::from(STEPS)
    }

    pub fn length(&self) -> f64 {
        self.integral(|_, tangent| tangent.norm())
    }
}

/// The curves from each point to the next, and from the last to the first if the chain `is_closed`.
///
/// A smooth chain is a centripetal Catmull-Rom spline, which makes no loops between its points. It has
/// a corner at each point that is given twice in a row.
pub(crate) fn through(points: &[Point2], is_smooth: bool, is_closed: bool) -> Vec<Cubic> {
    let count = points.len();
    // This is the neighbour that sets the tangent at a curve's end. There is none at the end of an
    // open chain, or at a repeated point, which is a corner. Its index has `count` added, so that
    // it cannot be negative.
    let beyond = |index: usize, end: Point2| {
        let exists = is_closed || (count..2 * count).contains(&index);
        Some(points[index % count]).filter(|&point| is_smooth && exists && point != end)
    };
    let curve = |index: usize| {
        let (start, end) = (points[index], points[(index + 1) % count]);
        let leaving = beyond(count + index - 1, start).map(|before| handle(before, start, end));
        let arriving = beyond(count + index + 2, end).map(|after| handle(after, end, start));
        // A free end has no curvature, so its handle lies halfway to the other handle.
        let [first, second] = match (leaving, arriving) {
            (Some(first), Some(second)) => [first, second],
            (Some(first), None) => [first, (first + end) / 2.0],
            (None, Some(second)) => [(start + second) / 2.0, second],
            (None, None) => [start + (end - start) / 3.0, end + (start - end) / 3.0],
        };
        (start != end).then_some(Cubic([start, first, second, end]))
    };
    (0..if is_closed { count } else { count.saturating_sub(1) }).filter_map(curve).collect()
}

/// The control point next to `point` on the curve from there to `after`.
///
/// The spline's parameter grows by √length along each chord, and its derivative at a point is that
/// of the parabola through the point and its two neighbours. The handle lies along that, a third of
/// the next interval ahead.
fn handle(before: Point2, point: Point2, after: Point2) -> Point2 {
    let (arriving, leaving) = (point - before, after - point);
    let (earlier, later) = (arriving.norm().sqrt(), leaving.norm().sqrt());
    let velocity = (arriving * (later / earlier) + leaving * (earlier / later)) / (earlier + later);
    point + velocity * (later / 3.0)
}

/// Reverses a chain if it runs clockwise, so that what it encloses lies on its left. An open chain is
/// taken to be closed along the y axis. The enclosed area is `∮ x dy`.
pub(crate) fn make_anticlockwise(chain: &mut [Cubic]) {
    // A closed chain has the same area wherever it lies, and far from the axis the sum would lose
    // its digits.
    let ends = chain.first().zip(chain.last()).map(|(first, last)| [first.0[0], last.0[3]]);
    let shift = ends.filter(|[start, end]| start == end).map_or(0.0, |[start, _]| start.x);
    let area = |curve: &Cubic| curve.integral(|at, tangent| (at.x - shift) * tangent.y);
    if chain.iter().map(area).sum::<f64>() < 0.0 {
        reverse(chain);
    }
}

pub(crate) fn reverse(chain: &mut [Cubic]) {
    chain.reverse();
    chain.iter_mut().for_each(|curve| curve.0.reverse());
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points<const N: usize>(list: [[f64; 2]; N]) -> [Point2; N] {
        list.map(Point2::from)
    }

    #[test]
    fn evenly_spaced_points_give_the_uniform_catmull_rom_spline() {
        let square =
            through(&points([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]), true, true);
        // Halfway between two points, that spline has the weights (−1, 9, 9, −1)/16.
        assert!((square[0].at(0.5) - Point2::repeat(10.0 / 16.0)).norm() < 1e-12);
        assert_eq!(square.len(), 4);
    }

    #[test]
    fn a_spline_is_smooth_except_at_a_repeated_point() {
        let list = points([[0.0, 0.0], [3.0, 1.0], [3.1, 1.2], [1.0, 4.0], [1.0, 4.0], [0.0, 3.0]]);
        let chain = through(&list, true, false);
        let kinks = chain.windows(2).map(|pair| (pair[0].normal(1.0) - pair[1].normal(0.0)).norm());
        assert_eq!(Vec::from_iter(kinks.map(|kink| kink > 1e-12)), [false, false, true]);
        assert!((chain[3].length() - 2f64.sqrt()).abs() < 1e-12);
        for (curve, s) in chain.iter().zip([0.9, 0.2, 0.05, 0.6]) {
            assert!((curve.nearest(curve.at(s)) - s).abs() < 1e-6);
        }
    }
}
