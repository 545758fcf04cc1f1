//! What a run says about its reading and writing.

use bytesize::ByteSize;
use tiergraph_outofcore::Access;
use tiergraph_planner::Storage;

use super::units::{duration, grouped, line};

/// The last trial, which took `seconds`.
pub(super) fn text(storage: &Storage, seconds: f64) -> String {
    let (Access { io, is_direct, queue_depth, .. }, last) =
        (storage.access, storage.trials.last().copied().unwrap_or_default());
    let [read, rate, cached] = [
        last.bytes_read,
        ((last.bytes_read + last.bytes_written) as f64 / seconds) as u64,
        last.bytes_cached,
    ]
    .map(ByteSize);
    let written = Some(last.bytes_written)
        .filter(|&it| it > 0)
        .map_or_else(String::new, |it| format!(" and {} written", ByteSize(it)));
    let way = if is_direct { "direct" } else { "through the page cache" };
    let built: u64 = storage.layouts.iter().filter(|it| it.was_built).map(|it| it.bytes).sum();
    let building =
        (built > 0).then(|| line("layout", format!("{} built while loading", ByteSize(built))));
    line(
        "storage",
        format!(
            "{read} read{written} in {} ({rate}/s) by {} requests, and {cached} from the cache",
            duration(seconds),
            grouped(last.requests)
        ),
    ) + &line("io", format!("{io}, {way}, queue depth {queue_depth}"))
        + &building.unwrap_or_default()
}
