//! Builds the options for sbatch, by combining the user's with those that the job needs.

use crate::cli::messages::Outcome;
use std::ffi::OsString;

/// Options of sbatch that would break the job, each with its short form and what to do instead.
const REFUSED: [(&str, Option<char>, &str); 6] = [
    ("--array", Some('a'), "give --shards or --at-once before the `--`"),
    ("--wait", Some('W'), "give --wait before the `--`"),
    ("--test-only", None, "give --dry-run before the `--`"),
    ("--wrap", None, "the scripts are lancer's"),
    ("--quiet", Some('Q'), "lancer needs the job id that sbatch prints"),
    (
        "--clusters",
        Some('M'),
        "set SLURM_CLUSTERS to the one cluster, so that squeue looks there too",
    ),
];
/// The short options of sbatch that take no value, so that more options may follow in their word.
const SHORT_FLAGS: &str = "hHOQsvVW";

pub struct SbatchOptions<'a> {
    options: &'a [OsString],
    at_once: Option<u32>,
}

impl<'a> SbatchOptions<'a> {
    pub fn new(options: &'a [OsString], at_once: Option<u32>) -> Outcome<Self> {
        for option in options.iter().map(|option| option.to_string_lossy()) {
            for (long, short, advice) in REFUSED {
                if is_long_form(&option, long)
                    || short.is_some_and(|short| has_short_form(&option, short))
                {
                    return Err(format!("cannot pass `{option}` on to sbatch: {advice}").into());
                }
            }
        }
        Ok(Self { options, at_once })
    }

    pub fn array_options(&self, shards: &[u32]) -> Vec<OsString> {
        let limit = self.at_once.map(|most| format!("%{most}")).unwrap_or_default();
        self.among("lancer-render", Some(format!("--array={}{limit}", ranges(shards))))
    }

    /// The options for the merge job. It depends on the arrays by `afterany`, so it runs even if
    /// some tasks failed, and then names the missing parts. With `afterok`, a failed task would
    /// leave it waiting in the queue for ever on most clusters.
    pub fn merge_options(&self, arrays: &[&str]) -> Vec<OsString> {
        let dependency = format!("--dependency=afterany:{}", arrays.join(":"));
        self.among("lancer-merge", (!arrays.is_empty()).then_some(dependency))
    }

    /// Puts the user's options between the defaults and the essential ones. When two options
    /// conflict, sbatch takes the later, so the user can override the job name, the log and
    /// requeueing, but not the essential options.
    fn among(&self, name: &str, essential: Option<String>) -> Vec<OsString> {
        let usual =
            [&format!("--job-name={name}"), "--output=/dev/null", "--requeue"].map(OsString::from);
        let essential = essential.into_iter().chain(["--parsable".to_owned()]).map(OsString::from);
        usual.into_iter().chain(self.options.iter().cloned()).chain(essential).collect()
    }
}

/// Whether a word is a long option or an abbreviation of it, as `--arr=1-3` is of `--array`.
fn is_long_form(word: &str, long: &str) -> bool {
    let name = word.split('=').next().unwrap_or_default();
    name.len() > "--".len() && long.starts_with(name)
}

/// Whether a word holds a short option, alone or after flags: `-vHa1-3` holds `a`, but `-Jalpha`
/// does not, because there it is part of the value of `J`.
fn has_short_form(word: &str, short: char) -> bool {
    let is_other_flag = |letter| letter != short && SHORT_FLAGS.contains(letter);
    word.strip_prefix('-')
        .is_some_and(|letters| letters.trim_start_matches(is_other_flag).starts_with(short))
}

/// Formats sorted indices as Slurm's ranges: 1, 2, 3 and 7 become "1-3,7".
pub fn ranges(indices: &[u32]) -> String {
    let range = |run: &[u32]| {
        if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() }
    };
    Vec::from_iter(indices.chunk_by(|a, b| a + 1 == *b).map(range)).join(",")
}
