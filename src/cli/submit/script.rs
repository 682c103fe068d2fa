//! The two shell scripts of a job: one renders a shard, and the other merges the parts.
//!
//! Every file name in them is quoted. No name goes into an `#SBATCH` line or into sbatch's
//! `--output`, where Slurm would read `%` as a pattern. Instead the scripts redirect their own
//! output to log files.

use super::sbatch::SbatchOptions;
use crate::cli::messages::Outcome;
use crate::cli::shell::quoted;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub struct Script {
    pub path: PathBuf,
    pub text: Vec<u8>,
}

pub struct Scripts {
    /// The folder that holds the parts, their checkpoints, the logs and the scripts.
    pub folder: PathBuf,
    pub render: Script,
    pub merge: Script,
    count: u32,
    /// The last line of the render script: a comment with a hash of all that decides its work.
    identity: String,
}

/// An absolute path with `.`, `..` and symbolic links resolved, as far as it exists.
pub fn resolved(path: &Path) -> PathBuf {
    let through =
        |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(through).unwrap_or_else(|| path.to_owned())
}

fn words(all: &[impl AsRef<OsStr>]) -> Vec<u8> {
    all.iter().flat_map(|word| [b" ".to_vec(), quoted(word)]).flatten().collect()
}

impl Scripts {
    /// Composes both scripts for a job of `count` shards. `options` are passed to `lancer render`.
    pub fn new(
        scene: &Path,
        output: &Path,
        options: &[String],
        threads: Option<u16>,
        count: u32,
    ) -> Outcome<Self> {
        let places = std::env::current_dir().and_then(|here| Ok((here, std::env::current_exe()?)));
        let (here, lancer) =
            places.map_err(|cause| format!("cannot tell where this program runs: {cause}"))?;
        let mut folder = here.join(output).into_os_string();
        folder.push(".parts");
        let folder = PathBuf::from(folder);

        let settings = [
            ("lancer", lancer.as_path()),
            ("scene", scene),
            ("output", output),
            ("parts", &folder),
            ("here", &here),
        ];
        let settings = settings
            .map(|(name, value)| [name.as_bytes(), b"=", &quoted(value), b"\n"].concat())
            .concat();
        let script = |name: &str, body: &[&[u8]]| Script {
            path: folder.join(name),
            text: [b"#!/bin/sh\n", &settings[..], &body.concat()].concat(),
        };
        // Not every cluster confines a task to the processors that it was given.
        let threads = threads.map_or(
            r#"${SLURM_CPUS_ON_NODE:+"--threads=$SLURM_CPUS_ON_NODE"}"#.to_owned(),
            |count| format!("--threads={count}"),
        );
        // `exec` replaces the shell with lancer, so that lancer receives Slurm's SIGTERM and its
        // exit code becomes the task's.
        let render = format!(
            "part=\"$parts/$SLURM_ARRAY_TASK_ID-of-{count}\"\nexec >>\"$part.log\" 2>&1\ncd \"$here\" || exit 1\n\
             exec \"$lancer\" render --resume --shard=\"$SLURM_ARRAY_TASK_ID/{count}\" --output=\"$part.exr\" {threads}"
        );
        let merge = format!(
            "exec >>\"$parts/merge.log\" 2>&1\ncd \"$here\" || exit 1\n\
             \"$lancer\" merge --output=\"$output\" -- \"$parts\"/*-of-{count}.exr && touch \"$parts/merged\"\n"
        );
        let command = [render.as_bytes(), &words(options), b" -- \"$scene\"\n"].concat();
        let work = [quoted(resolved(&here.join(scene))), command.clone()].concat();
        let identity = format!("# job {:032x}\n", xxhash_rust::xxh3::xxh3_128(&work));
        let (render, merge) = (
            script("render.sh", &[&command, identity.as_bytes()]),
            script("merge.sh", &[merge.as_bytes()]),
        );
        Ok(Self { folder, render, merge, count, identity })
    }

    /// Whether the render script in the folder does the same work as this one, even if its paths
    /// are spelt in another way.
    pub fn is_unchanged(&self) -> bool {
        let Ok(found) = std::fs::read(&self.render.path) else { return false };
        let identity = self.identity.as_bytes();
        // A script from an earlier release lacks the last line, and must match in all the others.
        found.ends_with(identity) || self.render.text.strip_suffix(identity) == Some(&found)
    }

    pub fn part(&self, index: u32) -> PathBuf {
        self.folder.join(format!("{index}-of-{}.exr", self.count))
    }

    /// The path of a marker file that is created when the merge succeeds. It is needed because not
    /// every cluster keeps its jobs' exit codes.
    pub fn merged(&self) -> PathBuf {
        self.folder.join("merged")
    }

    /// The text of a dry run: for each script that is needed, the sbatch command and then the
    /// script.
    pub fn listing(&self, missing: &[u32], sbatch_options: &SbatchOptions) -> Vec<u8> {
        let entry = |options: Vec<OsString>, script: &Script| {
            [b"$ sbatch", &words(&options)[..], &words(&[&script.path]), b"\n", &script.text, b"\n"]
                .concat()
        };
        let render = (!missing.is_empty())
            .then(|| entry(sbatch_options.array_options(missing), &self.render));
        let merge = entry(
            sbatch_options.merge_options(render.as_ref().map(|_| "ARRAY_JOB_ID").as_slice()),
            &self.merge,
        );
        [render.unwrap_or_default(), merge].concat()
    }
}
