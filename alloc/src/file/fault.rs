//! Surviving a mapped page that cannot be read.
//!
//! A file that is cut short, a failed disk and a poisoned line of persistent memory all raise
//! SIGBUS. The handler puts zeros in place of the whole file and notes that it did, so that the
//! work ends and its result is thrown away.

use std::ffi::{c_int, c_void};
use std::io;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use libc::{MAP_ANONYMOUS, MAP_FIXED, MAP_PRIVATE, PROT_READ, siginfo_t};
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

use super::map::{FileMap, map};

/// A handler can neither lock nor allocate, so the files are in a table of fixed size.
const MOST_FILES: usize = 1024;

static SLOTS: [Slot; MOST_FILES] = [const { Slot::free() }; MOST_FILES];
static HANDLER_BEFORE: OnceLock<nix::Result<SigAction>> = OnceLock::new();

#[derive(Debug)]
struct Slot {
    /// 0 in a free slot.
    start: AtomicUsize,
    len: AtomicUsize,
    has_faulted: AtomicBool,
}

impl Slot {
    const fn free() -> Self {
        let (start, len) = (AtomicUsize::new(0), AtomicUsize::new(0));
        Self { start, len, has_faulted: AtomicBool::new(false) }
    }
}

/// A read-only map whose faults are caught.
#[derive(Debug)]
pub(super) struct Guarded {
    pub(super) map: FileMap,
    slot: &'static Slot,
}

impl Guarded {
    pub(super) fn new(map: FileMap) -> io::Result<Self> {
        let flags = SaFlags::SA_SIGINFO | SaFlags::SA_ONSTACK;
        let action = SigAction::new(SigHandler::SigAction(on_bus_error), flags, SigSet::empty());
        // SAFETY: the handler uses only atomics and system calls.
        (*HANDLER_BEFORE.get_or_init(|| unsafe { sigaction(Signal::SIGBUS, &action) }))?;
        let at = map.addresses();
        let claim = |slot: &&Slot| slot.start.compare_exchange(0, at.start, SeqCst, SeqCst).is_ok();
        let slot = SLOTS.iter().find(claim);
        let slot = slot.ok_or_else(|| io::Error::other("too many files are mapped"))?;
        slot.has_faulted.store(false, SeqCst);
        slot.len.store(at.len(), SeqCst);
        Ok(Self { map, slot })
    }

    pub(super) fn has_faulted(&self) -> bool {
        self.slot.has_faulted.load(SeqCst)
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        self.slot.len.store(0, SeqCst);
        self.slot.start.store(0, SeqCst);
    }
}

extern "C" fn on_bus_error(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes a valid `info`, which for this signal has an address.
    let address = unsafe { (*info).si_addr() };
    for slot in &SLOTS {
        let (start, len) = (slot.start.load(SeqCst), slot.len.load(SeqCst));
        // The second look rules out a length that belongs to the slot's next file.
        if address.addr().wrapping_sub(start) < len && slot.start.load(SeqCst) == start {
            slot.has_faulted.store(true, SeqCst);
            let flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
            // SAFETY: the thread that faulted was reading this map, and so keeps it alive.
            if unsafe { map(address.with_addr(start), len, PROT_READ, flags, -1) }.is_ok() {
                return;
            }
        }
    }
    match HANDLER_BEFORE.get().and_then(|it| it.ok()).map(|it| it.handler()) {
        Some(SigHandler::SigAction(handler)) => handler(signal, info, context),
        Some(SigHandler::Handler(handler)) => handler(signal),
        // SAFETY: both calls are safe in a handler, and end the process as the signal would have.
        _ => unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        },
    }
}
