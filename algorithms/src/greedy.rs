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
use crate::ends::Ends;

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
        let stir = |it: u64, odd: u64| {
            let product = it.wrapping_mul(odd) % (1 << BITS);
            product ^ product >> (BITS / 2)
        };
        let hash =
            stir(stir(u64::from(vertex) ^ self.salt, 0x9e37_79b9_7f4a_7c15), 0xbf58_476d_1ce4_e5b9);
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
    let (ends, vertices) = (Ends::new(rt, graph)?, graph.vertex_count());
    let class_of = |vertex: usize| order.class(ends.degree(vertex as VertexId));
    let mut colors = rt.array_from(vertices, |vertex| blank::<C>(class_of(vertex)))?;
    // For each word of vertices, a bit for each class that it has.
    let classes = rt.array_from(vertices.div_ceil(64), |word| {
        let blanks = colors[64 * word..].iter().take(64);
        blanks.fold(0_u64, |bits, &it| bits | 1 << (C::MAX.into() - it.into()))
    })?;
    let cells = Atomic::from_mut_slice(&mut colors);
    let memory = rt.memory().for_worker();
    let painter = || {
        LargeVec::new(&memory).map(|stack| Painter {
            ends,
            order,
            colors: cells,
            stack,
            taken: Vec::new(),
        })
    };
    let mut painters = rt.try_per_worker(painter)?;
    for class in Ones::new(0, classes.iter().fold(0, |all, bits| all | bits)).map(|it| it as u8) {
        rt.try_blocks_with("color", ends.outgoing.blocks(), &mut painters, |painter, block| {
            let words = block.start.div_ceil(64)..block.end.div_ceil(64);
            let mut words = words.filter(|&word| classes[word] >> class & 1 == 1);
            words.try_for_each(|word| painter.sweep::<ONLY_FIRST>(64 * word, class))
        })?;
    }
    drop(painters);
    Ok(colors.into())
}

/// What a vertex of `class` has until it has a colour.
#[inline]
fn blank<C: Unsigned>(class: u8) -> C {
    C::wrapping_from(C::MAX.into() - u64::from(class))
}

struct Painter<'a, C: Unsigned> {
    ends: Ends<'a>,
    order: Order,
    colors: &'a [Atomic<C>],
    /// The vertices that wait, each for those above it.
    stack: LargeVec<VertexId>,
    taken: Vec<bool>,
}

impl<C: Unsigned> Painter<'_, C> {
    /// Colours those of the 64 vertices from `first` on that are of `class`.
    fn sweep<const ONLY_FIRST: bool>(&mut self, first: usize, class: u8) -> Result<()> {
        let colors = self.colors[first..].iter().take(64).enumerate();
        let bits =
            colors.fold(0, |bits, (at, it)| bits | u64::from(it.load() == blank(class)) << at);
        let due = || Ones::new(first as VertexId, bits);
        due().for_each(|vertex| prefetch(self.ends.outgoing.neighbors(vertex), 0));
        due().try_for_each(|vertex| self.resolve::<ONLY_FIRST>(vertex, class))
    }

    /// Colours `vertex`, and whichever others of its `class` that takes.
    fn resolve<const ONLY_FIRST: bool>(&mut self, vertex: VertexId, class: u8) -> Result<()> {
        self.stack.push(vertex)?;
        while let Some(&vertex) = self.stack.last() {
            let (own, below) = (&self.colors[vertex as usize], self.stack.len() - 1);
            if own.load() == blank(class) {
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
        // No colour above the degree matters, and the last place takes all those and the blanks.
        let most = if ONLY_FIRST {
            0
        } else {
            self.ends.degree(vertex).min((C::MAX.into() - CLASSES) as usize)
        };
        self.taken.clear();
        self.taken.resize(most + 2, false);
        for list in self.ends.of(vertex) {
            for (index, &other) in list.iter().enumerate() {
                list.get(index + AHEAD).inspect(|&&later| prefetch(self.colors, later as usize));
                let color = self.colors[other as usize].load();
                if color == blank(class) && self.order.key(class, other) < key {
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
