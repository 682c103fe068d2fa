//! Judging a student's picture.
//!
//! 1. [`expected`] finds the codes that each pixel may have, and so the pixels that are wrong.
//! 2. If there are too many, [`search`] renders sets of slips, and [`diagnosis`] checks the best.
//! 3. [`sampling`] looks for the slips that show only in the statistics of the edges.

mod diagnosis;
mod difference;
mod expected;
mod picture;
mod range;
mod sampling;
mod search;
mod slip_picture;
mod text;

pub(super) use range::encode;
pub(super) use slip_picture::slip_picture;

use super::Assignment;
use super::slip::{Slip, Slips};
use super::tracer::Prepared;
use crate::error::Error;
use crate::output::canvas::Canvas;
use crate::render::Image;
use diagnosis::{Diagnosis, diagnose};
use difference::Difference;
use expected::Comparison;
use picture::{Grid, Picture};
use serde::Serialize;
use std::path::Path;

/// The judgement of a picture. It displays as a report for the student.
pub struct Grade {
    assignment: Assignment,
    verdict: Verdict,
    /// The slips that account for the picture.
    slips: Vec<&'static Slip>,
    /// With an unknown fault, the slips that account for most of what is wrong.
    partial_slips: Vec<&'static Slip>,
    size: [usize; 2],
    expected_size: [usize; 2],
    /// `None` if the picture passes, or has only a slip of sampling, or is of the wrong size.
    difference: Option<Difference>,
    sheet: Option<Canvas>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Verdict {
    Pass,
    Slip,
    Unknown,
    WrongSize,
}

impl Grade {
    pub(super) fn of(assignment: &Assignment, file: &Path) -> Result<Self, Error> {
        let (picture, scene) = (Picture::read(file)?, Prepared::new(assignment.scene()));
        let mut grade = Self {
            assignment: assignment.clone(),
            verdict: Verdict::WrongSize,
            slips: Vec::new(),
            partial_slips: Vec::new(),
            size: picture.codes.size(),
            expected_size: scene.scene.size.map(|side| side as usize),
            difference: None,

            sheet: None,
        };
        if grade.size == grade.expected_size {
            grade.judge(&picture, &scene);
        }
        Ok(grade)
    }

    fn judge(&mut self, picture: &Picture, scene: &Prepared) {
        let tracer = scene.tracer(Slips::NONE);
        let comparison = Comparison::of(picture, tracer);
        match diagnose(picture, &comparison, scene, self.assignment.number()) {
            Diagnosis::Explained(Slips::NONE) => self.verdict = Verdict::Pass,
            Diagnosis::Explained(slips) => {
                (self.verdict, self.slips) = (Verdict::Slip, slips.named())
            }
            Diagnosis::Unknown(slips) => {
                (self.verdict, self.partial_slips) = (Verdict::Unknown, slips.named());
            }
        }
        let target = expected::render(tracer, scene.scene.samples.isqrt() as usize);
        // A slip of sampling leaves no pixel wrong by itself, so the plain difference shows it.
        let is_of_sampling = self.verdict == Verdict::Slip && comparison.agrees();
        let plain = |pixel| (picture.codes[pixel] - target[pixel]).amax();
        let shown = if is_of_sampling { &Grid::of(self.size, plain) } else { &comparison.excess };
        self.sheet = Some(difference::sheet(&picture.codes, &target, shown));
        if !comparison.agrees() {
            self.difference = Difference::of(picture, &comparison, &target, tracer);
        }
    }

    /// Whether the picture is right.
    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Pass
    }

    /// The slips that account for the picture. There are none if it is right, or if its fault is
    /// unknown.
    pub fn slips(&self) -> &[&'static Slip] {
        &self.slips
    }

    /// The picture, the target and a heat map of where they differ, side by side and labelled.
    /// `None` if the picture has the wrong size.
    pub fn sheet(&self) -> Option<Image> {
        self.sheet.as_ref().map(Canvas::to_image)
    }

    /// The whole judgement, as `lancer grade --json` prints it.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::json!({
            "assignment": self.assignment.name(),
            "seed": self.assignment.seed(),
            "warm_up": self.assignment.is_warm_up,
            "passed": self.passed(),
            "verdict": self.verdict,
            "slips": self.slips,
            "partial_slips": self.partial_slips,
            "size": self.size,
            "expected_size": self.expected_size,
            "difference": self.difference,
        })
    }
}
