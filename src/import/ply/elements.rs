//! Reading the elements that the header lists, row by row.

use super::columns::{color_columns, columns, vector};
use super::header::{Element, Header};
use super::values::Values;
use crate::accel::large_vec;
use crate::error::{Diagnostic, shortened};
use crate::import::{Assets, faces::Fans, points::Loose};
use crate::math::{Uv, direction_or_zero};
use crate::shape::mesh::{Attribute, MISSING, Mesh};

/// One element's values: for each property, a number or a list.
pub(super) struct Row {
    pub numbers: Vec<f64>,
    pub lists: Vec<Vec<f64>>,
}

pub(super) struct Reader<V> {
    pub values: V,
    file_length: usize,
    pub vertex_count: u64,
    pub mesh: Mesh,
    pub fans: Fans,
    pub loose: Loose,
}

/// What a file's elements come to. The colours are not yet decoded.
pub(super) struct Geometry {
    pub mesh: Mesh,
    pub loose: Loose,
    /// The warning about data that follow the last element.
    pub warning: Option<Diagnostic>,
}

pub(super) fn read_elements(
    header: &Header,
    values: impl Values,
    file: &[u8],
    assets: &mut Assets,
) -> Result<Geometry, Diagnostic> {
    let mut of_vertices = header.elements.iter().filter(|element| element.name == "vertex");
    let (Some(vertices), None) = (of_vertices.next(), of_vertices.next()) else {
        return Err(Diagnostic::error("the header must list exactly one `element vertex`"));
    };
    let mut reader = Reader {
        values,
        file_length: file.len(),
        vertex_count: vertices.count,
        mesh: Mesh::default(),
        fans: Fans::default(),
        loose: Loose::default(),
    };
    for element in &header.elements {
        reader.check_room(element)?;
        match (element.name.as_str(), columns(element, [&["vertex1"], &["vertex2"]])) {
            ("vertex", _) => reader.vertices(element)?,
            ("face" | "tristrips", _) => reader.faces(element)?,
            ("edge", Some(ends)) => reader.edges(element, ends)?,
            (name, _) => {
                // A scanner's `camera` and `range_grid` say how the points were measured.
                if element.count > 0 && !["camera", "range_grid"].contains(&name) {
                    assets.ignore(format!("the element `{}`", shortened(name)));
                }
                reader.rows(element, |_, _| Ok(()))?
            }
        }
    }
    if vertices.find(&["f_dc_0"], false).is_some() {
        assets.ignore("the size, shape and opacity of its Gaussian splats");
    }
    let Reader { mut mesh, fans, loose, mut values, .. } = reader;
    let warning = values.has_rest().then(|| {
        let long = values.error("the file goes on after all that its header lists".to_owned());
        long.hint("the rest is left out; is a count in the header too low?")
    });
    mesh.colors.pad_indices(mesh.triangles.len());
    mesh.uv_sets.iter_mut().for_each(|uvs| uvs.pad_indices(mesh.triangles.len()));
    fans.retriangulate(&mut mesh);
    Ok(Geometry { mesh, loose, warning })
}

impl<V: Values> Reader<V> {
    /// Refuses an element count that cannot fit in the rest of the file, before any memory is
    /// allocated for it.
    fn check_room(&self, element: &Element) -> Result<(), Diagnostic> {
        let row_size: usize = element
            .properties
            .iter()
            .map(|property| self.values.least_size(property.count.unwrap_or(property.scalar)))
            .sum();
        let left = self.file_length - self.values.position();
        if element.count.saturating_mul(row_size as u64) > left as u64 + 1
            || element.count >= u64::from(MISSING)
        {
            let (name, count) = (shortened(&element.name), element.count);
            let short = Diagnostic::error(format!(
                "the header counts {count} of `{name}`, which cannot fit in the {left} bytes that are left"
            ));
            return Err(short.hint("the file is cut short, or its header is wrong"));
        }
        Ok(())
    }

    #[inline]
    pub fn rows(
        &mut self,
        element: &Element,
        mut take: impl FnMut(&mut Self, &Row) -> Result<(), String>,
    ) -> Result<(), Diagnostic> {
        let width = element.properties.len();
        let mut row = Row { numbers: vec![0.0; width], lists: vec![Vec::new(); width] };
        for _ in 0..if width == 0 { 0 } else { element.count } {
            for ((property, number), list) in
                element.properties.iter().zip(&mut row.numbers).zip(&mut row.lists)
            {
                *number = self.values.next(property.count.unwrap_or(property.scalar))?;
                if property.count.is_some() {
                    if *number != f64::from(*number as u32) {
                        return Err(self
                            .values
                            .error(format!("a list cannot have {number} entries")));
                    }
                    list.clear();
                    for _ in 0..*number as u32 {
                        list.push(self.values.next(property.scalar)?);
                    }
                }
            }
            take(self, &row).map_err(|wrong| self.values.error(wrong))?;
            self.values.end_row()?;
        }
        Ok(())
    }

    fn vertices(&mut self, element: &Element) -> Result<(), Diagnostic> {
        let position = columns(element, [&["x"], &["y"], &["z"]])
            .ok_or_else(|| Diagnostic::error("the vertices have no `x`, `y` and `z`"))?;
        let normal =
            columns(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        // If the faces came first and had texture coordinates or colours, those take precedence.
        let uv = columns(
            element,
            [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]],
        )
        .filter(|_| self.mesh.uv_sets.is_empty());
        let color = color_columns(element).filter(|_| self.mesh.colors.values.is_empty());
        let has_lists = element.properties.iter().any(|property| property.count.is_some());
        if let Some((table, after)) = self.values.table(element).filter(|_| !has_lists) {
            let mesh = &mut self.mesh;
            mesh.positions = table.map(|row| vector(position, |k| row.number(k)).into());
            if let Some(normal) = normal {
                mesh.normals.values =
                    table.map(|row| direction_or_zero(vector(normal, |k| row.number(k))));
            }
            if let Some(color) = color {
                mesh.colors.values = table.map(|row| color.read(|k| row.number(k)));
            }
            if let Some([u, v]) = uv {
                let uvs = table.map(|row| Uv::new(row.number(u) as f32, row.number(v) as f32));
                mesh.uv_sets.push(Attribute::per_vertex(uvs));
            }
            self.values = after;
            return Ok(());
        }

        self.mesh.positions = large_vec(element.count as usize);
        self.mesh.uv_sets.extend(uv.map(|_| Attribute::default()));
        self.rows(element, |Self { mesh, .. }, row| {
            let number = |place: usize| row.numbers[place];
            mesh.positions.push(vector(position, number).into());
            mesh.normals
                .values
                .extend(normal.map(|normal| direction_or_zero(vector(normal, number))));
            mesh.colors.values.extend(color.map(|color| color.read(number)));
            if let Some(uv) = uv {
                mesh.uv_sets[0].values.push(uv.map(|place| number(place) as f32).into());
            }
            Ok(())
        })
    }
}
