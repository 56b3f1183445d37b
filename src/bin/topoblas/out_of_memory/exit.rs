//! The end of the process, from a place that can neither allocate, unwind nor return.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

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
