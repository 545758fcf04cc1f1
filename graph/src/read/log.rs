//! The edges that one worker has parsed, in the user's ids, packed as narrowly as they allow.

use tiergraph_alloc::{LargeArray, Memory, Pod};

use super::interner::Interner;
use crate::Result;
use crate::build::{Keys, Number};

/// Edges in a segment. With 32-bit ids they fill one huge page.
const SEGMENT: usize = 1 << 18;

/// Unsigned integers of one width.
pub(super) enum Packed {
    U8(LargeArray<u8>),
    U32(LargeArray<u32>),
    U64(LargeArray<u64>),
}

impl Packed {
    pub(super) fn new(memory: &Memory, values: &[u64]) -> Result<Self> {
        fn narrowed<T: Pod>(
            memory: &Memory,
            values: &[u64],
            narrow: impl Fn(u64) -> T,
        ) -> Result<LargeArray<T>> {
            let mut array = memory.for_edges(0).unspecified(values.len())?;
            array.iter_mut().zip(values).for_each(|(slot, &value)| *slot = narrow(value));
            Ok(array)
        }
        Ok(match values.iter().fold(0, |bits, value| bits | value) {
            ..=0xff => Self::U8(narrowed(memory, values, |value| value as u8)?),
            0x100..=0xffff_ffff => Self::U32(narrowed(memory, values, |value| value as u32)?),
            _ => Self::U64(narrowed(memory, values, |value| value)?),
        })
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::U8(values) => values.len(),
            Self::U32(values) => values.len(),
            Self::U64(values) => values.len(),
        }
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> u64 {
        match self {
            Self::U8(values) => values[index].into(),
            Self::U32(values) => values[index].into(),
            Self::U64(values) => values[index],
        }
    }

    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// A run of edges.
pub(super) struct Segment {
    /// Source and target in turn.
    pub(super) ends: Packed,
    pub(super) greatest_end: u64,
    /// The ends are numbers from the log's interner.
    pub(super) interned: bool,
    pub(super) keys: Keys,
    /// Empty if `keys` is absent.
    pub(super) weights: Packed,
}

pub(super) struct EdgeLog {
    pub(super) memory: Memory,
    pub(super) segments: Vec<Segment>,
    /// There is one from the first id that is not a number.
    pub(super) interner: Option<Interner>,
    ends: Vec<u64>,
    /// Empty until an edge of this segment has a weight.
    weights: Vec<Number>,
}

impl EdgeLog {
    pub(super) fn new(memory: Memory) -> Self {
        Self { memory, segments: Vec::new(), interner: None, ends: Vec::new(), weights: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, ends: [u64; 2], weight: Option<Number>) -> Result<()> {
        if self.interner.is_none() {
            self.append(ends, weight)
        } else {
            self.push_as_names(ends, weight)
        }
    }

    fn push_as_names(&mut self, ends: [u64; 2], weight: Option<Number>) -> Result<()> {
        let [mut source, mut target] = [itoa::Buffer::new(); 2];
        self.push_named(
            [source.format(ends[0]).as_bytes(), target.format(ends[1]).as_bytes()],
            weight,
        )
    }

    pub(super) fn push_named(&mut self, names: [&[u8]; 2], weight: Option<Number>) -> Result<()> {
        let interner = match &mut self.interner {
            Some(interner) => interner,
            None => {
                self.seal()?;
                self.interner.insert(Interner::new(&self.memory)?)
            }
        };
        let ends = [interner.intern(names[0])?, interner.intern(names[1])?];
        self.append(ends, weight)
    }

    #[inline(always)]
    fn append(&mut self, ends: [u64; 2], weight: Option<Number>) -> Result<()> {
        if let Some(weight) = weight {
            self.fill_weights();
            self.weights.push(weight);
        }
        self.ends.extend_from_slice(&ends);
        if self.ends.len() == 2 * SEGMENT { self.seal() } else { Ok(()) }
    }

    /// Gives the weight 1 to the edges so far that have none.
    #[inline]
    fn fill_weights(&mut self) {
        if self.weights.len() < self.ends.len() / 2 {
            self.weights.resize(self.ends.len() / 2, Number::Integer(1));
        }
    }

    /// Packs the latest edges into a segment.
    pub(super) fn seal(&mut self) -> Result<()> {
        let Some(&greatest_end) = self.ends.iter().max() else { return Ok(()) };
        if !self.weights.is_empty() {
            self.fill_weights();
        }
        let keys = self.weights.iter().map(|weight| weight.keys()).max().unwrap_or(Keys::Absent);
        let weights: Vec<u64> = self.weights.drain(..).map(|weight| keys.encode(weight)).collect();
        self.segments.push(Segment {
            ends: Packed::new(&self.memory, &self.ends)?,
            greatest_end,
            interned: self.interner.is_some(),
            keys,
            weights: Packed::new(&self.memory, &weights)?,
        });
        self.ends.clear();
        Ok(())
    }
}
