//! The process's ordinary heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt;
use std::io::{Cursor, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// Makes the process's heap give its free pages back to the system now, and large blocks as soon
/// as they are freed. That costs page faults, and keeps resident memory near what is counted.
pub(super) fn release_free_pages() {
    // Left alone, glibc raises this to the size of each block that is freed, up to 32 MiB.
    #[cfg(target_env = "gnu")]
    // SAFETY: these touch only free memory and settings, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 256 << 10);
        libc::malloc_trim(0);
    }
}

/// The system's heap, for a command. Where Rust would abort for lack of memory, it ends the process
/// as any failure does: with one line, and the status 1.
#[derive(Debug)]
pub struct CommandHeap;

#[cfg(not(target_env = "gnu"))]
pub(super) fn limit_arenas() {}

/// Readies the process for `ulimit -v`.
#[cfg(target_env = "gnu")]
pub(super) fn limit_arenas() {
    use nix::sys::resource::{Resource, getrlimit};
    /// glibc sets aside 64 MiB for each arena, which may come to a sixteenth of the addresses.
    const LIMIT_PER_ARENA: u64 = 1 << 30;
    if let Ok((limit, _)) = getrlimit(Resource::RLIMIT_AS)
        && let Ok(arenas) = i32::try_from(limit / LIMIT_PER_ARENA)
    {
        // SAFETY: it changes only a setting, under the allocator's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas.max(1)) };
    }
}

// SAFETY: each call goes to `System` as it came, and gives what that gave. None unwinds.
unsafe impl GlobalAlloc for CommandHeap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has the same duties.
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has the same duties.
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the caller has the same duties.
        or_exit(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller has the same duties.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() { exit_for_lack_of(format_args!("{bytes} bytes")) } else { block }
}

/// This may not allocate, nor take a lock that its thread could hold.
#[cold]
pub(super) fn exit_for_lack_of(what: fmt::Arguments<'_>) -> ! {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    while IS_REPORTED.swap(true, Relaxed) {
        nix::unistd::pause();
    }
    let mut line = Cursor::new([0; 128]);
    let _ =
        writeln!(line, "tiergraph: out of memory: the system refused {what}; check `ulimit -v`");
    let _ = nix::unistd::write(std::io::stderr(), &line.get_ref()[..line.position() as usize]);
    // SAFETY: it runs nothing more of this process.
    unsafe { libc::_exit(1) }
}
