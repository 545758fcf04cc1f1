//! The kernel's NUMA memory policies: `mbind(2)` and `get_mempolicy(2)`.

use std::ffi::{c_int, c_long, c_ulong};
use std::ops::Range;
use std::{fmt, io};

/// The most nodes that Linux can be built for.
const MAX_NODES: usize = 1024;
const MASK_BITS: usize = c_ulong::BITS as usize;
/// Both calls use one bit fewer than they are told to.
const MAXNODE_ARGUMENT: c_ulong = MAX_NODES as c_ulong + 1;
/// The bits of a mode that are not flags such as `MPOL_F_STATIC_NODES`.
const MODE_BITS: c_int = 0xff;
const MPOL_F_ADDR: c_ulong = 2;

/// A mode and its nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Policy {
    mode: c_int,
    mask: [c_ulong; MAX_NODES / MASK_BITS],
}

impl Policy {
    /// Pages go to `node` while it has room, and then elsewhere.
    pub(crate) fn preferring(node: usize) -> Self {
        Self::new(libc::MPOL_PREFERRED, &[node])
    }

    /// Pages go to each of `nodes` in turn.
    pub(crate) fn interleaving(nodes: &[usize]) -> Self {
        Self::new(libc::MPOL_INTERLEAVE, nodes)
    }

    fn new(mode: c_int, nodes: &[usize]) -> Self {
        let mut mask = [0; MAX_NODES / MASK_BITS];
        for &node in nodes.iter().filter(|&&node| node < MAX_NODES) {
            mask[node / MASK_BITS] |= 1 << (node % MASK_BITS);
        }
        Self { mode, mask }
    }

    /// The policy of the calling thread.
    pub(crate) fn of_thread() -> io::Result<Self> {
        Self::query(0, 0)
    }

    /// The policy that governs `address`: its own, or else the thread's.
    pub(crate) fn at(address: usize) -> io::Result<Self> {
        let own = Self::query(address, MPOL_F_ADDR)?;
        if own.is_default() { Self::of_thread() } else { Ok(own) }
    }

    fn query(address: usize, flags: c_ulong) -> io::Result<Self> {
        let mut policy = Self::new(libc::MPOL_DEFAULT, &[]);
        let (mode, mask) = (&raw mut policy.mode, policy.mask.as_mut_ptr());
        // SAFETY: the kernel writes one int to `mode` and at most MAX_NODES bits to `mask`.
        // It only looks `address` up.
        check(unsafe {
            libc::syscall(libc::SYS_get_mempolicy, mode, mask, MAXNODE_ARGUMENT, address, flags)
        })?;
        Ok(policy)
    }

    /// Governs the pages of `addresses` that are touched from now on.
    pub(crate) fn apply(&self, addresses: Range<usize>) -> io::Result<()> {
        let (start, len) = (addresses.start, addresses.len());
        let (mode, mask, flags) = (c_long::from(self.mode), self.mask.as_ptr(), 0 as c_ulong);
        // SAFETY: the kernel reads MAX_NODES bits of `mask`. A policy changes where pages lie,
        // and never what they hold.
        check(unsafe {
            libc::syscall(libc::SYS_mbind, start, len, mode, mask, MAXNODE_ARGUMENT, flags)
        })
    }

    pub(crate) fn is_default(&self) -> bool {
        self.mode == libc::MPOL_DEFAULT
    }

    /// Whether pages can go nowhere but to its nodes.
    pub(crate) fn is_binding(&self) -> bool {
        self.mode & MODE_BITS == libc::MPOL_BIND
    }

    pub(crate) fn nodes(&self) -> Vec<usize> {
        let is_set = |node: &usize| self.mask[node / MASK_BITS] >> (node % MASK_BITS) & 1 == 1;
        (0..MAX_NODES).filter(is_set).collect()
    }
}

fn check(status: c_long) -> io::Result<()> {
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MODES: [&str; 7] =
            ["default", "prefer", "bind", "interleave", "local", "prefer-many", "weighted"];
        f.write_str(MODES.get((self.mode & MODE_BITS) as usize).unwrap_or(&"unknown"))?;
        for (index, node) in self.nodes().into_iter().enumerate() {
            write!(f, "{}{node}", if index == 0 { ':' } else { ',' })?;
        }
        Ok(())
    }
}
