//! A thread that cannot start, for want of room for its stack.
//!
//! OpenMP starts threads at any time, and ends the process with its own words if one fails. It has no
//! hook for that. So the program defines `pthread_create`, which the loader prefers to the C library's.

use std::ffi::{c_int, c_void};

use libc::{pthread_attr_t, pthread_t};

use super::exit::{SMALL_RESERVE, exit_with, has_room};

const MESSAGE: &str = "error: out of memory, or at the limit on threads: a thread could not start; ask for fewer --threads\n";

type Routine = unsafe extern "C" fn(*mut c_void) -> *mut c_void;
type Create =
    unsafe extern "C" fn(*mut pthread_t, *const pthread_attr_t, Routine, *mut c_void) -> c_int;

/// The C library's function, which does not return if resources are short.
///
/// # Safety
///
/// As for that function.
#[unsafe(no_mangle)]
unsafe extern "C" fn pthread_create(
    thread: *mut pthread_t,
    attributes: *const pthread_attr_t,
    routine: Routine,
    argument: *mut c_void,
) -> c_int {
    let mut stack = 0;
    if !attributes.is_null() {
        // SAFETY: the caller vouches for the attributes.
        unsafe { libc::pthread_attr_getstacksize(attributes, &mut stack) };
    }
    if !has_room(stack.saturating_add(SMALL_RESERVE)) {
        // The thread might start, and then fail before any handler could tell why.
        exit_with(MESSAGE);
    }
    // SAFETY: the next definition of this name has this signature, and a null pointer is `None`.
    let create = unsafe {
        let address = libc::dlsym(libc::RTLD_NEXT, c"pthread_create".as_ptr());
        std::mem::transmute::<*mut c_void, Option<Create>>(address)
    };
    // SAFETY: the caller vouches for the arguments, which pass unchanged.
    match create.map(|create| unsafe { create(thread, attributes, routine, argument) }) {
        Some(libc::EAGAIN | libc::ENOMEM) => exit_with(MESSAGE),
        status => status.unwrap_or(libc::ENOSYS),
    }
}

/// The C library gives each thread a heap, for which it sets 64 MiB of addresses aside. Under a limit
/// on addresses, one heap for each GiB leaves nearly all of them to the work.
pub fn limit_heaps() {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: it writes one `rlimit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    if limit.rlim_cur != libc::RLIM_INFINITY {
        let heaps = (limit.rlim_cur >> 30).clamp(1, 1 << 10) as c_int;
        // SAFETY: any value may be set, and no other thread runs yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, heaps) };
    }
}
