//! `lancer submit`: a render as a Slurm job array, with a job that merges its parts.
//!
//! All state is in the folder of parts and in Slurm's queue, so the same command can be run again
//! at any time, and then submits only what is missing.

mod sbatch;
mod script;
mod slurm;

use super::messages::{Outcome, Progress, counted, print, show, tell};
use super::render::{JobArguments, fit_background};
use super::threads;
use lancer::job::{Job, Options, Shard};
use lancer::{Crop, Destination, OutputLock, Tracer};
use sbatch::{SbatchOptions, ranges};
use script::{Script, Scripts};
use slurm::Task;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    job: JobArguments,
    /// The number of shards, each a task of the job array
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    shards: u32,
    /// Run at most this many tasks at a time
    #[arg(long, value_name = "N", value_parser = super::values::count::<u32>)]
    at_once: Option<u32>,
    /// Wait until the output is there, or the job has failed
    #[arg(long)]
    wait: bool,
    /// Print the scripts and the commands that would submit them, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Options for sbatch, such as --partition=long --cpus-per-task=32
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch: Vec<OsString>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (scene, count) = (&arguments.job.scene, arguments.shards);
    let sbatch_options = SbatchOptions::new(&arguments.sbatch, arguments.at_once)?;
    threads::start_with_current(scene.threads)?;
    let (output, options) = (arguments.job.output(".png"), arguments.job.options());
    let (mut description, mut words) = scene.load(&arguments.job.sampling)?;
    super::scene_args::note_model_view(&description);
    words.extend(
        fit_background(&mut description, &output)?
            .then(|| "--set=image.transparent=false".to_owned()),
    );
    words.extend(option_words(&options));
    let job = Job::new(&description, &output, &options)?;
    job.scene().warnings().iter().for_each(show);

    let scripts = Scripts::new(&scene.scene, &output, &words, scene.threads, count)?;
    let missing = || {
        Vec::from_iter(
            (1..=count).filter(|&index| !job.has_part(Shard { index, count }, scripts.part(index))),
        )
    };
    if arguments.dry_run {
        return print(scripts.listing(&missing(), &sbatch_options));
    }
    let tasks = while_locked(&scripts, || match &slurm::queued(&scripts.render.path)?[..] {
        [] => submit_missing(&scripts, &missing(), &sbatch_options),
        queued if scripts.is_unchanged() => {
            ensure_merge(&scripts, queued, &sbatch_options).map(|()| queued.len())
        }
        _ => Err(format!(
            "another render of `{}` is in the queue; wait for it, or cancel it with scancel",
            output.display()
        )
        .into()),
    })?;
    if !arguments.wait {
        return Ok(());
    }

    wait(&scripts, tasks)?;
    if scripts.merged().exists() {
        tell(format!(
            "{} is done. Its parts in `{}` can be deleted.",
            output.display(),
            scripts.folder.display()
        ));
        return Ok(());
    }
    let (fault, log) = match &missing()[..] {
        [] => ("the parts could not be merged".to_owned(), scripts.folder.join("merge.log")),
        all @ [first, ..] => (
            format!("of {count} shards, these did not finish: {}", ranges(all)),
            scripts.part(*first).with_extension("log"),
        ),
    };
    Err(format!(
        "{fault}; see `{}`, and run the same command again to do what is missing",
        log.display()
    )
    .into())
}

fn option_words(options: &Options) -> impl Iterator<Item = String> {
    let stages = options.stages.iter().map(|stage| format!("--aov={}", stage.name()));
    let crop =
        options.crop.map(|Crop { x, y, width, height }| format!("--crop={x},{y},{width},{height}"));
    let tracer = (options.tracer == Tracer::Reference).then(|| "--tracer=reference".to_owned());
    stages.chain(crop).chain(tracer).chain(
        options
            .frames
            .iter()
            .map(|frames| format!("--frames={}..{}", frames.start(), frames.end())),
    )
}

/// Calls `submit` with the scripts locked, so that two commands cannot both find the queue empty
/// and both submit.
fn while_locked<T>(scripts: &Scripts, submit: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    Destination::with_folder(&scripts.render.path)?;
    let lock = OutputLock::acquire([scripts.render.path.clone()])?;
    let outcome = submit();
    drop(lock);
    // This removes only an empty folder, so that a job that was refused leaves nothing behind.
    let _ = std::fs::remove_dir(&scripts.folder);
    outcome
}

/// Submits the missing shards and the merge job, and returns the number of render tasks.
fn submit_missing(
    scripts: &Scripts,
    missing: &[u32],
    sbatch_options: &SbatchOptions,
) -> Outcome<usize> {
    if missing.is_empty() && scripts.is_unchanged() {
        return ensure_merge(scripts, &[], sbatch_options).map(|()| 0);
    }
    if let Some((most, &last)) =
        slurm::greatest_index().zip(missing.last()).filter(|(most, last)| *last > most)
    {
        let limit = format!("this cluster's job arrays end at index {most} (MaxArraySize)");
        return Err(format!("{limit}, and shard {last} is needed; lower --shards").into());
    }
    cancel_merge(scripts)?;
    write(&scripts.render)?;
    write(&scripts.merge)?;

    let array = (!missing.is_empty())
        .then(|| slurm::submit(&sbatch_options.array_options(missing), &scripts.render.path))
        .transpose()?;
    let merge_options = sbatch_options.merge_options(array.as_deref().as_slice());
    let merge = slurm::submit(&merge_options, &scripts.merge.path)?;
    tell(match &array {
        Some(array) => format!(
            "Submitted {} as job {array}, and the merge as job {merge}.",
            counted(missing.len() as u64, "shard")
        ),
        None => format!("All parts are there. Submitted the merge as job {merge}."),
    });
    print(array.into_iter().chain([merge]).map(|id| id + "\n").collect::<String>())?;
    Ok(missing.len())
}

/// Submits a merge job that waits for the `queued` render tasks, unless the queue has one already.
fn ensure_merge(scripts: &Scripts, queued: &[Task], sbatch_options: &SbatchOptions) -> Outcome {
    let merges = slurm::queued(&scripts.merge.path)?;
    // A job that has been cancelled stays in the state COMPLETING until its processes have ended.
    if merges.iter().any(|merge| merge.state != "COMPLETING") {
        let left = if queued.is_empty() { &merges } else { queued };
        tell(format!("Nothing is submitted: this job has {} in the queue still.", summary(left)));
        return Ok(());
    }
    cancel_merge(scripts)?;
    write(&scripts.merge)?;
    let merge_options = sbatch_options.merge_options(&slurm::job_ids(queued));
    let merge = slurm::submit(&merge_options, &scripts.merge.path)?;
    tell(match queued {
        [] => format!("All parts are there. Submitted the merge as job {merge}."),
        _ => format!(
            "This job has {} in the queue still. Submitted the merge as job {merge}.",
            summary(queued)
        ),
    });
    print(merge + "\n")
}

/// Counts tasks and names their states, as in "3 tasks (PENDING, STOPPED)".
fn summary(tasks: &[Task]) -> String {
    let states = Vec::from_iter(BTreeSet::from_iter(tasks.iter().map(|task| &*task.state)));
    format!("{} ({})", counted(tasks.len() as u64, "task"), states.join(", "))
}

/// Cancels any merge job of an earlier attempt, which would not wait for the tasks of this one, and
/// removes the marker of its success.
fn cancel_merge(scripts: &Scripts) -> Outcome {
    slurm::cancel(&slurm::queued(&scripts.merge.path)?)?;
    remove(&scripts.merged())
}

fn write(script: &Script) -> Outcome {
    Ok(Destination::new(&script.path)?.write(|file| file.write_all(&script.text))?)
}

fn remove(file: &Path) -> Outcome {
    match std::fs::remove_file(file) {
        Err(cause) if file.exists() => {
            Err(format!("cannot remove `{}`: {cause}", file.display()).into())
        }
        _ => Ok(()),
    }
}

/// Waits until the jobs have left the queue. It polls less and less often, to spare Slurm's
/// controller, and tolerates up to 20 failed queries in a row.
fn wait(scripts: &Scripts, tasks: usize) -> Outcome {
    let (progress, mut pause, mut failures) =
        (Progress::new("waiting"), Duration::from_millis(500), 0);
    loop {
        match slurm::queued(&scripts.render.path)
            .and_then(|rendering| Ok(rendering.len() + slurm::queued(&scripts.merge.path)?.len()))
        {
            Ok(0) => return Ok(()),
            Ok(left) => {
                failures = 0;
                progress.set(1.0 - left as f64 / (tasks + 1) as f64);
            }
            Err(failure) if failures == 20 => return Err(failure),
            Err(_) => failures += 1,
        }
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(Duration::from_secs(30));
    }
}
