//! What a job makes, and which shard renders each tile. Parts and checkpoints begin with this.

use crate::description::Fingerprint;
use crate::error::{Diagnostic, Error, shortened};
use crate::limits;
use crate::render::{Layout, Tile};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::path::Path;

/// The format version of parts and of checkpoints.
const VERSION: u64 = 1;
/// The version of this release of lancer.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// The identity of a job. Stored work can be combined only if its manifests are equal.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub scene: Fingerprint,
    #[serde(flatten)]
    pub layout: Layout,
    /// The first and the last frame; `None` for a still.
    pub frames: Option<[u32; 2]>,
    pub fps: Option<f64>,
}

/// One of several equal shares of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(alias = "array task")]
pub struct Shard {
    /// The number of this shard, from 1.
    pub index: u32,
    /// The total number of shards.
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
    /// Whether finished pixels are only as exact as an 8-bit file needs them to be.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_8_bit: bool,
}

/// The default for files without a `release`: only 0.1.0 did not record its version.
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
    /// The job's frame numbers. A still counts as frame 0.
    pub fn frames(&self) -> RangeInclusive<u32> {
        let [first, last] = self.frames.unwrap_or_default();
        first..=last
    }

    /// How another job differs from this one, in words for a message.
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
        Self { version: VERSION, release: RELEASE.to_owned(), job, shard, is_8_bit: false }
    }

    /// Whether this is of the same shard of the same job as another header, whichever releases wrote
    /// them, and has pixels that are exact enough for the other.
    pub fn is_same_work(&self, other: &Self) -> bool {
        self.job == other.job && self.shard == other.shard && (other.is_8_bit || !self.is_8_bit)
    }

    /// A warning if another release wrote the file. `what` is the start of the message: the files'
    /// names and the verb, "was" or "were".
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

    /// Parses a header. Returns `None` if it is damaged, and an error if its format is too new.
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

    /// The tiles of a frame that belong to this shard. Whole frames are dealt out in turn as long
    /// as every shard gets one, and the remaining frames tile by tile. The starting shard varies
    /// from one round of tiles to the next, so that no shard gets a stripe of the picture.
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
