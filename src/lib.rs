//! A Whitted-style ray tracer.
//!
//! A [`Description`] is a scene as plain data, from a file or made by a program. Building it gives
//! a [`Scene`], which a [`Renderer`] turns into an [`Image`]. An [`Explanation`] tells why a pixel
//! has its colour, [`lab`] compares ways of [`sampling`], and [`job`] runs long renders.
//! The [`rasterizer`] draws the same scene without rays, and a [`worksheet`] shows the steps of the
//! algorithms that it is built on. The [`course`] sets assignments and grades them.
//!
//! ```
//! use lancer::{Description, Renderer, json};
//!
//! let scene = Description::from_json(json!({
//!     "image": {"width": 65, "height": 49},
//!     "camera": {"position": [0, 0, 5]},
//!     "lights": [{"type": "directional", "direction": [0, -3, -4]}],
//!     "objects": [{"type": "sphere", "material": {"diffuse": [1, 0.5, 0]}}],
//! }))
//! .build()?;
//! let image = Renderer::new(&scene).render()?.image;
//!
//! // In the middle N·L is 4/5.
//! let [red, green, blue, _] = image.pixel(32, 24);
//! assert!((red - 0.8).abs() < 0.01 && (green - 0.4).abs() < 0.01 && blue == 0.0);
//! # let folder = tempfile::tempdir().unwrap();
//! # std::env::set_current_dir(&folder).unwrap();
//! image.save("sphere.png")?;
//! # Ok::<(), lancer::Error>(())
//! ```

// The modules are in dependency order: each uses only modules from the groups above its own.
mod error;
mod limits;
mod math;

mod formula;

mod draw;
pub mod sampling;
mod shape;
mod texture;

mod accel;

mod camera;
mod light;
mod material;

mod scene;

mod fast;
mod raster;
mod reference;

mod import;
mod render;

mod description;

mod output;

pub mod course;
mod explain;
pub mod job;
pub mod lab;
pub mod rasterizer;
pub mod worksheet;

pub use description::{Description, schema};
pub use error::{Diagnostic, Error};
pub use explain::{Explanation, RayDrawing};
pub use output::{Destination, Format, OutputLock};
pub use render::{Crop, Image, Renderer, Rendering, Seconds, Stage, Stats};
pub use scene::{RayCounts, Scene, Summary, Tracer};
pub use serde_json::{Value, json};
