//! The objects that are one shape: all but meshes, patches, CSGs, groups and instances.

use super::Builder;
use crate::description::format::{
    self, BoxMapping, ConeKeys, ObjectKind, QuadMapping, SphereMapping,
};
use crate::description::reader::Unread;
use crate::description::report::JsonPath;
use crate::math::{Bounds, Frame, Point64, direction_of_64};
use crate::shape::cone::{Cone, LabelRegion};
use crate::shape::mesh::{Attribute, Mesh};
use crate::shape::torus::Torus;
use crate::shape::{Shape, cuboid::Cuboid, disc::Disc, plane::Plane, quad::Quad, sphere::Sphere};
use std::sync::Arc;

impl Builder<'_> {
    pub(super) fn shape(
        &mut self,
        (kind, lists): (&ObjectKind, &[Unread]),
        place: &JsonPath,
    ) -> Option<Arc<dyn Shape>> {
        Some(match *kind {
            ObjectKind::Sphere { center, radius, mapping } => Arc::new(Sphere {
                center: center.into(),
                radius: radius.0,
                cube_net: mapping == SphereMapping::Net,
            }),
            ObjectKind::Cylinder(ref keys) => Arc::new(self.cone(keys, keys.radius.0, place)?),
            ObjectKind::Cone { ref keys, top_radius } => {
                Arc::new(self.cone(keys, top_radius.0, place)?)
            }
            ObjectKind::Plane { point, normal } => Arc::new(Plane {
                point: point.into(),
                frame: Frame::facing(self.direction(normal, &place.key("normal"))?),
            }),
            ObjectKind::Disc { center, normal, radius, mapping } => {
                let frame = Frame::facing(self.direction(normal, &place.key("normal"))?);
                Arc::new(Disc { center: center.into(), frame, radius: radius.0, mapping })
            }
            ObjectKind::Box { min, max, mapping } => {
                let bounds = Bounds::of([min.into(), max.into()]);
                if bounds.size().min() == 0.0 {
                    return self.fail(
                        place,
                        "the box has a side of length 0",
                        "for a flat object use a quad",
                    );
                }
                Arc::new(Cuboid { bounds, net: mapping == BoxMapping::Net })
            }
            ObjectKind::Quad { vertices, mapping } => {
                let quad = Quad {
                    corners: vertices.map(Point64::from),
                    projective: mapping == QuadMapping::Projective,
                };
                if !quad.is_simple() {
                    return self.fail(
                        &place.key("vertices"),
                        "the quad has no area, or its sides cross",
                        "list the corners in order around it",
                    );
                }
                if quad.projective && !quad.is_convex() {
                    return self.fail(
                        &place.key("mapping"),
                        "a projective mapping needs a convex quad",
                        "",
                    );
                }
                Arc::new(quad)
            }
            ObjectKind::Triangle { vertices, uvs, ref normals, ref colors } => {
                let mut mesh = Mesh::new(vertices.map(Point64::from).into(), vec![[0, 1, 2]]);
                mesh.uv_sets =
                    vec![Attribute::per_vertex(uvs.map(|uv| uv.map(|x| x as f32).into()).into())];
                self.add_corner_values(
                    &mut mesh,
                    normals.as_ref().map(|n| &n[..]),
                    colors.as_ref().map(|c| &c[..]),
                    place,
                )?;
                Arc::new(mesh)
            }
            ObjectKind::Spheres { ref radii, .. } => Arc::new(self.spheres(radii, lists, place)?),
            ObjectKind::Tube { radius, .. } => Arc::new(self.tube(radius.0, lists, place)?),
            ObjectKind::Torus { center, radius, tube_radius } => {
                if tube_radius.0 > radius.0 {
                    let thick = format!(
                        "`tube_radius` is {}, which is more than the `radius` of {}",
                        tube_radius.0, radius.0
                    );
                    return self.fail(
                        &place.key("tube_radius"),
                        thick,
                        "give a smaller `tube_radius`, which is 0.25 by default; a lathe can make a ring without a hole",
                    );
                }
                Arc::new(Torus {
                    center: center.into(),
                    radius: radius.0,
                    tube_radius: tube_radius.0,
                })
            }
            ObjectKind::Lathe { ref profile, smooth } => {
                Arc::new(self.lathe(profile, smooth, &place.key("profile"))?)
            }
            ObjectKind::Prism(ref prism) => Arc::new(self.prism(prism, place)?),
            ObjectKind::Implicit { ref formula, min, max } => {
                Arc::new(self.implicit(formula, Bounds::of([min.into(), max.into()]), place)?)
            }
            ObjectKind::Mesh(_)
            | ObjectKind::Bezier(_)
            | ObjectKind::Union { .. }
            | ObjectKind::Intersection { .. }
            | ObjectKind::Difference { .. }
            | ObjectKind::Group { .. }
            | ObjectKind::Instance { .. } => return None,
        })
    }

    fn cone(&mut self, keys: &ConeKeys, top_radius: f64, place: &JsonPath) -> Option<Cone> {
        let along = Point64::from(keys.top) - Point64::from(keys.base);
        let axis = direction_of_64(along)
            .or_else(|| self.fail(&place.key("top"), "`base` and `top` are the same point", ""))?;
        if keys.radius.0 == 0.0 && top_radius == 0.0 {
            return self.fail(
                &place.key("radius"),
                "`radius` is 0, but must be greater than 0",
                "",
            );
        }
        let label = match &keys.label {
            Some(label) => Some(self.label(label, &place.key("label"))?),
            None => None,
        };
        let radii = [keys.radius.0, top_radius];
        Some(Cone {
            base: keys.base.into(),
            frame: Frame::with_y(axis),
            height: along.norm(),
            radii,
            capped: keys.caps,
            label,
        })
    }

    fn label(&mut self, label: &format::Label, place: &JsonPath) -> Option<LabelRegion> {
        let ([left, right], [bottom, top]) = (label.angles, label.heights);
        if right <= left || right - left > 360.0 {
            return self.fail(
                &place.key("angles"),
                "the second angle must be greater than the first, by at most 360",
                "across the back, write [150, 210]",
            );
        }
        if bottom < 0.0 || top <= bottom || top > 1.0 {
            return self.fail(
                &place.key("heights"),
                "the heights must rise, within 0 (the base) and 1 (the top)",
                "",
            );
        }
        Some(LabelRegion {
            corner: [0.5 + left / 360.0, bottom],
            size: [(right - left) / 360.0, top - bottom],
        })
    }
}
