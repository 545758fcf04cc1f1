//! Ending a process without waiting for its memory and its temporary files to be freed, which
//! takes the kernel up to a second for each few gigabytes.

use std::ffi::{c_int, c_void};
use std::io;
use std::os::fd::IntoRawFd;

/// Far more than three system calls take.
const STACK_WORDS: usize = 4096;

/// Starts a process that shares the memory and the files of this one, and ends just after it. The
/// freeing then falls to that heir, for which nobody waits. Call it just before the end.
pub fn appoint_heir() -> io::Result<()> {
    let (reader, writer) = io::pipe()?;
    // The writer stays open, so that the heir reads nothing until this process has ended.
    let ends = Box::leak(Box::new([reader.into_raw_fd(), writer.into_raw_fd()]));
    let stack = vec![0_u128; STACK_WORDS].leak().as_mut_ptr_range().end;
    // SAFETY: the stack is aligned, and it and `ends` are the heir's alone for good. The heir has
    // its own table of files, and only makes system calls, so it disturbs nothing here.
    let heir = unsafe { libc::clone(wait, stack.cast(), libc::CLONE_VM, ends.as_mut_ptr().cast()) };
    if heir < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

extern "C" fn wait(ends: *mut c_void) -> c_int {
    // SAFETY: `ends` is the pair that `appoint_heir` made, and the files are the heir's own copies.
    unsafe {
        let [reader, writer] = ends.cast::<[c_int; 2]>().read();
        // The wrappers of these calls would touch the state of the thread that started the heir.
        for file in [0, 1, 2, writer] {
            libc::syscall(libc::SYS_close, file);
        }
        libc::syscall(libc::SYS_read, reader, ends, 1_usize);
    }
    0
}
