use nalgebra::{Point3, RealField, Vector3};

/// An axis-aligned bounding box (AABB).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds<T: RealField + Copy = f32> {
    pub min: Point3<T>,
    pub max: Point3<T>,
}

impl<T: RealField + Copy> Bounds<T> {
    /// The empty box. Its union with any other box is that other box.
    #[inline]
    pub fn empty() -> Self {
        let far = Vector3::repeat(nalgebra::convert::<f64, T>(f64::INFINITY));
        Self { min: far.into(), max: (-far).into() }
    }

    /// The box with this centre and the half-extents `reach`.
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

    /// The part that both boxes have in common. If there is none, it is the empty box.
    pub fn intersection(self, other: Self) -> Self {
        let common = Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) };
        if common.is_empty() { Self::empty() } else { common }
    }

    pub fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.min[axis] > self.max[axis])
    }

    /// The box with each side moved outward by `margin`.
    #[inline]
    pub fn grown(self, margin: T) -> Self {
        Self { min: self.min - Vector3::repeat(margin), max: self.max + Vector3::repeat(margin) }
    }

    /// Whether the box has a finite size. This is false for the empty box, and for the bounds of an
    /// infinite plane.
    #[inline]
    pub fn is_finite(&self) -> bool {
        let size = self.size();
        size.x.is_finite() & size.y.is_finite() & size.z.is_finite()
    }

    #[inline]
    pub fn size(&self) -> Vector3<T> {
        self.max - self.min
    }

    #[inline]
    pub fn center(&self) -> Point3<T> {
        nalgebra::center(&self.min, &self.max)
    }

    /// Half the surface area, for the surface area heuristic (SAH): the probability that a random
    /// ray hits a convex body is proportional to its surface area.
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

impl Bounds<f64> {
    /// The box that holds all of space.
    pub fn everything() -> Self {
        Self::around(Point3::origin(), Vector3::repeat(f64::INFINITY))
    }

    /// Rounds the box to `f32`.
    #[inline]
    pub fn narrowed(&self) -> Bounds {
        Bounds { min: self.min.cast(), max: self.max.cast() }
    }
}
