//! Solids: shapes that have an inside, and so can take part in [constructive solid
//! geometry](super::csg). All that is asked of one is which stretches of a line lie within it.

use super::csg::Csg;
use crate::math::{Bounds, Line, Point64, Transform, Vector64};
use smallvec::SmallVec;
use std::sync::Arc;

pub(crate) trait Solid: Send + Sync {
    /// Appends the stretches of a line that lie inside, in order. They need be right only between
    /// the two values of `t` in `range`.
    fn spans(&self, line: &Line, range: [f64; 2], spans: &mut Spans);

    /// Whether the time that `spans` takes grows with the length of the range.
    fn cost_grows_with_range(&self) -> bool {
        false
    }

    /// If it is all that lies behind a plane, a point of that plane and the outward normal.
    fn half_space(&self) -> Option<(Point64, Vector64)> {
        None
    }

    fn as_csg(&self) -> Option<&Csg> {
        None
    }
}

/// A place where a line passes through a solid's surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct End {
    pub t: f64,
    pub face: u32,
    /// How far the rounding of a mesh's positions in its file may have moved `t`.
    pub error: f32,
}

impl End {
    #[inline]
    pub fn new(t: f64, face: usize) -> Self {
        Self { t, face: face as u32, error: 0.0 }
    }
}

/// A stretch of a line that lies inside a solid. Either end may be infinitely far away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub enter: End,
    pub leave: End,
}

pub(crate) type Spans = SmallVec<[Span; 4]>;

impl Span {
    /// The span between two values of `t` on the face 0.
    #[inline]
    pub fn between(enter: f64, leave: f64) -> Self {
        Self { enter: End::new(enter, 0), leave: End::new(leave, 0) }
    }

    /// The span in which a coordinate `start + t·speed` lies between two bounds, at which are these
    /// faces. The space between two parallel planes is called a slab.
    #[inline]
    pub fn of_slab(
        start: f64,
        speed: f64,
        [low, high]: [f64; 2],
        faces: [usize; 2],
    ) -> Option<Self> {
        if speed == 0.0 {
            return (low..high)
                .contains(&start)
                .then(|| Self::between(f64::NEG_INFINITY, f64::INFINITY));
        }
        let per_speed = 1.0 / speed;
        let at_low = End::new((low - start) * per_speed, faces[0]);
        let at_high = End::new((high - start) * per_speed, faces[1]);
        let (enter, leave) = if speed > 0.0 { (at_low, at_high) } else { (at_high, at_low) };
        Some(Self { enter, leave })
    }

    /// The span within a box, which is the common part of three slabs. Its faces 0 to 5 are the sides
    /// towards +x, −x, +y, −y, +z and −z.
    #[inline]
    pub fn of_box(line: &Line, Bounds { min, max }: &Bounds<f64>) -> Option<Self> {
        let slab = |k: usize| {
            Self::of_slab(line.origin[k], line.direction[k], [min[k], max[k]], [2 * k + 1, 2 * k])
        };
        slab(0)?.within(slab(1)?)?.within(slab(2)?)
    }

    /// The part of this span that lies within another: from the later entry to the earlier exit.
    #[inline]
    pub fn within(self, other: Self) -> Option<Self> {
        let enter = if other.enter.t > self.enter.t { other.enter } else { self.enter };
        let leave = if other.leave.t < self.leave.t { other.leave } else { self.leave };
        (enter.t < leave.t).then_some(Self { enter, leave })
    }
}

/// Appends the spans between all the places where a line passes through a closed surface. The line
/// starts outside, so it enters at the first, leaves at the second, and so on.
pub(super) fn pair_up(ends: &mut [End], spans: &mut Spans) {
    ends.sort_unstable_by(|a, b| a.t.total_cmp(&b.t));
    spans.extend(ends.as_chunks().0.iter().map(|&[enter, leave]| Span { enter, leave }));
}

/// A solid as a part of a greater one.
#[derive(Clone)]
pub(crate) struct Operand {
    pub solid: Arc<dyn Solid>,
    /// The transform to the coordinates of the whole, and the box around the solid there.
    pub transform: Transform,
    pub bounds: Bounds<f64>,
    /// The number that the solid's face 0 has among the faces of the whole.
    pub first_face: u32,
    /// The number by which the scene knows where it is written, if it is written as an operand.
    pub source: Option<usize>,
}

impl Operand {
    pub fn new(solid: Arc<dyn Solid>, bounds: Bounds<f64>) -> Self {
        Self { solid, transform: Transform::identity(), bounds, first_face: 0, source: None }
    }

    /// The same solid after one more transform, and with so many more faces before its own.
    pub fn placed(self, transform: &Transform, faces_before: usize) -> Self {
        Self {
            transform: self.transform.then(transform),
            bounds: transform.bounds(&self.bounds),
            first_face: self.first_face + faces_before as u32,
            ..self
        }
    }

    /// [`Solid::spans`], for a line in the coordinates of the whole.
    #[inline]
    pub fn spans(&self, line: &Line, range: [f64; 2], spans: &mut Spans) {
        let known = spans.len();
        self.solid.spans(&self.transform.inverse_line(line), range, spans);
        for Span { enter, leave } in &mut spans[known..] {
            enter.face += self.first_face;
            leave.face += self.first_face;
        }
    }
}
