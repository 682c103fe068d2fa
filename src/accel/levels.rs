//! The boxes of one level of the BVH, for a drawing.

use super::Accel;
use super::kernel::boxes;
use super::tree::{Child, Content, Instance, Tree};
use crate::math::{Point, Ray};

/// A box of the BVH as it lies in the world. That of an instanced model may be turned or sheared.
pub(crate) struct LevelBox {
    /// Bit k of a corner's index says at which end of axis k it lies.
    pub corners: [Point; 8],
    /// Whether the ray enters it before its limit, so that the traversal opens it.
    pub is_entered: bool,
}

pub(crate) struct Level {
    pub boxes: Vec<LevelBox>,
    /// The level that was reached, which is less than the one asked for if the tree ends there.
    pub depth: u32,
    /// Whether boxes were left out because there were too many.
    pub is_partial: bool,
}

/// A box, and what it holds.
struct Slot<'a> {
    outline: LevelBox,
    tree: &'a Tree,
    instance: Option<&'a Instance>,
    child: Child,
}

impl Accel {
    /// The boxes `level` steps below the root, and the leaves that lie higher up. At most `most`
    /// are kept on each level, with a preference for those that `ray` enters before `t = limit`.
    pub fn level(&self, level: u32, ray: &Ray, limit: f32, most: usize) -> Level {
        let mut slots = slots_of(&self.world, None, Child::ROOT, ray, limit);
        let (mut depth, mut is_partial) = (u32::from(!slots.is_empty()), false);
        while depth < level {
            let (mut next, mut is_deeper) = (Vec::new(), false);
            for slot in slots {
                let below = self.below(&slot, ray, limit);
                is_deeper |= !below.is_empty();
                next.extend(if below.is_empty() { vec![slot] } else { below });
            }
            next.sort_by_key(|slot| !slot.outline.is_entered);
            is_partial |= next.len() > most;
            next.truncate(most);
            slots = next;
            if !is_deeper {
                break;
            }
            depth += 1;
        }
        Level { boxes: slots.into_iter().map(|slot| slot.outline).collect(), depth, is_partial }
    }

    /// The boxes within a box. Below a leaf come the top boxes of the models that it has instances
    /// of.
    fn below<'a>(&'a self, slot: &Slot<'a>, ray: &Ray, limit: f32) -> Vec<Slot<'a>> {
        if !slot.child.is_leaf() {
            return slots_of(slot.tree, slot.instance, slot.child, ray, limit);
        }
        let instances = slot.tree.items[slot.child.items()].iter().filter_map(|item| {
            let Content::Instance { index, .. } = item.content else { return None };
            Some(&self.instances[index as usize])
        });
        instances
            .flat_map(|own| slots_of(&self.models[own.model], Some(own), Child::ROOT, ray, limit))
            .collect()
    }
}

/// The boxes of one inner node.
fn slots_of<'a>(
    tree: &'a Tree,
    instance: Option<&'a Instance>,
    parent: Child,
    ray: &Ray,
    limit: f32,
) -> Vec<Slot<'a>> {
    if tree.bounded == 0 {
        return Vec::new();
    }
    let (node, ray) =
        (&tree.nodes[parent.index as usize], instance.map_or(*ray, |own| own.ray_in_model(ray)));
    let to_world = instance.and_then(|own| Some((own.origin, own.to_model.try_inverse()?)));
    let in_world =
        |corner: Point| to_world.map_or(corner, |(origin, turn)| origin + turn * corner.coords);
    let slot = |index: usize| {
        let bounds = node.bounds(index);
        let outline = LevelBox {
            corners: bounds.corners().map(in_world),
            is_entered: boxes::entry(&ray, &bounds).is_some_and(|t| t <= limit),
        };
        Slot { outline, tree, instance, child: node.child(index) }
    };
    (0..8).filter(|index| node.used >> index & 1 == 1).map(slot).collect()
}
