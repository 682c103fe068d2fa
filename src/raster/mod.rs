//! The raster pipeline. A ray tracer asks of each sample which surface it sees. A rasteriser asks
//! of each triangle which samples it covers, and must then settle which of those triangles is in
//! front.
//!
//! | Stage | Makes | File |
//! |---|---|---|
//! | Tessellate, and apply the model matrix | Facets: triangles in the world | `tessellate.rs` |
//! | Apply the view and projection matrices, cull and clip | Polygons on the screen | `view.rs` |
//! | Find what is visible | The facet that each sample sees | `visibility/`, a file for each algorithm |
//! | Interpolate | The point of that facet | `interpolate.rs` |
//! | Shade | The sample's colour | `shade.rs` |
//!
//! Shading comes last (it is deferred), so each sample is shaded once, and the algorithms differ
//! only in how they find what is visible. Lines, clipping and filling are those of [`crate::draw`].

mod depth;
mod frame_buffer;
mod grid;
mod interpolate;
mod objects;
mod polygon;
mod shade;
mod soft_light;
mod tessellate;
mod view;
mod visibility;
mod wireframe;
mod work;

pub use shade::Shading;
pub use visibility::Algorithm;

pub(crate) use depth::DepthFormat;
pub(crate) use frame_buffer::FrameBuffer;
pub(crate) use grid::SampleGrid;
pub(crate) use polygon::Polygon;
pub(crate) use shade::{SampleColor, Shader};
pub(crate) use tessellate::{Facet, Tessellated, tessellate};
pub(crate) use view::View;
pub(crate) use visibility::{Input, Square};
pub(crate) use wireframe::{Wireframe, edges};
pub(crate) use work::{Counts, Observer, OverBudget, Work};
