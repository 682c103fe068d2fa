//! The ten assignments, and what can be done with one.

use super::grade::{Grade, slip_picture};
use super::scene::variation::Variation;
use super::scene::{Scene, graded, warm_ups};
use super::slip::{SLIPS, Slip, Slips};
use super::tracer::Prepared;
use super::vectors::{self, Table};
use crate::error::{Diagnostic, Error, shortened, suggest};
use crate::import::{paths, text};
use crate::render::Image;
use serde::{Deserialize, Serialize};
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

/// The file in an assignment's folder that says which assignment and seed it has.
pub(super) const MANIFEST: &str = "assignment.json";

/// What an assignment consists of.
pub(super) struct Definition {
    name: &'static str,
    pub brief: &'static str,
    graded: fn(&mut Variation) -> Scene,
    warm_up: fn() -> Scene,
    pub vectors: fn() -> Vec<Table>,
}

macro_rules! definitions {
    ($($name:literal: $function:ident),*) => {
        [$(Definition {
            name: $name,
            brief: include_str!(concat!("briefs/", $name, ".md")),
            graded: graded::$function,
            warm_up: warm_ups::$function,
            vectors: vectors::$function,
        }),*]
    };
}

const DEFINITIONS: [Definition; 10] = definitions![
    "camera-rays": camera_rays, "spheres": spheres, "triangles": triangles, "phong": phong,
    "shadows": shadows, "mirrors": mirrors, "glass": glass, "textures": textures,
    "antialiasing": antialiasing, "bvh": bvh
];

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    version: u32,
    assignment: String,
    seed: Option<String>,
}

/// One assignment, with the scene that one student has.
#[derive(Clone, Debug)]
pub struct Assignment {
    index: usize,
    seed: Option<String>,
    pub(super) is_warm_up: bool,
}

impl Assignment {
    /// All of them in order, without a seed.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..DEFINITIONS.len()).map(|index| Self { index, seed: None, is_warm_up: false })
    }

    /// The assignment with this name, number or folder's name, such as `spheres`, `2` or
    /// `02-spheres`, in any letter case. The first four letters of a name will do.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn named(name: &str) -> Result<Self, Error> {
        let word = name.trim_end_matches(['/', '\\']).to_lowercase().replace(['_', ' '], "-");
        let is_meant = |own: &Self| {
            word.parse() == Ok(own.number())
                || word == own.folder()
                || word == own.name()
                || word.len() > 3 && own.name().starts_with(&word)
        };
        if let [only] = &Vec::from_iter(Self::all().filter(is_meant))[..] {
            return Ok(only.clone());
        }
        let names = Vec::from_iter(Self::all().map(|own| own.name()));
        let hint =
            format!("give an assignment's folder, its number, or one of {}", names.join(", "));
        let message = format!("there is no assignment `{}`", shortened(name));
        Err(Diagnostic::error(message).hint(&hint).into())
    }

    /// The assignment that a folder of a [course](super::files) holds, with its seed. `None` if the
    /// folder has no `assignment.json`.
    ///
    /// # Errors
    ///
    /// If that file cannot be read.
    pub fn in_folder(folder: impl AsRef<Path>) -> Result<Option<Self>, Error> {
        let file = folder.as_ref().join(MANIFEST);
        if !file.exists() {
            return Ok(None);
        }
        let fault = |cause: String| {
            let hint = "`lancer course` writes this file again if it is removed";
            Error::from(Diagnostic::error(cause).in_file(&file).hint(hint))
        };
        let text = text::decode(&paths::read(&file)?).map_err(|cause| cause.in_file(&file))?;
        let Manifest { version, assignment, seed } =
            serde_json::from_str(&text).map_err(|cause| fault(cause.to_string()))?;
        if version != 1 {
            return Err(fault(format!("it has version {version}, and this lancer knows only 1")));
        }
        let own = Self::all().find(|own| own.name() == assignment);
        let own = own
            .ok_or_else(|| fault(format!("there is no assignment `{}`", shortened(&assignment))))?;
        Ok(Some(own.with_seed(seed.as_deref())))
    }

    /// The same assignment with the scene of another seed, which is any text.
    #[must_use]
    pub fn with_seed(self, seed: Option<&str>) -> Self {
        // An accented letter can be typed as one character or as two, and must give one scene.
        Self { seed: seed.map(|seed| seed.nfc().collect()), ..self }
    }

    /// The same assignment with its warm-up scene, or with its graded one.
    #[must_use]
    pub fn warm_up(self, is_warm_up: bool) -> Self {
        Self { is_warm_up, ..self }
    }

    /// Its number, from 1.
    pub fn number(&self) -> usize {
        self.index + 1
    }

    /// Its name, such as `spheres`.
    pub fn name(&self) -> &'static str {
        self.definition().name
    }

    /// The name of its folder in a course, such as `02-spheres`.
    pub fn folder(&self) -> String {
        format!("{:02}-{}", self.number(), self.name())
    }

    /// The seed of its scene, if it has one.
    pub fn seed(&self) -> Option<&str> {
        self.seed.as_deref()
    }

    /// Judges a picture, in any format that a texture may have.
    ///
    /// # Errors
    ///
    /// If the file cannot be read. A wrong picture is not an error.
    pub fn grade(&self, image: impl AsRef<Path>) -> Result<Grade, Error> {
        Grade::of(self, image.as_ref())
    }

    /// The slips that first show in this assignment. The grader also tries those of earlier ones.
    pub fn slips(&self) -> impl Iterator<Item = &'static Slip> + use<> {
        let number = self.number();
        SLIPS.iter().filter(move |slip| slip.assignment == number)
    }

    /// The picture that a tracer with the named slips draws. `samples` is rounded to a square, and
    /// is by default the scene's.
    ///
    /// # Errors
    ///
    /// If a name is not that of a slip of this assignment or an earlier one.
    pub fn picture(&self, slips: &[impl AsRef<str>], samples: Option<u32>) -> Result<Image, Error> {
        let known = || SLIPS.iter().filter(|slip| slip.assignment <= self.number());
        let mut chosen = Slips::NONE;
        for name in slips.iter().map(AsRef::as_ref) {
            let slip =
                known().find(|slip| slip.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
                    Diagnostic::error(format!("{} has no slip `{}`", self.name(), shortened(name)))
                        .with_hint(suggest(name, known().map(|slip| slip.name)))
                })?;
            chosen = chosen.with(slip.variants[0]);
        }
        let scene = Prepared::new(self.scene());
        let side =
            f64::from(samples.unwrap_or(scene.scene.samples)).sqrt().round().clamp(1.0, 32.0);
        Ok(slip_picture(scene.tracer(chosen), side as usize))
    }

    pub(super) fn definition(&self) -> &'static Definition {
        &DEFINITIONS[self.index]
    }

    pub(super) fn scene(&self) -> Scene {
        match self.is_warm_up {
            true => (self.definition().warm_up)(),
            false => (self.definition().graded)(&mut Variation::new(self.seed(), self.number())),
        }
    }

    /// The name of its scene's files, without their extension.
    pub(super) fn stem(&self) -> &'static str {
        if self.is_warm_up { "warm-up" } else { "scene" }
    }

    pub(super) fn manifest(&self) -> Manifest {
        Manifest { version: 1, assignment: self.name().to_owned(), seed: self.seed.clone() }
    }
}
