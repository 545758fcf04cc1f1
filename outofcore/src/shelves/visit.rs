//! One worker reads the lists of some active vertices of one interval.

use std::ops::Range;

use tiergraph_graph::{Result, VertexId};

use super::annex::{self, Annex, List};
use super::scribe::Scribe;
use super::{Base, Librarian, Library, STRAGGLERS, Shelf};
use crate::EdgeWeight;
use crate::batch::{Batch, DUE, Sink};
use crate::mail::Letter;
use crate::resident::bits_of;
use crate::set::{Active, Set};
use crate::spool::{Head, Tape};
use crate::store::{Order, Reader, Shard};

pub(crate) struct Visit<'v, 'a, W: EdgeWeight> {
    pub(crate) library: &'v Library<'v>,
    pub(crate) shelf: &'v mut Shelf,
    pub(crate) librarian: &'v mut Librarian<'a, W>,
    pub(crate) vertices: Range<usize>,
}

impl<W: EdgeWeight> Visit<'_, '_, W> {
    /// Gives `sink` the edges of the `active` vertices, and may take some of those out of their set.
    pub(crate) fn batches(mut self, active: Active<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let is_logged = matches!(active, Active::Only(_)) && self.opens_log();
        let Self { library, shelf, librarian, vertices } = &mut self;
        let Librarian { reader, batch, list, recalling, .. } = &mut **librarian;
        if let (Active::Only(set), true) = (active, is_logged && shelf.log.is_promising()) {
            batch.kind = W::KIND;
            shelf.log.found += library.recall(
                &shelf.annex.tape,
                vertices,
                set,
                recalling,
                list,
                |source, list| {
                    list.iter().for_each(|edge| {
                        batch.push(source, edge.target, bits_of(&{ edge.message }))
                    });
                    batch.pass_on(DUE, sink);
                    Ok(())
                },
            )?;
            batch.pass_on(1, sink);
        }
        library.read(shelf.shard.as_mut().zip(reader.as_mut()), vertices, active, batch, sink)?;
        self.finish()
    }

    /// Calls `act` with the whole list of each member of `set`, and takes those out of it. If it
    /// says that it has changed a list, later rounds see that.
    pub(crate) fn lists(
        mut self,
        set: &Set,
        mut act: impl FnMut(VertexId, &mut List<W>) -> Result<bool> + Send,
    ) -> Result<()> {
        let is_recalled =
            (self.opens_log() && self.shelf.log.is_promising()) || self.shelf.has_changed;
        let Self { library, shelf, librarian, vertices } = &mut self;
        let Shelf { shard, annex, log, has_changed } = &mut **shelf;
        let Librarian { reader, batch, list, recalling, scribe } = &mut **librarian;
        let (tape, mut changed) = (is_recalled.then(|| annex.tape.clone()), Vec::new());
        let mut visit = |vertex: VertexId, list: &mut List<W>| {
            set.remove(vertex as usize);
            if act(vertex, list)? {
                *has_changed = true;
                changed.extend(library.logs_edges.then_some(vertex));
                library.copy(scribe, annex, vertex, list)?;
            }
            list.clear();
            Ok(())
        };
        if let Some(tape) = tape {
            log.found += library.recall(&tape, vertices, set, recalling, list, &mut visit)?;
        }
        // A list has ended when the next begins.
        let (mut owner, mut outcome) = (None, Ok(()));
        let mut take = |batch: &Batch| {
            let mut start = 0;
            for run in batch.sources().chunk_by(|a, b| a == b) {
                let ended = owner.replace(run[0]).filter(|&owner| owner != run[0]);
                ended.map_or(Ok(()), |owner| visit(owner, list))?;
                for (edge, at) in list.grow(run.len())?.iter_mut().zip(start..) {
                    *edge = Letter { target: batch.targets[at], message: batch.weight(at) };
                }
                start += run.len();
            }
            Ok(())
        };
        let (pages, active) = (shard.as_mut().zip(reader.as_mut()), Active::Only(set));
        library.read(pages, vertices, active, batch, &mut |batch| {
            if outcome.is_ok() {
                outcome = take(batch);
            }
        })?;
        outcome.and_then(|()| owner.map_or(Ok(()), |owner| visit(owner, list)))?;
        // Those that are left have no edges.
        let mut rest = vertices.clone();
        while let Some(vertex) = set.first(rest.clone()) {
            visit(vertex as VertexId, list).map(|()| rest.start = vertex + 1)?;
        }
        changed.sort_unstable();
        let is_current = |edge: &(VertexId, _, _)| changed.binary_search(&edge.0).is_err();
        reader.iter_mut().for_each(|reader| reader.stragglers.retain(is_current));
        self.finish()
    }

    /// Whether the edge log is in use. If it is, the reader looks out for lists to copy.
    fn opens_log(&mut self) -> bool {
        let is_open = self.library.logs_edges && self.shelf.log.is_open(self.library.round);
        if let Some(Reader { stragglers, .. }) = &mut self.librarian.reader {
            if is_open { stragglers.reserve_exact(STRAGGLERS) } else { *stragglers = Vec::new() }
        }
        is_open
    }

    /// Copies what the reader has found for the edge log, and ends the batch of lists.
    fn finish(self) -> Result<()> {
        let Self { library, shelf: Shelf { annex, log, .. }, librarian, vertices } = self;
        let Librarian { reader, list, recalling, scribe, .. } = librarian;
        let Some(places) = &library.places else { return Ok(()) };
        if let (Some(reader), Base::Stored(layout)) = (reader, &library.base) {
            for edges in reader.stragglers.chunk_by(|a, b| a.0 == b.0) {
                for (edge, &(_, target, bits)) in list.grow(edges.len())?.iter_mut().zip(edges) {
                    *edge = Letter {
                        target,
                        message: W::from_stored(layout.format.side.weights, bits),
                    };
                }
                scribe.write(annex, places, edges[0].0, list).map(|()| list.clear())?;
                log.copied += 1;
            }
            reader.stragglers.clear();
        }
        scribe.finish::<W>(annex, places)?;
        let interval = library.intervals.span(&library.intervals.covering(&vertices));
        scribe.tidy(annex, places, interval, recalling, list)
    }
}

impl Library<'_> {
    /// Gives `sink` the edges that the graph has for the `active` `vertices`, in order.
    fn read(
        &self,
        pages: Option<(&mut Shard, &mut Reader)>,
        vertices: &Range<usize>,
        active: Active<'_>,
        batch: &mut Batch,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let (sources, round) = (vertices.clone(), self.round);
        match &self.base {
            Base::Resident(lists) => lists.read(sources, active, batch, sink),
            Base::Stored(layout) => {
                let order = Order { layout, sources, active, round, is_ordered: true };
                pages.map_or(Ok(()), |(shard, reader)| shard.read(&order, reader, sink))?;
            }
        }
        Ok(())
    }

    /// Takes the members of `set` whose lists are on `tape` out of it, gives those lists to `take`,
    /// and counts them.
    fn recall<W: EdgeWeight>(
        &self,
        tape: &Tape,
        vertices: &Range<usize>,
        set: &Set,
        head: &mut Head<'_>,
        list: &mut List<W>,
        mut take: impl FnMut(VertexId, &mut List<W>) -> Result<()>,
    ) -> Result<usize> {
        let (mut rest, mut found, mut count) = (vertices.clone(), Vec::new(), 0);
        while let Some((first, places)) = set.first(rest.clone()).zip(self.places.as_ref()) {
            rest.start = first;
            places.find(&mut rest, Active::Only(set), &mut found);
            found.iter().for_each(|&(_, vertex)| set.remove(vertex as usize));
            annex::recall(tape, &found, head, list, &mut take)?;
            count += found.len();
        }
        Ok(count)
    }

    fn copy<W: EdgeWeight>(
        &self,
        scribe: &mut Scribe<'_>,
        annex: &mut Annex,
        vertex: VertexId,
        list: &List<W>,
    ) -> Result<()> {
        self.places.as_ref().map_or(Ok(()), |places| scribe.write(annex, places, vertex, list))
    }
}
