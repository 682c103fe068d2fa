//! From the world to the screen.
//!
//! ```text
//! world ─view→ camera ─projection→ clip space ─clip, ÷ w→ [−1, 1]² ─viewport→ screen
//! ```
//!
//! Points are homogeneous, (x, y, z, w), so that perspective is a matrix too. With d for the
//! distance in front of the camera, the screen's z is d in a parallel view, and −1/d in a
//! perspective one. Either way the smaller z is nearer, and a plane in the world is still a plane on
//! the screen. Textbook matrices also scale and shift z, so that it runs from 0 at a near plane to
//! 1 at a far one. That changes no comparison, and only a depth buffer of whole numbers needs it.

use super::depth::DepthPlane;
use super::{Facet, Polygon, SampleGrid};
use crate::camera::{Camera, Projection};
use crate::draw::sutherland_hodgman::{self, Corners};
use crate::draw::{HalfSpace, cohen_sutherland::outcode, liang_barsky};
use crate::math::{Bounds, Point64, Transform, Vector64, unit, widen};
use crate::shape::Detail;
use nalgebra::{Matrix4, Vector4};

/// The viewport moves everything up and to the left by this much of a sample's spacing.
///
/// A sample that lay exactly on an edge is then just inside the polygon for which that is a top or
/// a left edge, as the top-left rule wants. The shift is far larger than rounding errors, so the
/// rule still holds after an algorithm has split one of the two polygons at that edge. The shift in
/// y is much the smaller, so that it decides only on level edges. The ratio of the two is
/// irregular, so that no edge of an ordinary scene runs along the shift.
const TIE_BREAK: [f64; 2] = [1e-6, 0.618e-8];

pub(crate) struct View {
    pub camera: Camera,
    pub grid: SampleGrid,
    /// The projection matrix times the view matrix.
    world_to_clip: Matrix4<f64>,
    viewport: Matrix4<f64>,
    /// The product of all three.
    world_to_screen: Matrix4<f64>,
    /// The matrix that takes a plane from the world to the screen: the inverse transpose of the one
    /// for points, as for normals.
    plane_to_screen: Matrix4<f64>,
    /// The view volume in clip space: its four sides, and the near plane. It has no far end.
    borders: [HalfSpace<4>; 5],
    /// The eye in the world. In a parallel view it is infinitely far away, which makes its w 0.
    pub eye: Vector4<f64>,
}

/// The view matrix. It undoes the camera's pose, after which the camera looks from the origin down
/// −z.
fn view_matrix(Camera { pose, .. }: &Camera) -> Matrix4<f64> {
    let [x, y, z] = [pose.right, pose.up, -pose.forward].map(|axis| widen(axis).push(0.0));
    inverse(Matrix4::from_columns(&[x, y, z, widen(pose.position.coords).push(1.0)]))
}

/// The projection matrix. It maps the view to x/w and y/w from −1 to 1. `reach` is half the size of
/// the sampled area, in image heights.
#[rustfmt::skip]
fn projection_matrix(camera: &Camera, reach: [f64; 2]) -> Matrix4<f64> {
    let [sx, sy] = reach.map(|reach| 1.0 / (reach * f64::from(camera.height_at(1.0))));
    match camera.projection {
        // w is the distance d = −z, so the division by w makes distant things small.
        Projection::Perspective(_) => Matrix4::new(
            sx,  0.0,  0.0,  0.0,
            0.0, sy,   0.0,  0.0,
            0.0, 0.0,  0.0, -1.0,
            0.0, 0.0, -1.0,  0.0,
        ),
        Projection::Panorama(_) | Projection::Fisheye(_) => unreachable!("the camera is planar"),
        // w stays 1. An oblique view shears x and y in proportion to d − distance.
        Projection::Parallel(parallel) => {
            let [kx, ky] = [sx * f64::from(parallel.recession[0]), sy * f64::from(parallel.recession[1])];
            let distance = f64::from(parallel.distance);
            Matrix4::new(
                sx,  0.0, -kx,  -kx * distance,
                0.0, sy,  -ky,  -ky * distance,
                0.0, 0.0, -1.0,  0.0,
                0.0, 0.0,  0.0,  1.0,
            )
        }
    }
}

/// The viewport matrix. It maps the square [−1, 1]² to the grid of samples, in which y runs
/// downward.
#[rustfmt::skip]
fn viewport_matrix(grid: &SampleGrid) -> Matrix4<f64> {
    let [half_x, half_y] = grid.size().map(|count| f64::from(count) / 2.0);
    Matrix4::new(
        half_x,  0.0,    0.0, half_x - 0.5 - TIE_BREAK[0],
        0.0,    -half_y, 0.0, half_y - 0.5 - TIE_BREAK[1],
        0.0,     0.0,    1.0, 0.0,
        0.0,     0.0,    0.0, 1.0,
    )
}

fn inverse(matrix: Matrix4<f64>) -> Matrix4<f64> {
    // Only a camera whose view has no size has no inverse. With zeros, it sees no facet.
    matrix.try_inverse().unwrap_or_else(Matrix4::zeros)
}

/// The plane of a facet, as the vector whose dot product with a homogeneous point is that point's
/// distance in front of the facet.
pub(super) fn plane_of(facet: &Facet) -> Vector4<f64> {
    let normal = facet.normal();
    normal.push(-normal.dot(&facet.corners[0].coords))
}

impl View {
    /// The camera must be [planar](Camera::is_planar).
    pub fn new(camera: Camera, grid: SampleGrid) -> Self {
        let reach = grid.size().map(|count| f64::from(count) / 2.0 * grid.spacing());
        let world_to_clip = projection_matrix(&camera, reach) * view_matrix(&camera);
        let viewport = viewport_matrix(&grid);
        let world_to_screen = viewport * world_to_clip;
        // Each border is a vector whose dot product with a point of clip space is not negative inside.
        let (x, y, z, w) = (Vector4::x(), Vector4::y(), Vector4::z(), Vector4::w());
        let near = f64::from(camera.near);
        // A parallel camera's near plane moves forward by one rounding error, so that a wall through
        // the camera's position is clipped away. The ray tracer does not hit such a wall either.
        let rounding =
            f64::from(f32::EPSILON * camera.pose.position.coords.norm() + f32::MIN_POSITIVE);
        let beyond_near =
            if camera.is_parallel() { z - w * (near + rounding) } else { w + z * near };
        // The sides keep −w ≤ x ≤ w and −w ≤ y ≤ w, and the last border keeps d ≥ near. In
        // perspective, z is −1 and w is d in clip space, so w + near·z is d − near.
        let borders = [w + x, w - x, w + y, w - y, beyond_near];
        // The eye is where all lines of sight meet: on the screen, infinitely far along −z.
        let eye = inverse(world_to_clip) * -z;
        Self {
            camera,
            grid,
            world_to_clip,
            viewport,
            world_to_screen,
            plane_to_screen: inverse(world_to_screen).transpose(),
            borders: borders.map(|normal| HalfSpace { normal, offset: 0.0, thickness: 0.0 }),
            eye,
        }
    }

    /// A facet on the screen, or `None` if it is culled or out of view. `corners` are those of the
    /// facet or of a piece of it, and `index` is its place among all facets.
    pub fn polygon(
        &self,
        facet: &Facet,
        index: u32,
        corners: &[Vector64],
        culls: bool,
    ) -> Option<Polygon> {
        if self.is_culled(facet, culls) {
            return None;
        }
        let on_screen = self.clipped(corners).iter().map(|&corner| self.divided(corner)).collect();
        Polygon::new(on_screen, self.depth_plane(facet)?, index)
    }

    /// Whether a facet is dropped for showing its back, which is the case if
    /// `(corner − eye)·N > 0`.
    pub fn is_culled(&self, facet: &Facet, culls: bool) -> bool {
        (culls || facet.is_single_sided) && plane_of(facet).dot(&self.eye) < 0.0
    }

    /// The part of a polygon of the world that is in view, in clip space.
    ///
    /// Clipping must come before the division by w. Behind the eye w is negative, and dividing by
    /// it would bring such points back onto the screen, upside down.
    pub(super) fn clipped(&self, corners: &[Vector64]) -> Corners<4> {
        let mut polygon =
            Corners::from_iter(corners.iter().map(|corner| self.world_to_clip * corner.push(1.0)));
        // The outcodes tell which borders cut the polygon at all. For most polygons, none does.
        let crossed = polygon.iter().fold(0, |all, &corner| all | outcode(corner, &self.borders));
        for (_, border) in self.borders.iter().enumerate().filter(|(k, _)| crossed >> k & 1 == 1) {
            polygon = sutherland_hodgman::clip(&polygon, |corner| border.distance(corner), |_| {});
        }
        polygon
    }

    /// The part of a line of the world that is in view, on the screen.
    pub fn line(&self, ends: [Vector64; 2]) -> Option<[Vector64; 2]> {
        let in_clip_space = ends.map(|end| self.world_to_clip * end.push(1.0));
        let ends =
            liang_barsky::clip(in_clip_space, &self.borders, |_| {})?.map(|end| self.divided(end));
        (ends[0] + ends[1]).sum().is_finite().then_some(ends)
    }

    /// A point of the view volume on the screen: the perspective division, and then the viewport.
    pub(super) fn divided(&self, point: Vector4<f64>) -> Vector64 {
        // Rounding may leave a point that has been clipped a little outside.
        let [x, y] = [point.x, point.y].map(|along| (along / point.w).clamp(-1.0, 1.0));
        (self.viewport * Vector4::new(x, y, point.z / point.w, 1.0)).xyz()
    }

    /// Any point of the world on the screen, still in homogeneous coordinates.
    pub(super) fn homogeneous(&self, point: Point64) -> Vector4<f64> {
        self.world_to_screen * point.coords.push(1.0)
    }

    /// The depth of a facet's plane over the screen, or `None` if the facet is seen edge on.
    pub fn depth_plane(&self, facet: &Facet) -> Option<DepthPlane> {
        let plane = plane_of(facet);
        let size = facet.corners.iter().map(|corner| corner.coords.amax()).fold(0.0, f64::max);
        // The camera's position is an `f32`, so an eye that is meant to lie in a plane is only
        // nearly there. A very large facet adds the `f64` rounding of its own corners.
        let of_eye = f64::from(f32::EPSILON) * plane.xyz().abs().dot(&self.eye.xyz().abs());
        let rounding = of_eye + 1e-14 * size * self.eye.w;
        (plane.dot(&self.eye).abs() > rounding)
            .then(|| DepthPlane::solving(self.plane_to_screen * plane))
    }

    /// The screen's z at a distance in front of the camera.
    pub fn depth_at(&self, distance: f64) -> f64 {
        if self.camera.is_parallel() { distance } else { -1.0 / distance }
    }

    /// The distance in front of the camera for a z of the screen. The map is its own inverse.
    pub fn distance_at(&self, depth: f64) -> f64 {
        self.depth_at(depth)
    }

    /// The direction from a point to the eye.
    pub fn to_eye(&self, point: Point64) -> Vector64 {
        unit(self.eye.xyz() - point.coords * self.eye.w)
    }

    /// Whether any of a box may be in view. It is not if all its corners are outside one border.
    pub(super) fn may_see(&self, bounds: &Bounds<f64>) -> bool {
        let code =
            |corner: Point64| outcode(self.world_to_clip * corner.to_homogeneous(), &self.borders);
        !bounds.is_finite()
            || bounds.corners().map(code).into_iter().fold(u8::MAX, |a, b| a & b) == 0
    }

    /// The detail at which a shape's facets stay within `gap` pixels of it.
    pub(super) fn detail<'a>(&self, to_world: &'a Transform, gap: f64) -> Detail<'a> {
        let eye = Point64::from(widen(self.camera.pose.position.coords));
        let height = f64::from(self.camera.height_at(1.0));
        let gap = gap * height / f64::from(self.grid.image[1]);
        let (least_gap, gap_per_distance) = match self.camera.is_parallel() {
            // In a parallel view all pixels are the same size. The gap grows only beyond twice the
            // distance to the scene's middle, which keeps a huge ground from taking endless facets.
            true => (gap, gap / (2.0 * eye.coords.norm() + height)),
            false => (0.0, gap),
        };
        Detail { to_world, eye, least_gap, gap_per_distance, segments: None }
    }
}
