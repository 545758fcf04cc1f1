//! What all pages of a layout have in common.

use std::io::{self, ErrorKind};

use tiergraph_graph::{Error, VertexId};

use crate::device::{PAGE, Page};

/// A page ends with four bytes for its format, and then its checksum.
pub(crate) const BODY: usize = PAGE - 8;
const CHECKSUM: usize = PAGE - 4;

/// The sources that a page has edges of, and the column that their targets lie in.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub(crate) first: VertexId,
    pub(crate) last: VertexId,
    pub(crate) column: usize,
}

/// The seed of the checksums, which ties a page to one build of one layout, and to its place there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seed(pub(crate) u32);

impl Seed {
    fn checksum(self, number: usize, page: &Page) -> [u8; 4] {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.0 ^ number as u32);
        hasher.update(&page[..CHECKSUM]);
        hasher.finalize().to_le_bytes()
    }

    pub(crate) fn apply(self, number: usize, page: &mut Page) {
        let checksum = self.checksum(number, page);
        page[CHECKSUM..].copy_from_slice(&checksum);
    }

    pub(crate) fn check(self, number: usize, page: &Page) -> io::Result<()> {
        match page[CHECKSUM..] == self.checksum(number, page) {
            true => Ok(()),
            false => {
                Err(io::Error::new(ErrorKind::InvalidData, "a page does not match its checksum"))
            }
        }
    }
}

/// The error for a page that matches its checksum, and still cannot be right.
pub(crate) fn impossible() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "a page holds impossible values")
}

/// Whether `error` says that a layout is not as it was written, so that building it again helps.
pub(crate) fn is_damage(error: &Error) -> bool {
    matches!(error, Error::Io { cause, .. } | Error::Scratch { cause, .. }
        if matches!(cause.kind(), ErrorKind::InvalidData | ErrorKind::UnexpectedEof))
}

/// The eight bytes from `at` on, which lies in the body.
#[inline(always)]
pub(crate) fn load(page: &Page, at: usize) -> u64 {
    u64::from_le_bytes(bytemuck::pod_read_unaligned(&page[at.min(BODY)..][..8]))
}

/// Writes the low `bytes` of `value` at `at`, and leaves the bytes after them as they are.
#[inline(always)]
pub(crate) fn store(page: &mut Page, at: usize, bytes: usize, value: u64) {
    let merged = load(page, at) & !mask(bytes) | value & mask(bytes);
    page[at..at + 8].copy_from_slice(&merged.to_le_bytes());
}

/// Ones in the low `bytes`, of which there are up to 8.
#[inline(always)]
pub(crate) fn mask(bytes: usize) -> u64 {
    ((1_u128 << (8 * bytes)) - 1) as u64
}
