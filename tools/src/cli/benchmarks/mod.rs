//! Each benchmark's own flags, and how its answer is shown.

mod groups;
mod paths;
mod product;
mod scores;
mod structure;
mod tours;

use std::fmt::Display;
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tiergraph_alloc::HUGE_PAGE;
use tiergraph_graph::{Column, GraphExt, Id, OutputFormat};

pub(super) use self::groups::{CdlpArgs, ColorArgs, LccArgs, MisArgs};
pub(super) use self::paths::{BfsArgs, SearchArgs, SsspArgs};
pub(super) use self::product::SpmvArgs;
pub(super) use self::scores::{BcArgs, PrArgs};
pub(super) use self::structure::{CcArgs, KcoreArgs, TcArgs};
pub(super) use self::tours::{DfsArgs, WalkArgs};
use super::args::GraphArgs;
use super::lab::ROUNDING;
use crate::{Graph, Problem, Result, Runtime, VertexId};

/// An input that would take more than this fraction of the memory is kept in files.
const INPUT_DIVISOR: u64 = 8;

/// What a benchmark is run on.
pub(super) struct Context<'a> {
    pub(super) rt: &'a Runtime,
    pub(super) graph: &'a Graph,
    pub(super) args: &'a GraphArgs,
    /// How each vertex's result will be written, if it will.
    pub(super) output: Option<OutputFormat>,
}

impl Context<'_> {
    /// What stays resident of an input that is kept in files.
    pub(super) fn window_bytes(&self) -> u64 {
        (2 * self.rt.threads() * HUGE_PAGE) as u64
    }

    /// The folder for an input of `bytes`, if it is too large for memory.
    pub(super) fn folder_for(&self, bytes: u64) -> Option<PathBuf> {
        let folder = || {
            self.args
                .read
                .scratch()
                .first()
                .cloned()
                .unwrap_or_else(|| self.graph.default_scratch())
        };
        (bytes > self.window_bytes().max(self.rt.memory().room() / INPUT_DIVISOR)).then(folder)
    }

    /// The vertex that has `id`, if there is an id.
    fn find(&self, id: Option<&String>) -> Result<Option<VertexId>> {
        Ok(id.map(|id| self.graph.ids(self.rt)?.find(id)).transpose()?)
    }

    /// The id of `source`, or of its default.
    fn source_json(&self, source: Option<VertexId>) -> Result<Value> {
        Ok(id_json(self.graph.ids(self.rt)?.get(source.unwrap_or(self.graph.stats().hub))))
    }
}

pub(super) type Answer<B> = <<B as Benchmark>::Problem as Problem>::Answer;

/// The flags of one benchmark.
pub(super) trait Benchmark: Args + Sync {
    const NAME: &'static str;
    /// Weights are not even read for the others.
    const NEEDS_WEIGHTS: bool = false;
    type Problem: Problem<Variant: Display, Answer: Sync>;

    fn problem(&self, context: &Context<'_>) -> Result<Self::Problem>;

    /// The bytes for each narrow vertex that the answer and its verifier take together.
    fn verifier_bytes(&self, context: &Context<'_>) -> usize;

    /// The `result` of the summary.
    fn result(
        &self,
        context: &Context<'_>,
        problem: &Self::Problem,
        answer: &Answer<Self>,
    ) -> Result<Value>;

    /// What the user should know before trusting the answer.
    fn warning(&self, _: &Answer<Self>) -> Option<String> {
        None
    }

    /// The columns that follow the id.
    fn columns<'a>(&self, context: &Context<'_>, answer: &'a Answer<Self>) -> Vec<Column<'a>>;

    /// The values that all right answers share, if there are any, and by what part of their total
    /// size the real ones may be off.
    fn comparable<'a>(
        &self,
        context: &Context<'_>,
        answer: &'a Answer<Self>,
    ) -> Option<(Column<'a>, f64)> {
        self.columns(context, answer).into_iter().next().map(|column| (column, ROUNDING))
    }

    /// Whether the columns are more than one.
    fn has_more_columns(&self) -> bool {
        false
    }

    /// The files that it reads beside the graph.
    fn inputs(&self) -> &[PathBuf] {
        &[]
    }
}

#[derive(Clone, Debug, Default, Args)]
pub(super) struct SourceArg {
    /// The source, in the input's own ids [default: the first vertex of greatest out-degree]
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    source: Option<String>,
}

impl SourceArg {
    pub(super) fn resolve(&self, context: &Context<'_>) -> Result<Option<VertexId>> {
        context.find(self.source.as_ref())
    }
}

#[derive(Clone, Debug, Default, Args)]
pub(super) struct TargetArg {
    /// Stop once this vertex is reached
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    target: Option<String>,
}

impl TargetArg {
    fn resolve(&self, context: &Context<'_>) -> Result<Option<VertexId>> {
        context.find(self.target.as_ref())
    }
}

pub(super) fn id_json(id: Id<'_>) -> Value {
    match id {
        Id::Number(number) => json!(number),
        Id::Name(name) => json!(name),
    }
}
