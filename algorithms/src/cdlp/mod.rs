//! Communities by label propagation, as LDBC Graphalytics defines it. Each vertex starts with its
//! own id, and in each round all take the label that most of their neighbours have, the least of
//! equals. A neighbour that has an edge each way counts twice.

mod program;
mod pull;
mod verify;

use tiergraph_alloc::{Atomic, LargeArray};
use tiergraph_graph::{Graph, IdsExt, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Runtime, Sum};

use crate::{Problem, Result, tuned};

crate::variants! {
    /// Each vertex counts its neighbours' labels, if any of those has changed.
    Pull,
    /// A program without a combiner, in which each vertex sends its label.
    Program,
}

/// The options of label propagation.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, cdlp::Cdlp}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// assert_eq!(Cdlp::default().solve(&rt, &kite)?.labels(), [0; 4]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cdlp {
    /// The rounds; 10 by default.
    pub rounds: u32,
    /// The algorithm.
    pub variant: Variant,
}

impl Default for Cdlp {
    fn default() -> Self {
        Self { rounds: 10, variant: Variant::Auto }
    }
}

/// The community of each vertex.
#[derive(Debug)]
pub struct Communities(LargeArray<VertexId>);

impl Communities {
    /// For each vertex, the one whose id is its label.
    pub fn labels(&self) -> &[VertexId] {
        &self.0
    }

    /// How many labels there are.
    pub fn count(&self, rt: &Runtime) -> Result<usize> {
        // Where memory is short, the labels are counted a range at a time.
        let words = (rt.memory().room() as usize / 32).max(1 << 12).min(self.0.len().div_ceil(64));
        let count = |first: usize| -> Result<usize> {
            let seen = rt.atomic_array(words, 0_u64)?;
            rt.do_all("mark labels", 0..self.0.len(), |vertex| {
                let place = (self.0[vertex] as usize).wrapping_sub(first);
                let is_new = |word: &&Atomic<u64>| word.load() >> (place % 64) & 1 == 0;
                seen.cells().get(place / 64).filter(is_new).map(|word| word.or(1 << (place % 64)));
            })?;
            let ones = |block: std::ops::Range<usize>| {
                block.map(|it| seen[it].load().count_ones() as usize).sum::<usize>()
            };
            Ok(rt.reduce("count labels", 0..words, Sum, ones)?)
        };
        (0..self.0.len()).step_by(64 * words.max(1)).map(count).sum()
    }
}

/// Has `propagate` change the `labels`, which are the vertices themselves. It compares labels as
/// numbers, so where the vertices are not in order of id it is given their places in that order.
fn by_id(
    rt: &Runtime,
    graph: &Graph,
    mut labels: LargeArray<VertexId>,
    propagate: impl FnOnce(LargeArray<VertexId>) -> Result<LargeArray<VertexId>>,
) -> Result<Communities> {
    let Some(order) = graph.ids(rt)?.order(rt, labels.len())? else {
        return propagate(labels).map(Communities);
    };
    let mut places = rt.memory().unspecified(order.len())?;
    order.iter().zip(0..).for_each(|(&vertex, place)| places[vertex as usize] = place);
    rt.update("to places", &mut labels, |vertex, label| *label = places[vertex])?;
    drop(places);
    let mut labels = propagate(labels)?;
    rt.update("to vertices", &mut labels, |_, label| *label = order[*label as usize])?;
    Ok(Communities(labels))
}

/// The label that most of `labels` are, the least of equals. There must be one.
#[inline]
fn commonest(labels: &mut [VertexId]) -> VertexId {
    majority(labels).unwrap_or_else(|| {
        labels.sort_unstable();
        let runs = labels.chunk_by(|a, b| a == b).rev();
        runs.max_by_key(|run| run.len()).map_or(0, |run| run[0])
    })
}

/// The label that more than half of `labels` are, if a guess finds it. Soon most vertices have one.
#[inline]
fn majority(labels: &[VertexId]) -> Option<VertexId> {
    let (first, middle, last) = (*labels.first()?, labels[labels.len() / 2], *labels.last()?);
    let guess = if first == last { first } else { middle };
    (2 * labels.iter().filter(|&&label| label == guess).count() > labels.len()).then_some(guess)
}

impl Problem for Cdlp {
    type Answer = Communities;
    crate::tuned_or_program!(Pull, Along::Each, 9);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Communities> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        let labels = rt.array_from(graph.vertex_count(), |vertex| vertex as VertexId)?;
        graph.guard(|| by_id(rt, graph, labels, |it| pull::propagate(rt, graph, it, self.rounds)))
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Communities) -> Result<()> {
        verify::verify(rt, graph, self.rounds, answer)
    }
}
