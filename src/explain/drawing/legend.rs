//! The column beside the drawing, which says what the lines and the numbers mean.

use super::hits::NORMAL_COLOR;
use super::rays::{Arrow, STYLES};
use super::svg::{badge, dot, line, text};
use super::view::Place;
use super::{boxes, section};
use crate::accel::Level;
use crate::explain::text::words::{degrees, number, short_name};
use crate::explain::tree::Surface;

/// The letters that fit in a line.
const MOST_LETTERS: usize = 36;

/// The legend's elements, from its top left corner. Each method adds rows below those before.
#[derive(Default)]
pub(super) struct Legend {
    pub elements: Vec<String>,
    /// The y of the next row's top.
    next: f64,
}

impl Legend {
    fn row(&mut self, symbol: impl Fn(Place) -> String, words: &str) {
        let center = Place::new(15.0, self.next + 10.0);
        let words = match words.char_indices().nth(MOST_LETTERS) {
            Some((end, _)) => format!("{}…", &words[..end]),
            None => words.to_owned(),
        };
        let start = center + Place::new(25.0, 5.0);
        self.elements.extend([symbol(center), text(start, &words, r#"font-size="16""#)]);
        self.next += 21.0;
    }

    fn line(&mut self, words: &str, color: &str, width: f64, dashes: &str) {
        let half = Place::new(15.0 - width / 2.0, 0.0);
        self.row(|center| line(&[center - half, center + half], color, width, dashes), words);
    }

    /// The kinds of ray that have been drawn.
    pub fn rays(&mut self, arrows: &[Arrow]) {
        for style in STYLES.iter().filter(|style| arrows.iter().any(|own| own.style == *style)) {
            self.line(style.name, style.color, 3.0, style.dashes);
        }
    }

    pub fn section(&mut self, section: &section::Section, has_hits_off_plane: bool) {
        if section.has_glass {
            self.line("glass, cut by the plane", section::GLASS_COLOR, 14.0, "none");
        }
        if section.has_solid {
            self.line("a solid, cut by the plane", section::SOLID_COLOR, 14.0, "none");
        }
        if has_hits_off_plane {
            self.row(|center| dot(center, true), "a hit off the plane");
        }
    }

    pub fn boxes(&mut self, level: &Level) {
        let entered = level.boxes.iter().filter(|own| own.is_entered).count();
        let more = if level.is_partial { ", and more" } else { "" };
        self.line(
            &format!("boxes that the eye ray enters: {entered}"),
            boxes::ENTERED_COLOR,
            2.0,
            "none",
        );
        let others = format!("other boxes: {}{more}", level.boxes.len() - entered);
        self.line(&others, boxes::PASSED_COLOR, 1.0, "none");
    }

    /// Each numbered hit, with its object and its angles.
    pub fn hits(&mut self, hits: &[&Surface]) {
        if !hits.is_empty() {
            self.line("normal, N", NORMAL_COLOR, 2.0, "none");
        }
        self.next += 8.0;
        for hit in hits {
            let name = short_name(&hit.object);
            let shifted = |center| badge(center + Place::new(0.0, 9.0), hit.number);
            self.row(shifted, name.trim_start_matches("the "));
            self.next -= 3.0;
            self.row(|_| String::new(), &angles(hit));
            self.next += 3.0;
        }
    }

    /// The height of the rows so far.
    pub fn height(&self) -> f64 {
        self.next
    }
}

/// Such as "θi 30°, θt 19.5°, n 1 → 1.5".
fn angles(hit: &Surface) -> String {
    let incidence = format!("θi {}", degrees(hit.angle_of_incidence));
    let Some(step) = &hit.refraction else { return incidence };
    let Some(angle) = step.angle else { return format!("{incidence}, total internal reflection") };
    let [before, beyond] =
        [step.ior_before, step.ior_beyond].map(|ior| number((ior * 100.0).round() / 100.0));
    format!("{incidence}, θt {}, n {before} → {beyond}", degrees(angle))
}
