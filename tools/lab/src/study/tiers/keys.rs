//! The keys of a row about a tier.

use crate::page::Row;
use crate::study::access::Pattern;

pub(super) const PATTERNS: [Pattern; 4] =
    [Pattern::SequentialRead, Pattern::RandomRead, Pattern::SequentialWrite, Pattern::RandomWrite];
pub(super) const LATENCY: &str = "latency_ns";

pub(super) fn key(pattern: Pattern) -> String {
    format!("{pattern}_bytes_per_second")
}

pub(super) fn way(row: &Row) -> String {
    format!("{} from {}", row.show("tier"), row.show("from"))
}
