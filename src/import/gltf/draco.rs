//! Primitives that are compressed by Draco, as `KHR_draco_mesh_compression`.

use super::data::{Data, Table, normalized};
use super::{item, json};
use crate::error::Diagnostic;
use crate::import::panic;
use draco_core::{DataType, DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

/// The bytes that the three indices of a triangle take, as do the coordinates of a point.
const TRIPLE: usize = 12;

/// A decoded primitive.
pub(super) struct Draco<'a> {
    keys: &'a json::Draco,
    mesh: Mesh,
}

impl<'a> Draco<'a> {
    pub fn decode(data: &Data, keys: &'a json::Draco) -> Result<Self, Diagnostic> {
        let left = data.allowance().left() as u64;
        let limits = DecodeLimits::default()
            .with_max_points(left / TRIPLE as u64)
            .with_max_faces(left / TRIPLE as u64)
            .with_max_decoded_bytes(left);
        let mut packed = DecoderBuffer::new(data.view(keys.buffer_view)?.0).with_limits(limits);
        let mut mesh = Mesh::new();
        let decode =
            || MeshDecoder::new().decode(&mut packed, &mut mesh).map_err(|cause| cause.to_string());
        panic::contained(decode).map_err(|cause| {
            let view = keys.buffer_view;
            Diagnostic::error(format!(
                "the Draco data in bufferViews[{view}] cannot be decoded: {cause}"
            ))
        })?;
        let attributes =
            (0..mesh.num_attributes()).map(|id| mesh.attribute(id).buffer().data_size());
        data.spend(
            attributes.sum::<usize>().max(TRIPLE * mesh.num_points()) + TRIPLE * mesh.num_faces(),
        )?;
        Ok(Self { keys, mesh })
    }

    pub fn vertex_count(&self) -> usize {
        self.mesh.num_points()
    }

    /// The corners of the triangles, three by three.
    pub fn indices(&self) -> Vec<f64> {
        self.mesh.faces().iter().flatten().map(|corner| corner.0.into()).collect()
    }

    /// An attribute, if it is among the compressed ones. Its accessor has no data, but says how to
    /// read the numbers.
    pub fn table(
        &self,
        data: &Data,
        (name, index): (&str, usize),
        widths: &[usize],
    ) -> Result<Option<Table>, Diagnostic> {
        let Some(&id) = self.keys.attributes.get(name) else { return Ok(None) };
        let attribute = u32::try_from(id).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute.ok_or_else(|| {
            Diagnostic::error(format!("the Draco data lack attribute {id}, which is to be {name}"))
        })?;
        let (accessor, width) =
            (item(&data.document.accessors, index, "accessors")?, data.width(index, widths)?);
        data.count_numbers(self.vertex_count() * width)?;
        let is_normalized = accessor.normalized && attribute.data_type() != DataType::Float32;
        let number = |stored: f32| match is_normalized {
            true => normalized(stored.into(), accessor.component_type),
            false => stored.into(),
        };
        let numbers =
            attribute.read_f32s(self.vertex_count(), width).into_iter().map(number).collect();
        Ok(Some(Table { numbers, width }))
    }
}
