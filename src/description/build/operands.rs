//! One operand of a CSG. It may be any object that encloses a space: a group or an instance counts
//! as the union of all that it holds.

use super::Builder;
use crate::description::report::JsonPath;
use crate::limits;
use crate::math::Transform;
use crate::scene::cache::{Key, key};
use crate::scene::{GroupId, Member, Object, Piece};
use crate::shape::Shape;
use crate::shape::csg::{Csg, Opening, Shell};
use crate::shape::solid::Operand;
use std::sync::Arc;

/// Some meshes as one solid, or the reason why they are none.
#[derive(Clone)]
pub(super) struct Joined {
    shell: Result<Arc<Shell>, Opening>,
    /// The cache key hashes the meshes' addresses. Holding them keeps those from being reused.
    _meshes: Vec<Arc<dyn Shape>>,
}

pub(super) struct BuiltOperand {
    pub operand: Operand,
    /// The objects whose faces it numbers, in that order.
    pub pieces: Vec<Piece>,
    /// A hash of all that it was made from.
    pub key: Key,
    /// The number of CSGs that lie one within another in it.
    pub depth: usize,
}

/// The solids of an operand, as they are gathered.
#[derive(Default)]
struct Gathered {
    solids: Vec<Operand>,
    pieces: Vec<Piece>,
    face_count: usize,
}

impl Gathered {
    /// Adds solids after a transform, and the pieces whose faces they number.
    fn add(
        &mut self,
        solids: Vec<Operand>,
        transform: &Transform,
        pieces: impl IntoIterator<Item = Piece>,
    ) {
        self.solids
            .extend(solids.into_iter().map(|solid| solid.placed(transform, self.face_count)));
        for piece in pieces {
            self.face_count += piece.object.shape.face_count();
            self.pieces.push(piece);
        }
    }

    fn add_shell(&mut self, shell: Arc<Shell>, transform: &Transform, meshes: Vec<Object>) {
        let (is_reversed, bounds) = (shell.is_inside_out, shell.bounds);
        let pieces = meshes.into_iter().map(|mesh| Piece { is_reversed, ..Piece::new(mesh) });
        self.add(vec![Operand::new(shell, bounds)], transform, pieces);
    }
}

impl Builder<'_> {
    /// Makes an operand of all that a group holds. `source` is the index of the operand's source, and
    /// `piece_count` counts the pieces of all operands of its CSG.
    pub(super) fn operand(
        &mut self,
        (group, source): (GroupId, usize),
        piece_count: &mut usize,
        place: &JsonPath,
    ) -> Option<BuiltOperand> {
        if self.graph.expansion(group) > limits::INSTANCES
            || self.graph.object_count(group) > limits::CSG_SHAPES as u64
        {
            return self.too_many_shapes(place);
        }
        let (mut all, mut open, mut keys, mut depth) =
            (Gathered::default(), Vec::new(), Vec::new(), 0);
        for member in self.graph.members(group) {
            *piece_count +=
                if let Member::Combination(own, _) = &member { own.pieces.len() } else { 1 };
            if *piece_count > limits::CSG_SHAPES {
                return self.too_many_shapes(place);
            }
            match member {
                Member::Combination(own, placement) => {
                    keys.push(key(&(own.key, placement.transform)));
                    depth = own.depth.max(depth);
                    let placed =
                        |piece: &Piece| Piece { object: piece.object.placed(&placement), ..*piece };
                    all.add(
                        vec![own.csg.as_operand()],
                        &placement.transform,
                        own.pieces.iter().map(placed),
                    );
                }
                Member::Object(object) => {
                    keys.push(key(&(Arc::as_ptr(&object.shape).addr(), &object.transform)));
                    open.extend(self.add_if_closed(object, &mut all, place)?);
                }
            }
        }
        // A model file often has a mesh for each material, and only all of them together are closed.
        if !open.is_empty() {
            let shell = self.shell(open.iter().map(|mesh| (&mesh.shape, *mesh.transform)));
            let shell =
                shell.map_err(|opening| self.report_opening(opening, source, place)).ok()?;
            all.add_shell(shell, &Transform::identity(), open);
        }
        let operand = Operand { source: Some(source), ..Csg::union_of(all.solids) };
        Some(BuiltOperand { operand, pieces: all.pieces, key: key(&(keys, source)), depth })
    }

    /// Adds an object that is closed by itself. An open mesh is given back, and any other open
    /// shape is an error.
    fn add_if_closed(
        &mut self,
        object: Object,
        all: &mut Gathered,
        place: &JsonPath,
    ) -> Option<Option<Object>> {
        self.operand_faces += object.shape.face_count();
        if self.operand_faces > limits::CSG_FACES {
            return self.too_many_faces(place);
        }
        let transform = *object.transform;
        if object.shape.mesh().is_some() {
            let Ok(shell) = self.shell([(&object.shape, Transform::identity())]) else {
                return Some(Some(object));
            };
            all.add_shell(shell, &transform, vec![object]);
            return Some(None);
        }
        let solids = object.shape.solids();
        if solids.is_empty() {
            let source = &self.graph.sources[object.provenance.source()?];
            let hint = match source.kind {
                "cylinder" | "cone" => "give it its `caps`",
                "lathe" => "end its profile on the axis at both ends, or repeat its first point",
                "disc" => "a thin cylinder has one, and so has a plane",
                _ => "a thin box has one, and so has a plane",
            };
            let open = format!("{} is open, so it has no inside to combine", source.title());
            return self.fail(place, open, hint);
        }
        all.add(solids, &transform, [Piece::new(object)]);
        Some(None)
    }

    /// Joins some transformed meshes into one solid.
    fn shell<'s>(
        &mut self,
        meshes: impl IntoIterator<Item = (&'s Arc<dyn Shape>, Transform)>,
    ) -> Result<Arc<Shell>, Opening> {
        let meshes = Vec::from_iter(meshes);
        let key = key(&Vec::from_iter(
            meshes.iter().map(|(shape, transform)| (Arc::as_ptr(shape).addr(), transform)),
        ));
        let joined = self.cache.shells.get(key).unwrap_or_else(|| {
            let placed = Vec::from_iter(
                meshes.iter().filter_map(|(shape, transform)| Some((shape.mesh()?, *transform))),
            );
            let _meshes = meshes.iter().map(|(shape, _)| Arc::clone(shape)).collect();
            Joined { shell: Shell::new(&placed).map(Arc::new), _meshes }
        });
        self.cache.shells.put(key, joined).shell
    }

    fn report_opening(
        &mut self,
        Opening { edges, near, is_flipped }: Opening,
        source: usize,
        place: &JsonPath,
    ) {
        let (near, title) = (<[f64; 3]>::from(near), self.graph.sources[source].title());
        let (cause, hint) = match is_flipped {
            true => (
                "its faces disagree about where its outside is",
                "list the corners of every face anticlockwise from outside",
            ),
            false => (
                "it is open",
                "every edge needs a face on both sides; a mesh editor can fill the holes of a scan",
            ),
        };
        let such =
            if edges == 1 { "1 edge, at".to_owned() } else { format!("{edges} edges, such as at") };
        self.fail::<()>(
            place,
            format!("{title} has no inside to combine: {cause}, along {such} {near:.4?}"),
            hint,
        );
    }

    fn too_many_shapes<T>(&mut self, place: &JsonPath) -> Option<T> {
        let many = format!("more than {} shapes are combined into one", limits::CSG_SHAPES);
        self.fail(place, many, "instances within instances multiply")
    }

    pub(super) fn too_many_faces<T>(&mut self, place: &JsonPath) -> Option<T> {
        let many =
            format!("the solids that are combined have more than {} faces", limits::CSG_FACES);
        self.fail(place, many, "combine them once in a definition, and make instances of that")
    }
}
