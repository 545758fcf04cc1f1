//! Numbers for distinct strings of bytes.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use tiergraph_alloc::{Error, LargeVec, Memory, Result};

/// Gives each distinct name the next number.
pub(super) struct Interner {
    hasher: RandomState,
    table: HashTable<u64>,
    names: Names,
}

/// Names, end to end.
pub(super) struct Names {
    pub(super) starts: LargeVec<u64>,
    pub(super) text: LargeVec<u8>,
}

impl Names {
    pub(super) fn new(memory: &Memory) -> Result<Self> {
        let mut starts = LargeVec::new(memory)?;
        starts.push(0)?;
        Ok(Self { starts, text: LargeVec::new(memory)? })
    }

    pub(super) fn count(&self) -> u64 {
        self.starts.len() as u64 - 1
    }

    pub(super) fn get(&self, number: u64) -> &[u8] {
        &self.text[self.starts[number as usize] as usize..self.starts[number as usize + 1] as usize]
    }

    pub(super) fn push(&mut self, name: &[u8]) -> Result<()> {
        self.text.extend_from_slice(name)?;
        self.starts.push(self.text.len() as u64)
    }
}

impl Interner {
    pub(super) fn new(memory: &Memory) -> Result<Self> {
        Ok(Self {
            hasher: RandomState::default(),
            table: HashTable::new(),
            names: Names::new(memory)?,
        })
    }

    pub(super) fn intern(&mut self, name: &[u8]) -> Result<u64> {
        let Self { hasher, table, names } = self;
        let hash = hasher.hash_one(name);
        if let Some(&known) = table.find(hash, |&number| names.get(number) == name) {
            return Ok(known);
        }
        let number = names.count();
        names.push(name)?;
        let rehash = |&number: &u64| hasher.hash_one(names.get(number));
        table.try_reserve(1, rehash).map_err(|_| Error::refused(2 * table.allocation_size()))?;
        table.insert_unique(hash, number, rehash);
        Ok(number)
    }

    pub(super) fn into_names(self) -> Names {
        self.names
    }
}
