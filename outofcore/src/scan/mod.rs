//! Reading a `.tg` from start to end, in little memory and with every check that loading makes.

mod degrees;
mod lists;
mod merge;
mod section;
mod transpose;

use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use tiergraph_graph::{EdgeHash, EdgeHasher, Error, ErrorExt, Extent, RawGraph, Result};
use tiergraph_runtime::{Monitor, Runtime};

pub(crate) use self::degrees::Degrees;
use self::lists::Lists;
use self::merge::Merge;
use self::section::Section;
use crate::Along;
use crate::batch::{Batch, Side};
use crate::device::{Device, Member, Volume};

/// A stored graph, and the device to read it with.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) raw: RawGraph,
    pub(crate) device: Arc<Device>,
    volume: Arc<Volume>,
    scales: EdgeHasher,
    /// That of the outgoing edges of a directed graph, once they have all been read.
    outgoing_tilt: OnceLock<EdgeHash>,
    monitor: Monitor,
}

/// The edges of a stored graph, in order of source and then of target.
pub struct Scan {
    input: Input,
    batch: Batch,
}

enum Input {
    /// With the tilt that they must come to, if that is known.
    One(Box<Lists>, Option<EdgeHash>),
    Both(Box<Merge>),
}

impl Source {
    pub(crate) fn new(rt: &Runtime, raw: RawGraph, device: Arc<Device>) -> Result<Self> {
        let volume = Volume::new(vec![Member::apart_from(&raw.file, raw.path.clone())?]);
        let (scales, monitor) = (EdgeHasher::new(raw.stats.directed), rt.monitor().clone());
        Ok(Self {
            raw,
            device,
            volume: Arc::new(volume),
            scales,
            outgoing_tilt: OnceLock::new(),
            monitor,
        })
    }

    pub(crate) fn is_direct(&self) -> bool {
        self.volume.is_direct()
    }

    fn is_outgoing(&self, offsets: &Extent) -> bool {
        offsets.start == self.raw.outgoing[0].start
    }

    /// The offsets and the targets of each direction that `along` takes in.
    fn extents(&self, along: Along) -> Vec<&[Extent; 2]> {
        match (along, &self.raw.incoming) {
            (Along::Incoming, Some(incoming)) => vec![incoming],
            (Along::Both | Along::Each, Some(incoming)) => vec![&self.raw.outgoing, incoming],
            _ => vec![&self.raw.outgoing],
        }
    }

    /// The degrees in each direction that `along` takes in.
    pub(crate) fn degrees(&self, along: Along) -> Result<Vec<Degrees>> {
        self.extents(along).into_iter().map(|[offsets, _]| Degrees::open(self, offsets)).collect()
    }

    /// Gives `take` all edges of `side`, in order. If that takes a sort, its files go in `folders`.
    pub(crate) fn for_each(
        &self,
        rt: &Runtime,
        side: Side,
        folders: &[PathBuf],
        take: &mut dyn FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        if side.is_transposed() {
            let outgoing = self.scan(Side { along: Along::Outgoing, ..side })?;
            return transpose::transpose(rt, outgoing, folders, take);
        }
        let mut scan = self.scan(side)?;
        while let Some(batch) = scan.advance()? {
            take(batch)?;
        }
        Ok(())
    }

    /// The edges of a `side` that is not transposed.
    pub(crate) fn scan(&self, side: Side) -> Result<Scan> {
        let lists =
            |extents| Lists::open(self, extents, self.raw.weights.as_ref().zip(side.weights));
        let extents = self.extents(side.along);
        let input = match extents[..] {
            [outgoing, incoming] => Input::Both(
                Merge::new([lists(outgoing)?, lists(incoming)?], side.along == Along::Each).into(),
            ),
            _ => {
                let tilt = self.expected_tilt(side.along)?;
                Input::One(lists(extents[0])?.into(), tilt)
            }
        };
        Ok(Scan { input, batch: Batch::new() })
    }

    /// That of the edges of one direction. The outgoing edges of a directed graph may have any.
    fn expected_tilt(&self, along: Along) -> Result<Option<EdgeHash>> {
        if !self.raw.stats.directed || along != Along::Incoming {
            return Ok((!self.raw.stats.directed).then(EdgeHash::default));
        }
        if let Some(&known) = self.outgoing_tilt.get() {
            return Ok(Some(known));
        }
        let (mut outgoing, mut batch) =
            (Lists::open(self, &self.raw.outgoing, None)?, Batch::new());
        while outgoing.fill(&mut batch).map(|()| batch.len > 0)? {}
        Ok(Some(*self.outgoing_tilt.get_or_init(|| outgoing.tilt)))
    }

    /// The stored form of the weight at `position`, which is not checked.
    pub(crate) fn weight_bits(&self, position: usize) -> Result<u64> {
        let (RawGraph { file, path, weights, stats, .. }, mut bits) = (&self.raw, [0; 8]);
        if let Some((extent, kind)) = weights.as_ref().zip(stats.weights) {
            let start = extent.start + (position * kind.bytes()) as u64;
            file.read_exact_at(&mut bits[..kind.bytes()], start).map_err(Error::io(path))?;
        }
        Ok(u64::from_le_bytes(bits))
    }
}

impl Scan {
    /// The most memory that one takes.
    pub const BYTES: u64 = (4 * Section::BYTES + 3 * Batch::BYTES) as u64;

    /// The next edges, or none once all have been read and found to be sound.
    pub fn advance(&mut self) -> Result<Option<&Batch>> {
        match &mut self.input {
            Input::One(lists, expected) => {
                lists.fill(&mut self.batch)?;
                if self.batch.len == 0 && expected.is_some_and(|tilt| tilt != lists.tilt) {
                    return Err(lists.lopsided());
                }
            }
            Input::Both(merge) => merge.fill(&mut self.batch)?,
        }
        Ok((self.batch.len > 0).then_some(&self.batch))
    }

    /// What [`Scan::advance`] gave last.
    pub fn current(&self) -> &Batch {
        &self.batch
    }
}
