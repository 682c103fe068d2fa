//! The bounding volume hierarchy (BVH): a tree of axis-aligned bounding boxes (AABBs), up to eight
//! to a node, with items at its leaves.

use super::{Hit, Simd, Vectors};
use crate::math::{Bounds, Point, ROUNDING, Ray, Transform, Vector, narrow};
use crate::shape::{Primitive, csg::PlacedCsg};
use nalgebra::Matrix3;
use std::ops::Range;
use std::sync::Arc;

/// The most boxes in a node.
pub(super) const WIDTH: usize = 8;

pub(crate) struct Tree {
    /// The nodes, with the root first.
    pub(super) nodes: Vec<Node>,
    /// The items in the leaves, followed by the unbounded items, which every ray is tested against.
    pub(super) items: Vec<Item>,
    /// The faces of the CSGs among the items. No ray is tested against them: a CSG finds its own
    /// hits, and names one of these for each. They are numbered on from the items.
    pub(super) csg_faces: Vec<Item>,
    /// How many items are in the leaves. Planes fit in no box and stay outside.
    pub(super) bounded: usize,
    /// The bounding box of all items.
    pub(super) bounds: Bounds,
}

impl Tree {
    /// The items that are primitives, in no particular order.
    pub fn primitives(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| matches!(item.content, Content::Primitive(_)))
    }

    /// The item, or the face of a CSG, that has this number.
    #[inline(always)]
    pub(super) fn item(&self, number: usize) -> &Item {
        self.items.get(number).unwrap_or_else(|| &self.csg_faces[number - self.items.len()])
    }

    /// The memory that its nodes and its items take.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.items[..])
            + size_of_val(&self.csg_faces[..])
    }
}

/// A primitive, an instance or a CSG, in one cache line.
#[derive(Clone)]
pub(crate) struct Item {
    pub(super) content: Content,
    /// The number of the object's part in the low bits, below the three flags.
    part_and_flags: u32,
    pub(super) face: u32,
}

const _: () = assert!(size_of::<Item>() <= 64);

#[derive(Clone)]
pub(super) enum Content {
    Primitive(Primitive),
    Instance {
        index: u32,
        bounds: Bounds,
    },
    /// The item's `face` is the index of the CSG's first face in [`Tree::csg_faces`].
    Csg(Arc<PlacedCsg>),
}

impl Item {
    const OPAQUE: u32 = 1 << 31;
    const SINGLE_SIDED: u32 = 1 << 30;
    const SHADOWLESS: u32 = 1 << 29;

    #[inline]
    fn new(content: Content, part: usize, face: usize, is_opaque: bool) -> Self {
        let part_and_flags = part as u32 | if is_opaque { Self::OPAQUE } else { 0 };
        Self { content, part_and_flags, face: face as u32 }
    }

    /// An item for a primitive. The numbers `part` and `face` are reported with each hit on it.
    #[inline]
    pub fn primitive(primitive: Primitive, part: usize, face: usize, is_opaque: bool) -> Self {
        Self::new(Content::Primitive(primitive), part, face, is_opaque)
    }

    #[inline]
    pub fn single_sided(mut self, is_single_sided: bool) -> Self {
        self.part_and_flags |= if is_single_sided { Self::SINGLE_SIDED } else { 0 };
        self
    }

    #[inline]
    pub fn casting_shadow(mut self, casts_shadow: bool) -> Self {
        self.part_and_flags |= if casts_shadow { 0 } else { Self::SHADOWLESS };
        self
    }

    #[inline(always)]
    pub(super) fn part(&self) -> usize {
        (self.part_and_flags & !(Self::OPAQUE | Self::SINGLE_SIDED | Self::SHADOWLESS)) as usize
    }

    /// Whether shadow rays take any notice of the item.
    #[inline(always)]
    pub(super) fn casts_shadow(&self) -> bool {
        self.part_and_flags & Self::SHADOWLESS == 0
    }

    /// Whether the item blocks every shadow ray. For an instance, whether the items that its model
    /// marks as opaque do so in this instance.
    #[inline(always)]
    pub(super) fn is_opaque(&self) -> bool {
        self.part_and_flags & Self::OPAQUE != 0
    }

    /// Whether the item is a triangle whose back face is culled, so that neither the eye nor a
    /// light sees it from behind.
    #[inline(always)]
    pub fn is_single_sided(&self) -> bool {
        self.part_and_flags & Self::SINGLE_SIDED != 0
    }

    /// A hit on this item, which must be a primitive, with 0 for its distance and its weights.
    #[inline(always)]
    pub fn hit(&self, instance: Option<usize>) -> Hit<'_> {
        let Content::Primitive(primitive) = &self.content else {
            unreachable!("only primitives are hit");
        };
        let (part, face) = (self.part(), self.face as usize);
        Hit { t: 0.0, barycentric: [0.0; 2], primitive, part, face, instance }
    }

    /// An item for the instance with this index, which places `model` in the world by `to_world`.
    pub fn instance(index: usize, model: &Tree, to_world: &Transform, is_opaque: bool) -> Self {
        let local = padded(model.bounds);
        let world = to_world.bounds(&Bounds { min: local.min.cast(), max: local.max.cast() });
        let bounds = world.narrowed();
        Self::new(Content::Instance { index: index as u32, bounds }, 0, 0, is_opaque)
    }

    /// An item for a CSG, whose faces begin at this index among those of all CSGs of its tree.
    pub fn csg(csg: Arc<PlacedCsg>, first_face: usize) -> Self {
        Self::new(Content::Csg(csg), 0, first_face, true)
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        match &self.content {
            Content::Primitive(primitive) => primitive.bounds(),
            Content::Instance { bounds, .. } => *bounds,
            Content::Csg(csg) => csg.bounds(),
        }
    }
}

/// One placement of a model in the world. Rays are transformed into the model's space, so that all
/// instances can share its geometry and its BVH.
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

    /// Transforms a ray from world space to model space. The direction is not normalised again, so
    /// `t` means the same in both spaces.
    #[inline]
    pub fn ray_in_model(&self, ray: &Ray) -> Ray {
        Ray { origin: self.point_in_model(ray.origin), direction: self.to_model * ray.direction }
    }

    #[inline]
    pub fn point_in_model(&self, point: Point) -> Point {
        (self.to_model * (point - self.origin)).into()
    }

    /// [`point_in_model`](Self::point_in_model) for each lane.
    #[inline(always)]
    pub fn points_in_model<S: Simd>(&self, points: Vectors<S>) -> Vectors<S> {
        (points - Vectors::splat(points.x.simd, self.origin)).transformed(&self.to_model)
    }

    /// [`normal_in_world`](Self::normal_in_world) for each lane.
    #[inline(always)]
    pub fn normals_in_world<S: Simd>(&self, normals: Vectors<S>) -> Vectors<S> {
        normals.transformed(&self.to_model.transpose())
    }

    /// Transforms a normal from model space to world space, by the inverse transpose of the
    /// model-to-world matrix. The result is not normalised.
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

/// A BVH node: up to eight AABBs as a structure of arrays, so that one instruction works on all of
/// them. Each is stored as its centre and its half extent. Unlike with two corners, the
/// slab test then need not check the sign of the ray's direction.
#[derive(Clone, Default)]
#[repr(C, align(64))]
pub(super) struct Node {
    pub center: [[f32; WIDTH]; 3],
    pub half_extent: [[f32; WIDTH]; 3],
    /// For a leaf, the index of its first item. For an inner node, its index.
    pub links: [u32; WIDTH],
    /// For a leaf, its number of items; 0 for an inner node.
    pub item_counts: [u8; WIDTH],
    /// One bit for each slot in use.
    pub used: u8,
}

/// The contents of one of a node's boxes: an inner node, or a leaf's range of items.
#[derive(Clone, Copy, Default)]
pub(super) struct Child {
    pub index: u32,
    /// The number of items in a leaf, of which `index` is the first. If 0, `index` refers to a
    /// node.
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
    #[inline]
    pub fn set(&mut self, slot: usize, bounds: Bounds, child: Child) {
        let bounds = padded(bounds);
        for axis in 0..3 {
            self.center[axis][slot] = bounds.center()[axis];
            self.half_extent[axis][slot] = bounds.size()[axis] / 2.0;
        }
        (self.links[slot], self.item_counts[slot]) = (child.index, child.item_count as u8);
        self.used |= 1 << slot;
    }

    #[inline(always)]
    pub fn child(&self, slot: usize) -> Child {
        Child { index: self.links[slot % WIDTH], item_count: self.item_counts[slot % WIDTH].into() }
    }

    pub fn bounds(&self, slot: usize) -> Bounds {
        Bounds::around(
            self.center.map(|row| row[slot]).into(),
            self.half_extent.map(|row| row[slot]).into(),
        )
    }
}

/// Grows a box by the rounding error of its coordinates. Otherwise a ray, such as one that runs in
/// the plane of a face, could miss the box although it hits what is inside.
#[inline]
pub(super) fn padded(bounds: Bounds) -> Bounds {
    bounds.grown(ROUNDING * bounds.min.coords.amax().max(bounds.max.coords.amax()))
}
