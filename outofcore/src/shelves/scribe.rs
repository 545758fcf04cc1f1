//! Writing lists to an annex.

use std::mem;
use std::ops::Range;

use bytemuck::cast_slice_mut;
use tiergraph_alloc::HUGE_PAGE;
use tiergraph_graph::{Error, ErrorExt, Result, VertexId};

use super::annex::{AT_ONCE, Annex, LENGTH_BITS, List, Places, edges_of, per_page, recall};
use crate::EdgeWeight;
use crate::device::{PAGE, Page};
use crate::mail::Letter;
use crate::set::Active;
use crate::spool::Head;

/// The pages that are filled before they are written.
const PAGES_AT_ONCE: usize = 8;
/// A tape that is shorter is not worth tidying.
const TIDY_PAGES: usize = 64;

/// Adds lists to one annex at a time, in batches.
pub(super) struct Scribe<'a> {
    pub(super) head: Head<'a>,
    pages: Vec<Page>,
    /// The edges in those pages, and the places that have not been entered.
    len: usize,
    moved: Vec<(VertexId, u64)>,
}

impl<'a> Scribe<'a> {
    /// The memory of one, and of looking lists up.
    pub(super) const BYTES: usize = PAGES_AT_ONCE * PAGE + 72 * AT_ONCE;

    pub(super) fn new(head: Head<'a>) -> Self {
        Self { head, pages: Vec::new(), len: 0, moved: Vec::new() }
    }

    /// Makes `list` that of `vertex`, from the next round on.
    pub(super) fn write<W: EdgeWeight>(
        &mut self,
        annex: &mut Annex,
        places: &Places,
        vertex: VertexId,
        mut list: &[Letter<W>],
    ) -> Result<()> {
        let start = (annex.tape.pages() * per_page::<W>() + self.len) as u64 + 1;
        if list.len() >> LENGTH_BITS != 0 || start.leading_zeros() < LENGTH_BITS {
            return Err(Error::unsuitable(
                "a list that a program changes must have under 2^28 edges",
            ));
        }
        self.moved.push((vertex, start << LENGTH_BITS | list.len() as u64));
        self.pages.resize(PAGES_AT_ONCE, [0; PAGE]);
        while !list.is_empty() {
            let (page, at) = (self.len / per_page::<W>(), self.len % per_page::<W>());
            let (part, rest) = list.split_at(list.len().min(per_page::<W>() - at));
            let room = &mut self.pages[page][at * size_of::<Letter<W>>()..][..size_of_val(part)];
            cast_slice_mut(room).copy_from_slice(part);
            (self.len, list) = (self.len + part.len(), rest);
            if self.len == PAGES_AT_ONCE * per_page::<W>() {
                self.write_pages::<W>(annex)?;
            }
        }
        (self.moved.len() == AT_ONCE).then(|| self.enter(annex, places));
        Ok(())
    }

    /// Ends the batch.
    pub(super) fn finish<W>(&mut self, annex: &mut Annex, places: &Places) -> Result<()> {
        (!self.moved.is_empty()).then(|| self.enter(annex, places));
        if self.len > 0 { self.write_pages::<W>(annex) } else { Ok(()) }
    }

    fn write_pages<W>(&mut self, annex: &mut Annex) -> Result<()> {
        let pages = &self.pages[..mem::take(&mut self.len).div_ceil(per_page::<W>())];
        self.head.append(&mut annex.tape, pages.as_flattened())
    }

    fn enter(&mut self, annex: &mut Annex, places: &Places) {
        self.moved.sort_unstable();
        for window in self.moved.chunk_by(|a, b| (a.0 ^ b.0) < (HUGE_PAGE / 8) as VertexId) {
            places.memory.shed();
            for &(vertex, place) in window {
                let before = places.all[vertex].load();
                annex.live += edges_of(place).len();
                annex.live -= if before == 0 { 0 } else { edges_of(before).len() };
                places.all[vertex].store(place);
            }
        }
        places.memory.shed();
        self.moved.clear();
    }

    /// Moves the lists of `vertices` to a new tape, if that frees more than it reads.
    pub(super) fn tidy<W: EdgeWeight>(
        &mut self,
        annex: &mut Annex,
        places: &Places,
        mut vertices: Range<usize>,
        reading: &mut Head<'_>,
        list: &mut List<W>,
    ) -> Result<()> {
        let needed = annex.live / per_page::<W>() + 8 * vertices.len() / PAGE;
        if annex.tape.pages() < TIDY_PAGES.max(2 * needed) {
            return Ok(());
        }
        self.head.settle()?;
        let (old, mut found) = (mem::take(&mut annex.tape), Vec::new());
        while !vertices.is_empty() {
            places.find(&mut vertices, Active::All, &mut found);
            recall(&old, &found, reading, list, |vertex, list| {
                self.write(annex, places, vertex, list)
            })?;
        }
        self.head.spool.erase(old);
        self.finish::<W>(annex, places)
    }
}
