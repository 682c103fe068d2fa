//! Starting threads, which the system refuses when memory or its limit on processes runs out.

use super::messages::{Failure, Outcome};
use rayon::ThreadPoolBuilder;
use std::thread::{Builder, Scope};

/// Starts the global pool with so many threads, or else one for each core. Each command does this
/// itself, because `rayon` panics if it fails to start the pool on first use.
pub fn start(threads: Option<u16>) -> Outcome {
    pool(threads).build_global().map_err(failure)
}

/// Like [`start`], but the calling thread is one of the pool's.
pub fn start_with_current(threads: Option<u16>) -> Outcome {
    pool(threads).use_current_thread().build_global().map_err(failure)
}

fn pool(threads: Option<u16>) -> ThreadPoolBuilder {
    ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .start_handler(super::heap::prepare_pool_thread)
}

/// Starts a thread in a scope, or ends the program with an error. Returning the error would not do,
/// because the scope would first wait for its other threads, which may run for ever.
pub fn spawn<'scope>(scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    if let Err(cause) = Builder::new().spawn_scoped(scope, work) {
        failure(cause).report();
        std::process::exit(1);
    }
}

pub fn failure(cause: impl std::fmt::Display) -> Failure {
    Failure::Message(format!(
        "cannot start the threads: {cause}\n |\n = help: ask for fewer with --threads or \
         RAYON_NUM_THREADS, or raise the limits on memory and processes (ulimit -v, ulimit -u)"
    ))
}
