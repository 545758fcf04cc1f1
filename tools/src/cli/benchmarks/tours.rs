//! `walk` and `dfs`, which follow one edge after another.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::Column;

use super::{Benchmark, Context, SourceArg, TargetArg};
use crate::Result;
use crate::cli::args::one_of;
use crate::dfs::{self, Dfs, Tree};
use crate::walk::{self, Visits, Walk};

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct WalkArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<walk::Variant>())]
    variant: walk::Variant,
    /// The number of walks, each from a random vertex [default: as many as there are vertices]
    #[arg(long, value_name = "N")]
    walkers: Option<u64>,
    /// The steps of each walk [default: 10]
    #[arg(long, value_name = "L")]
    length: Option<u32>,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct DfsArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<dfs::Variant>())]
    variant: dfs::Variant,
    #[command(flatten)]
    source: SourceArg,
    #[command(flatten)]
    target: TargetArg,
}

impl Benchmark for WalkArgs {
    const NAME: &'static str = "walk";
    type Problem = Walk;

    fn problem(&self, context: &Context<'_>) -> Result<Walk> {
        let mut walk = Walk::default();
        (walk.variant, walk.seed, walk.walkers) =
            (self.variant, context.args.read.seed, self.walkers);
        walk.length = self.length.unwrap_or(walk.length);
        Ok(walk)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        16
    }

    fn result(&self, context: &Context<'_>, _: &Walk, visits: &Visits) -> Result<Value> {
        Ok(json!({"steps": visits.steps(context.rt)?}))
    }

    fn columns<'a>(&self, _: &Context<'_>, visits: &'a Visits) -> Vec<Column<'a>> {
        vec![Column::integers("visits", |vertex| Some(visits.counts()[vertex as usize]))]
    }
}

impl Benchmark for DfsArgs {
    const NAME: &'static str = "dfs";
    type Problem = Dfs;

    fn problem(&self, context: &Context<'_>) -> Result<Dfs> {
        let mut dfs = Dfs::default();
        (dfs.source, dfs.target) = (self.source.resolve(context)?, self.target.resolve(context)?);
        dfs.variant = self.variant;
        Ok(dfs)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        9
    }

    fn result(&self, context: &Context<'_>, dfs: &Dfs, tree: &Tree) -> Result<Value> {
        let mut result = json!({"source": context.source_json(dfs.source)?, "reached": tree.reached(context.rt)?});
        dfs.target.inspect(|&target| result["found"] = json!(tree.parent(target).is_some()));
        Ok(result)
    }

    fn columns<'a>(&self, _: &Context<'_>, tree: &'a Tree) -> Vec<Column<'a>> {
        vec![Column::vertices("parent", |vertex| tree.parent(vertex))]
    }

    /// The tree differs from run to run, and so does what is reached before a target.
    fn comparable<'a>(&self, _: &Context<'_>, tree: &'a Tree) -> Option<(Column<'a>, f64)> {
        let reached = Column::integers("reached", |vertex| tree.parent(vertex).map(|_| 1));
        self.target.target.is_none().then_some((reached, 0.0))
    }
}
