//! The edges of a stored graph, batch after batch.

use tiergraph_graph::{EdgeHash, Result};

use super::lists::Lists;
use super::merge::Merge;
use super::section::Section;
use super::stored::StoredGraph;
use crate::Along;
use crate::edges::batch::Batch;
use crate::edges::selection::Selection;

/// The edges of a stored graph, in order of source and then of target.
pub struct Scan {
    input: Input,
    batch: Batch,
}

enum Input {
    /// With the hash that they must come to, if that is known.
    One(Box<Lists>, Option<EdgeHash>),
    Both(Box<Merge>),
}

impl StoredGraph {
    /// The edges of a `selection` that is not transposed.
    pub(crate) fn scan(&self, selection: Selection) -> Result<Scan> {
        let lists =
            |extents| Lists::open(self, extents, self.raw.weights.as_ref().zip(selection.weights));
        let extents = self.extents(selection.along);
        let input = match extents[..] {
            [outgoing, incoming] => Input::Both(
                Merge::new([lists(outgoing)?, lists(incoming)?], selection.along == Along::Each)
                    .into(),
            ),
            _ => {
                let hash = self.expected_hash(selection.along)?;
                Input::One(lists(extents[0])?.into(), hash)
            }
        };
        Ok(Scan { input, batch: Batch::new() })
    }

    /// That of the edges of one direction. The outgoing edges of a directed graph may have any.
    fn expected_hash(&self, along: Along) -> Result<Option<EdgeHash>> {
        if !self.raw.stats.directed || along != Along::Incoming {
            return Ok((!self.raw.stats.directed).then(EdgeHash::default));
        }
        if let Some(&known) = self.outgoing_hash.get() {
            return Ok(Some(known));
        }
        let (mut outgoing, mut batch) =
            (Lists::open(self, &self.raw.outgoing, None)?, Batch::new());
        while outgoing.fill(&mut batch).map(|()| batch.len > 0)? {}
        Ok(Some(*self.outgoing_hash.get_or_init(|| outgoing.hash)))
    }
}

impl Scan {
    /// The most memory that one takes.
    pub const BYTES: u64 = (4 * Section::BYTES + 3 * Batch::BYTES) as u64;

    /// The next edges, or none once all have been read and found to be sound.
    pub fn advance(&mut self) -> Result<Option<&Batch>> {
        match &mut self.input {
            Input::One(lists, expected) => {
                lists.fill(&mut self.batch)?;
                if self.batch.len == 0 && expected.is_some_and(|hash| hash != lists.hash) {
                    return Err(lists.asymmetry());
                }
            }
            Input::Both(merge) => merge.fill(&mut self.batch)?,
        }
        Ok((self.batch.len > 0).then_some(&self.batch))
    }

    /// What [`Scan::advance`] gave last.
    pub fn current(&self) -> &Batch {
        &self.batch
    }
}
