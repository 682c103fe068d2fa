//! Large arrays. Linux hands out memory in pages of 4 KiB, each at the price of an interrupt;
//! asked for pages of 2 MiB, it fills an array several times as fast.

use rayon::prelude::*;

const HUGE_PAGE: usize = 2 << 20;

/// An empty list with room for `capacity` entries.
pub(crate) fn large_vec<T>(capacity: usize) -> Vec<T> {
    let mut list = Vec::with_capacity(capacity);
    prefer_huge_pages(list.spare_capacity_mut());
    list
}

/// Has the system hand over the pages of an array of zeros now, each to one thread. Threads that
/// come upon a new page together each clear one, and all but the first for nothing.
pub(crate) fn claim_pages(zeros: &mut [[f32; 4]]) {
    zeros.par_chunks_mut(HUGE_PAGE / size_of::<[f32; 4]>()).for_each(|page| page[0] = [0.0; 4]);
}

/// Has the small allocations of this thread, and of the pool's first few, come from large pages too.
///
/// glibc takes a large block straight from the system, and returns it when freed. From then on it
/// serves blocks up to that size from the thread's heap, and keeps that much of the heap when it is
/// empty. So the second block here marks the heap. Other allocators just hand out the two, untouched.
pub(crate) fn prepare_heaps() {
    const ROOM: usize = 12 << 20;
    const THREADS: usize = 8;
    static ONCE: std::sync::Once = std::sync::Once::new();
    let mark = |bytes| drop(std::hint::black_box(large_vec::<u8>(bytes)));
    ONCE.call_once(|| {
        mark(ROOM + (1 << 16));
        mark(ROOM);
        rayon::spawn_broadcast(move |thread| {
            if thread.index() < THREADS {
                mark(ROOM)
            }
        });
    });
}

/// It changes nothing but the speed, and only for the parts that have not been touched yet.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no such call")]
pub(crate) fn prefer_huge_pages<T>(memory: &mut [T]) {
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `memory`, and this advice neither reads nor changes it.
        // If the kernel declines, the pages just stay small.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_: &mut [T]) {}
