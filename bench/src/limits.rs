//! The rates that bound every kernel: first touch, streaming, and random reads with prefetching.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use anyhow::Result;
use tiergraph::Runtime;
use tiergraph_alloc::prefetch;
use tiergraph_graph::{Random, Simd};

use crate::setup::Setup;

const READS: usize = 1 << 27;
const AHEAD: usize = 64;
const TRIALS: usize = 3;
/// The sizes of table that are read at random.
const TABLES: [usize; 5] = [512 << 10, 4 << 20, 8 << 20, 16 << 20, 512 << 20];

/// Seconds, with all threads at work.
pub(crate) struct Limits {
    /// For a byte of a new array.
    pub(crate) fresh: f64,
    /// For a byte that is read in order.
    pub(crate) streamed: f64,
    /// For one read in each of [`TABLES`], less the streaming of its index.
    random: Vec<f64>,
}

impl Limits {
    pub(crate) fn measure(setup: &Setup) -> Result<Self> {
        let (rt, simd) = (Runtime::with_threads(setup.threads)?, Simd::detect());
        let each = |sum: &(dyn Fn(Range<usize>) -> u32 + Sync)| {
            best(|| Ok(rt.do_blocks("read", 0..READS - AHEAD, |block| _ = black_box(sum(block)))?))
        };
        let fresh = best(|| Ok(rt.array(READS, 1_u8).map(drop)?))?;
        let indices = rt.array_from(READS, |at| Random::new(0, at as u64).bits() as u32)?;
        let streamed = each(&|block| simd.run(|| indices[block].iter().fold(0, |a, b| a ^ b)))?;
        let random = TABLES.into_iter().map(|bytes| {
            let table = rt.array(bytes / size_of::<u32>(), 1_u32)?;
            let (table, mask) = (&table[..], table.len() - 1);
            let with_indices = each(&|block| {
                let later = &indices[block.start + AHEAD..];
                indices[block].iter().zip(later).fold(0, |sum, (&now, &later)| {
                    prefetch(table, later as usize & mask);
                    sum ^ table[now as usize & mask]
                })
            });
            Ok(with_indices? - streamed)
        });
        let (streamed, random) =
            (streamed / size_of::<u32>() as f64, random.collect::<Result<_>>()?);
        Ok(Self { fresh, streamed, random })
    }

    /// The seconds of one read in the largest measured table that `bytes` fill.
    pub(crate) fn random(&self, bytes: f64) -> f64 {
        self.random[TABLES.iter().rposition(|&table| table as f64 <= bytes).unwrap_or(0)]
    }

    pub(crate) fn print(&self) {
        println!("| Access, by all threads together | Rate |\n|---|---|");
        println!("| First touch | {:.0} GB/s |", 1e-9 / self.fresh);
        println!("| Streaming | {:.0} GB/s |", 1e-9 / self.streamed);
        for (bytes, seconds) in TABLES.into_iter().zip(&self.random) {
            let mebibytes = bytes as f64 / f64::from(1 << 20);
            println!("| Random, over {mebibytes} MiB | {:.2} ns each |", seconds * 1e9);
        }
        println!();
    }
}

/// The least time of `work`, for each of [`READS`].
fn best(work: impl Fn() -> Result<()>) -> Result<f64> {
    (0..TRIALS).try_fold(f64::INFINITY, |best, _| {
        let began = Instant::now();
        work().map(|()| best.min(began.elapsed().as_secs_f64() / READS as f64))
    })
}
