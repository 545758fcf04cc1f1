//! Greedy colouring in a seeded order, of which an independent set is the first colour.
//!
//! The order is by class of degree, and within a class by a hash. The classes go one after another.
//! Within one, workers sweep the vertices by number, and a vertex that has an earlier neighbour
//! without a colour colours that one first. Two workers that colour the same vertex find the same
//! colour, so nothing waits and nothing is locked.

use tiergraph_alloc::{Atomic, AtomicArray, LargeVec, prefetch};
use tiergraph_graph::{Graph, Random, VertexId};
use tiergraph_runtime::{Runtime, Unsigned};
use tiergraph_worklists::Ones;

use crate::Result;
use crate::both_ways::BothWays;

/// There are no more classes of degree than this.
pub(crate) const CLASSES: u64 = 64;
/// A colour is fetched this many edges ahead.
const AHEAD: usize = 24;

/// The order in which vertices choose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    salt: u64,
    is_descending: bool,
}

impl Order {
    /// With the greatest degrees first if it `is_descending`.
    pub(crate) fn new(seed: u64, is_descending: bool) -> Self {
        Self { salt: Random::new(seed, 0).bits(), is_descending }
    }

    /// The class of a vertex that has `degree` edges at either end. Lower ones go first.
    #[inline]
    pub(crate) fn class(self, degree: usize) -> u8 {
        let doublings = (degree + 1).ilog2() as u8;
        if self.is_descending { CLASSES as u8 - 1 - doublings } else { doublings }
    }

    /// A number that rises along the order, and is neither 0 nor the same for any two vertices.
    #[inline]
    pub(crate) fn key(self, class: u8, vertex: VertexId) -> u64 {
        const BITS: u32 = 56;
        let mix = |it: u64, odd: u64| {
            let product = it.wrapping_mul(odd) % (1 << BITS);
            product ^ product >> (BITS / 2)
        };
        let hash =
            mix(mix(u64::from(vertex) ^ self.salt, 0x9e37_79b9_7f4a_7c15), 0xbf58_476d_1ce4_e5b9);
        (u64::from(class) + 1) << BITS | hash
    }
}

/// The least colour of each vertex that no earlier neighbour has. With `ONLY_FIRST`, 1 stands for
/// all colours after the first. The greatest [`CLASSES`] values of `C` must be no colours.
pub(crate) fn colors<C: Unsigned, const ONLY_FIRST: bool>(
    rt: &Runtime,
    graph: &Graph,
    order: Order,
) -> Result<AtomicArray<C>> {
    let (edges, vertices) = (BothWays::new(rt, graph)?, graph.vertex_count());
    let class_of = |vertex: usize| order.class(edges.degree(vertex as VertexId));
    let mut colors = rt.array_from(vertices, |vertex| uncolored::<C>(class_of(vertex)))?;
    // For each word of vertices, a bit for each class that it has.
    let classes = rt.array_from(vertices.div_ceil(64), |word| {
        let uncolored = colors[64 * word..].iter().take(64);
        uncolored.fold(0_u64, |bits, &it| bits | 1 << (C::MAX.into() - it.into()))
    })?;
    let cells = Atomic::from_mut_slice(&mut colors);
    let memory = rt.memory().for_worker();
    let worker = || {
        LargeVec::new(&memory).map(|stack| Worker {
            edges,
            order,
            colors: cells,
            stack,
            taken: Vec::new(),
        })
    };
    let mut workers = rt.try_per_worker(worker)?;
    for class in Ones::new(0, classes.iter().fold(0, |all, bits| all | bits)).map(|it| it as u8) {
        rt.try_blocks_with("color", edges.outgoing.blocks(), &mut workers, |worker, block| {
            let words = block.start.div_ceil(64)..block.end.div_ceil(64);
            let mut words = words.filter(|&word| classes[word] >> class & 1 == 1);
            words.try_for_each(|word| worker.sweep::<ONLY_FIRST>(64 * word, class))
        })?;
    }
    drop(workers);
    Ok(colors.into())
}

/// What a vertex of `class` has until it has a colour.
#[inline]
fn uncolored<C: Unsigned>(class: u8) -> C {
    C::wrapping_from(C::MAX.into() - u64::from(class))
}

struct Worker<'a, C: Unsigned> {
    edges: BothWays<'a>,
    order: Order,
    colors: &'a [Atomic<C>],
    /// The vertices that wait, each for those above it.
    stack: LargeVec<VertexId>,
    taken: Vec<bool>,
}

impl<C: Unsigned> Worker<'_, C> {
    /// Colours those of the 64 vertices from `first` on that are of `class`.
    fn sweep<const ONLY_FIRST: bool>(&mut self, first: usize, class: u8) -> Result<()> {
        let colors = self.colors[first..].iter().take(64).enumerate();
        let bits =
            colors.fold(0, |bits, (at, it)| bits | u64::from(it.load() == uncolored(class)) << at);
        let members = || Ones::new(first as VertexId, bits);
        members().for_each(|vertex| prefetch(self.edges.outgoing.neighbors(vertex), 0));
        members().try_for_each(|vertex| self.resolve::<ONLY_FIRST>(vertex, class))
    }

    /// Colours `vertex`, and whichever others of its `class` that takes.
    fn resolve<const ONLY_FIRST: bool>(&mut self, vertex: VertexId, class: u8) -> Result<()> {
        self.stack.push(vertex)?;
        while let Some(&vertex) = self.stack.last() {
            let (own, below) = (&self.colors[vertex as usize], self.stack.len() - 1);
            if own.load() == uncolored(class) {
                let Some(color) = self.choose::<ONLY_FIRST>(vertex, class)? else { continue };
                own.store(color);
            }
            self.stack.truncate(below);
        }
        Ok(())
    }

    /// The colour of `vertex`, unless that depends on others, which are then on the stack.
    #[inline]
    fn choose<const ONLY_FIRST: bool>(&mut self, vertex: VertexId, class: u8) -> Result<Option<C>> {
        let (waiting, key) = (self.stack.len(), self.order.key(class, vertex));
        // No colour above the degree matters, and the last place takes all those and the
        // uncoloured.
        let most = if ONLY_FIRST {
            0
        } else {
            self.edges.degree(vertex).min((C::MAX.into() - CLASSES) as usize)
        };
        self.taken.clear();
        self.taken.resize(most + 2, false);
        for list in self.edges.lists(vertex) {
            for (index, &other) in list.iter().enumerate() {
                list.get(index + AHEAD).inspect(|&&later| prefetch(self.colors, later as usize));
                let color = self.colors[other as usize].load();
                if color == uncolored(class) && self.order.key(class, other) < key {
                    self.stack.push(other)?;
                }
                self.taken[(color.into() as usize).min(most + 1)] = true;
                if ONLY_FIRST && self.taken[0] {
                    return Ok(Some(C::wrapping_from(1)));
                }
            }
        }
        let free = self.taken.iter().position(|&is_taken| !is_taken).unwrap_or(most);
        Ok((self.stack.len() == waiting).then(|| C::wrapping_from(free as u64)))
    }
}
