//! Where a job's pictures go: one image, numbered images, or a movie.

use super::checkpoint::suffixed;
use super::manifest::Manifest;
use crate::error::{Diagnostic, Error};
use crate::import::picture;
use crate::output::{
    Destination, EightBits, Format, IntegerImage, OutputLock, movie::Movie, stage_files,
};
use crate::render::Film;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) struct FrameOutput<'a> {
    output: &'a Path,
    job: &'a Manifest,
    /// The movie format, if the output is a movie. Its frames are kept as images in a folder beside
    /// it until all are rendered.
    movie: Option<Movie>,
}

impl<'a> FrameOutput<'a> {
    pub fn new(output: &'a Path, job: &'a Manifest) -> Result<Self, Error> {
        let movie = Movie::of(output);
        match movie {
            None => drop(Format::of(output)?),
            Some(_) if job.frames.is_none() => {
                let still = format!(
                    "`{}` would be a movie, but this is one picture and has no frames",
                    output.display()
                );
                return Err(Diagnostic::error(still)
                    .hint("name an image, or render a scene with an `animation`")
                    .into());
            }
            Some(_) if !job.layout.stages.is_empty() => {
                return Err(Diagnostic::error("a movie cannot hold stages")
                    .hint("render numbered images, such as frame-####.exr")
                    .into());
            }
            Some(_) => {}
        }
        Ok(Self { output, job, movie })
    }

    /// The file for a frame. The frame's number replaces the last run of `#` in the output's name,
    /// or is appended to the name if there is no `#`.
    pub fn file(&self, frame: u32) -> PathBuf {
        let name = self.output.file_name().unwrap_or_default().to_string_lossy();
        match name.rfind('#') {
            _ if self.job.frames.is_none() => self.output.to_owned(),
            _ if self.movie.is_some() => self.folder().join(format!("{frame:04}.png")),
            Some(last) => {
                let before = name[..last].trim_end_matches('#');
                self.output.with_file_name(format!(
                    "{before}{frame:0digits$}{}",
                    &name[last + 1..],
                    digits = last + 1 - before.len()
                ))
            }
            None => suffixed(
                &self.output.with_extension(""),
                &format!("-{frame:04}.{}", self.output.extension().unwrap_or_default().display()),
            ),
        }
    }

    fn folder(&self) -> PathBuf {
        suffixed(self.output, ".frames")
    }

    /// A frame's file, and those of its stages.
    fn files(&self, frame: u32) -> impl Iterator<Item = PathBuf> {
        let file = self.file(frame);
        stage_files(&file, &self.job.layout.stages).into_iter().map(|(_, file)| file).chain([file])
    }

    /// Checks that the output files can be written, and that none of them is one of the inputs.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<(), Error> {
        if self.movie.is_some() {
            return Destination::new(self.output)?.spare(inputs).map(drop);
        }
        let mut files = self.job.frames().flat_map(|frame| self.files(frame)).enumerate();
        files.try_for_each(|(index, file)| {
            if index == 0 || file.exists() {
                Destination::new(file)?.spare(inputs).map(drop)
            } else {
                Ok(())
            }
        })
    }

    /// Locks all the files that the job writes. For a movie, it creates the folder of the frames.
    pub fn lock(&self) -> Result<OutputLock, Error> {
        if self.movie.is_some() {
            Destination::with_folder(self.file(*self.job.frames().start()))?;
        }
        let movie = self.movie.map(|_| self.output.to_owned());
        OutputLock::acquire(self.job.frames().flat_map(|frame| self.files(frame)).chain(movie))
    }

    /// The text stored in a frame's file, by which a resumed job recognises the frame. A still has
    /// none, and so is spared the computing of the scene's fingerprint.
    fn mark(&self, frame: u32) -> Option<String> {
        self.job.frames.map(|_| {
            let picture = serde_json::json!([self.job.scene, self.job.layout]).to_string();
            let hash = xxhash_rust::xxh3::xxh3_128(picture.as_bytes());
            format!("lancer frame {frame} of {hash:032x}")
        })
    }

    /// The contents of a frame's file, if it exists and was rendered from this same scene.
    fn read_own(&self, frame: u32) -> Option<Vec<u8>> {
        let (mark, bytes) = (self.mark(frame)?, std::fs::read(self.file(frame)).ok()?);
        memchr::memmem::find(&bytes, mark.as_bytes()).is_some().then_some(bytes)
    }

    /// Whether a frame's file already exists, is undamaged, and was rendered from this same scene.
    pub fn has(&self, frame: u32) -> bool {
        let Some(bytes) = self.read_own(frame) else { return false };
        !picture::is_cut_jpeg(&bytes)
            && picture::decode(&bytes, false).is_ok()
            && self.files(frame).all(|file| file.exists())
    }

    /// Whether a frame is an opaque 8-bit picture and no more. It then needs no film of floats.
    pub fn is_8_bit(&self, frame: u32) -> bool {
        let layout = &self.job.layout;
        Format::of(self.file(frame)).is_ok_and(|format| format != Format::Exr)
            && !layout.output_encoding.is_16_bit
            && !layout.output_encoding.tone.mixes_channels()
            && !layout.has_alpha
            && layout.stages.is_empty()
    }

    /// Makes a frame's image and saves it. `fill` is given a film for each layer, and puts the tiles
    /// on them.
    pub fn make(
        &self,
        frame: u32,
        is_durable: bool,
        fill: impl FnOnce(&[Film]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (layout, file, mark) = (&self.job.layout, self.file(frame), self.mark(frame));
        if !self.is_8_bit(frame) {
            let (image, ()) = layout.resolve(fill)?;
            return image.save_with(&file, mark.as_deref(), is_durable);
        }
        let image = IntegerImage {
            width: layout.window.width() as u32,
            height: layout.window.height() as u32,
            bytes: layout.resolve_stored(&EightBits::new(layout.output_encoding), fill)?,
            has_alpha: false,
            is_16_bit: false,
            is_linear: !layout.output_encoding.is_srgb,
        };
        let format = Format::of(&file)?;
        Destination::new(file)?
            .durable(is_durable)
            .write(|out| image.encode(format, mark.as_deref(), out))
    }

    /// Assembles the movie, if there is one, and returns the files that the job has made.
    pub fn finish(&self, lock: OutputLock, stop: &AtomicBool) -> Result<Vec<PathBuf>, Error> {
        let files: Vec<PathBuf> = self.job.frames().map(|frame| self.file(frame)).collect();
        let Some(movie) = self.movie else { return Ok(files) };
        // On a file system without locks, nothing has kept another run out of the folder.
        if let Some(frame) = self.job.frames().find(|&frame| self.read_own(frame).is_none()) {
            let file = self.file(frame);
            let message = format!("the frame `{}` has been removed or replaced", file.display());
            return Err(Diagnostic::error(message)
                .hint("see that no other run has the same output, and then run this one again")
                .into());
        }
        let destination = Destination::new(self.output)?.durable(true);
        let written =
            destination.write(|file| movie.write(&files, self.job.fps.unwrap_or(1.0), stop, file));
        written.map_err(
            |error| if stop.load(Ordering::Relaxed) { Error::cancelled() } else { error },
        )?;
        files.iter().for_each(|file| drop(std::fs::remove_file(file)));
        // The folder is empty only once the lock file in it is gone.
        drop(lock);
        let _ = std::fs::remove_dir(self.folder());
        Ok(vec![self.output.to_owned()])
    }
}
