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
        let (Some(vertex_count), Some(_)) = (count("vertices"), count("faces")) else {
            // The keys may have been given but removed by validation, which has then reported them.
            let is_unreported = !self.report.has_finding_within(place);
            return is_unreported
                .then(|| self.fail(place, "a mesh needs a `file`, or `vertices` and `faces`", ""))
                .flatten();
        };
        let lists_read = (
            self.read_list::<Triple>(lists, "vertices", place),
            self.read_list(lists, "faces", place),
            self.read_list(lists, "normals", place),
            self.read_list::<[f64; 2]>(lists, "uvs", place),
            self.read_list(lists, "colors", place),
        );
        for key in ["normals", "uvs", "colors"] {
            self.check_one_for_each((key, count(key)), (vertex_count, "vertices"), place)?;
        }
        let (Some(vertices), Some(faces), Some(normals), Some(uvs), Some(colors)) = lists_read
        else {
            return None;
        };
        let mut mesh = Mesh::new(vertices.iter().copied().map(Point64::from).collect(), Vec::new());
        for (index, format::Face(corners)) in faces.iter().enumerate() {
            if let Some(wrong) = corners.iter().position(|&corner| corner >= vertices.len() as u64)
            {
                let beyond = format!(
                    "there is no vertex {}: the mesh has {}",
                    corners[wrong],
                    vertices.len()
                );
                return self.fail(
                    &place.key("faces").index(index).index(wrong),
                    beyond,
                    "vertices are counted from 0",
                );
            }
            mesh.add_polygon(&corners.iter().map(|&corner| corner as u32).collect::<Vec<_>>());
        }
        mesh.uv_sets.extend(count("uvs").map(|_| {
            Attribute::per_vertex(uvs.iter().map(|uv| uv.map(|x| x as f32).into()).collect())
        }));
        self.add_corner_values(&mut mesh, Some(&normals), Some(&colors), place)?;
        Some(mesh)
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
