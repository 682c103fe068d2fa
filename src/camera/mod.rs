//! Cameras, one in each file. A camera turns a position in the image into a ray.

mod fisheye;
mod panorama;
mod parallel;
mod perspective;

pub(crate) use fisheye::Fisheye;
pub(crate) use panorama::Panorama;
pub(crate) use parallel::Parallel;
pub(crate) use perspective::Perspective;

use crate::math::{Direction, Frame, Point, Ray, RayDifferentials, narrow};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Projection {
    Perspective(Perspective),
    Parallel(Parallel),
    Panorama(Panorama),
    Fisheye(Fisheye),
}

/// Where a camera stands, and which way it is turned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    pub position: Point,
    pub right: Direction,
    pub up: Direction,
    pub forward: Direction,
}

impl Pose {
    /// The camera looks down the frame's −z.
    pub fn new(position: Point, frame: Frame) -> Self {
        Self { position, right: narrow(frame.x), up: narrow(frame.y), forward: narrow(-frame.z) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Camera {
    pub pose: Pose,
    pub projection: Projection,
    /// The distance to the near clipping plane, on which the eye rays start. A camera that is not
    /// [planar](Self::is_planar) has a sphere instead.
    pub near: f32,
}

impl Camera {
    pub fn is_parallel(&self) -> bool {
        matches!(self.projection, Projection::Parallel(_))
    }

    /// Whether it projects the scene onto a plane, so that straight lines stay straight.
    #[inline(always)]
    pub fn is_planar(&self) -> bool {
        matches!(self.projection, Projection::Perspective(_) | Projection::Parallel(_))
    }

    /// Whether a point of the image has a ray at all. A fisheye leaves the corners empty.
    #[inline(always)]
    pub fn covers(&self, [x, y]: [f32; 2]) -> bool {
        !matches!(self.projection, Projection::Fisheye(_)) || Fisheye::covers(x, y)
    }

    /// The height of the visible region, in scene units, at a distance from the camera.
    pub fn height_at(&self, distance: f32) -> f32 {
        match self.projection {
            Projection::Perspective(perspective) => perspective.height * distance,
            Projection::Parallel(parallel) => parallel.height,
            Projection::Panorama(_) => std::f32::consts::PI * distance,
            Projection::Fisheye(fisheye) => fisheye.fov * distance,
        }
    }

    pub fn has_lens(&self) -> bool {
        matches!(self.projection, Projection::Perspective(lens) if lens.lens_radius > 0.0)
    }

    /// The ray through the point that lies `x` to the right of the image's centre and `y` above
    /// it, both in image heights. `lens` is the point of the unit disc at which it leaves the lens.
    #[inline(always)]
    pub fn ray(&self, [x, y]: [f32; 2], lens: [f32; 2]) -> Ray {
        let ray = match &self.projection {
            Projection::Perspective(perspective) => perspective.ray(&self.pose, x, y, lens),
            Projection::Parallel(parallel) => parallel.ray(&self.pose, x, y),
            Projection::Panorama(panorama) => panorama.ray(&self.pose, x, y),
            Projection::Fisheye(fisheye) => fisheye.ray(&self.pose, x, y),
        };
        if self.near > 0.0 { Ray { origin: ray.at(self.clipped(&ray)), ..ray } } else { ray }
    }

    /// The length of an eye ray's line that lies before the near clipping plane: `near / cos θ`, at
    /// the angle θ from the direction of view.
    #[inline(always)]
    pub fn clipped(&self, ray: &Ray) -> f32 {
        if self.is_planar() { self.near / ray.direction.dot(&self.pose.forward) } else { self.near }
    }

    /// The rays through the next sample to the right and the next one down, which lie `spacing`
    /// image heights away.
    #[inline(always)]
    pub fn differentials(
        &self,
        [x, y]: [f32; 2],
        lens: [f32; 2],
        spacing: f32,
    ) -> RayDifferentials {
        [self.ray([x + spacing, y], lens), self.ray([x, y - spacing], lens)]
    }
}
