//! What carries transfers to the kernel and back.

use std::io;
use std::os::fd::RawFd;

/// The most requests that one queue has in flight.
pub(crate) const MAX_DEPTH: usize = 256;

/// One read or write.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer {
    /// Comes back with the outcome.
    pub(super) tag: u64,
    pub(super) is_write: bool,
    pub(super) file: RawFd,
    pub(super) offset: u64,
    pub(super) buffer: *mut u8,
    pub(super) bytes: usize,
}

// SAFETY: whoever begins a transfer lends its buffer to whichever thread carries it out.
unsafe impl Send for Transfer {}

/// The tag of a transfer, and how many bytes were moved.
pub(super) type Outcome = (u64, io::Result<usize>);

pub(super) trait Transport: Send {
    /// Takes a transfer, which may wait here for the next [`Transport::send`].
    ///
    /// # Safety
    ///
    /// Until [`Transport::outcome`] has given its tag, the file must stay open, and the buffer
    /// must stay allocated and be touched by nothing else. If this fails, nothing was taken.
    unsafe fn begin(&mut self, transfer: Transfer) -> io::Result<()>;

    /// Starts the transfers that wait. If asked to, it may also wait for one to end.
    fn send(&mut self, and_wait: bool) -> io::Result<()>;

    /// A transfer that has ended, if there is one.
    fn outcome(&mut self) -> Option<Outcome>;
}

impl Transfer {
    /// Does the transfer on this thread.
    ///
    /// # Safety
    ///
    /// As for [`Transport::begin`], until this returns.
    pub(super) unsafe fn perform(self) -> Outcome {
        let Self { tag, is_write, file, offset, buffer, bytes } = self;
        // SAFETY: the caller has lent `bytes` at `buffer`.
        let moved = unsafe {
            match is_write {
                true => libc::pwrite(file, buffer.cast(), bytes, offset as libc::off_t),
                false => libc::pread(file, buffer.cast(), bytes, offset as libc::off_t),
            }
        };
        (tag, usize::try_from(moved).map_err(|_| io::Error::last_os_error()))
    }
}
