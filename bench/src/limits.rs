//! The rates that bound every kernel: streaming, and random reads with prefetching.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use anyhow::Result;
use tiergraph::Runtime;
use tiergraph::alloc::prefetch;
use tiergraph::graph::{Random, Simd};

const READS: usize = 1 << 27;
const AHEAD: usize = 64;
const TRIALS: usize = 3;

pub(crate) fn measure() -> Result<()> {
    let (rt, simd) = (Runtime::with_threads(0)?, Simd::detect());
    let best = |sum: &(dyn Fn(Range<usize>) -> u32 + Sync)| -> Result<f64> {
        (0..TRIALS).try_fold(f64::INFINITY, |best, _| {
            let began = Instant::now();
            rt.do_blocks("read", 0..READS - AHEAD, |block| _ = black_box(sum(block)))?;
            Ok(best.min(began.elapsed().as_secs_f64()))
        })
    };
    let indices = rt.array_from(READS, |at| Random::new(0, at as u64).bits() as u32)?;
    let streaming = best(&|block| simd.run(|| indices[block].iter().fold(0, |sum, it| sum ^ it)))?;
    println!("| Access, by {} threads together | Rate |\n|---|---|", rt.threads());
    println!("| Streaming | {:.0} GB/s |", size_of_val(&*indices) as f64 / streaming / 1e9);
    for kibibytes in [512, 4 << 10, 8 << 10, 16 << 10, 512 << 10] {
        let table = rt.array(kibibytes * 256, 1_u32)?;
        let slot = |at: usize| indices[at] as usize & (table.len() - 1);
        let time = best(&|block| {
            block.inspect(|at| prefetch(&table, slot(at + AHEAD))).map(|at| table[slot(at)]).sum()
        })?;
        println!(
            "| Random, over {} MiB | {:.2} ns each |",
            kibibytes as f64 / 1024.0,
            time / READS as f64 * 1e9
        );
    }
    println!();
    Ok(())
}
