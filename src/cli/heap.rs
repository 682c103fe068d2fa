//! Tuning the allocator for short runs. This affects the whole process, so it is the program's
//! business and not the library's.

#[path = "../accel/huge_pages.rs"]
mod huge_pages;

/// How many bytes of each thread's heap are prepared.
const PREPARED_BYTES: usize = 12 << 20;
/// Later threads of the pool are left alone, so that a large machine does not waste memory.
const PREPARED_THREADS: usize = 8;

/// Has the small allocations of the main thread come from huge pages.
///
/// glibc takes a large block straight from the system, and returns it when it is freed. From then
/// on it serves blocks up to that size from the thread's heap, and keeps that much of the heap when
/// it is empty. So the first block here raises that threshold, and the second lies in the heap and
/// marks it for huge pages. Other allocators just hand out the two blocks, which are never touched.
pub fn prepare_main_thread() {
    allocate_and_free(PREPARED_BYTES + (1 << 16));
    allocate_and_free(PREPARED_BYTES);
}

/// Does the same for the thread of the pool that has this index, once the main thread is prepared.
pub fn prepare_pool_thread(index: usize) {
    if index < PREPARED_THREADS {
        allocate_and_free(PREPARED_BYTES);
    }
}

fn allocate_and_free(bytes: usize) {
    drop(std::hint::black_box(huge_pages::large_vec::<u8>(bytes)));
}
