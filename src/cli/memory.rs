//! What the program does when its memory runs out.

#[path = "../accel/out_of_memory.rs"]
mod out_of_memory;

#[global_allocator]
static ALLOCATOR: out_of_memory::Allocator = out_of_memory::Allocator;

const MESSAGE: &str = "\
error: there is not enough memory to go on
 |
 = help: use fewer triangles, smaller images or fewer --threads, or raise the limit on memory \
(ulimit -v, or --mem for Slurm)
";

/// Makes a lack of memory end the program with an error, where it would otherwise abort.
pub fn report_exhaustion() {
    // This fails only if no more files can be opened, which the command then reports itself.
    let _ = out_of_memory::exit_on_failure(MESSAGE);
}
