//! The binary space partitioning (BSP) tree (Fuchs, Kedem and Naylor, 1980).
//!
//! Nothing on the far side of a plane can hide anything on the eye's side. So one polygon's plane
//! divides the others into those in front and those behind, splitting any that span it, and each
//! half is divided again. Painting the far side, the plane's own polygons and the near side of
//! every node is then right for any eye. That is why the tree is built in the world, before there
//! is a screen.

use super::split::{Pieces, Side, side_of};
use super::{Input, Outcome, paint};
use crate::draw::beyond;
use crate::draw::sutherland_hodgman::Corners;
use crate::math::{Vector64, hash, widen};
use crate::raster::depth::TIE;
use crate::raster::view::plane_of;
use crate::raster::{Facet, FrameBuffer, Work};
use nalgebra::Vector4;

/// The number of planes that are tried for each node.
const TRIED_PLANES: usize = 5;
/// The most polygons on which each of those planes is tried.
const TRIED_POLYGONS: usize = 40;
/// A split counts against a plane as much as this difference between the sizes of its two sides.
const SPLIT_COST: i32 = 6;

/// A facet, or a piece of one, in the world.
struct Piece {
    corners: Corners<3>,
    facet: u32,
}

struct Node {
    plane: Vector4<f64>,
    /// The polygons that lie in the plane, in the order of the scene's file.
    coplanar: Vec<Piece>,
    /// The indices of the nodes in front of the plane and behind it.
    children: [Option<usize>; 2],
}

/// The nodes, with the root first. A convex body makes the tree as deep as it has faces, so it is
/// built and walked with a stack of its own, and not by recursion.
struct Tree(Vec<Node>);

pub(super) fn draw(input: &Input, frame: &mut FrameBuffer, work: &mut Work) -> Outcome {
    let Input { facets, view, culls, .. } = *input;
    // The tree knows no depths, so all planes get one thickness: the gap within which two surfaces
    // would be flush at the scene's middle, which is the world's origin.
    let thickness = TIE * widen(view.camera.pose.position.coords).norm();
    let tree = Tree::build(facets, thickness, work, |cut| view.line(cut))?;
    work.count_depth_tests(tree.0.len())?;
    tree.back_to_front(view.eye).try_for_each(|Piece { corners, facet }| {
        let polygon = view.polygon(&facets[*facet as usize], *facet, corners, culls);
        polygon.map_or(Ok(()), |polygon| paint(&polygon, frame, work))
    })
}

impl Tree {
    /// Builds the tree. Polygons within `thickness` of a plane lie in it. `on_screen` is only for
    /// showing the cuts.
    fn build(
        facets: &[Facet],
        thickness: f64,
        work: &mut Work,
        on_screen: impl Fn([Vector64; 2]) -> Option<[Vector64; 2]>,
    ) -> Outcome<Self> {
        let whole = |(facet, index): (&Facet, u32)| Piece {
            corners: facet.corners.iter().map(|corner| corner.coords).collect(),
            facet: index,
        };
        let mut nodes: Vec<Node> = Vec::new();
        // Each entry holds the polygons of a node that is yet to be made, and its place in its
        // parent.
        let mut pending =
            vec![(Vec::from_iter(facets.iter().zip(0..).map(whole)), None::<(usize, usize)>)];
        while let Some((mut pieces, place)) = pending.pop() {
            if pieces.is_empty() {
                continue;
            }
            let divider = pieces.swap_remove(choose_divider(&pieces, facets, thickness, work)?);
            let plane = plane_of(&facets[divider.facet as usize]);
            let distance = in_front_of(plane, thickness);
            let (mut front, mut back, mut coplanar) = (Vec::new(), Vec::new(), vec![divider]);
            work.count_depth_tests(pieces.len())?;
            for piece in pieces {
                match side_of(&piece.corners, distance) {
                    Side::Front => front.push(piece),
                    Side::Back => back.push(piece),
                    Side::Coplanar => coplanar.push(piece),
                    Side::Spanning => {
                        work.count_split()?;
                        let halves = Pieces::of(&piece.corners, distance);
                        if let Some(ends) = halves.cut().and_then(&on_screen) {
                            work.observer.cut(ends);
                        }
                        front.push(Piece { corners: halves.front, ..piece });
                        back.push(Piece { corners: halves.back, ..piece });
                    }
                }
            }
            coplanar.sort_by_key(|piece| piece.facet);

            let index = nodes.len();
            nodes.push(Node { plane, coplanar, children: [None; 2] });
            if let Some((parent, side)) = place {
                nodes[parent].children[side] = Some(index);
            }
            pending.extend([(front, Some((index, 0))), (back, Some((index, 1)))]);
            let pieces = facets.len() + work.counts.splits as usize;
            work.count_bytes(size_of_val(&nodes[..]) + pieces * size_of::<Piece>());
        }
        Ok(Self(nodes))
    }

    /// The polygons in an order in which none hides a later one, as seen from this eye.
    fn back_to_front(&self, eye: Vector4<f64>) -> impl Iterator<Item = &Piece> {
        // This is an in-order walk, with the far child of each node as its first child.
        let far_and_near = move |node: &Node| {
            let [front, back] = node.children.map(|child| child.map(|index| &self.0[index]));
            if node.plane.dot(&eye) > 0.0 { [back, front] } else { [front, back] }
        };
        let (mut order, mut ancestors, mut next) = (Vec::new(), Vec::new(), self.0.first());
        loop {
            while let Some(node) = next {
                ancestors.push(node);
                next = far_and_near(node)[0];
            }
            let Some(node) = ancestors.pop() else { break };
            order.push(node);
            next = far_and_near(node)[1];
        }
        order.into_iter().flat_map(|node| &node.coplanar)
    }
}

/// The index of a polygon whose plane splits few others, and divides them evenly. Any would give
/// the right picture. Trying all would take too long, so a few are tried on a few.
fn choose_divider(
    pieces: &[Piece],
    facets: &[Facet],
    thickness: f64,
    work: &mut Work,
) -> Outcome<usize> {
    let count = pieces.len();
    let tried = pieces.iter().step_by(count.div_ceil(TRIED_POLYGONS));
    let cost = |&index: &usize| {
        let distance = in_front_of(plane_of(&facets[pieces[index].facet as usize]), thickness);
        let (mut splits, mut imbalance) = (0, 0i32);
        for piece in tried.clone() {
            match side_of(&piece.corners, distance) {
                Side::Front => imbalance += 1,
                Side::Back => imbalance -= 1,
                Side::Spanning => splits += 1,
                Side::Coplanar => {}
            }
        }
        SPLIT_COST * splits + imbalance.abs()
    };
    let pick = |k: usize| {
        if count <= TRIED_PLANES { k } else { hash(count as u64, k as u64) as usize % count }
    };
    let candidates = (0..count.min(TRIED_PLANES)).map(pick);
    work.count_depth_tests(candidates.len() * tried.len())?;
    Ok(candidates.min_by_key(cost).unwrap_or(0))
}

/// The function that tells how far a point lies in front of a plane. The rounding of a point that
/// is very far out, such as a corner of the ground, adds to the plane's thickness.
fn in_front_of(plane: Vector4<f64>, thickness: f64) -> impl Fn(Vector64) -> f64 + Copy {
    move |point| beyond(thickness + 1e-13 * point.abs().sum(), plane.dot(&point.push(1.0)))
}
