//! The union, the intersection and the difference of lists of spans.
//!
//! Where two operands have a face in common, rounding decides which of its two `t` is the smaller.
//! Taken at their word, they would leave a skin over a hole, or a wall inside a union, at random
//! pixels. So ends that lie within a tolerance count as one place.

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

    /// The earlier and the later of two ends. If they are one place, both are the end whose operand
    /// comes later in the file, since of two flush surfaces that one lies on top.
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

    /// Sorts the spans from the index `first` on, and joins those that overlap or touch.
    #[inline]
    pub fn unite(self, spans: &mut Spans, first: usize) {
        let own = &mut spans[first..];
        if own.len() < 2 {
            return;
        }
        own.sort_unstable_by(|a, b| a.enter.t.total_cmp(&b.enter.t));
        let mut last = 0;
        for index in 1..own.len() {
            let (kept, next) = (own[last], own[index]);
            if self.is_before(kept.leave, next.enter) {
                last += 1;
                own[last] = next;
            } else {
                own[last].enter = self.in_order(kept.enter, next.enter)[0];
                own[last].leave = self.in_order(kept.leave, next.leave)[1];
            }
        }
        spans.truncate(first + last + 1);
    }

    /// Replaces `spans` by the parts that they have in common with `others`. Both lists are sorted.
    #[inline]
    pub fn intersect(self, spans: &mut Spans, others: &[Span]) {
        let count = spans.len();
        for index in 0..count {
            let own = spans[index];
            for other in others.iter().filter(|&&other| self.overlap(own, other)) {
                let enter = self.in_order(own.enter, other.enter)[1];
                spans.push(Span { enter, leave: self.in_order(own.leave, other.leave)[0] });
            }
        }
        let common = spans.len() - count;
        (0..common).for_each(|index| spans[index] = spans[count + index]);
        spans.truncate(common);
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
