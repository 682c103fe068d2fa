//! Meshes that are written in the scene, as lists of vertices, faces and values at the vertices.

use super::Builder;
use crate::description::format::{self, Triple};
use crate::description::reader::Unread;
use crate::description::report::JsonPath;
use crate::math::{Point64, narrow};
use crate::shape::mesh::{Attribute, Mesh};
use crate::texture::Rgba;

impl Builder<'_> {
    /// Builds a mesh from the lists that are written in the scene.
    pub(super) fn inline_mesh(&mut self, lists: &[Unread], place: &JsonPath) -> Option<Mesh> {
        let count = |key| Unread::find(lists, key).map(Unread::len);
        let (Some(vertex_count), Some(faces)) = (count("vertices"), Unread::find(lists, "faces"))
        else {
            // The keys may have been given but removed by validation, which has then reported them.
            let is_unreported = !self.report.has_finding_within(place);
            return is_unreported
                .then(|| self.fail(place, "a mesh needs a `file`, or `vertices` and `faces`", ""))
                .flatten();
        };
        let mut mesh = (self.read_list::<Triple>(lists, "vertices", place)).map(|vertices| {
            Mesh::new(vertices.into_iter().map(Point64::from).collect(), Vec::new())
        });
        self.add_faces(&mut mesh, faces, &place.key("faces"));
        let lists_read = (
            self.read_list(lists, "normals", place),
            self.read_list::<[f64; 2]>(lists, "uvs", place),
            self.read_list(lists, "colors", place),
        );
        for key in ["normals", "uvs", "colors"] {
            self.check_one_for_each((key, count(key)), (vertex_count, "vertices"), place)?;
        }
        let (Some(mut mesh), (Some(normals), Some(uvs), Some(colors))) = (mesh, lists_read) else {
            return None;
        };
        mesh.uv_sets.extend(count("uvs").map(|_| {
            Attribute::per_vertex(uvs.iter().map(|uv| uv.map(|x| x as f32).into()).collect())
        }));
        self.add_corner_values(&mut mesh, Some(&normals), Some(&colors), place)?;
        Some(mesh)
    }

    /// Triangulates the faces of the list at `place` as they are read. If one is invalid, the mesh
    /// becomes `None`, and the rest are only validated.
    fn add_faces(&mut self, mesh: &mut Option<Mesh>, faces: &Unread, place: &JsonPath) {
        let errors_before = self.report.errors;
        let add = |builder: &mut Self, index, format::Face(corners)| {
            let Some(valid) = mesh else { return };
            let count = valid.positions.len();
            if let Some(wrong) = corners.iter().position(|&corner| corner >= count as u64) {
                *mesh = builder.fail(
                    &place.index(index).index(wrong),
                    format!("there is no vertex {}: the mesh has {count}", corners[wrong]),
                    "vertices are counted from 0",
                );
            } else {
                valid.add_polygon(&Vec::from_iter(corners.iter().map(|&corner| corner as u32)));
            }
        };
        self.for_each_entry(faces, place, |part, place, report| part.typed(place, report), add);
        mesh.take_if(|_| self.report.errors > errors_before);
    }

    /// Checks that the list under a key, if there is one, has an entry for each of some things.
    pub(super) fn check_one_for_each(
        &mut self,
        (key, count): (&str, Option<usize>),
        (wanted, things): (usize, &str),
        place: &JsonPath,
    ) -> Option<()> {
        let Some(count) = count.filter(|&count| count != wanted) else { return Some(()) };
        let unequal = format!("there are {count} `{key}` for {wanted} {things}");
        self.fail(&place.key(key), unequal, "give one for each")
    }

    /// The `colors` of the object at `place`.
    pub(super) fn vertex_colors(
        &mut self,
        colors: &[format::Color],
        place: &JsonPath,
    ) -> Option<Vec<Rgba>> {
        let colors = self.colors(colors, &place.key("colors"))?;
        Some(colors.into_iter().map(|color| Rgba::new(color.r, color.g, color.b, 1.0)).collect())
    }

    /// Gives a mesh its `normals` and `colors`, one for each vertex.
    pub(super) fn add_corner_values(
        &mut self,
        mesh: &mut Mesh,
        normals: Option<&[Triple]>,
        colors: Option<&[format::Color]>,
        place: &JsonPath,
    ) -> Option<()> {
        mesh.colors = Attribute::per_vertex(self.vertex_colors(colors.unwrap_or_default(), place)?);
        let normal = |(index, &normal): (usize, &Triple)| {
            self.direction(normal, &place.key("normals").index(index)).map(narrow)
        };
        mesh.normals = Attribute::per_vertex(
            normals.unwrap_or_default().iter().enumerate().map(normal).collect::<Option<_>>()?,
        );
        Some(())
    }
}
