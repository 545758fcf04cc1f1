//! What each kind of column can do.

use std::ops::Range;

use tiergraph_graph::Fields;

pub(super) trait Values: Send + Sync {
    fn len(&self) -> usize;

    /// Appends those in `rows`, or says why it cannot.
    fn read(&self, rows: Range<usize>, fields: &mut Fields) -> Result<(), String>;
}
