//! Unions, intersections and differences.

use super::Builder;
use super::{object::Context, operands::BuiltOperand};
use crate::description::reader::Unread;
use crate::description::report::JsonPath;
use crate::error::Diagnostic;
use crate::limits;
use crate::math::Transform;
use crate::scene::cache::key;
use crate::scene::{Combination, Group, MaterialId, Object, Piece, Provenance};
use crate::shape::csg::{Csg, Operation};
use std::sync::Arc;

impl Builder<'_> {
    /// Builds the CSG whose source was recorded last. `own_material` is the one that it names itself.
    pub(super) fn combination(
        &mut self,
        (operation, objects): (Operation, &Unread),
        own_material: Option<MaterialId>,
        context: &Context,
        place: &JsonPath,
    ) -> Option<Combination> {
        let (source, list) = (self.graph.sources.len() - 1, place.key("objects"));
        let (errors_before, mut built, mut piece_count) = (self.report.errors, Vec::new(), 0);
        // A cut face without a material has the CSG's own, or else that of the first operand, which
        // it cuts.
        let cut_material = |built: &[BuiltOperand]| {
            let first = cut_object(operation, built).filter(|_| own_material.is_none())?;
            Some((first.materials[0]?, first.transform.clone()))
        };
        self.for_each_object(objects, &list, |builder, object, source, place| {
            // An operand is built in the CSG's own coordinates. It is given the material that it
            // inherits afterwards, but must be displaced by that now.
            let inherited = cut_material(&built).map(|(material, _)| material).or(context.material);
            let inner = Context::outermost(inherited.or(context.displacing));
            let (mut group, number) = (Group::default(), builder.graph.sources.len());
            builder.add_object(object, source, &inner, &mut group, place);
            // After an error the operand may lack a part, and would wrongly be reported as open.
            if builder.report.errors == errors_before {
                let group = builder.graph.add_group(group);
                built.extend(builder.operand((group, number), &mut piece_count, place));
            }
        });
        if self.report.errors > errors_before {
            return None;
        }
        if built.is_empty() {
            return self.fail(&list, "there are no solids to combine", "");
        }
        let depth = 1 + built.iter().map(|own| own.depth).max()?;
        if depth > limits::NESTING {
            return self.fail(
                place,
                format!("solids are combined more than {} deep", limits::NESTING),
                "",
            );
        }

        let key = key(&(operation, Vec::from_iter(built.iter().map(|own| own.key))));
        let (mut operands, mut pieces, mut face_count) = (Vec::new(), Vec::<Piece>::new(), 0);
        let identity = Arc::new(Transform::identity());
        let (of_cuts, cuts_cast_shadow) = (
            cut_material(&built),
            cut_object(operation, &built).is_none_or(|cut| cut.casts_shadow),
        );
        for own in built {
            let is_cutting = operation != Operation::Union && !operands.is_empty();
            operands.push(own.operand.placed(&identity, face_count));
            let (material, to_csg) = match &of_cuts {
                Some((material, to_csg)) if is_cutting => (Some(*material), to_csg),
                _ => (context.material, &identity),
            };
            for mut piece in own.pieces {
                piece.inherit(material, to_csg);
                piece.object.casts_shadow &= cuts_cast_shadow || !is_cutting;
                piece.is_reversed ^= is_cutting && operation == Operation::Difference;
                face_count += piece.object.shape.face_count();
                pieces.push(piece);
            }
        }
        if face_count > limits::CSG_FACES {
            return self.too_many_faces(place);
        }

        let csg = Arc::new(Csg::new(operation, operands));
        if csg.bounds.is_empty() {
            let hint = match operation {
                Operation::Intersection => {
                    "they do not overlap; a plane holds what lies behind its `normal`"
                }
                Operation::Difference => "a plane takes away all that lies behind its `normal`",
                Operation::Union => "each of them is empty",
            };
            self.report.add_at_key(
                &list,
                Diagnostic::warning("nothing is left of these solids").hint(hint),
            );
            return None;
        }
        Some(Combination {
            csg,
            pieces: pieces.into(),
            key,
            depth,
            source,
            transform: context.transform.clone(),
            casts_shadow: context.casts_shadow,
            provenance: Provenance::of(source),
        })
    }
}

/// The first object of the first operand, if the other operands cut it.
fn cut_object(operation: Operation, built: &[BuiltOperand]) -> Option<&Object> {
    Some(&built.first()?.pieces.first()?.object).filter(|_| operation != Operation::Union)
}
