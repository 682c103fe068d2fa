//! The signals that ask a render to stop and keep its work.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Returns a flag that Ctrl-C, SIGTERM and SIGHUP set, and a cell that receives the signal's number.
pub fn catch() -> std::io::Result<(Arc<AtomicBool>, Arc<AtomicUsize>)> {
    let (stop, number) = (Arc::<AtomicBool>::default(), Arc::<AtomicUsize>::default());
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        signal_hook::flag::register_usize(signal, number.clone(), signal as usize)?;
        signal_hook::flag::register(signal, stop.clone())?;
    }
    Ok((stop, number))
}

/// SIGHUP, unless the program was started with that signal ignored. `nohup` does so in order that
/// the render outlives its terminal, and a handler would undo it.
#[cfg(unix)]
fn hangup() -> Option<c_int> {
    use signal_hook::consts::SIGHUP;
    use std::io::IsTerminal;
    let is_ignored = match ignored_signals() {
        Some(mask) => mask & (1 << (SIGHUP - 1)) != 0,
        // Where the system does not tell, this errs towards `nohup`, which always redirects
        // standard error away from the terminal.
        None => !std::io::stderr().is_terminal(),
    };
    (!is_ignored).then_some(SIGHUP)
}

#[cfg(not(unix))]
fn hangup() -> Option<c_int> {
    None
}

/// Linux's mask of the signals that this process ignores, in which bit 0 stands for signal 1.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
