//! A plain BVH, split at medians, for the last assignment's thousands of objects.

use crate::course::scene::{Object, Shape};
use crate::math::{Bounds, Line, Point64, Vector64};

/// A scene of no more objects than this gets no boxes. Slips such as taking a hit behind the ray
/// then show as they do for a student who tests every object.
const MOST_WITHOUT_BOXES: usize = 20;
const MOST_IN_LEAF: usize = 4;

/// A node: the indices of its own objects, and its children in their boxes.
#[derive(Default)]
pub(in crate::course) struct Bvh {
    objects: Vec<usize>,
    children: Vec<(Bounds<f64>, Bvh)>,
}

impl Bvh {
    pub fn over(objects: &[Object]) -> Self {
        let (mut own, mut boxed) = (Vec::new(), Vec::new());
        for (index, object) in objects.iter().enumerate() {
            match bounds(&object.shape).filter(|_| objects.len() > MOST_WITHOUT_BOXES) {
                Some(bounds) => boxed.push((bounds, index)),
                None => own.push(index),
            }
        }
        let children = Vec::from_iter((!boxed.is_empty()).then(|| Self::subtree(&mut boxed)));
        Self { objects: own, children }
    }

    fn subtree(boxed: &mut [(Bounds<f64>, usize)]) -> (Bounds<f64>, Self) {
        let all = boxed.iter().fold(Bounds::empty(), |all, (own, _)| all.union(*own));
        if boxed.len() <= MOST_IN_LEAF {
            return (
                all,
                Self { objects: boxed.iter().map(|own| own.1).collect(), ..Self::default() },
            );
        }
        let axis = all.size().imax();
        boxed.sort_by(|a, b| a.0.center()[axis].total_cmp(&b.0.center()[axis]));
        let (low, high) = boxed.split_at_mut(boxed.len() / 2);
        (all, Self { children: vec![Self::subtree(low), Self::subtree(high)], ..Self::default() })
    }

    /// Calls `test` with each object that a ray may hit before `t = limit`, and with that limit.
    /// `test` returns the new limit, and this returns the last one.
    pub fn visit(&self, ray: &Line, limit: f64, test: &mut impl FnMut(usize, f64) -> f64) -> f64 {
        let mut limit = self.objects.iter().fold(limit, |limit, &object| test(object, limit));
        for (bounds, child) in &self.children {
            if entry(ray, bounds).is_some_and(|t| t < limit) {
                limit = child.visit(ray, limit, test);
            }
        }
        limit
    }
}

fn bounds(shape: &Shape) -> Option<Bounds<f64>> {
    match shape {
        Shape::Floor => None,
        Shape::Sphere { center, radius } => {
            Some(Bounds::around(Point64::from(*center), Vector64::repeat(*radius)))
        }
        Shape::Triangle { vertices, .. } => Some(Bounds::of(vertices.map(Point64::from))),
    }
}

/// The `t` at which a ray enters a box: 0 if it starts inside, and `None` if it misses.
pub(in crate::course) fn entry(ray: &Line, bounds: &Bounds<f64>) -> Option<f64> {
    let [low, high] =
        [bounds.min, bounds.max].map(|corner| (corner - ray.origin).component_div(&ray.direction));
    let (enter, leave) = (low.inf(&high).max().max(0.0), low.sup(&high).min());
    (enter <= leave).then_some(enter)
}
