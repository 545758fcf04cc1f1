//! What a layout says about itself.
//!
//! It is cut into sections. The last page of each lists the sources and the column of the others.
//! After the last section comes one page that says what the layout is of.

use std::io::{self, ErrorKind};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use tiergraph_alloc::{LargeArray, Windowing};
use tiergraph_graph::{Result, VertexId};

use super::page::{BODY, Seed, Span, impossible, load, store};
use crate::device::{PAGE, Page, Queue, Volume};
use crate::vertices::ArrayMemory;

/// The pages of a section. The last section may have fewer.
pub(super) const SECTION: usize = 128;
const SPAN_BYTES: usize = 24;
/// Entries that lie in a file are evicted after this many sections, which fill less than a huge
/// page.
const SECTIONS_PER_WINDOW: usize = 512;
const _: () = assert!(SECTION * SPAN_BYTES <= BODY);
/// Changes whenever the meaning of any page does, which makes older layouts stale.
const MAGIC: u64 = u64::from_le_bytes(*b"tgLayou1");

/// A page of edges.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub(crate) first: VertexId,
    pub(crate) last: VertexId,
    pub(crate) page: u32,
    /// The pages of one shard are read by one worker at a time. In a grid, it is the column.
    pub(crate) shard: u32,
}

impl Entry {
    #[inline]
    pub(crate) fn sources(&self) -> Range<usize> {
        self.first as usize..self.last as usize + 1
    }
}

/// What a layout is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Identity {
    pub(super) graph: u64,
    /// A checksum of all else that the pages depend on.
    pub(super) form: u64,
}

impl Identity {
    /// That of the last page, which holds the seed of the others.
    pub(super) const SEED: Seed = Seed(0);

    pub(super) fn last_page(self, seed: Seed) -> Page {
        filled_with([MAGIC, self.graph, self.form, seed.0.into()])
    }
}

pub(super) fn page_of(spans: &[Span]) -> Page {
    filled_with(
        spans.iter().flat_map(|span| [span.first as u64, span.last as u64, span.column as u64]),
    )
}

fn filled_with(words: impl IntoIterator<Item = u64>) -> Page {
    let mut page = [0; PAGE];
    words.into_iter().enumerate().for_each(|(index, word)| store(&mut page, 8 * index, 8, word));
    page
}

/// The seed and the entries of the layout in `volume`, which `queue` reads.
pub(super) fn read(
    arrays: &ArrayMemory,
    volume: &Volume,
    queue: &mut Queue,
    identity: Identity,
    mut accepts: impl FnMut([u64; 3]) -> bool,
) -> Result<(Seed, LargeArray<Entry>)> {
    let stale = || {
        volume
            .member(0)
            .error(io::Error::new(ErrorKind::InvalidData, "it is not a layout of this graph"))
    };
    let body = volume
        .pages()?
        .checked_sub(1)
        .filter(|&body| u32::try_from(body).is_ok())
        .ok_or_else(stale)?;
    queue.read(body, PAGE);
    let last = &queue.next()?.ok_or_else(stale)?.1[0];
    let seed = Seed(load(last, 24) as u32);
    if Identity::SEED.check(body, last).is_err() || last[..BODY] != identity.last_page(seed)[..BODY]
    {
        return Err(stale());
    }

    let count = body - body.div_ceil(SECTION);
    let memory = arrays.memory(count * size_of::<Entry>());
    let mut entries = memory.zeroed::<Entry>(count)?;
    let mut unasked =
        (0..body).step_by(SECTION).map(|start| body.min(start + SECTION) - 1).peekable();
    for section in entries.chunks_mut(SECTION - 1) {
        while unasked.next_if(|&page| queue.read(page, PAGE)).is_some() {}
        let (number, pages) = queue.next()?.ok_or_else(stale)?;
        seed.check(number, &pages[0]).map_err(|cause| volume.member(number).error(cause))?;
        for (index, entry) in section.iter_mut().enumerate() {
            let [first, last, column] =
                [0, 8, 16].map(|at| load(&pages[0], index * SPAN_BYTES + at));
            if !accepts([first, last, column]) {
                return Err(volume.member(number).error(impossible()));
            }
            let page = (number / SECTION * SECTION + index) as u32;
            *entry = Entry {
                first: first as VertexId,
                last: last as VertexId,
                page,
                shard: column as u32,
            };
        }
        if (number / SECTION).is_multiple_of(SECTIONS_PER_WINDOW) {
            memory.evict_windows();
        }
    }
    Ok((seed, entries))
}
