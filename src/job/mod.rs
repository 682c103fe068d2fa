//! Long renders that go to files: animations, shards for other machines, and work that is stopped
//! and resumed. All give exactly the same pictures as one uninterrupted run.

mod checkpoint;
mod earlier;
mod frames;
mod manifest;
mod merge;
mod part;
mod record;
mod run;
mod writer;

pub use manifest::Shard;
pub use merge::{merge, merge_with_events};

use crate::description::{Description, no_animation};
use crate::error::{Diagnostic, Error};
use crate::output::{Destination, Format};
use crate::render::{Crop, Layout, Stage, Stats};
use crate::scene::{Scene, Tracer};
use frames::FrameOutput;
use manifest::{Header, Manifest};
use part::Part;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// What to render of a scene. The default is all of it, in one piece.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Renders only this part of the picture.
    pub crop: Option<Crop>,
    /// Also records these stages (AOVs).
    pub stages: Vec<Stage>,
    /// Renders only these frames of an animation.
    pub frames: Option<RangeInclusive<u32>>,
    /// Renders only this shard of the work. The output is then an EXR part for [`merge()`].
    pub shard: Option<Shard>,
    /// Keeps a checkpoint beside the output, resumes from one that exists, and skips finished work.
    pub resume: bool,
    /// The tracer that renders it.
    pub tracer: Tracer,
}

/// A report from a running job.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The fraction that is done, up to 1. Threads may report out of order.
    Progress(f64),
    /// Something is amiss, but the work goes on.
    Warning(Diagnostic),
}

/// A finished job.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The images, the movie or the part.
    pub files: Vec<PathBuf>,
    /// The statistics of this run, over all its frames.
    pub stats: Stats,
    /// The fraction of the job that earlier runs had done.
    pub resumed: f64,
}

/// A scene and the file that it is to be rendered to.
///
/// ```
/// use lancer::job::{Job, Options};
/// use lancer::{Description, json};
///
/// let scene = Description::from_json(json!({
///     "image": {"width": 32, "height": 24},
///     "objects": [{"type": "box"}],
///     "animation": {"frames": 6, "turntable": true},
/// }));
/// # let folder = tempfile::tempdir().unwrap();
/// # std::env::set_current_dir(&folder).unwrap();
/// let job = Job::new(&scene, "box-##.png", &Options::default())?;
/// let outcome = job.run(&false.into(), |_| ())?;
/// assert_eq!(outcome.files[5].to_str(), Some("box-06.png"));
/// # Ok::<(), lancer::Error>(())
/// ```
pub struct Job {
    description: Description,
    /// The built scene; for an animation, that of the first frame.
    scene: Scene,
    output: PathBuf,
    manifest: Manifest,
    shard: Option<Shard>,
    resumes: bool,
}

impl Job {
    /// Builds the scene, or its first frame, and checks that the output can be written.
    ///
    /// The frames of an animation go into a movie if the name ends in `.gif` or `.apng`. Otherwise
    /// each is an image, with its number in place of the name's last run of `#`, or after the name.
    ///
    /// # Errors
    ///
    /// If the scene, an option or the output is wrong.
    pub fn new(
        description: &Description,
        output: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let job = Self::as_asked(description, output.as_ref().to_owned(), options)?;
        Ok(options.resume.then(|| job.as_stored_earlier(options)).flatten().unwrap_or(job))
    }

    fn as_asked(
        description: &Description,
        output: PathBuf,
        options: &Options,
    ) -> Result<Self, Error> {
        let shard = options.shard.map(Shard::check).transpose()?;
        let frames = match (
            description.frame_count().or_else(|error| description.build().and(Err(error)))?,
            &options.frames,
        ) {
            (None, None) => None,
            (None, Some(_)) => return Err(no_animation()),
            (Some(count), None) => Some([1, count]),
            (Some(_), Some(range)) if range.is_empty() => {
                return Err(Error::saying("the last frame comes before the first"));
            }
            (Some(_), Some(range)) => {
                description.frame(*range.end()).map(|_| Some([*range.start(), *range.end()]))?
            }
        };
        let scene = frames
            .map_or_else(|| description.build(), |[first, _]| description.frame(first)?.build())?
            .with_tracer(options.tracer);
        let manifest = Manifest {
            scene: description.fingerprint(),
            layout: Layout::new(&scene.world.settings, options.crop, &options.stages)?,
            frames,
            fps: frames.map(|_| description.frames_per_second()).transpose()?,
        };
        match shard {
            None => FrameOutput::new(&output, &manifest)?.check(&scene.summary.files)?,
            Some(_) if Format::of(&output).ok() == Some(Format::Exr) => {
                drop(Destination::new(&output)?.spare(&scene.summary.files)?)
            }
            Some(_) => {
                return Err(Diagnostic::error(format!(
                    "a shard is written as EXR, and `{}` is not",
                    output.display()
                ))
                .hint("end the name in .exr")
                .into());
            }
        }
        Ok(Self {
            description: description.clone(),
            scene,
            output,
            manifest,
            shard,
            resumes: options.resume,
        })
    }

    /// The scene, or its first frame.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Whether a file is the complete, undamaged part for this shard of the job.
    pub fn has_part(&self, shard: Shard, file: impl AsRef<Path>) -> bool {
        shard.check().is_ok() && self.part(shard, file.as_ref()).is_done()
    }

    fn part(&self, shard: Shard, file: &Path) -> Part {
        Part { path: file.to_owned(), header: Header::new(self.manifest.clone(), shard) }
    }
}
