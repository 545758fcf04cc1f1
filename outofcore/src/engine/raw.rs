//! The edges themselves, for the algorithms that are not vertex programs.

use tiergraph_graph::{Result, with_weights};

use super::Engine;
use crate::Along;
use crate::batch::Batch;
use crate::program::sealed::Sealed;
use crate::resident::bits_of;
use crate::scan::Scan;
use crate::set::Active;
use crate::traversal::Traversal;

impl Engine<'_> {
    /// Shows every edge to `visit`, perhaps in parallel, and some perhaps twice.
    #[doc(hidden)]
    pub fn for_each_batch(
        &mut self,
        with_weights: bool,
        visit: impl Fn(&Batch) + Sync,
    ) -> Result<()> {
        let (rt, side) = (self.rt, self.side(Traversal::new(Along::Outgoing, with_weights))?);
        if self.options.kind.sweeps() {
            let mut scan =
                self.store.as_ref().map(|it| it.layouts.source.scan(side)).transpose()?;
            while let Some(batch) = scan.as_mut().map(Scan::advance).transpose()?.flatten() {
                visit(batch);
            }
            return Ok(());
        }
        let mut edges = self.edges(side, 8, 0)?;
        while !edges.round_with(rt, Active::All, &visit)? {}
        Ok(())
    }

    /// The edges `along` in order, straight from the stored graph, if this is out of core.
    #[doc(hidden)]
    pub fn scan(&self, along: Along) -> Result<Option<Scan>> {
        let side = self.side(Traversal::new(along, false))?;
        self.store.as_ref().map(|store| store.layouts.source.scan(side)).transpose()
    }

    /// The weight at `position` among the outgoing edges.
    #[doc(hidden)]
    pub fn weight(&self, position: usize) -> Result<f64> {
        let bits = match &self.store {
            Some(store) => store.layouts.source.weight_bits(position)?,
            None => self
                .graph
                .weights(self.rt)?
                .map_or(0, |all| with_weights!(all, |all| bits_of(&all[position]))),
        };
        Ok(f64::from_stored(self.graph.stats().weights, bits))
    }
}
