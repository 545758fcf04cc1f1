//! The edges that one worker has parsed, in the user's ids.

use std::mem;
use std::ops::Range;

use tiergraph_worklists::PerWorker;

use super::names::{Dictionary, Interner};
use super::raw_id::RawId;
use crate::Result;
use crate::build::{Keys, Number};
use crate::scratch::{Numbers, Packed, Workspace, greatest};

/// The most edges in a segment. With 32-bit ids they fill one huge page.
const SEGMENT: usize = 1 << 18;
/// A worker's segments start at this size, and grow to a fraction of what it has logged. So the
/// buffers of many workers take little beside the edges.
const FIRST_SEGMENT: usize = 1 << 13;
const GROWTH_DIVISOR: usize = 8;
/// The room that a worker must have for each edge of a segment, which takes a tenth of it.
const ROOM_PER_EDGE: usize = 512;

/// The number of a file, and of a block in it.
pub(super) type BlockNumber = (usize, u64);

/// A run of edges.
pub(super) struct Segment {
    /// Source and target in turn.
    pub(super) ends: Packed,
    pub(super) greatest_end: u64,
    pub(super) weights: Numbers,
    /// The blocks that the edges came from, and the index of the first edge of each.
    blocks: Vec<(BlockNumber, usize)>,
}

impl Segment {
    /// The edges that came from each block.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (BlockNumber, Range<usize>)> {
        let ends = self.blocks[1..].iter().map(|next| next.1).chain([self.len()]);
        self.blocks.iter().zip(ends).map(|(&(number, start), end)| (number, start..end))
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len() / 2
    }

    /// The same edges the other way, without the loops.
    fn reversed(&self, workspace: &Workspace) -> Result<Self> {
        let (ends, weight) =
            (self.ends.view(0..self.ends.len())?, self.weights.view(0..self.len())?);
        let pair = |index: usize| [ends.get(2 * index + 1), ends.get(2 * index)];
        let kept = || (0..self.len()).filter(|&index| pair(index)[0] != pair(index)[1]);
        let mut weights =
            kept().filter(|_| self.weights.keys != Keys::Absent).map(weight).collect();
        Ok(Self {
            ends: Packed::new(workspace, &kept().flat_map(pair).collect::<Vec<u64>>())?,
            greatest_end: self.greatest_end,
            weights: Numbers::drain(workspace, &mut weights)?,
            blocks: vec![(self.blocks[0].0, 0)],
        })
    }
}

/// A group of edges whose ends are the numbers of names in one dictionary.
pub(super) struct InternedEdges {
    pub(super) dictionary: Dictionary,
    pub(super) segments: Vec<Segment>,
}

pub(super) struct EdgeLog {
    workspace: Workspace,
    /// Edges whose ends are the user's own numbers.
    pub(super) plain: Vec<Segment>,
    /// A group ends when its names have taken the worker's share of the room.
    pub(super) groups: Vec<InternedEdges>,
    /// The group that is being written. There is one from the first id that is not a number.
    open: Option<(Interner, Vec<Segment>)>,
    /// Each source gets an `L` before its id, and each target an `R`. Plain edges get them when
    /// they are [logged again](Self::push_segment).
    pub(super) has_sides: bool,
    /// The ends in a full segment, now and at most, and in all segments so far.
    full: usize,
    fullest: usize,
    logged: usize,
    ends: Vec<u64>,
    /// Empty until an edge of this segment has a weight.
    weights: Vec<Number>,
    /// As in a [`Segment`]. The last is the block that is being parsed.
    blocks: Vec<(BlockNumber, usize)>,
}

impl EdgeLog {
    pub(super) fn new(workspace: &Workspace) -> Self {
        let edges = (workspace.room() / workspace.workers() / ROOM_PER_EDGE).clamp(1, SEGMENT);
        let (plain, groups, ends, weights) = Default::default();
        let workspace = workspace.clone();
        Self {
            workspace,
            plain,
            groups,
            open: None,
            has_sides: false,
            full: 2 * edges.min(FIRST_SEGMENT),
            fullest: 2 * edges,
            logged: 0,
            ends,
            weights,
            blocks: vec![Default::default()],
        }
    }

    /// Says where the next edges come from, so that they can be replayed in the input's order.
    pub(super) fn start_block(&mut self, number: BlockNumber) {
        let start = self.ends.len() / 2;
        self.blocks.pop_if(|last| last.1 == start);
        self.blocks.push((number, start));
    }

    pub(super) fn separate_sides(&mut self) {
        self.has_sides = true;
    }

    #[inline(always)]
    pub(super) fn push(&mut self, ends: [u64; 2], weight: Option<Number>) -> Result<()> {
        if self.open.is_none() {
            self.append(ends, weight)
        } else {
            self.push_as_text(ends.map(RawId::Number), weight)
        }
    }

    /// Logs the edges of `ends`, which has source and target in turn. Each has one of `weights`, if there are any.
    pub(super) fn push_all(&mut self, mut ends: &[u64], mut weights: &[Number]) -> Result<()> {
        while let (Some(_), Some(pair)) = (&self.open, ends.first_chunk()) {
            self.push(*pair, weights.split_off_first().copied())?;
            ends = &ends[2..];
        }
        while !ends.is_empty() {
            let (fitting, rest) = ends.split_at(ends.len().min(self.full - self.ends.len()));
            if let Some(own) = weights.split_off(..fitting.len() / 2) {
                self.fill_weights();
                self.weights.extend_from_slice(own);
            }
            self.ends.extend_from_slice(fitting);
            (self.ends.len() == self.full).then(|| self.seal()).transpose()?;
            ends = rest;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn push_ids(&mut self, ends: [RawId<'_>; 2], weight: Option<Number>) -> Result<()> {
        match ends {
            [RawId::Number(source), RawId::Number(target)] => self.push([source, target], weight),
            _ => self.push_as_text(ends, weight),
        }
    }

    pub(super) fn push_as_text(
        &mut self,
        ends: [RawId<'_>; 2],
        weight: Option<Number>,
    ) -> Result<()> {
        let [mut source, mut target] = [itoa::Buffer::new(); 2];
        self.push_named([ends[0].text(&mut source), ends[1].text(&mut target)], weight)
    }

    /// Each of `names` is as a [`RawId::Name`] must be.
    #[inline(always)]
    pub(super) fn push_named(&mut self, names: [&[u8]; 2], weight: Option<Number>) -> Result<()> {
        if self.has_sides {
            self.push_sided([0, 1], names, weight)
        } else {
            self.intern(names, weight)
        }
    }

    /// Makes a vertex exist, by a self loop. It is a source for `side` 0, and else a target.
    pub(super) fn push_vertex(&mut self, side: usize, id: RawId<'_>) -> Result<()> {
        match self.has_sides {
            true => self.push_sided([side; 2], [id.text(&mut itoa::Buffer::new()); 2], None),
            false => self.push_ids([id.clone(), id], None),
        }
    }

    #[inline(never)]
    fn push_sided(
        &mut self,
        sides: [usize; 2],
        names: [&[u8]; 2],
        weight: Option<Number>,
    ) -> Result<()> {
        let [left, right] = sides.map(|side| &b"LR"[side..=side]);
        let both = [left, names[0], right, names[1]].concat();
        self.intern(both.split_at(1 + names[0].len()).into(), weight)
    }

    #[inline(always)]
    fn intern(&mut self, names: [&[u8]; 2], weight: Option<Number>) -> Result<()> {
        let interner = match &mut self.open {
            Some((interner, _)) if !interner.is_due() => interner,
            _ => self.ready_interner()?,
        };
        interner.queue(names[0]);
        interner.queue(names[1]);
        self.append([0; 2], weight)
    }

    /// An interner whose queue is empty, and that has room for the next.
    #[inline(never)]
    fn ready_interner(&mut self) -> Result<&mut Interner> {
        self.resolve()?;
        let open = match self.open.take_if(|(interner, _)| !interner.is_full()) {
            Some(open) => open,
            None => {
                self.close().and_then(|()| Ok((Interner::new(&self.workspace)?, Vec::new())))?
            }
        };
        Ok(&mut self.open.insert(open).0)
    }

    /// Gives the latest edges the numbers of their names.
    fn resolve(&mut self) -> Result<()> {
        self.open.as_mut().map_or(Ok(()), |(interner, _)| interner.resolve(&mut self.ends))
    }

    #[inline(always)]
    fn append(&mut self, ends: [u64; 2], weight: Option<Number>) -> Result<()> {
        if let Some(weight) = weight {
            self.fill_weights();
            self.weights.push(weight);
        }
        // A copy of both at once would wait until each had left the store buffer.
        self.ends.push(ends[0]);
        self.ends.push(ends[1]);
        if self.ends.len() == self.full { self.seal() } else { Ok(()) }
    }

    /// Gives the weight 1 to the edges so far that have none.
    #[inline]
    fn fill_weights(&mut self) {
        if self.weights.len() < self.ends.len() / 2 {
            self.weights.resize(self.ends.len() / 2, Number::Integer(1));
        }
    }

    /// Packs the latest edges into a segment.
    fn seal(&mut self) -> Result<()> {
        self.resolve()?;
        if self.ends.is_empty() {
            return Ok(());
        }
        let greatest_end = greatest(&self.ends);
        if !self.weights.is_empty() {
            self.fill_weights();
        }
        let ends = Packed::up_to(&self.workspace, &self.ends, greatest_end)?;
        let weights = Numbers::drain(&self.workspace, &mut self.weights)?;
        let segments = self.open.as_mut().map_or(&mut self.plain, |(_, segments)| segments);
        let open_block = self.blocks.last().map_or_else(Default::default, |last| last.0);
        let blocks = mem::replace(&mut self.blocks, vec![(open_block, 0)]);
        segments.push(Segment { ends, greatest_end, weights, blocks });
        self.logged += self.ends.len();
        if self.logged / GROWTH_DIVISOR > self.full {
            self.full = self.fullest.min(2 * self.full);
        }
        self.ends.clear();
        Ok(())
    }

    /// Leaves every edge so far in `plain` or in `groups`.
    pub(super) fn close(&mut self) -> Result<()> {
        self.seal()?;
        if let Some((interner, segments)) = self.open.take() {
            self.groups.push(InternedEdges { dictionary: interner.into_dictionary()?, segments });
        }
        Ok(())
    }

    /// Logs the edges of `segment` with names for their numbers: decimal text, or else big-endian
    /// bytes, which sort by value.
    pub(super) fn push_segment(&mut self, segment: &Segment, as_text: bool) -> Result<()> {
        let ends = segment.ends.view(0..segment.ends.len())?;
        let weights = segment.weights.view(0..segment.len())?;
        (0..segment.len()).try_for_each(|index| {
            let pair = [ends.get(2 * index), ends.get(2 * index + 1)];
            let weight = (segment.weights.keys != Keys::Absent).then(|| weights(index));
            match as_text {
                true => self.push_as_text(pair.map(RawId::Number), weight),
                false => self.push_named([&pair[0].to_be_bytes(), &pair[1].to_be_bytes()], weight),
            }
        })
    }

    /// Adds the reverse of each edge so far.
    pub(super) fn mirror(&mut self) -> Result<()> {
        self.close()?;
        let lists = self.groups.iter_mut().map(|group| &mut group.segments);
        for segments in lists.chain([&mut self.plain]) {
            let reversed = segments.iter().map(|it| it.reversed(&self.workspace));
            segments.extend(reversed.collect::<Result<Vec<Segment>>>()?);
        }
        Ok(())
    }

    /// The least and the greatest id so far, unless there are none or some is text.
    pub(super) fn id_range(logs: &mut PerWorker<Self>) -> Result<Option<[u64; 2]>> {
        logs.iter_mut().try_for_each(Self::close)?;
        let mut range = [u64::MAX, 0];
        for segment in logs.iter().flat_map(|log| &log.plain) {
            segment.ends.for_each(|id| range = [range[0].min(id), range[1].max(id)])?;
        }
        Ok(Some(range).filter(|it| it[0] <= it[1] && logs.iter().all(|log| log.groups.is_empty())))
    }

    pub(super) fn take_plain(&mut self) -> Vec<Segment> {
        mem::take(&mut self.plain)
    }
}
