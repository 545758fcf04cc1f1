//! Pinned threads that go over one array, each over its own block.

use std::hint::black_box;
use std::num::NonZero;
use std::sync::RwLock;
use std::time::Instant;
use std::{io, thread};

use clap::Args;
use tiergraph_alloc::{Affinity, HUGE_PAGE, LargeArray, Memory, MemoryOptions, Pages, prefetch};
use tiergraph_cli::options::{one_of, size};
use tiergraph_graph::{Random, Simd};

use crate::page::PublishArgs;
use crate::trial::Status;

/// A line of the processor's cache.
pub(super) type Line = [u64; 8];

/// Enough loads for a steady mean, and under a second on any memory.
const HOPS: usize = 1 << 21;
/// More loads than a core can have on their way.
const AHEAD: usize = 64;

#[derive(Debug, Args)]
pub(super) struct ArrayArgs {
    /// The bytes of the array, such as 512M or 8GiB [default: to suit the machine]
    #[arg(long, value_parser = size)]
    size: Option<u64>,
    /// The most threads [default: what affinity and the cgroup's quota allow]
    #[arg(short, long, value_name = "N")]
    pub(super) threads: Option<NonZero<u16>>,
    /// Trials of each measurement
    #[arg(long, value_name = "N", default_value = "3")]
    pub(super) trials: NonZero<usize>,
    /// The pages under the array
    #[arg(long, default_value = "auto", value_parser = one_of::<Pages>())]
    pages: Pages,
    #[command(flatten)]
    pub(super) publish: PublishArgs,
}

#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub(super) enum Pattern {
    SequentialRead,
    RandomRead,
    SequentialWrite,
    RandomWrite,
}

impl ArrayArgs {
    /// An array below a huge page would come from the heap, wherever that is.
    pub(super) fn bytes(&self, default: u64) -> u64 {
        let page = HUGE_PAGE as u64;
        self.size.unwrap_or(default).max(page) / page * page
    }

    /// An array whose every page has been touched by a thread for each of `affinities`, and its allocator.
    pub(super) fn array(
        &self,
        mut options: MemoryOptions,
        bytes: u64,
        affinities: &[Affinity],
    ) -> Result<(LargeArray<Line>, Memory), Status> {
        options.pages = self.pages;
        let memory = Memory::new(&options).map_err(Status::cannot_run)?;
        let mut array =
            memory.unspecified(bytes as usize / size_of::<Line>()).map_err(Status::cannot_run)?;
        Pattern::SequentialWrite.time(affinities, &mut array)?;
        Ok((array, memory))
    }

    /// The seconds of each trial.
    pub(super) fn trials(
        &self,
        mut trial: impl FnMut() -> Result<f64, Status>,
    ) -> Result<Vec<f64>, Status> {
        (0..self.trials.get()).map(|_| trial()).collect()
    }
}

impl Pattern {
    /// The seconds in which a thread for each of `affinities` accesses each line of its block.
    pub(super) fn time(self, affinities: &[Affinity], array: &mut [Line]) -> Result<f64, Status> {
        together(affinities, array, |block| Simd::detect().run(|| self.go_over(block)))
    }

    #[inline(always)]
    fn go_over(self, block: &mut [Line]) {
        let (mut random, count) = (Random::new(0, block.as_ptr().addr() as u64), block.len());
        // Each place is drawn and prefetched some accesses early, so that latency is not the bound.
        let mut coming = [0; AHEAD];
        let mut place = |turn: usize, block: &[Line]| {
            let later = random.below(count as u64) as usize;
            prefetch(block, later);
            std::mem::replace(&mut coming[turn % AHEAD], later)
        };
        let add = |sum: Line, line: &Line| std::array::from_fn(|word| sum[word] ^ line[word]);
        let value: Line = std::array::from_fn(|word| black_box(word as u64));
        match self {
            Self::SequentialRead => _ = black_box(block.iter().fold(value, add)),
            Self::RandomRead => {
                _ = black_box((0..count).map(|turn| &block[place(turn, block)]).fold(value, add))
            }
            Self::SequentialWrite => block.fill(value),
            Self::RandomWrite => (0..count).for_each(|turn| block[place(turn, block)] = value),
        }
    }
}

/// The seconds of one load with `affinity`, in a chain where each gives the place of the next.
pub(super) fn latency(affinity: &Affinity, array: &mut [Line]) -> Result<f64, Status> {
    let (affinity, count) = (std::slice::from_ref(affinity), 1 << array.len().ilog2());
    // A linear congruence of full period makes one cycle of all lines.
    let next = |at: u64| at.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1) % count as u64;
    together(affinity, &mut array[..count], |all| {
        all.iter_mut().zip(0..).for_each(|(line, at)| line[0] = next(at))
    })?;
    let chase = |all: &mut [Line]| _ = black_box((0..HOPS).fold(0, |at, _| all[at][0] as usize));
    Ok(together(affinity, array, chase)? / HOPS as f64)
}

/// The seconds from when all threads have been started until the last has done its `work`.
fn together(
    affinities: &[Affinity],
    array: &mut [Line],
    work: impl Fn(&mut [Line]) + Sync,
) -> Result<f64, Status> {
    let (gate, each) = (RwLock::new(()), array.len().div_ceil(affinities.len()));
    let task = &|affinity: &Affinity, block: &mut [Line]| {
        affinity.pin()?;
        drop(gate.read());
        work(block);
        Ok(())
    };
    let timed: io::Result<f64> = thread::scope(|scope| {
        let closed = gate.write();
        let start = |(affinity, block)| {
            thread::Builder::new().spawn_scoped(scope, move || task(affinity, block))
        };
        let threads = affinities
            .iter()
            .zip(array.chunks_mut(each))
            .map(start)
            .collect::<io::Result<Vec<_>>>()?;
        let began = Instant::now();
        drop(closed);
        for thread in threads {
            let done: io::Result<()> =
                thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
            done?;
        }
        Ok(began.elapsed().as_secs_f64())
    });
    timed.map_err(|cause| {
        Status::cannot_run(format!("cannot start and pin {} threads: {cause}", affinities.len()))
    })
}
