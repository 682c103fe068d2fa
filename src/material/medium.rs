//! Media: what fills the bodies that a ray is in, where they touch, nest and overlap.
//!
//! A ray keeps a list of the bodies that it has entered and not yet left. The one that it entered
//! last fills the space around it, unless a body of higher priority overlaps that one (Schmidt and
//! Budge, 2002). The filling body gives the absorption, and the index of refraction.

use crate::math::{Color, exp};
use smallvec::SmallVec;

/// What the inside of a body is made of. Surfaces with equal media can enclose one body between
/// them, as the cones and discs of a bottle do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Medium {
    /// The index of refraction: absolute with a priority, and else relative to the surroundings.
    pub ior: f32,
    pub priority: Option<i32>,
    /// The absorption before any texture multiplies it.
    pub absorption: Color,
}

impl Medium {
    /// Whether it matters to a ray that it is in this medium. A relative index matters only at the
    /// surface, so in a scene with nothing more a tracer need not keep track of bodies.
    pub fn must_be_tracked(self) -> bool {
        self.priority.is_some() || !self.absorption.is_black()
    }
}

/// A region of space that one medium fills.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub medium: Medium,
    /// The absorption at the point where the ray crossed the body's surface.
    pub absorption: Color,
    /// A number that tells the body's object from all others.
    pub object: u64,
    /// If its material is opaque, the index of that material among the scene's.
    pub opaque_material: Option<u32>,
    pub extent: Extent,
    pub casts_shadow: bool,
}

/// How far a body reaches beyond the surface that a ray has crossed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Extent {
    /// Not at all. A clear, flat pane bends a ray, but leaves it in the body that it was in.
    Sheet,
    /// Up to the next surface of the same medium.
    Bounded,
    /// Without end, behind an infinite plane.
    HalfSpace,
}

/// A surface of a body, as a ray crosses it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boundary {
    pub body: Body,
    pub is_entering: bool,
    /// Whether its object is flat, and so at most a piece of the body's surface.
    pub is_flat: bool,
}

impl Boundary {
    /// Whether this is the other boundary over again, such as a neighbouring face at an edge. Two
    /// bodies with one relative index are also entered as one, or the ray would bend twice.
    fn repeats(&self, other: &Self) -> bool {
        let is_one_body = self.body.object == other.body.object || self.is_flat || other.is_flat;
        let is_relative_entry = self.is_entering && self.body.medium.priority.is_none();
        self.body.medium == other.body.medium
            && self.is_entering == other.is_entering
            && (is_one_body || is_relative_entry)
    }
}

/// The boundaries that change what a ray is in. One that is met twice counts once, and a medium
/// that is both left and entered goes on.
fn effective(boundaries: &[Boundary]) -> SmallVec<[Boundary; 4]> {
    let mut kept = SmallVec::<[Boundary; 4]>::new();
    for (index, own) in boundaries.iter().enumerate() {
        if boundaries[..index].iter().any(|earlier| own.repeats(earlier)) {
            continue;
        }
        let undoes = |other: &Boundary| {
            other.body.medium == own.body.medium && other.is_entering != own.is_entering
        };
        match kept.iter().position(undoes) {
            Some(place) => drop(kept.remove(place)),
            None => kept.push(*own),
        }
    }
    kept
}

/// The bodies that a ray is in, in the order in which it entered them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interior {
    pub bodies: SmallVec<[Body; 2]>,
}

/// What changes for a ray at one interface.
#[derive(Clone, Copy)]
pub(crate) struct Transition {
    /// The absorption on the way to the interface.
    pub absorption: Color,
    /// The index of refraction before the interface, over the index beyond it.
    pub eta: f32,
    /// The highest priority on either side. `None` if the same medium has it on both.
    highest_priority: Option<i32>,
    /// Where a body of higher priority ends inside an opaque one, it leaves a face cut into that.
    /// This is then the opaque body's material.
    cut_material: Option<u32>,
}

impl Interior {
    /// Takes the ray across one interface, which consists of these coinciding boundaries.
    pub fn cross(&mut self, boundaries: &[Boundary]) -> Transition {
        let boundaries = effective(boundaries);
        let bodies = |is_entering| {
            boundaries.iter().filter(move |own| own.is_entering == is_entering).map(|own| own.body)
        };

        bodies(false).for_each(|left| self.ensure_inside(left));
        let (absorption, index, highest) = (self.absorption(), self.index(), self.highest());
        for (count, left) in bodies(false).enumerate() {
            // Bodies with one relative index that were entered as one have only one entry to remove.
            let is_repeated = left.medium.priority.is_none()
                && bodies(false).take(count).any(|earlier| earlier.medium == left.medium);
            let is_known = self.bodies.iter().any(|known| known.object == left.object);
            if let Some(place) = self.position_of(&left).filter(|_| is_known || !is_repeated) {
                self.bodies.remove(place);
            }
        }
        self.bodies.extend(bodies(true));
        let eta = (index / self.index()) as f32;
        self.bodies.retain(|body| body.extent != Extent::Sheet);

        let [before, beyond] = [highest, self.highest()].map(|body| body.map(|body| body.medium));
        let priorities =
            [before, beyond].into_iter().flatten().filter_map(|medium| medium.priority);
        let uncovered = self.highest().filter(|body| {
            before != beyond && bodies(true).all(|entered| entered.medium != body.medium)
        });
        Transition {
            absorption,
            eta,
            highest_priority: priorities.max().filter(|_| before != beyond),
            cut_material: uncovered.and_then(|body| body.opaque_material),
        }
    }

    /// The bodies that a shadow ray from here starts in. It ignores those that cast no shadow.
    pub fn for_shadow_ray(&self) -> Self {
        Self { bodies: self.bodies.iter().filter(|body| body.casts_shadow).copied().collect() }
    }

    /// The body that fills the space around the ray.
    pub fn filling(&self) -> Option<&Body> {
        self.present().rfind(|body| body.extent != Extent::Sheet)
    }

    /// The absorption of the [filling](Self::filling) body.
    pub fn absorption(&self) -> Color {
        self.filling().map_or(Color::BLACK, |body| body.absorption)
    }

    /// The absorption along the rest of a ray that meets nothing more, and ends within these media.
    /// Any other bounded body that it seems to be in is an open surface, and encloses nothing.
    pub fn absorption_until(&self, media_at_end: &[Medium]) -> Color {
        let reaches_end =
            |body: &&Body| body.extent == Extent::HalfSpace || media_at_end.contains(&body.medium);
        Self { bodies: self.bodies.iter().filter(reaches_end).copied().collect() }.absorption()
    }

    /// The share of light that is left along a ray that goes on for ever.
    pub fn transmittance_to_infinity(&self) -> Color {
        beer(self.absorption_until(&[]), f32::INFINITY)
    }

    /// A ray that leaves a body was in it, even if it was never seen to enter, as happens with
    /// an open surface. If that body is clear, it displaces no medium that the ray is known to be in.
    fn ensure_inside(&mut self, left: Body) {
        let is_clear = left.absorption.is_black();
        match self.position_of(&left).map(|place| &mut self.bodies[place]) {
            Some(known) if is_clear => known.medium = left.medium,
            Some(known) => (known.medium, known.absorption) = (left.medium, left.absorption),
            None if left.medium.must_be_tracked() => self.bodies.push(left),
            None => self.bodies.push(Body { extent: Extent::Sheet, ..left }),
        }
    }

    /// The place in the list of this body. Failing that, it is the place of the last body of the
    /// same medium, or else of the same object, which was entered through a face of another material.
    fn position_of(&self, body: &Body) -> Option<usize> {
        let last = |is_match: &dyn Fn(&Body) -> bool| self.bodies.iter().rposition(is_match);
        last(&|known| known.medium == body.medium && known.object == body.object)
            .or_else(|| last(&|known| known.medium == body.medium))
            .or_else(|| last(&|known| known.object == body.object))
    }

    /// The body of highest priority; of several, the one that was entered last.
    fn highest(&self) -> Option<Body> {
        let ranked = self.bodies.iter().filter(|body| body.medium.priority.is_some());
        ranked.max_by_key(|body| body.medium.priority).copied()
    }

    /// The bodies that no body of higher priority overlaps here.
    fn present(&self) -> impl DoubleEndedIterator<Item = &Body> {
        let highest = self.bodies.iter().filter_map(|body| body.medium.priority).max();
        self.bodies
            .iter()
            .filter(move |body| body.medium.priority.is_none_or(|own| Some(own) == highest))
    }

    /// The absolute index of refraction around the ray. Empty space has 1.
    pub fn index(&self) -> f64 {
        self.present().fold(1.0, |outside, body| match body.medium.priority {
            Some(_) => f64::from(body.medium.ior),
            None => f64::from(body.medium.ior) * outside,
        })
    }
}

impl Transition {
    /// Whether a surface of this priority exists at the interface. It does not within a body of
    /// higher priority, nor where the same medium lies on both its sides.
    #[inline]
    pub fn has_surface_of(&self, priority: Option<i32>) -> bool {
        priority.is_none_or(|own| self.highest_priority.is_some_and(|highest| own >= highest))
    }

    /// The [material](Self::cut_material) that a surface of this priority shows in place of its own.
    /// A surface without a priority cuts nothing.
    #[inline]
    pub fn cut_material_at(&self, priority: Option<i32>) -> Option<u32> {
        priority.and(self.cut_material)
    }
}

/// Beer's law: the share of light that is left after a distance is `exp(−absorption·distance)`.
#[inline(always)]
pub(crate) fn beer(absorption: Color, distance: f32) -> Color {
    // A channel that is not absorbed stays whole, even over an infinite distance.
    absorption.map(
        #[inline(always)]
        |rate| if rate > 0.0 { exp(-rate * distance) } else { 1.0 },
    )
}
