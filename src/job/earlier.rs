//! Going on with work that an earlier release has stored, where the same command now asks for
//! another picture.
//!
//! In release 0.1.0 a model on its own had a plainer scene, and "all stages" had no `occlusion`. Work
//! that was begun then is finished as it was meant, so that none is lost and the picture has no seam.

use super::checkpoint::Checkpoint;
use super::frames::FrameOutput;
use super::manifest::Manifest;
use super::part::Part;
use super::{Job, Options};
use crate::error::Diagnostic;
use crate::render::Stage;
use std::path::PathBuf;

impl Job {
    /// The job as release 0.1.0 would have understood it, if work of that job lies at the output and
    /// none of this one does.
    pub(super) fn as_stored_earlier(&self, options: &Options) -> Option<Self> {
        let plain = self.description.in_plain_scene();
        let has_all_stages = self.manifest.layout.stages == Stage::all();
        if plain.is_none() && !has_all_stages || !self.may_find_work() || self.has_stored_work() {
            return None;
        }
        let mut options = options.clone();
        options.stages.retain(|&stage| !(has_all_stages && stage == Stage::Occlusion));
        let description = plain.as_ref().unwrap_or(&self.description);
        let mut job = Self::as_asked(description, self.output.clone(), &options).ok()?;
        job.has_stored_work().then_some(())?;
        let lacking = if plain.is_some() {
            "in the plainer light of that release"
        } else {
            "without `occlusion`"
        };
        let note = Diagnostic::warning(format!(
            "this work was begun by an earlier lancer, and is finished {lacking}"
        ));
        job.scene
            .warnings
            .push(note.hint("to start afresh, delete what is stored, or name another output"));
        Some(job)
    }

    /// A quick test of whether there is any file that stored work could be in.
    fn may_find_work(&self) -> bool {
        let keeps_files = self.shard.is_some() || self.manifest.frames.is_some();
        self.files().any(|(file, _)| {
            Checkpoint::stored_header(&file).is_some() || keeps_files && file.exists()
        })
    }

    /// Whether a checkpoint, a part or a frame of this job lies at the output.
    fn has_stored_work(&self) -> bool {
        let manifest = &self.manifest;
        let is_own =
            |found: &Manifest| found.scene == manifest.scene && found.layout == manifest.layout;
        self.files().any(|(file, frame)| {
            let is_finished = || match self.shard {
                Some(_) => Part::open(&file).is_ok_and(|part| is_own(&part.header.job)),
                None => {
                    FrameOutput::new(&self.output, manifest).is_ok_and(|output| output.has(frame))
                }
            };
            Checkpoint::stored_header(&file).is_some_and(|header| is_own(&header.job))
                || is_finished()
        })
    }

    /// The files that the job writes and keeps checkpoints beside, each with its first frame.
    fn files(&self) -> impl Iterator<Item = (PathBuf, u32)> {
        let manifest = &self.manifest;
        let frames = FrameOutput::new(&self.output, manifest).ok().filter(|_| self.shard.is_none());
        let count = if frames.is_some() { usize::MAX } else { 1 };
        let file = move |frame| {
            frames.as_ref().map_or_else(|| self.output.clone(), |frames| frames.file(frame))
        };
        manifest.frames().take(count).map(move |frame| (file(frame), frame))
    }
}
