//! Numbers for distinct names.

use std::hash::BuildHasher;

use bytemuck::{Pod, Zeroable};
use foldhash::fast::RandomState;
use tiergraph_alloc::{LargeArray, LargeVec, prefetch};

use super::dictionary::{Dictionary, DictionaryWriter, prefix};
use crate::Result;
use crate::scratch::Workspace;

/// The limit on the bytes of an id.
pub(in crate::read) const LONGEST_ID: usize = 1 << 16;
/// The most that a name takes besides its text: its part of a table that has just doubled, of the
/// table before that one, and of the list that sorts it.
const BYTES_PER_NAME: usize = 100;

/// Names that wait: more than a core has misses in flight, and few enough to stay in its cache.
const QUEUE: usize = 128;

/// The longest name that lies in its slot.
const SHORT: usize = 16;

/// A slot of the table, which is free if it is all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    /// A short name, or else the hash of a long one and where it starts in the text.
    words: [u64; 2],
    length: u32,
    number: u32,
}

impl Slot {
    #[inline]
    fn name<'a>(&'a self, text: &'a [u8]) -> &'a [u8] {
        match self.length as usize {
            length @ ..=SHORT => &bytemuck::bytes_of(&self.words)[..length],
            length => &text[self.words[1] as usize..][..length],
        }
    }

    #[inline]
    fn is_long(&self) -> bool {
        self.length as usize > SHORT
    }

    #[inline]
    fn hash(&self, hasher: &RandomState) -> usize {
        let [low, high] = self.words;
        (if self.is_long() { low } else { hasher.hash_one((low, high)) }) as usize
    }
}

/// Gives each distinct name the next number. Names wait in a queue, so that their misses of the
/// cache overlap.
///
/// The table is not a crate's, since it must count against the budget and lie on huge pages.
pub(in crate::read) struct Interner {
    workspace: Workspace,
    hasher: RandomState,
    slots: LargeArray<Slot>,
    text: LargeVec<u8>,
    /// The names that wait, each with its hash. The long ones lie in their own text.
    queued: Vec<(usize, Slot)>,
    queued_text: Vec<u8>,
    count: usize,
    share: usize,
}

impl Interner {
    pub(in crate::read) fn new(workspace: &Workspace) -> Result<Self> {
        let memory = workspace.memory();
        Ok(Self {
            workspace: workspace.clone(),
            hasher: RandomState::default(),
            slots: memory.zeroed(16)?,
            text: LargeVec::new(memory)?,
            queued: Vec::new(),
            queued_text: Vec::new(),
            count: 0,
            share: workspace.share(4) / workspace.workers(),
        })
    }

    #[inline]
    pub(in crate::read) fn is_full(&self) -> bool {
        // Text that doubles stands three times for a moment.
        self.count * BYTES_PER_NAME + 3 * self.text.len() > self.share
            || self.count > i32::MAX as usize
    }

    /// Queues a name of 1 to [`LONGEST_ID`] bytes.
    #[inline(always)]
    pub(in crate::read) fn queue(&mut self, name: &[u8]) {
        let words = match name.split_at_checked(8) {
            Some(_) if name.len() > SHORT => {
                self.queued_text.extend_from_slice(name);
                [self.hasher.hash_one(name), (self.queued_text.len() - name.len()) as u64]
            }
            Some((low, high)) => [prefix(low).swap_bytes(), prefix(high).swap_bytes()],
            None => [prefix(name).swap_bytes(), 0],
        };
        let slot = Slot { words, length: name.len() as u32, number: 0 };
        self.queued.push((slot.hash(&self.hasher), slot));
    }

    #[inline]
    pub(in crate::read) fn is_due(&self) -> bool {
        self.queued.len() >= QUEUE || self.queued_text.len() >= LONGEST_ID
    }

    /// Puts the numbers of the queued names at the end of `numbers`, which has places for them.
    pub(in crate::read) fn resolve(&mut self, numbers: &mut [u64]) -> Result<()> {
        while 4 * (self.count + self.queued.len()) > 3 * self.slots.len() {
            self.grow()?;
        }
        let Self { slots, text, queued, queued_text, count, .. } = self;
        let (slots, first) = (&mut slots[..], numbers.len() - queued.len());
        let mask = slots.len() - 1;
        for (hash, _) in queued.iter() {
            (0..2).for_each(|ahead| prefetch(slots, (hash & mask) + 2 * ahead));
        }
        for (hash, name) in queued.iter().filter(|(_, name)| name.is_long()) {
            let alike = slots[hash & mask..].iter().take(4).find(|it| it.words[0] == name.words[0]);
            let start = alike.map_or(text.len(), |slot| slot.words[1] as usize);
            prefetch(text, start);
            prefetch(text, start + name.length as usize - 1);
        }
        for (number, (mut at, mut name)) in numbers[first..].iter_mut().zip(queued.drain(..)) {
            let is_it = |slot: &Slot| {
                (slot.words[0], slot.length) == (name.words[0], name.length)
                    && match name.is_long() {
                        true => slot.name(text) == name.name(queued_text),
                        false => slot.words[1] == name.words[1],
                    }
            };
            while slots[at & mask].length != 0 && !is_it(&slots[at & mask]) {
                at = at.wrapping_add(1);
            }
            if slots[at & mask].length == 0 {
                if name.is_long() {
                    text.extend_from_slice(name.name(queued_text))?;
                    name.words[1] = (text.len() - name.length as usize) as u64;
                }
                slots[at & mask] = Slot { number: *count as u32, ..name };
                *count += 1;
            }
            *number = slots[at & mask].number.into();
        }
        queued_text.clear();
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let mut larger = self.workspace.memory().zeroed::<Slot>(2 * self.slots.len())?;
        let mask = larger.len() - 1;
        for slot in self.slots.iter().filter(|slot| slot.length != 0) {
            let mut at = slot.hash(&self.hasher) & mask;
            while larger[at].length != 0 {
                at = (at + 1) & mask;
            }
            larger[at] = *slot;
        }
        self.slots = larger;
        Ok(())
    }

    pub(in crate::read) fn into_dictionary(self) -> Result<Dictionary> {
        let name = |at: u64| self.slots[at as usize].name(&self.text);
        let mut order = self.workspace.memory().unspecified::<[u64; 2]>(self.count)?;
        let taken = (0..self.slots.len() as u64).filter(|&at| self.slots[at as usize].length != 0);
        let mut bytes = 0;
        for (entry, at) in order.iter_mut().zip(taken) {
            (*entry, bytes) = ([0, at], bytes + name(at).len());
        }
        sort_by_name(&mut order, name);
        let mut writer = DictionaryWriter::new(&self.workspace, self.count, bytes)?;
        for &[_, at] in order.iter() {
            writer.push(name(at), self.slots[at as usize].number)?;
        }
        writer.finish()
    }
}

/// Sorts entries of a spare word and a handle by `name(handle)`. Names are fetched eight bytes at
/// a time into the spare word, so that a comparison does not miss the cache.
fn sort_by_name<'a>(entries: &mut [[u64; 2]], name: impl Fn(u64) -> &'a [u8]) {
    let mut ties = vec![(entries, 0)];
    while let Some((entries, depth)) = ties.pop() {
        let rest = |handle: u64| name(handle).get(depth..).unwrap_or_default();
        entries.iter_mut().for_each(|[word, handle]| *word = prefix(rest(*handle)));
        entries.sort_unstable_by_key(|[word, _]| *word);
        for tie in entries.chunk_by_mut(|a, b| a[0] == b[0]) {
            // Only names that have ended tie at a word of zeros.
            if tie.len() > 32 && tie[0][0] != 0 {
                ties.push((tie, depth + 8));
            } else {
                tie.sort_unstable_by_key(|&[_, handle]| name(handle));
            }
        }
    }
}
