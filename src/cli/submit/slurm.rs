//! Slurm's commands.

use super::script::resolved;
use crate::cli::messages::Outcome;
use std::collections::{BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Runs a command, and returns what it prints.
fn output(program: &str, arguments: &[impl AsRef<OsStr>]) -> Outcome<Vec<u8>> {
    let mut command = Command::new(program);
    // Remove the environment variables that could hide a job from squeue, turn the merge into a job
    // array, or make sbatch wait.
    let is_in_the_way = |name: &OsString| {
        name.as_encoded_bytes().starts_with(b"SQUEUE_")
            || name == "SBATCH_ARRAY_INX"
            || name == "SBATCH_WAIT"
    };
    for name in std::env::vars_os().map(|(name, _)| name).filter(is_in_the_way) {
        command.env_remove(name);
    }
    let output = command.args(arguments).output();
    let output = output.map_err(|cause| {
        format!(
            "cannot run {program}: {cause}; is Slurm installed here? --dry-run works without it"
        )
    })?;
    match output.status.success() {
        true => Ok(output.stdout),
        false => {
            Err(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim())
                .into())
        }
    }
}

/// Submits a script and returns the job's id. sbatch prints the id, sometimes followed by `;` and
/// the cluster's name.
pub fn submit(options: &[OsString], script: &Path) -> Outcome<String> {
    let printed =
        String::from_utf8_lossy(&output("sbatch", &[options, &[script.into()]].concat())?)
            .into_owned();
    let id = printed
        .lines()
        .filter_map(|line| line.split(';').next()?.trim().parse::<u64>().ok())
        .next_back();
    Ok(id
        .ok_or_else(|| format!("sbatch gave no job id, but said: {}", printed.trim()))?
        .to_string())
}

/// The states of a job that has ended for good. In any other it runs, or may yet run.
const FINAL_STATES: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// A job, or one task of a job array, that has not ended.
pub struct Task {
    /// The job's id, which all the tasks of an array share.
    pub job: String,
    pub state: String,
}

/// This user's tasks that run `script` or may yet run it, however its path was spelt for them.
pub fn queued(script: &Path) -> Outcome<Vec<Task>> {
    // A path may hold a line break, so each record begins with ASCII's record separator.
    let options =
        ["--me", "--all", "--array", "--states=all", "--noheader", "--format=\x1e%F %T %o"];
    let listing = output("squeue", &options)?;
    let (wanted, mut known) = (resolved(script), HashMap::new());
    let task = |record| {
        let (task, command) = parse_record(record)?;
        // The tasks of an array share their command, so each command is resolved only once.
        let is_wanted = *known.entry(command).or_insert_with(|| {
            let command = path_from_bytes(command);
            command.file_name() == script.file_name() && resolved(&command) == wanted
        });
        (is_wanted && !FINAL_STATES.contains(&&*task.state)).then_some(task)
    };
    Ok(listing.split(|&byte| byte == 0x1e).filter_map(task).collect())
}

/// Splits a record of squeue's into the task and its command.
fn parse_record(record: &[u8]) -> Option<(Task, &[u8])> {
    let mut fields = record.strip_suffix(b"\n")?.splitn(3, |&byte| byte == b' ');
    let mut word = || String::from_utf8(fields.next()?.to_vec()).ok();
    Some((Task { job: word()?, state: word()? }, fields.next()?))
}

#[cfg(unix)]
fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// The ids of the jobs that the tasks belong to, each once.
pub fn job_ids(tasks: &[Task]) -> Vec<&str> {
    BTreeSet::from_iter(tasks.iter().map(|task| &*task.job)).into_iter().collect()
}

pub fn cancel(tasks: &[Task]) -> Outcome {
    if tasks.is_empty() { Ok(()) } else { output("scancel", &job_ids(tasks)).map(drop) }
}

/// The greatest index that a job array may have: one less than `MaxArraySize`.
pub fn greatest_index() -> Option<u32> {
    let settings = String::from_utf8(output("scontrol", &["show", "config"]).ok()?).ok()?;
    let line = settings.lines().find(|line| line.starts_with("MaxArraySize"))?;
    Some(line.rsplit('=').next()?.trim().parse::<u32>().ok()?.saturating_sub(1))
}
