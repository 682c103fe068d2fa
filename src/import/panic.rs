//! Turns a decoder's panic into an error.
//!
//! Headers are checked before a decoder sees them, but only the decoder can check the compressed
//! data. If it panics on that data, the file is reported like any other damaged one.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder on this thread. Whatever it has written to must be dropped if it fails.
pub(super) fn contained<T>(decode: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(silence_decoders);
    let was_decoding = IS_DECODING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(was_decoding);
    outcome.unwrap_or_else(|_| Err("its compressed data is damaged".to_owned()))
}

/// A panic is printed by the process's hook before it can be caught. This wraps the hook, so that
/// it still hears of every panic but a decoder's.
fn silence_decoders() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !IS_DECODING.get() {
            report(panic);
        }
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_later_ones_are_reported_again() {
        let outcome = contained::<()>(|| panic!("an index is out of bounds"));
        assert_eq!(outcome, Err("its compressed data is damaged".to_owned()));
        assert!(!IS_DECODING.get());
    }
}
