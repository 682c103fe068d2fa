//! What a job makes, and who makes which tile. Parts and checkpoints begin with this.

use crate::error::{Diagnostic, Error, shortened};
use crate::limits;
use crate::render::{Layout, Tile};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::path::Path;

/// The format version of parts and of checkpoints.
const VERSION: u64 = 1;
/// The release of lancer that this is.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Work may be put together only if this is the same.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// The description's fingerprint.
    pub scene: String,
    #[serde(flatten)]
    pub layout: Layout,
    /// The first and the last; `None` for a still.
    pub frames: Option<[u32; 2]>,
    pub fps: Option<f64>,
}

/// One of several equal shares of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(alias = "array task")]
pub struct Shard {
    /// Which, from 1.
    pub index: u32,
    /// Of how many.
    pub count: u32,
}

/// The start of a part or a checkpoint.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Header {
    version: u64,
    /// The release of lancer that wrote the file.
    #[serde(default = "first_release")]
    pub release: String,
    pub job: Manifest,
    pub shard: Shard,
}

/// The one release that did not record its number.
fn first_release() -> String {
    "0.1.0".to_owned()
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 1, count: 1 };

    pub(super) fn check(self) -> Result<Self, Error> {
        match (1..=self.count).contains(&self.index) && self.count <= limits::SHARDS {
            true => Ok(self),
            false => Err(Error::saying(format!(
                "there is no shard {self}: they run from 1/N to N/N, with N at most {}",
                limits::SHARDS
            ))),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

impl Manifest {
    /// A still is frame 0.
    pub fn frames(&self) -> RangeInclusive<u32> {
        let [first, last] = self.frames.unwrap_or_default();
        first..=last
    }

    /// Why work for another job does not fit this one.
    pub fn difference(&self, other: &Self) -> &'static str {
        match () {
            () if self.layout != other.layout => "another size, crop, filter or set of stages",
            () if self.frames != other.frames => "other frames",
            () => "another scene, other files or other settings",
        }
    }
}

impl Header {
    pub fn new(job: Manifest, shard: Shard) -> Self {
        Self { version: VERSION, release: RELEASE.to_owned(), job, shard }
    }

    /// Whether two headers are of the same shard of the same job, whichever releases wrote them.
    pub fn is_same_work(&self, other: &Self) -> bool {
        self.job == other.job && self.shard == other.shard
    }

    /// The note for work that another release wrote. `what` names its files, with their verb.
    pub fn release_note(&self, what: &str) -> Option<Diagnostic> {
        (self.release != RELEASE).then(|| {
            let other = shortened(&self.release);
            Diagnostic::warning(format!("{what} written by lancer {other}, and this is {RELEASE}"))
                .hint("the work is used, but the pictures of two releases may differ at the join")
        })
    }

    pub fn to_text(&self) -> String {
        serde_json::json!(self).to_string()
    }

    /// `None` if it is damaged.
    pub fn read(text: &[u8], file: &Path) -> Result<Option<Self>, Error> {
        let Ok(json) = serde_json::from_slice::<serde_json::Value>(text) else { return Ok(None) };
        if let Some(version) = json["version"].as_u64().filter(|&version| version > VERSION) {
            return Err(Error::saying(format!(
                "`{}` is in format version {version}, which needs a newer lancer",
                file.display()
            )));
        }
        let is_sound = |Self { job, shard, .. }: &Self| {
            job.layout.is_sound()
                && shard.check().is_ok()
                && !job.frames().is_empty()
                && *job.frames().end() <= limits::FRAMES
        };
        Ok(Self::deserialize(json).ok().filter(is_sound))
    }

    /// Which of a frame's tiles are this shard's. Whole frames are dealt out as long as every
    /// shard gets one, and the rest tile by tile. Each round of tiles starts with another shard,
    /// so that none gets a stripe of the picture.
    pub fn share(&self, frame: u32, tiles: &[Tile]) -> Vec<Tile> {
        let (frames, [index, count]) =
            (self.job.frames(), [self.shard.index - 1, self.shard.count].map(u64::from));
        let (place, all) =
            (u64::from(frame - frames.start()), u64::from(frames.end() - frames.start()) + 1);
        if place < all / count * count {
            return if place % count == index { tiles.to_vec() } else { Vec::new() };
        }
        let is_own =
            |(rank, _): &(u64, &Tile)| (rank + (rank / count).pow(2) + place) % count == index;
        (0..).zip(tiles).filter(is_own).map(|(_, tile)| *tile).collect()
    }
}
