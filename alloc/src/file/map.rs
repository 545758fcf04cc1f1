//! Shared mappings that start on a huge page boundary, as DAX needs to use such pages.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::ptr::{self, NonNull};

use libc::{MAP_ANONYMOUS, MAP_FIXED, MAP_PRIVATE, MAP_SHARED, PROT_NONE, PROT_READ, PROT_WRITE};

use crate::pages::BASE_PAGE;
use crate::{HUGE_PAGE, Medium};

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Read,
    Write,
}

/// The first bytes of a file, inside a larger range of reserved addresses.
#[derive(Debug)]
pub(crate) struct FileMap {
    start: NonNull<u8>,
    len: usize,
    reservation: NonNull<u8>,
    reserved: usize,
}

// SAFETY: a map owns its addresses, and itself never reads or writes them.
unsafe impl Send for FileMap {}
// SAFETY: as for `Send`.
unsafe impl Sync for FileMap {}

impl FileMap {
    pub(crate) fn new(
        file: &File,
        len: usize,
        alignment: usize,
        access: Access,
    ) -> io::Result<Self> {
        let reserved = len.next_multiple_of(BASE_PAGE) + alignment;
        // SAFETY: the kernel chooses the addresses, so nothing is replaced.
        let reservation =
            unsafe { map(ptr::null_mut(), reserved, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1) }?;
        let aligned = reservation.as_ptr().wrapping_add(reservation.align_offset(alignment));
        let protection = match access {
            Access::Read => PROT_READ,
            Access::Write => PROT_READ | PROT_WRITE,
        };
        // SAFETY: this replaces only a part of the reservation. A failure may leave a hole there
        // for others to take, so the reservation is then leaked.
        let start = unsafe {
            map(aligned.cast(), len, protection, MAP_SHARED | MAP_FIXED, file.as_raw_fd())
        }?;
        Ok(Self { start, len, reservation, reserved })
    }

    pub(crate) fn start(&self) -> NonNull<u8> {
        self.start
    }

    pub(crate) fn addresses(&self) -> Range<usize> {
        self.start.addr().get()..self.start.addr().get() + self.len
    }

    /// Asks for the page cache to be read in 2 MiB pages, which some file systems can do.
    pub(crate) fn prefer_huge_pages(&self) {
        if self.len >= HUGE_PAGE {
            // SAFETY: this advice changes no byte.
            unsafe { libc::madvise(self.start.as_ptr().cast(), self.len, libc::MADV_HUGEPAGE) };
        }
    }
}

impl Drop for FileMap {
    fn drop(&mut self) {
        // SAFETY: the reservation is this map's own, and whoever lends its bytes keeps it alive.
        unsafe { libc::munmap(self.reservation.as_ptr().cast(), self.reserved) };
    }
}

/// Tells DAX from the page cache: only DAX grants `MAP_SYNC`.
pub fn medium_of(file: &File) -> Medium {
    let flags = libc::MAP_SHARED_VALIDATE | libc::MAP_SYNC;
    // SAFETY: the kernel chooses the addresses, and they are unmapped without being touched.
    unsafe {
        let Ok(start) = map(ptr::null_mut(), BASE_PAGE, PROT_READ, flags, file.as_raw_fd()) else {
            return Medium::OrdinaryFile;
        };
        libc::munmap(start.as_ptr().cast(), BASE_PAGE);
    }
    Medium::DaxFile
}

/// `mmap(2)` from the start of a file.
///
/// # Safety
///
/// With `MAP_FIXED`, the caller must own the addresses that are replaced.
pub(super) unsafe fn map(
    address: *mut c_void,
    len: usize,
    protection: c_int,
    flags: c_int,
    descriptor: c_int,
) -> io::Result<NonNull<u8>> {
    // SAFETY: the caller's.
    let start = unsafe { libc::mmap(address, len, protection, flags, descriptor, 0) };
    let start = NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED);
    start.ok_or_else(io::Error::last_os_error)
}
