//! The lists of one interval that are read from the spool, in place of the layout: those that a
//! program has changed, and copies that lie closer together than the originals. It only grows,
//! until most of it is out of date and the rest moves to a new tape.

use std::mem;
use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use tiergraph_alloc::{AtomicArray, HUGE_PAGE, LargeVec, Memory};
use tiergraph_graph::{Error, Result, VertexId};

use crate::EdgeWeight;
use crate::device::{PAGE, Page};
use crate::mail::Letter;
use crate::set::Active;
use crate::spool::{Head, Tape};

/// The targets of one vertex, each with its weight.
pub(crate) type List<W> = LargeVec<Letter<W>>;

/// A place is one more than the number of a list's first edge on the tape, and then these bits for
/// its length. That of a list which is not in an annex is 0.
const LENGTH_BITS: u32 = 28;
/// The lists that are looked up, or entered, at a time.
const AT_ONCE: usize = 4096;
/// The pages that are filled before they are written.
const PAGES_AT_ONCE: usize = 8;
/// A tape that is shorter is not worth tidying.
const TIDY_PAGES: usize = 64;

#[derive(Default)]
pub(super) struct Annex {
    pub(super) tape: Tape,
    /// The edges of the lists that are not out of date.
    live: usize,
}

/// The place of each vertex's list. If they lie in a file, they are resident only while no state
/// is, and so take no memory of their own.
pub(super) struct Places {
    pub(super) all: AtomicArray<u64>,
    pub(super) memory: Memory,
}

fn edges_of(place: u64) -> Range<usize> {
    let start = (place >> LENGTH_BITS) as usize - 1;
    start..start + (place % (1 << LENGTH_BITS)) as usize
}

const fn per_page<W>() -> usize {
    PAGE / size_of::<Letter<W>>()
}

impl Places {
    /// Lists in `found` some of the `active` `vertices` that have a place, and moves on past them.
    pub(super) fn find(
        &self,
        vertices: &mut Range<usize>,
        active: Active<'_>,
        found: &mut Vec<(u64, VertexId)>,
    ) {
        let end = vertices.end.min((vertices.start + 1).next_multiple_of(HUGE_PAGE / 8));
        self.memory.shed();
        found.clear();
        while found.len() < AT_ONCE && vertices.start < end {
            let vertex = active.first(vertices.start..end);
            let entry = vertex.map(|it| (self.all[it].load(), it as VertexId));
            found.extend(entry.filter(|it| it.0 != 0));
            vertices.start = vertex.map_or(end, |vertex| vertex + 1);
        }
        self.memory.shed();
        found.sort_unstable();
    }
}

/// Reads the lists that were `found` on `tape`, each into `list`, and calls `take` with it.
pub(super) fn recall<W: EdgeWeight>(
    tape: &Tape,
    found: &[(u64, VertexId)],
    head: &mut Head<'_>,
    list: &mut List<W>,
    mut take: impl FnMut(VertexId, &mut List<W>) -> Result<()>,
) -> Result<()> {
    let (mut spans, mut lists) = (Vec::<Range<usize>>::new(), Vec::new());
    for (edges, vertex) in found.iter().map(|&(place, vertex)| (edges_of(place), vertex)) {
        let pages = edges.start / per_page::<W>()..edges.end.div_ceil(per_page::<W>());
        match spans.last_mut() {
            _ if edges.is_empty() => take(vertex, list).map(|()| list.clear())?,
            Some(span) if pages.start <= span.end => span.end = pages.end,
            _ => spans.push(pages),
        }
        lists.extend((!edges.is_empty()).then_some((edges, vertex)));
    }
    let (mut numbers, mut lists) = (spans.iter().cloned().flatten(), lists.into_iter().peekable());
    head.read(spans.iter().map(|span| (tape, span.clone())), |pages| {
        for (page, first) in pages.iter().zip(numbers.by_ref().map(|it| it * per_page::<W>())) {
            let (held, end) = (edges::<W>(page), first + per_page::<W>());
            while let Some((edges, vertex)) = lists.peek().filter(|it| it.0.start < end).cloned() {
                list.extend_from_slice(
                    &held[edges.start.max(first) - first..edges.end.min(end) - first],
                )?;
                if lists.next_if(|_| edges.end <= end).is_none() {
                    break;
                }
                take(vertex, list).map(|()| list.clear())?;
            }
        }
        Ok(())
    })
}

fn edges<W: EdgeWeight>(page: &Page) -> &[Letter<W>] {
    cast_slice(&page[..per_page::<W>() * size_of::<Letter<W>>()])
}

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
