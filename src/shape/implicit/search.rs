//! Finding every place where a formula changes its sign along a line (after Mitchell, 1990).
//!
//! Stepping along the line would pass over any part that is thinner than a step. Instead, interval
//! arithmetic bounds the formula and its slope over a whole stretch. If those bounds prove that the
//! sign changes at most once there, the signs at the two ends tell whether it does. Otherwise the
//! stretch is halved.

use super::{Cell, Field};
use crate::formula::{Dual, Interval, Number};
use crate::math::{Line, roots};
use crate::shape::curved::Found;

/// The most times in a row that a stretch within one cell is halved. That leaves about 10⁻¹¹ of the
/// box.
const DEPTH: u32 = 32;
/// Around a jump the bounds never get tighter, so halving stops after this many times there.
const DEPTH_AT_JUMP: u32 = 16;
/// The most halvings for one line. The rest of it is then judged by the ends of the stretches. That
/// happens after a hundred or so thin parts or jumps, or if the formula is 0 but for rounding all
/// along the line.
const MOST_HALVINGS: u32 = 2048;
/// A gap that is narrower than this share of the box is closed. Where `min` joins two solids that
/// touch, the formula rises to 0 between them, and that must be no wall.
const LEAST_GAP: f64 = 1e-9;

/// The formula's value at one `t`.
#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    value: f64,
}

impl Sample {
    /// Where the formula is not defined, the value is NaN and the point is outside.
    fn is_inside(self) -> bool {
        self.value < 0.0
    }
}

struct Search<'a, 'f> {
    field: &'a Field,
    line: &'a Line,
    found: Found<'f>,
    /// The `t` beyond which no hit is wanted.
    limit: f64,
    /// The last sample that was taken at the end of a cell, which the next cell often starts with.
    latest: Sample,
    /// Whether the line is inside, as far as it has been searched.
    is_inside: bool,
    /// Where the line has left the solid, until it is known not to enter again at once; and how
    /// soon that would be.
    left_at: Option<f64>,
    least_gap: f64,
    halvings_left: u32,
}

/// Calls `found` with each `t` in a range at which a line passes through the surface, in order.
pub(super) fn crossings(field: &Field, line: &Line, [from, to]: [f64; 2], found: Found) {
    if from < to {
        let latest = Sample { t: from, value: field.value(line.at(from)) };
        let (is_inside, halvings_left) = (latest.is_inside(), MOST_HALVINGS);
        let least_gap = LEAST_GAP * field.bounds.size().amax() / line.direction.amax();
        let mut search = Search {
            field,
            line,
            found,
            limit: to,
            latest,
            is_inside,
            left_at: None,
            least_gap,
            halvings_left,
        };
        search.visit(&field.cells, from, to);
        search.is_done_at(f64::INFINITY);
    }
}

impl Search<'_, '_> {
    /// Searches the stretch of the line that lies in a cell.
    fn visit(&mut self, cell: &Cell, from: f64, to: f64) {
        if self.is_done_at(from) {
            return;
        }
        match *cell {
            Cell::Outside => self.reach(from, false),
            Cell::Inside => self.reach(from, true),
            Cell::Split { axis, at, ref halves } => {
                let (start, speed) = (self.line.origin[axis], self.line.direction[axis]);
                let t = (at - start) / speed;
                if from < t && t < to {
                    self.visit(&halves[usize::from(speed < 0.0)], from, t);
                    self.visit(&halves[usize::from(speed > 0.0)], t, to);
                } else {
                    let is_above = start + speed * (from + to) / 2.0 > at;
                    self.visit(&halves[usize::from(is_above)], from, to);
                }
            }
            Cell::Boundary(ref estimate) => {
                // A line that only clips a corner of the cell may well stay clear of the surface.
                let value = estimate.value(self.sides([from, to]));
                if value.is_negative() || value.is_never_negative() {
                    return self.reach(from, value.is_negative());
                }
                let first = if self.latest.t == from { self.latest } else { self.sample(from) };
                self.latest = self.sample(to);
                self.reach(from, first.is_inside());
                self.search([first, self.latest], estimate.slope(self.line.direction), 0);
            }
        }
    }

    fn sample(&self, t: f64) -> Sample {
        Sample { t, value: self.field.value(self.line.at(t)) }
    }

    /// Notes that the line is inside or outside from `t` on. If that is a change, it is a hit.
    fn reach(&mut self, t: f64, is_inside: bool) {
        if is_inside != self.is_inside && !self.is_done_at(t) {
            self.is_inside = is_inside;
            match self.left_at.take() {
                None if is_inside => self.limit = (self.found)(t).min(self.limit),
                None => self.left_at = Some(t),
                // The line enters again at once, so neither the exit nor this entry is a hit.
                Some(_) => {}
            }
        }
    }

    /// Whether no more hits are wanted from `t` on. An exit that lies far enough before that is
    /// reported first.
    fn is_done_at(&mut self, t: f64) -> bool {
        if let Some(exit) = self.left_at.take_if(|exit| t > *exit + self.least_gap) {
            self.limit = (self.found)(exit).min(self.limit);
        }
        t > self.limit
    }

    /// Searches the stretch between two samples, given bounds on the slope there. It has been
    /// halved `depth` times.
    fn search(&mut self, ends @ [a, b]: [Sample; 2], slope: Interval, depth: u32) {
        if self.is_done_at(a.t) {
            return;
        }
        if depth < DEPTH && self.halvings_left > 0 && !changes_at_most_once(ends, slope) {
            let Dual { value, slope } = self.bounds_between(ends);
            let slope = if value.is_continuous() { slope } else { Interval::EVERYTHING };
            let is_settled = value.is_negative()
                || value.is_never_negative()
                || changes_at_most_once(ends, slope);
            if !is_settled && (value.is_continuous() || depth < DEPTH_AT_JUMP) {
                let middle = self.sample((a.t + b.t) / 2.0);
                self.halvings_left -= 1;
                self.search([a, middle], slope, depth + 1);
                return self.search([middle, b], slope, depth + 1);
            }
        }
        if a.is_inside() != b.is_inside() {
            self.reach(self.root(ends), b.is_inside());
        }
    }

    /// The sides of the box around a stretch of the line.
    fn sides(&self, [from, to]: [f64; 2]) -> [Interval; 3] {
        let (a, b) = (self.line.at(from), self.line.at(to));
        [Interval::between(a.x, b.x), Interval::between(a.y, b.y), Interval::between(a.z, b.z)]
    }

    /// Bounds on the formula and on its slope, between two samples.
    fn bounds_between(&self, [a, b]: [Sample; 2]) -> Dual<Interval> {
        let (sides, direction) = (self.sides([a.t, b.t]), self.line.direction);
        let variable = |k: usize| Dual { value: sides[k], slope: Interval::constant(direction[k]) };
        self.field.formula.evaluate([variable(0), variable(1), variable(2)])
    }

    /// The root between two samples of which one is inside. The first guess is where their chord
    /// crosses 0.
    fn root(&self, [a, b]: [Sample; 2]) -> f64 {
        let share = Some(a.value / (a.value - b.value)).filter(|share| share.is_finite());
        let guess = a.t + (b.t - a.t) * share.unwrap_or(0.5);
        roots::refine(if a.is_inside() { [a.t, b.t] } else { [b.t, a.t] }, guess, |t| {
            let Dual { value, slope } =
                self.field.value_and_slope(self.line.at(t), self.line.direction);
            (value, slope)
        })
    }
}

/// Whether a function with these two samples, and these bounds on its slope, surely changes its
/// sign at most once between them.
///
/// If the slope keeps one sign, it is monotonic. Otherwise, to fall from a positive f(a) to 0 takes
/// at least f(a)/|low|, and to rise again to f(b) takes at least f(b)/high. If that sum is more
/// than the stretch is long, there is no root (a Lipschitz bound). Likewise if both samples are
/// negative.
fn changes_at_most_once([a, b]: [Sample; 2], Interval { low, high, .. }: Interval) -> bool {
    let least_time = match (a.is_inside(), b.is_inside()) {
        (false, false) => a.value / -low + b.value / high,
        (true, true) => -a.value / high + b.value / low,
        _ => 0.0,
    };
    low >= 0.0 || high <= 0.0 || least_time > b.t - a.t
}
