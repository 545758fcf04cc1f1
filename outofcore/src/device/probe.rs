//! A short measurement of how many requests the device wants in flight.

use std::time::{Duration, Instant};

use tiergraph_graph::{Random, Result};

use super::page::PAGE;
use super::queue::Queue;
use super::transport::MAX_DEPTH;

/// A volume of fewer pages is read whole in about the time that measuring takes.
pub(super) const LEAST_PAGES: usize = 8192;
/// Time for some hundred requests of an SSD.
const TRIAL: Duration = Duration::from_millis(3);
const DEPTHS: [usize; 4] = [2, 8, 32, 128];
/// A depth is enough if it reaches this share of the best rate.
const ENOUGH: f64 = 0.9;

/// Twice the least depth at which single pages are read about as fast as they can be. A queue
/// that is too shallow costs far more than one that is too deep.
pub(super) fn depth(queue: &mut Queue, pages: usize) -> Result<usize> {
    let (mut random, mut rates) = (Random::new(0, 0), [0.0; DEPTHS.len()]);
    for (rate, depth) in rates.iter_mut().zip(DEPTHS) {
        queue.depth = depth;
        *rate = self::rate(queue, &mut random, pages, 1, TRIAL)?;
    }
    let best = rates.into_iter().fold(0.0, f64::max);
    let enough = DEPTHS.into_iter().zip(rates).find(|&(_, rate)| rate >= ENOUGH * best);
    Ok(enough.map_or(MAX_DEPTH, |(depth, _)| 2 * depth))
}

/// The bytes a second of random reads of `each` pages among the first `pages`, for about `time`.
pub(super) fn rate(
    queue: &mut Queue,
    random: &mut Random,
    pages: usize,
    each: usize,
    time: Duration,
) -> Result<f64> {
    let (began, mut done) = (Instant::now(), 0);
    let mut place = || random.below((pages / each) as u64) as usize * each;
    loop {
        while began.elapsed() < time && queue.read(place(), each * PAGE) {}
        let Some(_) = queue.next()? else { break };
        done += each * PAGE;
    }
    Ok(done as f64 / began.elapsed().as_secs_f64())
}
