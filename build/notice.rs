//! A word to the user while the build script runs.
//!
//! Cargo holds a script's output back until it ends, and would repeat a warning at every later build.

use std::fs::{File, OpenOptions};
use std::io::{IsTerminal, Write};

/// Prints a note where Cargo's own messages go, if that can be reached.
pub fn print(text: &str) {
    let terminal = || OpenOptions::new().write(true).open("/dev/tty").ok();
    if let Some(mut out) = stream_of_cargo().or_else(terminal) {
        // The line may hold Cargo's progress bar.
        let clear = if out.is_terminal() { "\r\x1b[K" } else { "" };
        let _ = out.write_all(format!("{clear}note: {text}\n").as_bytes());
    }
}

/// Cargo's standard error, unless that is a file, in which Cargo would write over the note.
#[cfg(target_os = "linux")]
fn stream_of_cargo() -> Option<File> {
    use std::os::unix::fs::OpenOptionsExt;
    /// Without it, opening a pipe that nobody reads any more would wait for ever.
    const O_NONBLOCK: i32 = 0o4000;
    let path = format!("/proc/{}/fd/2", std::os::unix::process::parent_id());
    let stream = OpenOptions::new().append(true).custom_flags(O_NONBLOCK).open(path).ok()?;
    Some(stream).filter(|stream| stream.metadata().is_ok_and(|kind| !kind.is_file()))
}

#[cfg(not(target_os = "linux"))]
fn stream_of_cargo() -> Option<File> {
    None
}
