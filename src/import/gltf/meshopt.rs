//! Buffer views that are compressed by meshopt, as `EXT_` or `KHR_meshopt_compression`.

use super::json::Meshopt;
use crate::error::shortened;
use meshoptimizer_rs::{Limits, Workspace, codec};

/// Decodes a view. The caller has checked that its `count` elements are not too many to hold.
pub(super) fn decode(view: &Meshopt, packed: &[u8]) -> Result<Vec<u8>, String> {
    let (count, stride) = (view.count, view.byte_stride);
    let workspace = &mut Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX });
    let damaged = |cause| format!("is damaged: {cause}");
    let mut bytes = match view.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, packed, workspace),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, packed, workspace),
        "INDICES" => codec::decode_index_sequence(count, stride, packed, workspace),
        other => return Err(format!("has the unknown mode `{}`", shortened(other))),
    }
    .map_err(damaged)?;
    // A filter turns a form that packs well into the one that accessors read.
    match view.filter.as_deref().unwrap_or("NONE") {
        "NONE" => Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        other => return Err(format!("has the unknown filter `{}`", shortened(other))),
    }
    .map_err(damaged)?;
    Ok(bytes)
}
