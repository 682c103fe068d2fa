//! The bounding volume hierarchy: a tree of boxes, up to eight to a node, with items at its leaves.

use super::bundle::LANES;
use crate::math::{Bounds, Point, ROUNDING, Ray, Transform, Vector, narrow};
use crate::shape::Primitive;
use nalgebra::Matrix3;
use std::ops::Range;

pub(crate) struct Tree {
    /// The root comes first. Empty if no item is bounded.
    pub(super) nodes: Vec<Node>,
    /// Those in the leaves, and after them those that every ray is tested against.
    pub(super) items: Vec<Item>,
    /// How many items are in the leaves. Planes fit in no box and stay outside.
    pub(super) bounded: usize,
    /// Of all items.
    pub(super) bounds: Bounds,
}

/// A primitive or an instance, in one cache line.
#[derive(Clone)]
pub(crate) struct Item {
    pub(super) content: Content,
    /// The object's number in the low bits, below the two flags.
    object_and_flags: u32,
    pub(super) face: u32,
}

const _: () = assert!(size_of::<Item>() <= 64);

#[derive(Clone)]
pub(super) enum Content {
    Primitive(Primitive),
    Instance { index: u32, bounds: Bounds },
}

impl Item {
    const OPAQUE: u32 = 1 << 31;
    const SINGLE_SIDED: u32 = 1 << 30;

    #[inline]
    fn new(content: Content, object: usize, face: usize, is_opaque: bool) -> Self {
        let object_and_flags = object as u32 | if is_opaque { Self::OPAQUE } else { 0 };
        Self { content, object_and_flags, face: face as u32 }
    }

    /// `object` and `face` come back with each hit.
    #[inline]
    pub fn primitive(primitive: Primitive, object: usize, face: usize, is_opaque: bool) -> Self {
        Self::new(Content::Primitive(primitive), object, face, is_opaque)
    }

    #[inline]
    pub fn single_sided(mut self, is_single_sided: bool) -> Self {
        self.object_and_flags |= if is_single_sided { Self::SINGLE_SIDED } else { 0 };
        self
    }

    #[inline(always)]
    pub(super) fn object(&self) -> usize {
        (self.object_and_flags & !(Self::OPAQUE | Self::SINGLE_SIDED)) as usize
    }

    /// Whether it stops every shadow ray. For an instance, whether its model's opaque items do.
    #[inline(always)]
    pub(super) fn is_opaque(&self) -> bool {
        self.object_and_flags & Self::OPAQUE != 0
    }

    /// Whether it is a triangle that neither the eye nor a light sees from behind.
    #[inline(always)]
    pub(super) fn is_single_sided(&self) -> bool {
        self.object_and_flags & Self::SINGLE_SIDED != 0
    }

    /// The `index`th instance, which shows `model` under a transform.
    pub fn instance(index: usize, model: &Tree, to_world: &Transform, is_opaque: bool) -> Self {
        let local = padded(model.bounds);
        let world = to_world.bounds(&Bounds { min: local.min.cast(), max: local.max.cast() });
        let bounds = Bounds { min: world.min.cast(), max: world.max.cast() };
        Self::new(Content::Instance { index: index as u32, bounds }, 0, 0, is_opaque)
    }

    #[inline]
    pub(super) fn bounds(&self) -> Bounds {
        match &self.content {
            Content::Primitive(primitive) => primitive.bounds(),
            Content::Instance { bounds, .. } => *bounds,
        }
    }
}

/// One appearance of a model. The model stays where it is, and the rays come to it.
pub(crate) struct Instance {
    pub model: usize,
    pub(super) origin: Point,
    pub(super) to_model: Matrix3<f32>,
}

impl Instance {
    pub fn new(model: usize, to_world: &Transform) -> Self {
        Self {
            model,
            origin: narrow(to_world.shift).into(),
            to_model: to_world.inverse_linear().cast(),
        }
    }

    /// The direction is not normalised again, so `t` means the same in both spaces.
    #[inline]
    pub fn ray_in_model(&self, ray: &Ray) -> Ray {
        Ray { origin: self.point_in_model(ray.origin), direction: self.to_model * ray.direction }
    }

    #[inline]
    pub fn point_in_model(&self, point: Point) -> Point {
        (self.to_model * (point - self.origin)).into()
    }

    /// By the inverse transpose, and not normalised.
    #[inline]
    pub fn normal_in_world(&self, normal: Vector) -> Vector {
        self.to_model.tr_mul(&normal)
    }

    /// Where the model's origin is in the world.
    #[inline]
    pub fn origin(&self) -> Point {
        self.origin
    }
}

/// Up to eight boxes, stored by coordinate, so that one instruction works on all of them.
/// With centre and reach in place of two corners, no test need ask which way a ray points.
#[derive(Clone, Default)]
#[repr(C, align(64))]
pub(super) struct Node {
    pub center: [[f32; LANES]; 3],
    pub reach: [[f32; LANES]; 3],
    /// For a leaf, its first item. For a node, how far after this one it is stored.
    pub links: [u32; LANES],
    /// For a leaf, its number of items; 0 for a node.
    pub item_counts: [u8; LANES],
    /// One bit for each slot in use.
    pub used: u8,
}

/// What a box holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Child {
    pub index: u32,
    /// 0 if `index` is that of a node, and not of the first item.
    pub item_count: u32,
}

impl Child {
    pub const ROOT: Self = Self { index: 0, item_count: 0 };

    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.item_count > 0
    }

    #[inline(always)]
    pub fn items(self) -> Range<usize> {
        self.index as usize..(self.index + self.item_count) as usize
    }
}

impl Node {
    pub fn set(&mut self, slot: usize, bounds: Bounds, link: usize, item_count: usize) {
        let bounds = padded(bounds);
        for axis in 0..3 {
            self.center[axis][slot] = bounds.center()[axis];
            self.reach[axis][slot] = bounds.size()[axis] / 2.0;
        }
        (self.links[slot], self.item_counts[slot]) = (link as u32, item_count as u8);
        self.used |= 1 << slot;
    }

    /// `parent` is this node.
    #[inline(always)]
    pub fn child(&self, parent: Child, slot: usize) -> Child {
        let item_count = u32::from(self.item_counts[slot % LANES]);
        Child {
            index: self.links[slot % LANES] + if item_count == 0 { parent.index } else { 0 },
            item_count,
        }
    }

    pub fn bounds(&self, slot: usize) -> Bounds {
        Bounds::around(
            self.center.map(|row| row[slot]).into(),
            self.reach.map(|row| row[slot]).into(),
        )
    }
}

/// A box grown by the rounding error of its coordinates, so that no ray misses it and hits
/// what is inside, even one that runs within its face.
fn padded(bounds: Bounds) -> Bounds {
    let margin = Vector::repeat(ROUNDING * bounds.min.coords.amax().max(bounds.max.coords.amax()));
    Bounds { min: bounds.min - margin, max: bounds.max + margin }
}
