//! A course of ten assignments, in which a student writes a ray tracer in any language, and a grader
//! for their pictures.
//!
//! ```
//! use lancer::course::Assignment;
//!
//! let assignment = Assignment::named("spheres")?.with_seed(Some("s1042"));
//! # let folder = tempfile::tempdir().unwrap();
//! # std::env::set_current_dir(&folder).unwrap();
//! assignment.picture(&["upside-down"], None)?.save("picture.png")?;
//!
//! let grade = assignment.grade("picture.png")?;
//! assert!(!grade.passed() && grade.slips()[0].name == "upside-down");
//! # Ok::<(), lancer::Error>(())
//! ```

mod assignment;
mod folder;
mod grade;
mod scene;
mod slip;
#[cfg(test)]
mod tests;
mod tracer;
mod vectors;

pub use assignment::Assignment;
pub use folder::files;
pub use grade::Grade;
pub use slip::Slip;
