//! Transfers through io_uring.

use std::io;

use io_uring::{IoUring, Probe, opcode, types};

use super::transport::{MAX_DEPTH, Outcome, Transfer, Transport};

pub(super) struct Ring(IoUring);

impl Ring {
    /// Fails where the kernel is too old, or a container forbids it.
    pub(super) fn new() -> io::Result<Self> {
        // Before Linux 5.19 a thread has to be interrupted for each outcome.
        let quiet = IoUring::builder().setup_coop_taskrun().build(MAX_DEPTH as u32);
        let (ring, mut probe) = (quiet.or_else(|_| IoUring::new(MAX_DEPTH as u32))?, Probe::new());
        ring.submitter().register_probe(&mut probe)?;
        // A filter may allow one of io_uring's calls and forbid the next.
        ring.submit()?;
        match [opcode::Read::CODE, opcode::Write::CODE].map(|code| probe.is_supported(code)) {
            [true, true] => Ok(Self(ring)),
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}

impl Transport for Ring {
    unsafe fn begin(&mut self, transfer: Transfer) -> io::Result<()> {
        let Transfer { tag, is_write, file, offset, buffer, bytes } = transfer;
        let entry = match is_write {
            true => {
                opcode::Write::new(types::Fd(file), buffer, bytes as u32).offset(offset).build()
            }
            false => {
                opcode::Read::new(types::Fd(file), buffer, bytes as u32).offset(offset).build()
            }
        };
        // SAFETY: the caller keeps the file and the buffer for as long as the kernel may use them.
        unsafe { self.0.submission().push(&entry.user_data(tag)) }.map_err(io::Error::other)
    }

    fn send(&mut self, and_wait: bool) -> io::Result<()> {
        match self.0.submit_and_wait(and_wait.into()) {
            Err(error) if matches!(error.raw_os_error(), Some(libc::EINTR | libc::EAGAIN)) => {
                Ok(())
            }
            sent => sent.map(drop),
        }
    }

    fn outcome(&mut self) -> Option<Outcome> {
        let entry = self.0.completion().next()?;
        let error = |_| io::Error::from_raw_os_error(-entry.result());
        Some((entry.user_data(), usize::try_from(entry.result()).map_err(error)))
    }
}
