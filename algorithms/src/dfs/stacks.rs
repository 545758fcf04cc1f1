//! A stack for each worker, from which idle ones steal.

use tiergraph_alloc::prefetch;
use tiergraph_graph::Csr;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::Schedule;

use super::search::Search;
use super::tree::Tree;
use crate::Result;

pub(super) fn tree(rt: &Runtime, edges: &Csr, search: Search) -> Result<Tree> {
    rt.for_each("search", [search.source], Schedule::lifo(), |vertex, stack| {
        for &next in if search.goes_on() { edges.neighbors(vertex) } else { &[] } {
            if search.claim(next, vertex) {
                prefetch(edges.offsets().as_slice(), next as usize);
                stack.push(next);
            }
        }
    })?;
    Ok(Tree(search.parents.into()))
}
