//! What still fits.

use std::sync::atomic::Ordering::Relaxed;

use super::{Memory, Role};
use crate::anonymous::Anonymous;
use crate::tier::Store;
use crate::{HUGE_PAGE, Pages};

/// DRAM that edges leave free for each vertex: about the state of bc, which has the most.
const STATE_PER_VERTEX: u64 = 32;

/// What a thread keeps resident of its stack and of a heap of its own.
const THREAD_BYTES: u64 = 96 << 10;

/// What a plan needs to know of a [`Memory`]. It is for the other crates of tiergraph.
pub trait Accounting {
    /// Whether `bytes` more are for DRAM, as no other tier was named, and are too many for it.
    fn outgrows_dram(&self, bytes: u64) -> bool;

    /// As [`Memory::room`], for large arrays, which can have the reserved huge pages too.
    fn room_with_reserved_pages(&self) -> u64;

    /// The least cap under which `bytes` more would fit now.
    fn cap_for(&self, bytes: u64) -> u64;

    /// The part of [`Memory::room`] that an array of `bytes` takes at most: none on persistent
    /// memory that is reached directly.
    fn cost(&self, bytes: u64) -> u64;

    /// Keeps what is resident near what is counted, at the cost of some page faults. It is for the
    /// start of a step that may take all the room. From then on, small arrays give their pages back
    /// to the system when they are dropped, as large ones do.
    fn trim(&self);

    /// Readies it for so many `threads`, whose stacks count from now on, whether they fit or not.
    fn serve(&self, threads: usize);

    /// Whether the user has said where in memory the edges go.
    fn has_tier_for_edges(&self) -> bool;

    /// Whether the user has said nothing of the edges' tier, their placement, their pages or a limit.
    fn has_defaults(&self) -> bool;

    /// Whether any pages would do for the edges: it has the defaults, and there is one node.
    fn takes_any_pages(&self) -> bool;
}

impl Accounting for Memory {
    fn outgrows_dram(&self, bytes: u64) -> bool {
        let (anonymous, needed) = (&self.shared.anonymous, self.with_state(bytes));
        let is_capped = anonymous.user.as_ref().is_some_and(|user| user.room() < needed);
        matches!(self.store(), Store::Auto) && (is_capped || !anonymous.has_room(needed))
    }

    fn room_with_reserved_pages(&self) -> u64 {
        let Anonymous { pages, topology, reserved, .. } = &self.shared.anonymous;
        let nodes = topology.nodes().iter().filter(|_| pages.contains(&Pages::Huge));
        let free: u64 = nodes.map(|node| node.free_reserved_bytes).sum();
        self.room_with(reserved.as_ref().map_or(free, |allowed| allowed.room().min(free)))
    }

    fn cap_for(&self, bytes: u64) -> u64 {
        /// The process's own size differs a little from run to run.
        const STEP: u64 = 1 << 20;
        let Anonymous { user, machine, .. } = &self.shared.anonymous;
        let in_use =
            user.as_ref().map_or(machine.in_use() + self.shared.own_bytes, |it| it.in_use());
        in_use.saturating_add(bytes).saturating_add(2 * STEP) / STEP * STEP
    }

    fn cost(&self, bytes: u64) -> u64 {
        match self.store() {
            Store::Device(_) => 0,
            Store::Folder(folder) if folder.medium.is_dax() => 0,
            _ if bytes < HUGE_PAGE as u64 => bytes,
            _ => bytes.next_multiple_of(HUGE_PAGE as u64),
        }
    }

    fn trim(&self) {
        self.shared.is_tight.store(true, Relaxed);
        crate::trim::trim();
    }

    fn serve(&self, threads: usize) {
        let Anonymous { user, machine, .. } = &self.shared.anonymous;
        let stacks = (threads as u64 - 1) * THREAD_BYTES;
        user.iter().chain([machine]).for_each(|budget| budget.set_aside(stacks));
        self.shared.threads.store(threads, Relaxed);
    }

    fn has_tier_for_edges(&self) -> bool {
        !matches!(self.shared.edges, Store::Auto)
    }

    fn has_defaults(&self) -> bool {
        self.shared.anonymous.is_free_to_choose && !self.has_tier_for_edges()
    }

    fn takes_any_pages(&self) -> bool {
        self.has_defaults() && self.shared.anonymous.topology.nodes().len() == 1
    }
}

impl Memory {
    /// The bytes that the user's cap, the cgroup, the machine and the allowed nodes still have.
    pub fn room(&self) -> u64 {
        self.room_with(0)
    }

    fn room_with(&self, reserved: u64) -> u64 {
        let Anonymous { user, machine, dram, .. } = &self.shared.anonymous;
        // A tier that is named for state overrides the nodes that are allowed.
        let is_confined = matches!(self.shared.state, Store::Auto | Store::Dram);
        let nodes = if is_confined { dram.room() } else { u64::MAX };
        let free = machine.room().min(nodes).saturating_add(reserved);
        user.as_ref().map_or(free, |user| user.room().min(free))
    }

    pub(crate) fn threads(&self) -> usize {
        self.shared.threads.load(Relaxed)
    }

    pub(super) fn with_state(&self, bytes: u64) -> u64 {
        let vertices = if let Role::Edges { vertices } = self.role { vertices as u64 } else { 0 };
        bytes.saturating_add(vertices.saturating_mul(STATE_PER_VERTEX))
    }
}
