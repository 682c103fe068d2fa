//! A laboratory for sampling: [`Comparison`] measures samplers and filters on a scene,
//! [`Integration`] measures samplers on functions with known integrals, [`PointSet`] examines a
//! pattern by itself, and [`Difference`] measures how two images differ.

mod comparison;
mod difference;
mod figure;
mod files;
mod integration;
mod measure;
mod points;
mod report;
mod statistics;

pub use comparison::Comparison;
pub use difference::Difference;
pub use integration::{Integrand, Integration, IntegrationReport};
pub use points::{ElementaryIntervals, PointSet, PointStats};
pub use report::Report;
