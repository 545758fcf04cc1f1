//! Each benchmark's own flags, and how its answer is shown.

mod paths;
mod scores;
mod structure;

use std::fmt::Display;

use clap::Args;
use serde_json::{Value, json};

pub(super) use self::paths::{BfsArgs, SearchArgs, SsspArgs};
pub(super) use self::scores::{BcArgs, PrArgs};
pub(super) use self::structure::{CcArgs, KcoreArgs, TcArgs};
use super::args::GraphArgs;
use crate::graph::{Column, Id, OutputFormat};
use crate::{Graph, Problem, Result, Runtime, VertexId};

/// What a benchmark is run on.
pub(super) struct Context<'a> {
    pub(super) rt: &'a Runtime,
    pub(super) graph: &'a Graph,
    pub(super) args: &'a GraphArgs,
    /// How each vertex's result will be written, if it will.
    pub(super) output: Option<OutputFormat>,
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

    /// Whether those are more than one.
    fn has_more_columns(&self) -> bool {
        false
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
        let find = |id: &String| context.graph.ids(context.rt)?.find(id);
        Ok(self.source.as_ref().map(find).transpose()?)
    }
}

pub(super) fn id_json(id: Id<'_>) -> Value {
    match id {
        Id::Number(number) => json!(number),
        Id::Name(name) => json!(name),
    }
}
