use nalgebra::{Point3, RealField, Vector3};

/// A box with sides parallel to the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds<T: RealField + Copy = f32> {
    pub min: Point3<T>,
    pub max: Point3<T>,
}

impl<T: RealField + Copy> Bounds<T> {
    /// The box that holds nothing: its union with another is the other.
    #[inline]
    pub fn empty() -> Self {
        let far = Vector3::repeat(nalgebra::convert::<f64, T>(f64::INFINITY));
        Self { min: far.into(), max: (-far).into() }
    }

    /// The box that reaches `reach` to either side of `center`.
    #[inline]
    pub fn around(center: Point3<T>, reach: Vector3<T>) -> Self {
        Self { min: center - reach, max: center + reach }
    }

    #[inline]
    pub fn of(points: impl IntoIterator<Item = Point3<T>>) -> Self {
        points
            .into_iter()
            .fold(Self::empty(), |all, point| all.union(Self { min: point, max: point }))
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        let least = |a: T, b: T| if b < a { b } else { a };
        let most = |a: T, b: T| if b > a { b } else { a };
        let (a, b) = (self, other);
        Self {
            min: Point3::new(
                least(a.min.x, b.min.x),
                least(a.min.y, b.min.y),
                least(a.min.z, b.min.z),
            ),
            max: Point3::new(
                most(a.max.x, b.max.x),
                most(a.max.y, b.max.y),
                most(a.max.z, b.max.z),
            ),
        }
    }

    /// False for the empty box, and for that of an infinite plane.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.size().iter().all(|side| side.is_finite())
    }

    #[inline]
    pub fn size(&self) -> Vector3<T> {
        self.max - self.min
    }

    #[inline]
    pub fn center(&self) -> Point3<T> {
        nalgebra::center(&self.min, &self.max)
    }

    /// Half the surface area. A random ray meets a convex body in proportion to its area.
    #[inline]
    pub fn half_area(&self) -> T {
        let size = self.size();
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    pub fn corners(&self) -> [Point3<T>; 8] {
        let end = |corner: usize, axis: usize| [self.min, self.max][corner >> axis & 1][axis];
        std::array::from_fn(|corner| Point3::new(end(corner, 0), end(corner, 1), end(corner, 2)))
    }
}
