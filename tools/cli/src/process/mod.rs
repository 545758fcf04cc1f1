//! What the commands change in their process, and the library never does.

mod code;
mod heap;
pub mod interrupt;
pub mod invocation;
pub(crate) mod memory;
pub(crate) mod panics;
pub(crate) mod silence;

pub use self::heap::CommandHeap;

/// Sets the process up. Call it before any thread starts.
pub(crate) fn prepare() {
    heap::limit_arenas();
    panics::set_hook();
    tiergraph_alloc::on_trim(memory::trim);
}
