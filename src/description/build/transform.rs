//! Lists of transforms.

use super::Builder;
use crate::description::format::{Factors, Shear, TransformStep};
use crate::description::report::JsonPath;
use crate::math::{Transform, Vector64};
use nalgebra::{Matrix3, Matrix4};

impl Builder<'_> {
    pub(super) fn transform(
        &mut self,
        steps: &[TransformStep],
        place: &JsonPath,
    ) -> Option<Transform> {
        let each: Vec<_> = steps
            .iter()
            .enumerate()
            .map(|(index, step)| self.step(step, &place.index(index)))
            .collect();
        let whole = each
            .into_iter()
            .try_fold(Transform::identity(), |whole, step| Some(whole.then(&step?)))?;
        let is_sound = steps.len() < 2 || Transform::new(whole.linear, whole.shift).is_some();
        is_sound.then_some(whole).or_else(|| {
            self.fail(place, "together these transforms flatten the object, or overflow", "")
        })
    }

    fn step(&mut self, step: &TransformStep, place: &JsonPath) -> Option<Transform> {
        let linear = |matrix| Transform::new(matrix, Vector64::zeros());
        let TransformStep { translate, rotate, scale, shear, mirror, matrix } = step;
        let built = match (translate, rotate, scale, shear, mirror, matrix) {
            (Some(shift), None, None, None, None, None) => {
                Some(Transform::translation((*shift).into()))
            }
            (None, Some(turn), None, None, None, None) => Transform::rotation(
                self.direction(turn.axis, &place.key("rotate").key("axis"))?,
                turn.degrees,
            ),
            (None, None, Some(Factors::All(factor)), None, None, None) => {
                Transform::scaling(Vector64::repeat(*factor))
            }
            (None, None, Some(Factors::Each(factors)), None, None, None) => {
                Transform::scaling((*factors).into())
            }
            (None, None, None, &Some(Shear { xy, xz, yx, yz, zx, zy }), None, None) => {
                linear(Matrix3::new(1.0, xy, xz, yx, 1.0, yz, zx, zy, 1.0))
            }
            (None, None, None, None, Some(normal), None) => {
                let normal = self.direction(*normal, &place.key("mirror"))?;
                linear(Matrix3::identity() - normal * normal.transpose() * 2.0)
            }
            (None, None, None, None, None, Some(rows)) if rows[3] != [0.0, 0.0, 0.0, 1.0] => {
                let hint = "write it row by row, with the translation in the last column";
                return self.fail(
                    &place.key("matrix").index(3),
                    "the last row of the matrix must be [0, 0, 0, 1]",
                    hint,
                );
            }
            (None, None, None, None, None, Some(rows)) => {
                Transform::from_matrix(Matrix4::from_fn(|row, column| rows[row][column]))
            }
            // The step is empty because validation has already reported and removed its key.
            (None, None, None, None, None, None) if self.report.has_finding_within(place) => {
                return None;
            }
            _ => {
                return self.fail(
                    place,
                    "a transform has exactly one key",
                    "list them one by one, in the order in which they apply",
                );
            }
        };
        built.or_else(|| {
            self.fail(
                place,
                "this transform flattens the object, and cannot be undone",
                "for a flat object use a quad or a disc",
            )
        })
    }
}
