//! Keeping what is resident near what the budget counts.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::{code, heap};

/// Only `--memory` counts code, since a cgroup takes it back when it must.
static IS_CODE_COUNTED: AtomicBool = AtomicBool::new(false);

/// From now on, the program's own code is unmapped between the steps of a run.
pub(crate) fn count_code() {
    IS_CODE_COUNTED.store(true, Relaxed);
    unmap_code();
}

/// The part of [`trim`] that does not slow later allocations.
pub(crate) fn unmap_code() {
    IS_CODE_COUNTED.load(Relaxed).then(code::unmap);
}

/// For the start of a step that may take all the room. It costs some page faults.
pub(super) fn trim() {
    heap::release_free_pages();
    unmap_code();
}
