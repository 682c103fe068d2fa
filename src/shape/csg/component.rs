//! A shape as a component of a CSG. The CSG finds the hits on it, so it is only ever shaded.

use crate::math::{Bounds, Direction, Point, Ray, Transform, Vector64, direction_or_zero, widen};
use crate::shape::curved::normal_after;
use crate::shape::disc::PlacedDisc;
use crate::shape::mesh::Mesh;
use crate::shape::plane::PlaneEquation;
use crate::shape::primitive::Surface;
use crate::shape::triangle::PlacedTriangle;
use crate::shape::{Detail, Facets, LocalHit, Primitive, Shape, Tessellation, UvDerivatives};
use nalgebra::Vector4;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Component {
    pub shape: Arc<dyn Shape>,
    /// The transform from the shape's coordinates to those in which its material's textures lie. With
    /// it, the grain of a block of wood runs on through the holes that are drilled in the block.
    pub to_texture_space: Transform,
    /// Whether the CSG lies outside the shape, as it does around a hole. The normals are then
    /// reversed.
    pub is_reversed: bool,
}

impl Component {
    /// A hit in the shape's own coordinates.
    fn on_shape(&self, local_hit: &LocalHit) -> LocalHit {
        LocalHit { point: self.to_texture_space.inverse_point(local_hit.point), ..*local_hit }
    }

    fn sign(&self) -> f32 {
        if self.is_reversed { -1.0 } else { 1.0 }
    }

    fn placed_normal(&self, normal: Vector64) -> Direction {
        direction_or_zero(self.to_texture_space.inverse_linear().tr_mul(&normal)) * self.sign()
    }
}

/// A curved face of a component. All that is asked of it is its normal.
struct CurvedFace {
    shape: Arc<dyn Shape>,
    face: usize,
    transform: Transform,
    sign: f32,
}

impl Surface for CurvedFace {
    fn bounds(&self) -> Bounds {
        self.transform.bounds(&self.shape.bounds()).narrowed()
    }

    fn intersect(&self, _: &Ray, _: &mut dyn FnMut(f32)) {
        unreachable!("only its CSG knows which of it is there");
    }

    fn normal(&self, point: Point) -> Direction {
        normal_after(&*self.shape, self.face, &self.transform, point) * self.sign
    }
}

impl Shape for Component {
    fn bounds(&self) -> Bounds<f64> {
        self.to_texture_space.bounds(&self.shape.bounds())
    }

    fn face_count(&self) -> usize {
        self.shape.face_count()
    }

    /// Every face has a primitive, so that each keeps its number.
    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        let (transform, sign) = (self.to_texture_space.then(transform), self.sign());
        let turned = |PlaneEquation { normal, offset }| PlaneEquation {
            normal: normal * sign,
            offset: offset * sign,
        };
        Some(match self.shape.primitive(face, &transform) {
            Some(Primitive::Triangle(own)) if self.shape.mesh().is_some() => {
                Primitive::Triangle(PlacedTriangle { plane: turned(own.plane), ..own })
            }
            // One triangle stands for a whole side of a box, which lies within this disc.
            Some(Primitive::Triangle(own @ PlacedTriangle { corners: [center, ..], plane })) => {
                let radius = 2.0 * own.bounds().size().norm();
                Primitive::Disc(PlacedDisc { plane: turned(plane), center, radius })
            }
            Some(Primitive::Disc(own)) => {
                Primitive::Disc(PlacedDisc { plane: turned(own.plane), ..own })
            }
            _ => Primitive::Other(Arc::new(CurvedFace {
                shape: self.shape.clone(),
                face,
                transform,
                sign,
            })),
        })
    }

    fn position_error(&self) -> f64 {
        self.shape.position_error() * self.to_texture_space.linear.amax()
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        widen(self.placed_normal(self.shape.normal(&self.on_shape(local_hit))))
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, uv_set: usize) -> UvDerivatives {
        let own = self.shape.uv_derivatives(&self.on_shape(local_hit), uv_set);
        UvDerivatives {
            tangents: own.tangents.map(|tangent| self.to_texture_space.linear * tangent),
            ..own
        }
    }

    fn tessellation(&self, _: f64) -> Option<Tessellation<'_>> {
        None
    }

    fn has_facets(&self) -> bool {
        false
    }

    fn facets(&self, _: usize, _: &Detail, _: Facets) {}

    /// The area of the whole shape in its own coordinates, with what is cut away.
    fn area(&self) -> f64 {
        self.shape.area()
    }

    fn material_slot(&self, local_hit: &LocalHit) -> usize {
        self.shape.material_slot(&self.on_shape(local_hit))
    }

    fn face_slot(&self, face: usize) -> Option<usize> {
        self.shape.face_slot(face)
    }

    fn undisplaced(&self, local_hit: &LocalHit) -> Option<(&dyn Shape, LocalHit)> {
        self.shape.undisplaced(local_hit).filter(|_| self.to_texture_space.is_identity())
    }

    /// The mesh's normals and tangents are those of the component only if it is neither moved nor
    /// reversed.
    fn mesh(&self) -> Option<&Mesh> {
        self.shape.mesh().filter(|_| self.to_texture_space.is_identity() && !self.is_reversed)
    }

    fn is_colored(&self) -> bool {
        self.shape.is_colored()
    }

    fn color(&self, local_hit: &LocalHit) -> Option<Vector4<f32>> {
        let local_hit = self.on_shape(local_hit);
        let (shape, local_hit) =
            self.shape.undisplaced(&local_hit).unwrap_or((&*self.shape, local_hit));
        shape.color(&local_hit)
    }

    fn has_normals(&self) -> bool {
        self.shape.has_normals()
    }

    fn corner_normals(&self, face: usize) -> Option<[Direction; 3]> {
        Some(self.shape.corner_normals(face)?.map(|normal| self.placed_normal(widen(normal))))
    }
}
