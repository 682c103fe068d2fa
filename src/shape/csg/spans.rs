//! The union, the intersection and the difference of lists of spans.
//!
//! Where two operands have a face in common, rounding decides which of its two `t` is the smaller. Taken
//! at their word, they would leave a skin over a hole, or a wall inside a union, at random pixels. So ends
//! that lie within a tolerance count as one place.

use crate::shape::solid::{End, Span, Spans};

/// The difference in `t` up to which two ends are one place.
#[derive(Clone, Copy)]
pub(super) struct Tolerance(pub f64);

impl Tolerance {
    /// Whether `a` comes before `b` by more than rounding.
    #[inline]
    fn is_before(self, a: End, b: End) -> bool {
        a.t + self.0 + f64::from(a.error + b.error) < b.t
    }

    /// The earlier and the later of two ends. If they are one place, both are the end whose operand comes
    /// later in the file, since of two flush surfaces that one lies on top.
    #[inline]
    fn in_order(self, a: End, b: End) -> [End; 2] {
        if self.is_before(a, b) {
            [a, b]
        } else if self.is_before(b, a) {
            [b, a]
        } else {
            [if a.face > b.face { a } else { b }; 2]
        }
    }

    /// Whether two spans do more than touch.
    #[inline]
    fn overlap(self, a: Span, b: Span) -> bool {
        self.is_before(a.enter, b.leave) && self.is_before(b.enter, a.leave)
    }

    /// The range of `t` that holds a span, and all that could coincide with its ends.
    #[inline]
    pub fn around(self, Span { enter, leave }: Span) -> [f64; 2] {
        let margin = |end: End| 2.0 * (self.0 + f64::from(end.error));
        [enter.t - margin(enter), leave.t + margin(leave)]
    }

    /// The part of a range that lies around some sorted spans, if there is any.
    #[inline]
    pub fn narrowed(self, [from, to]: [f64; 2], spans: &[Span]) -> Option<[f64; 2]> {
        let [first, last] =
            self.around(Span { enter: spans.first()?.enter, leave: spans.last()?.leave });
        Some([from.max(first), to.min(last)]).filter(|[from, to]| from <= to)
    }

    /// Sorts spans, and joins those that overlap or touch.
    #[inline]
    pub fn unite(self, spans: &mut Spans) {
        if spans.len() < 2 {
            return;
        }
        spans.sort_unstable_by(|a, b| a.enter.t.total_cmp(&b.enter.t));
        spans.dedup_by(|next, kept| {
            let is_joined = !self.is_before(kept.leave, next.enter);
            if is_joined {
                kept.enter = self.in_order(kept.enter, next.enter)[0];
                kept.leave = self.in_order(kept.leave, next.leave)[1];
            }
            is_joined
        });
    }

    /// The parts that two sorted lists have in common.
    #[inline]
    pub fn intersect(self, mut first: &[Span], mut second: &[Span]) -> Spans {
        let mut common = Spans::new();
        while let (Some(&a), Some(&b)) = (first.first(), second.first()) {
            if self.overlap(a, b) {
                let (enter, leave) =
                    (self.in_order(a.enter, b.enter)[1], self.in_order(a.leave, b.leave)[0]);
                common.push(Span { enter, leave });
            }
            // The span that ends first can overlap no later span of the other list.
            if a.leave.t < b.leave.t { first = &first[1..] } else { second = &second[1..] }
        }
        common
    }

    /// Appends to `left` the parts of `spans` that lie in none of `cuts`. Both lists are sorted.
    #[inline]
    pub fn subtract(self, spans: &[Span], cuts: &[Span], left: &mut Spans) {
        for &span in spans {
            let (mut enter, mut is_cut) = (span.enter, false);
            // What is left ends where a cut is entered, and begins again where that is left.
            for cut in cuts.iter().filter(|&&cut| self.overlap(span, cut)) {
                if self.is_before(enter, cut.enter) {
                    left.push(Span { enter, leave: cut.enter });
                }
                (enter, is_cut) = (cut.leave, true);
            }
            if !is_cut || self.is_before(enter, span.leave) {
                left.push(Span { enter, leave: span.leave });
            }
        }
    }
}
