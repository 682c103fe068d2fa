//! Asking for huge pages. Linux hands out memory in pages of 4 KiB, each at the price of a page
//! fault. With pages of 2 MiB it fills a large array several times as fast.
//!
//! The `lancer` program includes this file too, so it must use nothing else of the library.

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// An empty list with room for `capacity` entries, in huge pages if it is large enough.
pub(crate) fn large_vec<T>(capacity: usize) -> Vec<T> {
    let mut list = Vec::with_capacity(capacity);
    prefer_huge_pages(list.spare_capacity_mut());
    list
}

/// Advises the kernel to use huge pages for those parts of `memory` that have not been touched
/// yet. This changes nothing but the speed.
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
