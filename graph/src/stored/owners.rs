//! The source of each stored edge, a step at a time and with no branch that depends on a degree.

use crate::VertexId;

/// The bytes of a section that are validated at a time.
pub(super) const STEP: usize = 2 << 10;
/// The sources that one vector holds.
const RUN: usize = 16;
/// Room for the longest step, and for a run that starts at its last edge.
const RUNS: usize = STEP / RUN + 2;

pub(super) struct Owners<'a> {
    offsets: &'a [u64],
    /// The first edge of the next step, and its source.
    position: u64,
    vertex: usize,
    sources: [[VertexId; RUN]; RUNS],
}

impl<'a> Owners<'a> {
    /// From the edge at `first` on.
    pub(super) fn new(offsets: &'a [u64], first: usize) -> Self {
        let vertex = offsets.partition_point(|&start| start <= first as u64) - 1;
        Self { offsets, position: first as u64, vertex, sources: [[0; RUN]; RUNS] }
    }

    /// The sources of the next `len` edges, of which the last is also the first of the next step.
    #[inline(always)]
    pub(super) fn next(&mut self, len: usize) -> &[VertexId] {
        let Self { offsets, position, vertex, sources } = self;
        let lists = (offsets[*vertex + 1..].iter().zip(*vertex + 1..))
            .map(|(start, vertex)| (start.wrapping_sub(*position) as usize, vertex as VertexId));
        // Each run is filled with the source of its first edge.
        let (mut heads, mut begun) = ([0; RUNS], 0);
        for (start, vertex) in lists.clone() {
            if start >= len {
                break;
            }
            (heads[start.div_ceil(RUN)], begun) = (vertex, begun + 1);
        }
        let mut owner = *vertex as VertexId;
        for (run, &head) in sources.iter_mut().zip(&heads[..len.div_ceil(RUN)]) {
            owner = owner.max(head);
            *run = [owner; RUN];
        }
        // Then each list writes a whole run at its start, and the next writes over the excess.
        let sources = sources.as_flattened_mut();
        for (start, vertex) in lists.take(begun) {
            sources[start..][..RUN].fill(vertex);
        }
        (*position, *vertex) = (*position + len as u64 - 1, *vertex + begun);
        &sources[..len]
    }
}
