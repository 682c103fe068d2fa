use super::{
    Bounds, Direction, Line, Point64, Vector64, direction_of_64, narrow, product, unit, widen,
};
use nalgebra::{Matrix3, Matrix4};
use std::hash::{Hash, Hasher};

/// An invertible affine map `p ↦ linear·p + shift`: a 4 x 4 homogeneous matrix whose last row is
/// (0, 0, 0, 1).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transform {
    pub linear: Matrix3<f64>,
    pub shift: Vector64,
    inverse_linear: Matrix3<f64>,
    /// Whether `linear` is known to be the identity.
    is_translation: bool,
}

impl Hash for Transform {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let entry = |k: usize| if k < 9 { self.linear[k] } else { self.shift[k - 9] };
        std::array::from_fn::<_, 12, _>(|k| entry(k).to_bits()).hash(hasher);
    }
}

impl Transform {
    pub fn identity() -> Self {
        Self::translation(Vector64::zeros())
    }

    pub fn translation(shift: Vector64) -> Self {
        Self {
            linear: Matrix3::identity(),
            shift,
            inverse_linear: Matrix3::identity(),
            is_translation: true,
        }
    }

    /// Makes a transform. Returns `None` if the matrix is singular, so that it flattens space, or
    /// if any part is not finite.
    pub fn new(linear: Matrix3<f64>, shift: Vector64) -> Option<Self> {
        let volume_if_square: f64 = linear.column_iter().map(|column| column.norm()).product();
        let is_sound =
            linear.determinant().abs() > 1e-12 * volume_if_square && shift.sum().is_finite();
        let inverse_linear =
            linear.try_inverse().filter(|inverse| is_sound && inverse.sum().is_finite())?;
        Some(Self { linear, shift, inverse_linear, is_translation: linear == Matrix3::identity() })
    }

    /// The affine part of a homogeneous matrix.
    pub fn from_matrix(matrix: Matrix4<f64>) -> Option<Self> {
        Self::new(matrix.fixed_view::<3, 3>(0, 0).into(), matrix.fixed_view::<3, 1>(0, 3).into())
    }

    pub fn scaling(factors: Vector64) -> Option<Self> {
        Self::new(Matrix3::from_diagonal(&factors), Vector64::zeros())
    }

    /// A rotation about an axis, anticlockwise as seen from the tip of the axis.
    pub fn rotation(axis: Vector64, degrees: f64) -> Option<Self> {
        let axis = nalgebra::Unit::new_unchecked(direction_of_64(axis)?);
        let matrix = nalgebra::Rotation3::from_axis_angle(&axis, degrees.to_radians()).into_inner();
        // cos 90° evaluates to 6e-17. Snap that to 0, so that rotated walls still meet exactly.
        Self::new(
            matrix.map(|entry| if entry.abs() < 1e-15 { 0.0 } else { entry }),
            Vector64::zeros(),
        )
    }

    /// The transform that applies this one and then `next`. As matrices, it is `next · self`.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            linear: next.linear * self.linear,
            shift: next.linear * self.shift + next.shift,
            inverse_linear: self.inverse_linear * next.inverse_linear,
            is_translation: self.is_translation && next.is_translation,
        }
    }

    /// The transform that undoes this one.
    pub fn inverse(&self) -> Self {
        let shift = -self.inverse_vector(self.shift);
        Self { linear: self.inverse_linear, shift, inverse_linear: self.linear, ..*self }
    }

    pub fn is_identity(&self) -> bool {
        self.is_translation && self.shift == Vector64::zeros()
    }

    pub fn inverse_linear(&self) -> &Matrix3<f64> {
        &self.inverse_linear
    }

    #[inline(always)]
    pub fn point(&self, point: Point64) -> Point64 {
        (product(&self.linear, point.coords) + self.shift).into()
    }

    /// The corners of a triangle after the transform, and whether it [mirrors](Self::mirrors). Most
    /// large meshes are only moved, which takes a fraction of the work.
    #[inline(always)]
    pub fn triangle(&self, [a, b, c]: [Point64; 3]) -> ([Point64; 3], bool) {
        match self.is_translation {
            true => ([a + self.shift, b + self.shift, c + self.shift], false),
            false => ([self.point(a), self.point(b), self.point(c)], self.mirrors()),
        }
    }

    #[inline(always)]
    pub fn inverse_point(&self, point: Point64) -> Point64 {
        self.inverse_vector(point.coords - self.shift).into()
    }

    #[inline(always)]
    pub fn inverse_vector(&self, vector: Vector64) -> Vector64 {
        product(&self.inverse_linear, vector)
    }

    /// A line in the coordinates from before the transform. Each of its points keeps its `t`.
    #[inline(always)]
    pub fn inverse_line(&self, &Line { origin, direction }: &Line) -> Line {
        match self.is_translation {
            true => Line { origin: origin - self.shift, direction },
            false => Line {
                origin: self.inverse_point(origin),
                direction: self.inverse_vector(direction),
            },
        }
    }

    /// Transforms a normal by the inverse transpose, which keeps it perpendicular to the surface.
    /// This also keeps an outward normal outward when the transform mirrors.
    #[inline(always)]
    pub fn normal(&self, normal: Direction) -> Direction {
        narrow(unit(product(&self.inverse_linear.transpose(), widen(normal))))
    }

    /// The matrix that transforms normals: the inverse transpose, scaled so that its largest entry
    /// has magnitude 1. It then fits in `f32` whatever the transform's scale.
    pub fn normal_matrix(&self) -> Matrix3<f32> {
        (self.inverse_linear.transpose() / self.inverse_linear.amax()).cast()
    }

    #[inline(always)]
    pub fn inverse_normal(&self, normal: Direction) -> Direction {
        narrow(unit(product(&self.linear.transpose(), widen(normal))))
    }

    pub fn bounds(&self, bounds: &Bounds<f64>) -> Bounds<f64> {
        match bounds.is_finite() {
            true => Bounds::of(bounds.corners().map(|corner| self.point(corner))),
            false => *bounds,
        }
    }

    /// Whether the map reverses handedness, as a mirror does.
    #[inline]
    pub fn mirrors(&self) -> bool {
        let [x, y, z] = self.linear.data.0;
        Vector64::from(x).cross(&Vector64::from(y)).dot(&Vector64::from(z)) < 0.0
    }

    /// Whether the map scales all directions equally, so that a sphere stays a sphere.
    pub fn keeps_angles(&self) -> bool {
        let products = self.linear.tr_mul(&self.linear);
        (products - Matrix3::from_diagonal_element(products.m11)).amax() <= 1e-8 * products.m11
    }

    /// The factor by which all lengths are scaled, for a map that [keeps
    /// angles](Self::keeps_angles).
    pub fn scale(&self) -> f64 {
        self.linear.column(0).norm()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_matters() {
        let scale = Transform::scaling(Vector64::repeat(2.0)).unwrap();
        let shift = Transform::translation(Vector64::new(3.0, 1.0, 0.0));
        let point = Point64::new(1.0, 1.0, 0.0);
        assert_eq!(scale.then(&shift).point(point), Point64::new(5.0, 3.0, 0.0));
        assert_eq!(shift.then(&scale).point(point), Point64::new(8.0, 4.0, 0.0));
        assert_eq!(shift.then(&scale).inverse_point(Point64::new(8.0, 4.0, 0.0)), point);
    }

    #[test]
    fn normals_stay_perpendicular_under_shear() {
        let linear = Matrix3::new(1.0, 2.0, 0.0, 0.0, 3.0, 0.0, 0.5, 0.0, -1.0);
        let shear = Transform::new(linear, Vector64::zeros()).unwrap();
        let normal = widen(shear.normal(Direction::x()));
        assert!(normal.dot(&(linear * Vector64::y())).abs() < 1e-6);
        assert!(normal.dot(&(linear * Vector64::z())).abs() < 1e-6);
        assert!(normal.dot(&(linear * Vector64::x())) > 0.0);
        assert!(shear.mirrors() && !shear.keeps_angles());
    }

    #[test]
    fn a_flattening_map_is_refused() {
        assert!(Transform::scaling(Vector64::new(1.0, 0.0, 1.0)).is_none());
        assert!(Transform::scaling(Vector64::repeat(1e-9)).is_some());
    }
}
