//! A laboratory for sampling: [`Comparison`] measures samplers and filters on a scene, [`PointSet`]
//! examines a pattern by itself, and [`Difference`] measures how two images differ.

mod comparison;
mod difference;
mod measure;
mod points;
mod report;
mod statistics;

pub use comparison::Comparison;
pub use difference::Difference;
pub use points::{PointSet, PointStats};
pub use report::Report;
