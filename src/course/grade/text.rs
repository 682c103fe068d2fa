//! A grade as a report for the student.

use super::difference::{Difference, Example};
use super::{Grade, Verdict};
use crate::course::slip::Slip;
use std::fmt;

/// The letters in a line of advice.
const LINE_LENGTH: usize = 88;

impl fmt::Display for Grade {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let scene = match (self.assignment.seed(), self.assignment.is_warm_up) {
            (_, true) => ", warm-up".to_owned(),
            (Some(seed), _) => format!(", seed {seed:?}"),
            (None, _) => String::new(),
        };
        let outcome = if self.passed() { "passed" } else { "not yet right" };
        let mut paragraphs = vec![format!(
            "Assignment {}, {}{scene}: {outcome}.",
            self.assignment.number(),
            self.assignment.name()
        )];
        match self.verdict {
            Verdict::Pass => {}
            Verdict::WrongSize => paragraphs.push(self.wrong_size()),
            Verdict::Slip => {
                paragraphs.extend(self.slips.iter().map(|own| advice("Likely slip", own)))
            }
            Verdict::Unknown => paragraphs.extend(self.unknown()),
        }
        paragraphs
            .extend(self.difference.iter().flat_map(|difference| self.whereabouts(difference)));
        out.write_str(&paragraphs.join("\n\n"))
    }
}

impl Grade {
    fn wrong_size(&self) -> String {
        let ([width, height], [due_width, due_height]) = (self.size, self.expected_size);
        let other = self.assignment.clone().warm_up(!self.assignment.is_warm_up).scene().size;
        let hint = match self.size {
            size if size == [due_height, due_width] => " The width comes first.",
            size if size != other.map(|side| side as usize) => "",
            _ if self.assignment.is_warm_up => " For the graded scene, leave out --warm-up.",
            _ => " For the warm-up scene, add --warm-up.",
        };
        format!(
            "The picture is {width} x {height}, and should be {due_width} x {due_height}.{hint}"
        )
    }

    fn unknown(&self) -> Vec<String> {
        let mut text =
            "The fault is unknown: no slip that lancer knows gives this picture.".to_owned();
        let is_widely_wrong = self.difference.as_ref().is_some_and(|own| own.share > 0.05);
        if is_widely_wrong && self.assignment.seed().is_none() && !self.assignment.is_warm_up {
            text += "\nIf your course was written with a seed, give the assignment's folder or that --seed.";
        }
        let partial = self.partial_slips.iter().map(|own| advice("Most of it would fit", own));
        [text].into_iter().chain(partial).collect()
    }

    fn whereabouts(&self, difference: &Difference) -> [String; 3] {
        let Difference { wrong_pixels, share, columns: [left, right], rows: [top, bottom], .. } =
            difference;
        let parts = difference.materials.iter().take(4);
        let parts = Vec::from_iter(parts.map(|own| format!("{} ({})", own.name, own.wrong_pixels)));
        let Example { pixel: [x, y], found, expected } = difference.example;
        let [found, expected] =
            [found, expected].map(|[red, green, blue]| format!("({red}, {green}, {blue})"));
        [
            format!(
                "{wrong_pixels} pixels are wrong ({:.2}%), in columns {left} to {right} and rows {top} to {bottom}.\n\
                 They should show: {}.\n\
                 In this map of the picture, # is mostly wrong and + is partly wrong:",
                100.0 * share,
                parts.join(", ")
            ),
            format!("  {}", difference.map.join("\n  ")),
            format!(
                "Pixel {x},{y} is {found}, and should be {expected}. To see why, run this in the\n\
                 assignment's folder:\n  lancer explain {}.json --pixel {x},{y}",
                self.assignment.stem()
            ),
        ]
    }
}

/// A slip's name, and its advice in indented lines.
fn advice(heading: &str, slip: &Slip) -> String {
    let (mut text, mut column) = (format!("{heading}: {}", slip.name), LINE_LENGTH);
    for word in slip.advice.split(' ') {
        let length = 1 + word.chars().count();
        if column + length > LINE_LENGTH {
            (text, column) = (text + "\n ", 1);
        }
        (text, column) = (text + " " + word, column + length);
    }
    text
}
