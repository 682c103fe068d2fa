//! The attributes and indices of a primitive, whether they are plain or compressed.

use super::data::{Data, Table};
use super::draco::Draco;
use super::{item, json::Primitive};
use crate::error::Diagnostic;

pub(super) struct Vertices<'a> {
    data: &'a Data<'a>,
    primitive: &'a Primitive,
    draco: Option<Draco<'a>>,
    pub count: usize,
}

impl<'a> Vertices<'a> {
    /// Returns `None` if the primitive has no positions, and so is not to be drawn.
    pub fn of(data: &'a Data, primitive: &'a Primitive) -> Result<Option<Self>, Diagnostic> {
        let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(None) };
        let positions = item(&data.document.accessors, positions, "accessors")?;
        // A file may hold both forms, and the plain one has lost no precision.
        let packed =
            primitive.extensions.draco.as_ref().filter(|_| positions.buffer_view.is_none());
        let draco = packed.map(|keys| Draco::decode(data, keys)).transpose()?;
        let count = draco.as_ref().map_or(positions.count, Draco::vertex_count);
        Ok(Some(Self { data, primitive, draco, count }))
    }

    /// Reads an accessor that must have one element for each vertex.
    pub fn accessor(&self, index: usize, widths: &[usize]) -> Result<Table, Diagnostic> {
        let table = self.data.table(index, widths)?;
        let (found, wanted) = (table.rows().len(), self.count);
        let unequal = || format!("accessors[{index}] has {found} elements for {wanted} vertices");
        if found == wanted { Ok(table) } else { Err(Diagnostic::error(unequal())) }
    }

    pub fn attribute(&self, name: &str, widths: &[usize]) -> Result<Option<Table>, Diagnostic> {
        let Some(&index) = self.primitive.attributes.get(name) else { return Ok(None) };
        let packed = self.draco.as_ref().map(|draco| draco.table(self.data, (name, index), widths));
        packed.transpose()?.flatten().map_or_else(|| self.accessor(index, widths), Ok).map(Some)
    }

    /// The primitive's mode, and the vertices in the order in which that mode joins them.
    pub fn indices(&self) -> Result<(u32, Vec<u32>), Diagnostic> {
        let (mode, count) = (self.primitive.mode, self.count);
        let (mode, numbers, source) = match (&self.draco, self.primitive.indices) {
            // Draco stores a strip as a list of triangles too.
            (Some(draco), _) if mode >= 4 => (4, draco.indices(), "the Draco mesh".to_owned()),
            (None, Some(index)) => {
                (mode, self.data.table(index, &[1])?.numbers, format!("accessors[{index}]"))
            }
            _ => return Ok((mode, (0..count as u32).collect())),
        };
        match numbers.iter().find(|index| !(0.0..count as f64).contains(index)) {
            Some(wrong) => Err(Diagnostic::error(format!(
                "{source} names vertex {wrong}, and there are {count}"
            ))),
            None => Ok((mode, numbers.into_iter().map(|index| index as u32).collect())),
        }
    }
}
