//! Ending the process with a message and exit code 1 when its memory runs out.
//!
//! An allocator cannot tell whether its caller is prepared for a failure, as `try_reserve` is. So
//! [`Allocator`] only records the failure and passes it on. A caller that is prepared then reports
//! it in its own words. Any other makes the runtime abort or panic, and that is caught here.
//!
//! This affects the whole process, so the file is a module of the `lancer` program only. It lies
//! here because it needs `unsafe`.

use signal_hook::{consts::SIGABRT, low_level};
use std::alloc::{GlobalAlloc, Layout, System};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// The system's allocator, with a record of whether it has ever failed.
pub struct Allocator;

#[inline(always)]
fn recorded(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        HAS_FAILED.store(true, Ordering::Relaxed);
    }
    block
}

// SAFETY: each method passes its arguments to `System`, and returns what that returns.
#[expect(unsafe_code, reason = "an allocator can be written in no other way")]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller makes the promises that `System` asks for.
        recorded(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller makes the promises that `System` asks for.
        recorded(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from `System`, and the caller makes the other promises.
        recorded(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// From now on, an abort or a panic for lack of memory writes `message` to standard error and ends
/// the process with exit code 1. Those with other causes take their usual course.
#[expect(unsafe_code, reason = "a signal handler can be installed in no other way")]
pub fn exit_on_failure(message: &'static str) -> io::Result<()> {
    // `io::stderr` takes a lock, which a signal handler must not do. A `File` takes none.
    let stderr = Arc::new(File::from(io::stderr().as_fd().try_clone_to_owned()?));
    let (panic_stderr, usual_hook) = (stderr.clone(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| match system_has_refused_memory() {
        true => exit(&panic_stderr, message),
        false => usual_hook(panic),
    }));
    let on_abort = move || {
        if HAS_FAILED.load(Ordering::Relaxed) || system_has_refused_memory() {
            exit(&stderr, message);
        }
    };
    // SAFETY: the handler neither allocates nor locks. It uses atomics, `errno`, and the system
    // calls `write`, `nanosleep` and `_exit`.
    unsafe { low_level::register(SIGABRT, on_abort) }.map(drop)
}

/// Whether this thread's last failed system call lacked memory. A thread that starts gets its
/// signal stack and its thread-local storage from the system, and not from [`Allocator`].
fn system_has_refused_memory() -> bool {
    io::Error::last_os_error().kind() == io::ErrorKind::OutOfMemory
}

fn exit(mut stderr: &File, message: &str) -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    // Threads often run out of memory together. The first one reports it while the others wait.
    while IS_EXITING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(Duration::from_secs(1));
    }
    let _ = stderr.write_all(message.as_bytes());
    low_level::exit(1)
}
