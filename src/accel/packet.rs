//! A bundle of rays prepared for the kernels. Values that every box test and every triangle test
//! needs, such as the inverse direction, are computed here once for each ray.

use super::tree::Instance;
use super::{Bundle, Group, RayMask, Simd, Soa, Soa3, Vectors};

/// Replaces a zero component of a direction, so that its inverse is finite.
pub(super) const ALMOST_ZERO: f32 = 1e-20;

#[derive(Default)]
pub(super) struct Packet {
    pub origin: Soa3,
    pub direction: Soa3,
    /// `inverse` is `1/direction` and `start` is `origin·inverse`, on each axis. A ray then reaches
    /// the coordinate x at `t = x·inverse − start`.
    pub inverse: Soa3,
    pub start: Soa3,
    /// `1/|direction|²`, for the sphere test.
    pub inverse_speed: Soa,
    /// Two vectors perpendicular to the ray, for the triangle test.
    pub across: [Soa3; 2],
}

impl Packet {
    /// Loads the rays of a bundle, and returns the mask of those that are finite.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, bundle: &Bundle) -> RayMask {
        let mut finite = RayMask::NONE;
        for group in bundle.rays.groups(simd) {
            let (origin, direction) = (bundle.origin.load(group), bundle.direction.load(group));
            self.set(group, origin, direction);
            finite |= group.rays_where((origin + direction).sum().abs().less(f32::INFINITY));
        }
        finite
    }

    /// Loads rays transformed from world space into an instance's model space. This is the SIMD
    /// version of [`Instance::ray_in_model`].
    #[inline(always)]
    pub fn load_in_model<S: Simd>(
        &mut self,
        simd: S,
        world: &Packet,
        rays: RayMask,
        instance: &Instance,
    ) {
        for group in rays.groups(simd) {
            let origin = instance.points_in_model(world.origin.load(group));
            self.set(group, origin, world.direction.load(group).transformed(&instance.to_model));
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, group: Group<S>, origin: Vectors<S>, direction: Vectors<S>) {
        let (zero, one) = (group.simd.splat(0.0), group.simd.splat(1.0));
        let Vectors { x, y, z } = direction.abs();
        let inverse = Vectors {
            x: one / x.max(ALMOST_ZERO).copysign(direction.x),
            y: one / y.max(ALMOST_ZERO).copysign(direction.y),
            z: one / z.max(ALMOST_ZERO).copysign(direction.z),
        };
        self.origin.store(group, origin);
        self.direction.store(group, direction);
        self.inverse.store(group, inverse);
        self.start.store(group, origin * inverse);
        self.inverse_speed.store(group, direction.dot(direction).recip());

        // The SIMD version of `axes_across`: each lane selects the case for the axis on which its
        // direction has the largest component.
        let (by_x, by_y) = (x.at_least(y.max(z)), y.at_least(z));
        let slope = direction.scaled(-by_x.select(inverse.x, by_y.select(inverse.y, inverse.z)));
        let lanes = |x, y, z| Vectors { x, y, z };
        let cases = [
            [lanes(slope.y, one, zero), lanes(zero, slope.z, one), lanes(one, zero, slope.x)],
            [lanes(slope.z, zero, one), lanes(one, slope.x, zero), lanes(zero, one, slope.y)],
        ];
        for (columns, &[if_x, if_y, if_z]) in self.across.iter_mut().zip(&cases) {
            columns.store(group, Vectors::select(by_x, if_x, Vectors::select(by_y, if_y, if_z)));
        }
    }
}
