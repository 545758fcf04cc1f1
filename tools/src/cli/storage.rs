//! What a run says about its reading and writing.

use bytesize::ByteSize;
use serde_json::{Value, json};
use tiergraph_outofcore::{Access, Prepared, Traffic};

use super::summary::{duration, grouped, line};

/// What an out-of-core engine has done.
pub(super) struct Storage {
    pub(super) access: Access,
    pub(super) layouts: Vec<Prepared>,
    /// All of its traffic, and that of each trial.
    pub(super) total: Traffic,
    pub(super) trials: Vec<Traffic>,
}

impl Storage {
    /// Adds to the `io` of a summary.
    pub(super) fn add_to(&self, io: &mut Value) {
        let Self { access, layouts, total, trials } = self;
        for (key, more) in
            [("bytes_read", total.bytes_read), ("bytes_written", total.bytes_written)]
        {
            io[key] = json!(io[key].as_u64().unwrap_or(0) + more);
        }
        io["requests"] = json!(total.requests);
        io["method"] = json!(access.io.to_string());
        io["direct"] = json!(access.is_direct);
        io["queue_depth"] = json!(access.queue_depth);
        let layout = |it: &Prepared| json!({"bytes": it.bytes, "built": it.was_built, "kept": !it.files.is_empty()});
        io["layouts"] = layouts.iter().map(layout).collect();
        let trial = |it: &Traffic| json!({"bytes_read": it.bytes_read, "bytes_written": it.bytes_written, "bytes_cached": it.bytes_cached, "requests": it.requests});
        io["trials"] = trials.iter().map(trial).collect();
    }

    /// The last trial, which took `seconds`.
    pub(super) fn text(&self, seconds: f64) -> String {
        let (Access { io, is_direct, queue_depth, .. }, last) =
            (self.access, self.trials.last().copied().unwrap_or_default());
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
        let built: u64 = self.layouts.iter().filter(|it| it.was_built).map(|it| it.bytes).sum();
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
}
