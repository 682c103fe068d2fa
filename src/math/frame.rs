use super::Vector64;

/// A right-handed orthonormal basis: three perpendicular unit axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub x: Vector64,
    pub y: Vector64,
    pub z: Vector64,
}

impl Frame {
    /// The world's axes after the shortest rotation that takes +y to the unit vector `y`. If `y` is
    /// −y, every half turn is equally short, and the one about x is used.
    pub fn with_y(y: Vector64) -> Self {
        let x = match 1.0 + y.y {
            gap if gap < 1e-9 => Vector64::x(),
            gap => Vector64::new(1.0 - y.x * y.x / gap, -y.x, -y.x * y.z / gap).normalize(),
        };
        Self { x, y, z: x.cross(&y) }
    }

    /// A frame whose z axis is the unit vector `z`, oriented as one would place a picture. On a
    /// wall, its y axis points upward. On a floor or a ceiling, its x axis follows the world's x.
    pub fn facing(z: Vector64) -> Self {
        let is_level = z.y.abs() > 0.9;
        let x =
            if is_level { Vector64::x() - z * z.x } else { Vector64::y().cross(&z) }.normalize();
        Self { x, y: z.cross(&x), z }
    }

    /// A vector's coordinates along the axes.
    #[inline(always)]
    pub fn coordinates(&self, vector: Vector64) -> Vector64 {
        Vector64::new(vector.dot(&self.x), vector.dot(&self.y), vector.dot(&self.z))
    }

    /// The vector with these coordinates along the axes.
    #[inline(always)]
    pub fn vector(&self, x: f64, y: f64, z: f64) -> Vector64 {
        self.x * x + self.y * y + self.z * z
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frame_of_an_axis_is_the_shortest_rotation() {
        for axis in [[1.0, 0.0, 0.0], [0.3, -0.8, 0.5], [0.0, 1.0, 0.0]] {
            let axis = Vector64::from(axis).normalize();
            let rotation = nalgebra::Rotation3::rotation_between(&Vector64::y(), &axis).unwrap();
            let frame = Frame::with_y(axis);
            assert!((frame.x - rotation * Vector64::x()).norm() < 1e-12);
            assert!((frame.z - rotation * Vector64::z()).norm() < 1e-12);
        }
    }
}
