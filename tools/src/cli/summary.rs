//! What a run reports, for scripts and for people.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};
use tiergraph_alloc::Census;
use tiergraph_graph::{Origin, Stats, printable};
use tiergraph_runtime::LoopStats;

use super::engine::EngineName;
use super::lab::Counts;
use super::storage::Storage;
use super::whereabouts;
use crate::Graph;

pub(super) struct Summary {
    pub(super) algorithm: &'static str,
    pub(super) variant: String,
    pub(super) engine: EngineName,
    pub(super) reason: Option<String>,
    pub(super) storage: Option<Storage>,
    pub(super) threads: usize,
    pub(super) load_seconds: f64,
    pub(super) trials: Vec<f64>,
    /// Of all threads, over all trials.
    pub(super) user_seconds: f64,
    pub(super) kernel_seconds: f64,
    /// Empty, unless the run was probed.
    pub(super) counts: Counts,
    pub(super) result: Value,
    pub(super) verified: bool,
    /// Taken while the graph and the answer are in memory.
    pub(super) census: Census,
    pub(super) peak_bytes: u64,
    pub(super) loops: Vec<LoopStats>,
    pub(super) bytes_written: u64,
}

/// A graph, as every summary starts by describing it.
#[derive(Clone, Copy)]
pub(super) struct About<'a> {
    pub(super) stats: &'a Stats,
    pub(super) origin: &'a Origin,
}

/// A line of a summary for people.
pub(super) fn line(label: &str, text: impl std::fmt::Display) -> String {
    format!("{label:<9} {}\n", printable(&text.to_string()))
}

/// `count` with its thousands parted.
pub(super) fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// `seconds` to about three digits.
pub(super) fn duration(seconds: f64) -> String {
    let (value, unit) = if seconds < 1.0 { (seconds * 1e3, "ms") } else { (seconds, "s") };
    format!("{} {unit}", three_digits(value))
}

pub(super) fn three_digits(value: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&bound| value < bound).count();
    let zeros = if value > 0.0 { (-value.log10()).clamp(0.0, 9.0) as usize } else { 0 };
    format!("{value:.0$}", decimals + zeros)
}

/// The vertices and the edges of a graph, in words.
pub(super) fn extent(stats: &Stats) -> String {
    let direction = if stats.directed { "directed" } else { "undirected" };
    let [vertices, edges] = [stats.vertices, stats.edges()].map(|count| grouped(count as u64));
    format!("{vertices} vertices, {edges} {direction} edges")
}

impl<'a> About<'a> {
    pub(super) fn of(graph: &'a Graph) -> Self {
        Self { stats: graph.stats(), origin: graph.origin() }
    }

    /// The keys about the graph, and then those of `more`.
    pub(super) fn json(self, more: Value) -> Value {
        let Self { stats, origin } = self;
        let mut summary = json!({
            "graph": {"vertices": stats.vertices, "edges": stats.edges(), "directed": stats.directed},
            "format": origin.format,
            "loops_dropped": origin.loops_dropped,
            "repeats_merged": origin.repeats_merged,
        });
        more.as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| summary[key] = value.clone());
        summary
    }

    pub(super) fn text(self, name: &Path) -> String {
        let Self { stats, origin } = self;
        let mut read = origin.format.clone();
        for (count, what) in [
            (origin.loops_dropped, "self loops dropped"),
            (origin.repeats_merged, "repeated edges merged"),
        ] {
            if count > 0 {
                let _ = write!(read, "; {what}: {}", grouped(count));
            }
        }
        line("graph", format!("{}: {}", name.display(), extent(stats))) + &line("read as", read)
    }

    /// The description, and then what a command adds to it in either form.
    pub(super) fn report(self, name: &Path, as_json: bool, more: Value, text: &str) -> String {
        if as_json { format!("{}\n", self.json(more)) } else { self.text(name) + text }
    }
}

impl Summary {
    pub(super) fn json(&self, graph: &Graph) -> Value {
        let mut summary = About::of(graph).json(json!({
            "algorithm": self.algorithm,
            "variant": self.variant,
            "engine": self.engine.to_string(),
            "engine_reason": self.reason,
            "threads": self.threads,
            "seconds": {"load": self.load_seconds, "trials": self.trials,
                        "user": self.user_seconds, "kernel": self.kernel_seconds},
            "result": self.result,
            "verified": self.verified,
            "memory": whereabouts::json(&self.census, self.peak_bytes),
            "io": {"bytes_read": graph.bytes_read(), "bytes_written": self.bytes_written},
        }));
        self.storage.iter().for_each(|storage| storage.add_to(&mut summary["io"]));
        if !self.loops.is_empty() {
            let row = |it: &LoopStats| {
                json!({"name": it.name, "calls": it.calls, "seconds": it.time.as_secs_f64(),
                       "items": it.items, "pushes": it.pushes, "steals": it.steals})
            };
            summary["loops"] = self.loops.iter().map(row).collect();
        }
        summary
    }

    pub(super) fn text(&self) -> String {
        let best = match self.trials.len() {
            1 => duration(self.best()),
            count => format!("{}, the best of {count}", duration(self.best())),
        };
        let [user, kernel] = [self.user_seconds, self.kernel_seconds].map(duration);
        let verified = if self.verified { " (verified)" } else { "" };
        line(self.algorithm, self.result_text() + verified)
            + &line("variant", &self.variant)
            + &line("time", format!("{best}, after {} to load", duration(self.load_seconds)))
            + &line("cpu", format!("{user} in user mode, {kernel} in the kernel"))
            + &self.machine_text()
            + &self
                .storage
                .iter()
                .zip(self.trials.last())
                .map(|(it, &seconds)| it.text(seconds))
                .collect::<String>()
            + &self.loops_text()
    }

    pub(super) fn best(&self) -> f64 {
        self.trials.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The result in words. Of a list, only the first entry is shown.
    pub(super) fn result_text(&self) -> String {
        let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let field = |(key, value): (&String, &Value)| match value.get(0) {
            Some(first) => format!(
                "{key} {} ({:.4e})",
                plain(&first["id"]),
                first["value"].as_f64().unwrap_or(0.0)
            ),
            None => format!("{} {}", key.replace('_', " "), plain(value)),
        };
        self.result.as_object().into_iter().flatten().map(field).collect::<Vec<String>>().join(", ")
    }

    pub(super) fn machine_text(&self) -> String {
        let (Self { engine, threads, .. }, placement) =
            (self, whereabouts::placement(&self.census));
        line("machine", format!("engine {engine}, threads {threads}, placement {placement}"))
            + &self.reason.iter().map(|reason| line("because", reason)).collect::<String>()
            + &whereabouts::text(&self.census, self.peak_bytes)
    }

    pub(super) fn loops_text(&self) -> String {
        let row = |[name, calls, time, items, pushes, steals]: [String; 6]| {
            format!("{name:<22}{calls:>9}{time:>10}{items:>15}{pushes:>15}{steals:>9}\n")
        };
        let title = format!("{} loop", self.algorithm);
        let header = [&title, "calls", "time", "items", "pushes", "steals"].map(str::to_owned);
        let rows = self.loops.iter().map(|it| {
            let [calls, items, pushes, steals] =
                [it.calls, it.items, it.pushes, it.steals].map(grouped);
            row([it.name.to_owned(), calls, duration(it.time.as_secs_f64()), items, pushes, steals])
        });
        if self.loops.is_empty() {
            String::new()
        } else {
            format!("\n{}{}", row(header), rows.collect::<String>())
        }
    }
}
