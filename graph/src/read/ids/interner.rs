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
const LENGTH_BITS: u32 = LONGEST_ID.ilog2() + 1;
/// The most that a name takes besides its text: its part of a table that has just doubled, of the
/// table before that one, and of the list that sorts it.
const BYTES_PER_NAME: usize = 80;

/// A slot of the table, which is free if it is all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    /// A name of up to eight bytes, or else where the name starts in the text.
    word: u64,
    /// Some bits of the name's hash, above its length.
    check: u32,
    number: u32,
}

impl Slot {
    #[inline]
    fn name<'a>(&'a self, text: &'a [u8]) -> &'a [u8] {
        match (self.check & ((1 << LENGTH_BITS) - 1)) as usize {
            length @ ..=8 => &bytemuck::bytes_of(&self.word)[..length],
            length => &text[self.word as usize..][..length],
        }
    }
}

/// Gives each distinct name the next number. A short name costs one miss of the cache.
///
/// The table is not a crate's, since it must count against the budget and lie on huge pages.
pub(in crate::read) struct Interner {
    workspace: Workspace,
    hasher: RandomState,
    slots: LargeArray<Slot>,
    text: LargeVec<u8>,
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
            count: 0,
            share: workspace.share(4) / workspace.lanes(),
        })
    }

    #[inline]
    pub(in crate::read) fn is_full(&self) -> bool {
        // Text that doubles stands three times for a moment.
        self.count * BYTES_PER_NAME + 3 * self.text.len() > self.share
            || self.count > i32::MAX as usize
    }

    /// The numbers of two names, of 1 to [`LONGEST_ID`] bytes each.
    #[inline]
    pub(in crate::read) fn intern(&mut self, names: [&[u8]; 2]) -> Result<[u64; 2]> {
        if 4 * (self.count + 2) > 3 * self.slots.len() {
            self.grow()?;
        }
        let hashes = names.map(|name| self.hasher.hash_one(name));
        prefetch(&self.slots, hashes[1] as usize & (self.slots.len() - 1));
        Ok([self.find(names[0], hashes[0])?, self.find(names[1], hashes[1])?])
    }

    #[inline]
    fn find(&mut self, name: &[u8], hash: u64) -> Result<u64> {
        let check = ((hash >> 32) as u32) >> LENGTH_BITS << LENGTH_BITS | name.len() as u32;
        let short = (name.len() <= 8).then(|| prefix(name).swap_bytes());
        let (mask, mut at) = (self.slots.len() - 1, hash as usize);
        loop {
            let slot = &mut self.slots[at & mask];
            if slot.check == 0 {
                let word = short.unwrap_or(self.text.len() as u64);
                self.text.extend_from_slice(if short.is_some() { &[] } else { name })?;
                *slot = Slot { word, check, number: self.count as u32 };
                self.count += 1;
                return Ok(slot.number.into());
            }
            if slot.check == check
                && short.map_or_else(|| slot.name(&self.text) == name, |word| word == slot.word)
            {
                return Ok(slot.number.into());
            }
            at = at.wrapping_add(1);
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let mut larger = self.workspace.memory().zeroed::<Slot>(2 * self.slots.len())?;
        let mask = larger.len() - 1;
        for slot in self.slots.iter().filter(|slot| slot.check != 0) {
            let mut at = self.hasher.hash_one(slot.name(&self.text)) as usize & mask;
            while larger[at].check != 0 {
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
        let taken = (0..self.slots.len() as u64).filter(|&at| self.slots[at as usize].check != 0);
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
