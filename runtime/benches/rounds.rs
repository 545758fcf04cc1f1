//! The cost of a round with almost no work: `cargo bench -p tiergraph-runtime`.

use std::hint::black_box;
use std::time::Instant;

use tiergraph_runtime::{Blocks, Result, Runtime};
use tiergraph_worklists::{Schedule, Worklist};

const ROUNDS: u32 = 200_000;

fn time(name: &str, mut round: impl FnMut() -> Result<()>) -> Result<()> {
    let began = Instant::now();
    (0..ROUNDS).try_for_each(|_| round())?;
    println!("{name:<42}{:>8.0?}", began.elapsed() / ROUNDS);
    Ok(())
}

fn main() -> Result<()> {
    let rt = Runtime::with_threads(0)?;
    let nothing = |item: usize| _ = black_box(item);
    println!("{} threads", rt.threads());
    time("do_all, one block", || rt.do_all("tiny", 0..8, nothing))?;
    let one_each = Blocks::items(rt.threads(), 1);
    time("do_all, one block for each worker", || rt.do_all("wide", one_each.clone(), nothing))?;
    let mut worklist = Worklist::new(&rt, Schedule::fifo());
    time("drain, one item", || {
        worklist.lanes()[0].push(0);
        rt.drain("drain", &mut worklist, |items, _| nothing(items[0]))
    })
}
