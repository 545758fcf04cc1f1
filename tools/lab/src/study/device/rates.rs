//! The rates of a device, by queue depth.

use tiergraph_outofcore::Gauge;

use crate::page::Row;

pub(super) const DEPTHS: [usize; 8] = [1, 2, 4, 8, 16, 32, 64, Gauge::MOST_DEPTH];
pub(super) const RATE: &str = "bandwidth_bytes_per_second";

pub(super) fn best_rate(reads: &[Row]) -> Option<f64> {
    reads.iter().filter_map(|row| row.figure(RATE)).reduce(f64::max)
}
