//! Panics and fatal signals that come when no memory is left.
//!
//! The main stack cannot grow then, and a new thread gets neither a stack for signals nor its local
//! storage. None of these says why. So each crash asks the system for a little memory, and takes its
//! usual course if it gets that.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::{mem, panic, ptr};

use super::exit::{OUT_OF_MEMORY, SMALL_RESERVE, exit_with, has_room};

/// What Rust's runtime does about a bad address: it tells of a stack overflow.
static USUAL_ACTION: OnceLock<libc::sigaction> = OnceLock::new();

pub fn install_handlers() {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        exit_if_memory_is_short(OUT_OF_MEMORY);
        usual_hook(panic);
    }));

    // SAFETY: zeros are a valid `sigaction`, and the handlers have the signature that is asked for.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        let mut usual: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_bad_address as extern "C" fn(c_int) as usize;
        action.sa_flags = libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, &mut usual);
        USUAL_ACTION.get_or_init(|| usual);
        action.sa_sigaction = on_abort as extern "C" fn(c_int) as usize;
        action.sa_flags = libc::SA_RESETHAND;
        libc::sigaction(libc::SIGABRT, &action, ptr::null_mut());
        libc::atexit(on_exit);
    }
}

extern "C" fn on_bad_address(signal: c_int) {
    exit_if_memory_is_short(OUT_OF_MEMORY);
    if let Some(usual) = USUAL_ACTION.get() {
        // SAFETY: the system gave this action. The fault repeats on return, and then meets it.
        unsafe { libc::sigaction(signal, usual, ptr::null_mut()) };
    }
}

extern "C" fn on_abort(signal: c_int) {
    // The C library says that it is out of memory before it aborts.
    exit_if_memory_is_short("");
    // SAFETY: this handler was taken off as it was entered, so the signal now ends the process.
    unsafe { libc::raise(signal) };
}

/// OpenMP calls `exit(1)`, after a message of its own, if it cannot allocate.
extern "C" fn on_exit() {
    topoblas::io::remove_temporary_files();
}

fn exit_if_memory_is_short(message: &str) {
    if !has_room(SMALL_RESERVE) {
        exit_with(message);
    }
}
