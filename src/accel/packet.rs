//! A bundle of rays prepared for the kernels. Values that every box test and every triangle test
//! needs, such as the inverse direction, are computed here once for each ray.

use super::kernel::lanes::{Lanes3, mask_bits};
use super::tree::Instance;
use super::{Bundle, RayMask, Soa3};
use fearless_simd::{Simd, f32x8, prelude::*};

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
    /// Two vectors perpendicular to the ray, for the triangle test.
    pub across: [Soa3; 2],
}

impl Packet {
    /// Loads the rays of a bundle, and returns the mask of those that are finite.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, bundle: &Bundle) -> RayMask {
        let mut finite = 0;
        for group in bundle.rays.groups() {
            let (origin, direction) = (
                Lanes3::load(simd, &bundle.origin, group),
                Lanes3::load(simd, &bundle.direction, group),
            );
            self.set(simd, group, origin, direction);
            let sum = origin + direction;
            finite |= RayMask::of_group(group, mask_bits((sum.x + sum.y + sum.z).is_finite())).0;
        }
        RayMask(finite & bundle.rays.0)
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
        for group in rays.groups() {
            let origin = Lanes3::load(simd, &world.origin, group)
                - Lanes3::splat(simd, instance.origin.coords);
            let direction = Lanes3::load(simd, &world.direction, group);
            self.set(
                simd,
                group,
                origin.transformed(simd, &instance.to_model),
                direction.transformed(simd, &instance.to_model),
            );
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, group: usize, origin: Lanes3<S>, direction: Lanes3<S>) {
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let [x, y, z] = [direction.x.abs(), direction.y.abs(), direction.z.abs()];
        let inverse = Lanes3 {
            x: one / x.max(ALMOST_ZERO).copysign(direction.x),
            y: one / y.max(ALMOST_ZERO).copysign(direction.y),
            z: one / z.max(ALMOST_ZERO).copysign(direction.z),
        };
        origin.store(&mut self.origin, group);
        direction.store(&mut self.direction, group);
        inverse.store(&mut self.inverse, group);
        Lanes3 { x: origin.x * inverse.x, y: origin.y * inverse.y, z: origin.z * inverse.z }
            .store(&mut self.start, group);

        // The SIMD version of `axes_across`: each lane selects the case for the axis on which its
        // direction has the largest component.
        let (by_x, by_y) = (x.simd_ge(y.max(z)), y.simd_ge(z));
        let slope = direction.scaled(-by_x.select(inverse.x, by_y.select(inverse.y, inverse.z)));
        let lanes = |x, y, z| Lanes3 { x, y, z };
        let cases = [
            [lanes(slope.y, one, zero), lanes(zero, slope.z, one), lanes(one, zero, slope.x)],
            [lanes(slope.z, zero, one), lanes(one, slope.x, zero), lanes(zero, one, slope.y)],
        ];
        for (arrays, [if_x, if_y, if_z]) in self.across.iter_mut().zip(cases) {
            Lanes3::select(by_x, if_x, Lanes3::select(by_y, if_y, if_z)).store(arrays, group);
        }
    }
}
