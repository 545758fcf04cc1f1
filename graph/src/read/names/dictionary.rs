//! Sorted lists of names, and merging them into the ids of the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use bytemuck::pod_read_unaligned;
use tiergraph_alloc::LargeArray;
use tiergraph_runtime::Runtime;

use crate::scratch::{Reader, SpillArray, SpillIds, Workspace, Writer};
use crate::{Result, VertexId};

/// The bytes of a buffer, unless there are so many dictionaries that they must be smaller.
const BUFFER: usize = 64 << 10;

/// Distinct names in order, each with the number that its interner gave it.
pub(in crate::read) struct Dictionary {
    /// For each name, its length as a `u32` and then its bytes.
    names: SpillArray<u8>,
    numbers: SpillArray<u32>,
}

pub(super) struct DictionaryWriter {
    names: Writer<u8>,
    numbers: Writer<u32>,
}

impl DictionaryWriter {
    pub(super) fn new(workspace: &Workspace, count: usize, bytes: usize) -> Result<Self> {
        Ok(Self {
            names: Writer::new(workspace, 4 * count + bytes, BUFFER)?,
            numbers: Writer::new(workspace, count, BUFFER)?,
        })
    }

    pub(super) fn push(&mut self, name: &[u8], number: u32) -> Result<()> {
        self.names.extend(&(name.len() as u32).to_le_bytes())?;
        self.names.extend(name)?;
        self.numbers.extend(&[number])
    }

    pub(super) fn finish(self) -> Result<Dictionary> {
        Ok(Dictionary { names: self.names.finish()?, numbers: self.numbers.finish()? })
    }
}

/// The first eight bytes of `name`, as a number that sorts as they do.
#[inline]
pub(super) fn prefix(name: &[u8]) -> u64 {
    // Two loads that overlap are cheaper than a loop over the bytes.
    match (name.first_chunk(), name.first_chunk(), name.last_chunk()) {
        (Some(all), ..) => u64::from_be_bytes(*all),
        (_, Some(front), Some(back)) => {
            let [front, back] = [front, back].map(|four| u64::from(u32::from_be_bytes(*four)));
            front << 32 | back << (64 - 8 * name.len())
        }
        _ => {
            name.iter().zip([56, 48, 40]).fold(0, |word, (&byte, at)| word | u64::from(byte) << at)
        }
    }
}

impl Dictionary {
    /// The vertex of each number, given the `vertices` of the names in order.
    pub(in crate::read) fn table(
        &self,
        workspace: &Workspace,
        vertices: &SpillArray<VertexId>,
    ) -> Result<LargeArray<VertexId>> {
        let mut table = workspace.memory().unspecified(vertices.len())?;
        let mut numbers = Reader::new(&self.numbers, BUFFER);
        vertices.for_each(|vertices| {
            let pairs = numbers.take(vertices.len())?.iter().zip(vertices);
            pairs.for_each(|(&number, &vertex)| table[number as usize] = vertex);
            Ok(())
        })?;
        Ok(table)
    }
}

/// The next name of one dictionary.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    prefix: u64,
    name: Vec<u8>,
    dictionary: usize,
}

impl Head {
    fn advance(&mut self, names: &mut Reader<'_, u8>) -> Result<()> {
        let length = pod_read_unaligned::<u32>(names.take(4)?);
        names.take(length as usize)?.clone_into(&mut self.name);
        self.prefix = prefix(&self.name);
        Ok(())
    }
}

/// Numbers all the names in order. Returns them, and for each dictionary the vertices of its
/// names. Unless they are `text`, the names are big-endian numbers.
pub(in crate::read) fn merge(
    rt: &Runtime,
    workspace: &Workspace,
    dictionaries: &[&Dictionary],
    text: bool,
) -> Result<(SpillIds, Vec<SpillArray<VertexId>>)> {
    workspace.trim_heap();
    let count: usize = dictionaries.iter().map(|it| it.numbers.len()).sum();
    let bytes = dictionaries.iter().map(|it| it.names.len()).sum::<usize>() - 4 * count;
    let (stage, mut steps) = (rt.monitor().stage("numbering ids", count as u64), 0_usize);
    let buffer = BUFFER.min(workspace.share(5) / dictionaries.len().max(1));
    let (mut heads, mut readers, mut vertices) = (BinaryHeap::new(), Vec::new(), Vec::new());
    for (dictionary, Dictionary { names, numbers }) in dictionaries.iter().enumerate() {
        let (mut head, mut names) =
            (Head { dictionary, ..Head::default() }, Reader::new(names, buffer));
        head.advance(&mut names)?;
        heads.push(Reverse(head));
        readers.push(names);
        vertices.push(Writer::new(workspace, numbers.len(), buffer / 2)?);
    }
    // The ids themselves, or where the text of each ends.
    let mut words = Writer::<u64>::new(workspace, count + 1, BUFFER)?;
    let mut all_text = Writer::new(workspace, if text { bytes } else { 0 }, BUFFER)?;
    words.extend(&[0][..usize::from(text)])?;
    let (mut last, mut distinct) = (Vec::new(), 0_u64);
    while let Some(mut least) = heads.peek_mut() {
        let Reverse(head) = &mut *least;
        if head.name != last {
            last.clone_from(&head.name);
            all_text.extend(if text { &last } else { &[] })?;
            words.extend(&[if text { all_text.len() as u64 } else { head.prefix }])?;
            distinct += 1;
        }
        vertices[head.dictionary].extend(&[(distinct - 1) as VertexId])?;
        match &mut readers[head.dictionary] {
            names if names.is_done() => drop(PeekMut::pop(least)),
            names => head.advance(names)?,
        }
        steps += 1;
        if steps.is_multiple_of(BUFFER) {
            stage.advance(BUFFER as u64);
            rt.monitor().check()?;
        }
    }
    let ids = match text {
        true => SpillIds::Names { starts: words.finish()?, text: all_text.finish()? },
        false => SpillIds::of_numbers(words.finish()?)?,
    };
    Ok((ids, vertices.into_iter().map(Writer::finish).collect::<Result<_>>()?))
}
