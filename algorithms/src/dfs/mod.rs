//! A parallel pseudo-depth-first search (Papon and others, "CAVE: Concurrency-Aware Graph Processing
//! on SSDs"). It takes the top of a stack and pushes the neighbours that are new. A stack that has
//! grown gives a part away, so the tree is deep, and differs from run to run.

mod description;
mod options;
mod program;
mod search;
mod stacks;
mod tree;
mod verify;

use tiergraph_graph::Graph;
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

pub use self::options::{Dfs, Variant};
pub(crate) use self::search::Search;
pub use self::tree::Tree;
use crate::macros::tuned_or_program;
use crate::problem::Sealed;
use crate::source::source_of;
use crate::{Problem, Result, tuned};

impl Sealed for Dfs {}

impl Problem for Dfs {
    type Answer = Tree;
    tuned_or_program!(Stacks, Along::Outgoing, 8);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Tree> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        graph.guard(|| {
            let search = Search::new(rt, graph, self)?;
            stacks::tree(rt, graph.outgoing(rt)?, search)
        })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Tree) -> Result<()> {
        verify::verify(rt, graph, source_of(graph, self.source)?, self.target, answer)
    }
}
