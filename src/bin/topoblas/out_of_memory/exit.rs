//! The end of the process, from a place that can neither allocate, unwind nor return.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// More than a new thread needs to set itself up, or a stack to grow by a step.
pub const SMALL_RESERVE: usize = 1 << 20;
pub const OUT_OF_MEMORY: &str = "error: out of memory\n";

/// Prints the message, removes the temporary files and ends with status 1. Of several threads that
/// come here, the first does so and the others wait for the end.
#[cold]
pub fn exit_with(message: &str) -> ! {
    static EXITING: AtomicBool = AtomicBool::new(false);
    if EXITING.swap(true, Relaxed) {
        loop {
            // SAFETY: it takes no arguments, and only waits.
            unsafe { libc::pause() };
        }
    }
    // SAFETY: any number may be asked about.
    if unsafe { libc::isatty(libc::STDERR_FILENO) } == 1 {
        // The line may hold a progress bar.
        print("\r\x1b[K");
    }
    print(message);
    topoblas::io::remove_temporary_files();
    // SAFETY: it runs no handlers, so the other threads may be anywhere.
    unsafe { libc::_exit(1) }
}

/// Past the lock of `std::io::stderr`, which a waiting thread may hold.
fn print(text: &str) {
    // SAFETY: the pointer and the length are those of `text`.
    unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
}

/// Whether the system would give this many more bytes.
pub fn has_room(bytes: usize) -> bool {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: the mapping is new, and is given back untouched.
    unsafe {
        let probe = libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0);
        probe != libc::MAP_FAILED && libc::munmap(probe, bytes) == 0
    }
}
