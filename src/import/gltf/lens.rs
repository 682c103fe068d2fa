//! A camera's projection, and the view that it has from a node.

use super::json::Camera;
use super::view::{forward, triple};
use crate::import::model::{Model, Raw, View};
use crate::math::{Bounds, Point64, Transform, Vector64};
use crate::shape::triangle::area_vector;
use serde_json::{Value, json};

/// What the two kinds of camera have in common.
pub(super) struct Lens {
    keys: Value,
    aspect: Option<f64>,
    near: f64,
    pub far: Option<f64>,
    /// Half the height of the view on the near plane.
    half_height: f64,
}

impl Lens {
    pub fn of(camera: &Camera) -> Option<Self> {
        let perspective = camera.perspective.as_ref().map(|lens| Self {
            keys: json!({"fov": lens.yfov.to_degrees()}),
            aspect: lens.aspect_ratio,
            near: lens.znear,
            far: lens.zfar,
            half_height: lens.znear * (lens.yfov / 2.0).tan(),
        });
        perspective.or(camera.orthographic.as_ref().map(|view| Self {
            keys: json!({"type": "orthographic", "height": 2.0 * view.ymag.abs()}),
            aspect: Some((view.xmag / view.ymag).abs()),
            near: view.znear,
            far: view.zfar,
            half_height: view.ymag.abs(),
        }))
    }

    pub fn view(&self, node: &Transform, bounds: &Bounds<f64>) -> View {
        let mut camera = self.keys.clone();
        let distance = (bounds.center() - Point64::from(node.shift)).norm();
        camera["position"] = triple(node.shift);
        camera["look_at"] =
            triple(node.shift + forward(node) * if distance.is_normal() { distance } else { 1.0 });
        camera["up"] = triple((node.linear * Vector64::y()).normalize());
        camera["near"] = self.near.max(0.0).into();
        let aspect = self.aspect.filter(|aspect| (0.1..10.0).contains(aspect));
        View { camera, size: aspect.map(|aspect| [(600.0 * aspect).round() as u32, 600]) }
    }

    /// Whether some of the model may lie between the camera and its near plane. A ball around the
    /// camera stands for that space, and is wide enough for any usual image.
    pub fn may_clip(&self, node: &Transform, model: &Model) -> bool {
        const MOST_TESTS: usize = 10_000_000;
        let (forward, half_width) = (forward(node), 3.0 * self.half_height);
        let reach = (self.near.powi(2) + 2.0 * half_width.powi(2)).sqrt();
        let relative = |transform: &Transform, point| transform.point(point).coords - node.shift;
        let is_near = |points: &[Vector64]| {
            let Bounds { min, max } = Bounds::of(points.iter().map(|&point| point.into()));
            let mut depths = points.iter().map(|point| point.dot(&forward));
            min.coords.max() < reach
                && max.coords.min() > -reach
                && depths.clone().any(|depth| depth < self.near)
                && depths.any(|depth| depth > 0.0)
        };
        let mut tests = 0;
        let mut may_be_clipped = |shape: &Raw, transform: &Transform| {
            let is_box_near =
                || is_near(&shape.bounds().corners().map(|corner| relative(transform, corner)));
            let Raw::Mesh(mesh, _) = shape else { return is_box_near() };
            let faces = if is_box_near() { mesh.triangles.len() } else { 0 };
            tests += 1 + faces;
            tests > MOST_TESTS
                || (0..faces).any(|face| {
                    let corners = mesh.corners(face).map(|corner| relative(transform, corner));
                    let across = area_vector(corners.map(Point64::from));
                    is_near(&corners) && across.dot(&corners[0]).abs() < reach * across.norm()
                })
        };
        self.near > 0.0
            && model.nodes.iter().any(|(group, transform)| {
                model.groups[*group].iter().any(|piece| may_be_clipped(&piece.shape, transform))
            })
    }
}
