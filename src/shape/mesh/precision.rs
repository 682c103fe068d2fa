//! How exactly a mesh's file has stored its positions. Two faces that were flush when they were
//! modelled are apart by up to that much, and must still count as one interface.

use super::Mesh;
use crate::shape::Shape;

/// This many positions, spread over the mesh, are enough to tell how they were stored.
const EXAMINED: usize = 64;

impl Mesh {
    /// A bound on how far rounding has moved any coordinate.
    pub(super) fn rounding_error(&self) -> f64 {
        let examined = self.positions.iter().step_by(self.positions.len() / EXAMINED + 1);
        let coordinates =
            examined.flat_map(|position| position.iter().copied()).filter(|x| x.is_finite());
        let has_decimals = |count: i32| {
            let in_last_digit = coordinates.clone().map(|x| x * 10f64.powi(count));
            { in_last_digit }.all(|x| (x - x.round()).abs() < 1e-4)
        };
        let epsilon = f64::from(f32::EPSILON);
        let as_text =
            (4..=8).find(|&count| has_decimals(count)).map_or(0.0, |count| 0.5 / 10f64.powi(count));
        let is_f32 = coordinates.clone().all(|x| f64::from(x as f32) == x);
        let as_f32 = if is_f32 {
            0.5 * epsilon * coordinates.clone().fold(0.0, |most, x| x.abs().max(most))
        } else {
            0.0
        };
        // The transforms that place it in a model file are commonly stored in `f32` too.
        let placed = epsilon * self.bounds().size().max().max(0.0);
        // Numbers with three decimals or fewer were most likely typed, and are exact.
        if has_decimals(3) { placed } else { as_text.max(as_f32).max(placed) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Point64;

    #[test]
    fn decimals_and_single_precision_are_recognised() {
        let error = |x: f64| {
            let positions = vec![
                Point64::new(x, 0.0, 0.0),
                Point64::new(x, 0.125, 0.0),
                Point64::new(x, 0.0, 0.125),
            ];
            Mesh::new(positions, vec![[0, 1, 2]]).rounding_error()
        };
        assert_eq!(error(0.043_217), 5e-7);
        assert_eq!(error(12.3456), 5e-5);
        // Between 256 and 512, an `f32` is rounded by up to 2⁻¹⁶.
        assert!((1.0..2.0).contains(&(error(300.1f32.into()) * 65_536.0)));
        for exact in [1e6, 0.25, 1e6 + std::f64::consts::PI] {
            assert!(error(exact) < 2e-8, "{exact}");
        }
    }
}
