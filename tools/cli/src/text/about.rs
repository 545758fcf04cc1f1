//! The graph, as every summary starts by describing it.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};
use tiergraph_algorithms::catalog;
use tiergraph_graph::{Origin, Stats};
use tiergraph_planner::describe_graph;
use tiergraph_runtime::FewerWorkers;

use super::units::{extent, grouped, line};
use crate::failure::worded;

pub struct About<'a> {
    pub stats: &'a Stats,
    pub origin: &'a Origin,
    pub warnings: Vec<String>,
    pub fewer_workers: Vec<FewerWorkers>,
}

pub fn to_json(value: &catalog::Value) -> Value {
    match value {
        catalog::Value::Null => Value::Null,
        catalog::Value::Bool(it) => json!(it),
        catalog::Value::Integer(it) => json!(it),
        catalog::Value::Id(it) => json!(it),
        catalog::Value::Real(it) => json!(it),
        catalog::Value::Text(it) => json!(it),
        catalog::Value::List(items) => items.iter().map(to_json).collect(),
        catalog::Value::Record(fields) => {
            fields.iter().map(|(key, it)| (*key, to_json(it))).collect()
        }
    }
}

impl About<'_> {
    fn format(&self) -> String {
        worded(&self.origin.format, self.origin.remedy())
    }

    /// The keys about the graph, and then those of `more`.
    pub fn json(&self, more: Value) -> Value {
        let (graph, worded) = ((self.stats, self.origin), (self.format(), &*self.warnings));
        let mut summary = to_json(&describe_graph(graph, worded, &self.fewer_workers));
        more.as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| summary[key] = value.clone());
        summary
    }

    pub fn text(&self, name: &Path) -> String {
        let Self { stats, origin, .. } = self;
        let mut read = self.format();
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

    /// A line about the steps that had too little memory for all workers, if there were any.
    pub fn workers(&self) -> String {
        let words = |it: &FewerWorkers| format!("{} for {}", it.workers, it.step);
        let steps = Vec::from_iter(self.fewer_workers.iter().map(words)).join(", ");
        let text = line("workers", format!("only {steps}; more --memory would allow more"));
        if steps.is_empty() { String::new() } else { text }
    }

    /// The description, and then what a command adds to it in either form.
    pub fn report(&self, name: &Path, as_json: bool, more: Value, text: &str) -> String {
        if as_json {
            format!("{}\n", self.json(more))
        } else {
            self.text(name) + &self.workers() + text
        }
    }
}
