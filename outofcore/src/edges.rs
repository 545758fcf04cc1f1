//! Where the edges of a round come from.

use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use crate::batch::{Batch, Sink, as_sinks};
use crate::resident::Resident;
use crate::set::Active;
use crate::store::Stream;

pub(crate) enum Edges<'a> {
    Resident(Resident<'a>),
    Stored(Stream<'a>),
}

impl Edges<'_> {
    /// Gives the edges of the `active` vertices to the workers' `sinks`, and says whether it gave
    /// all. If it did not, the cause has been mended, and the round must be done again.
    pub(crate) fn round(
        &mut self,
        active: Active<'_>,
        sinks: &mut PerWorker<&mut Sink<'_>>,
    ) -> Result<bool> {
        match self {
            Self::Resident(edges) => edges.round(active, sinks).map(|()| true),
            Self::Stored(edges) => edges.round(active, sinks),
        }
    }

    /// As [`Edges::round`], with one sink for all workers.
    pub(crate) fn round_with(
        &mut self,
        rt: &Runtime,
        active: Active<'_>,
        sink: impl Fn(&Batch) + Sync,
    ) -> Result<bool> {
        self.round(active, &mut as_sinks(&mut vec![&sink; rt.threads()]))
    }
}
