//! Slurm's commands.

use crate::cli::messages::Outcome;
use std::ffi::{OsStr, OsString};
use std::path::Path;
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

/// The job id of each of this user's tasks that is running `script` or is waiting to run it.
pub fn queued(script: &Path) -> Outcome<Vec<String>> {
    let states = "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,COMPLETING";
    let listing =
        output("squeue", &["--me", "--all", "--array", states, "--noheader", "--format=%F %o"])?;
    let ending = [b" ", script.as_os_str().as_encoded_bytes(), b"\n"].concat();
    let id_before = |at: usize| {
        String::from_utf8_lossy(
            listing[..at].rsplit(|&byte| byte == b'\n').next().unwrap_or_default(),
        )
        .into_owned()
    };
    Ok(memchr::memmem::find_iter(&listing, &ending)
        .map(id_before)
        .filter(|id| id.parse::<u64>().is_ok())
        .collect())
}

pub fn cancel(ids: &[String]) -> Outcome {
    if ids.is_empty() { Ok(()) } else { output("scancel", ids).map(drop) }
}

/// The greatest index that a job array may have: one less than `MaxArraySize`.
pub fn greatest_index() -> Option<u32> {
    let settings = String::from_utf8(output("scontrol", &["show", "config"]).ok()?).ok()?;
    let line = settings.lines().find(|line| line.starts_with("MaxArraySize"))?;
    Some(line.rsplit('=').next()?.trim().parse::<u32>().ok()?.saturating_sub(1))
}
