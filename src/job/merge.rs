//! Putting a job's parts together.

use super::Event;
use super::frames::FrameOutput;
use super::manifest::Shard;
use super::part::Part;
use crate::error::{Diagnostic, Error};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Makes the image or the animation of a job from all its [shards'](Shard) parts, in any order. The
/// result is identical to that of an unsharded job. Returns the files that were written.
///
/// # Errors
///
/// If any part is missing, given twice, damaged or from another job. The error names each one.
/// Also if the output cannot be written, or another job or merge is writing it.
pub fn merge(parts: &[impl AsRef<Path>], output: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    merge_with_events(parts, output, drop)
}

/// Does what [`merge()`] does, and calls `tell` with a [warning](Event::Warning) if another release
/// of lancer wrote some of the parts.
///
/// # Errors
///
/// As for [`merge()`].
pub fn merge_with_events(
    parts: &[impl AsRef<Path>],
    output: impl AsRef<Path>,
    tell: impl Fn(Event),
) -> Result<Vec<PathBuf>, Error> {
    let parts = complete(parts)?;
    release_notes(&parts).for_each(|note| tell(Event::Warning(note)));
    let job = &parts[0].header.job;
    let frame_output = FrameOutput::new(output.as_ref(), job)?;
    frame_output.check(&Vec::from_iter(parts.iter().map(|part| part.path.clone())))?;
    let lock = frame_output.lock()?;
    let mut next_slots = vec![0; parts.len()];
    for frame in job.frames() {
        frame_output.make(frame, false, |films| {
            let mut each = parts.iter().zip(&mut next_slots);
            each.try_for_each(|(part, next)| {
                part.read(frame, next, &|slot, piece| films[slot.layer].restore(slot.tile, piece))
            })
        })?;
    }
    frame_output.finish(lock, &false.into())
}

/// One note for each other release that wrote some of the parts.
fn release_notes(parts: &[Part]) -> impl Iterator<Item = Diagnostic> {
    let mut by_release = BTreeMap::<&str, (&Part, usize)>::new();
    for part in parts {
        by_release.entry(&part.header.release).or_insert((part, 0)).1 += 1;
    }
    by_release.into_values().filter_map(|(first, count)| {
        let what = match count {
            1 => format!("the part `{}` was", first.path.display()),
            _ => format!("`{}` and {} more of the parts were", first.path.display(), count - 1),
        };
        first.header.release_note(&what)
    })
}

/// Opens the parts, and checks that they are all the shards of one job, each given once. If they
/// come from several jobs, the job with the most parts is taken to be the intended one.
fn complete(paths: &[impl AsRef<Path>]) -> Result<Vec<Part>, Error> {
    let (mut jobs, mut faults) = (Vec::<Vec<Part>>::new(), Vec::new());
    for path in paths {
        match Part::open(path.as_ref()) {
            Ok(part) => match jobs.iter_mut().find(|job| {
                job[0].header.job == part.header.job
                    && job[0].header.shard.count == part.header.shard.count
            }) {
                Some(job) => job.push(part),
                None => jobs.push(vec![part]),
            },
            Err(error) => faults.extend_from_slice(error.diagnostics()),
        }
    }
    jobs.sort_by_key(|job| std::cmp::Reverse(job.len()));
    let mut jobs = jobs.into_iter();
    let Some(mut parts) = jobs.next() else {
        return Err(if faults.is_empty() {
            Error::saying("there are no parts to merge")
        } else {
            Error::of(faults)
        });
    };
    parts.sort_by_key(|part| part.header.shard.index);
    let (first, count) = (&parts[0], parts[0].header.shard.count);
    for Part { path, header } in jobs.flatten() {
        let difference = if header.job == first.header.job {
            "another number of shards"
        } else {
            header.job.difference(&first.header.job)
        };
        faults.push(Diagnostic::error(format!(
            "`{}` is from another job than `{}`: it has {difference}",
            path.display(),
            first.path.display()
        )));
    }
    for pair in parts.windows(2).filter(|pair| pair[0].header.shard == pair[1].header.shard) {
        let [a, b] = [0, 1].map(|k| pair[k].path.display());
        faults.push(Diagnostic::error(format!(
            "shard {} is given twice, as `{a}` and as `{b}`",
            pair[0].header.shard
        )));
    }
    let missing = (1..=count)
        .filter(|index| parts.binary_search_by_key(index, |part| part.header.shard.index).is_err());
    match &Vec::from_iter(missing.map(|index| Shard { index, count }.to_string()))[..] {
        [] => {}
        [one] => faults.push(Diagnostic::error(format!("shard {one} is missing"))),
        many => faults.push(Diagnostic::error(format!(
            "{} shards are missing: {}",
            many.len(),
            many.join(", ")
        ))),
    }
    if faults.is_empty() { Ok(parts) } else { Err(Error::of(faults)) }
}
