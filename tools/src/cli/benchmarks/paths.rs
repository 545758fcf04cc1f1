//! `bfs` and `sssp`.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::{Column, OutputFormat, WeightType};

use super::{Benchmark, Context, SourceArg, TargetArg};
use crate::bfs::{self, Bfs};
use crate::cli::args::one_of;
use crate::sssp::{self, Sssp};
use crate::{Distance, Distances, Result, VertexId};

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct SearchArgs {
    #[command(flatten)]
    pub(in crate::cli) source: SourceArg,
    /// Add each vertex's parent to the output
    #[arg(long)]
    pub(in crate::cli) parents: bool,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct BfsArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<bfs::Variant>())]
    pub(in crate::cli) variant: bfs::Variant,
    #[command(flatten)]
    pub(in crate::cli) search: SearchArgs,
    #[command(flatten)]
    pub(in crate::cli) target: TargetArg,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct SsspArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<sssp::Variant>())]
    pub(in crate::cli) variant: sssp::Variant,
    #[command(flatten)]
    pub(in crate::cli) search: SearchArgs,
    /// The width of a bucket of distances [default: from the weights and degrees]
    #[arg(long)]
    pub(in crate::cli) delta: Option<f64>,
}

impl Benchmark for BfsArgs {
    const NAME: &'static str = "bfs";
    type Problem = Bfs;

    fn problem(&self, context: &Context<'_>) -> Result<Bfs> {
        let mut bfs = Bfs::default();
        (bfs.variant, bfs.source, bfs.parents) =
            (self.variant, self.search.source.resolve(context)?, self.search.parents);
        bfs.target = self.target.resolve(context)?;
        Ok(bfs)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        12 + 4 * usize::from(self.search.parents)
    }

    fn result(&self, context: &Context<'_>, bfs: &Bfs, answer: &Distances) -> Result<Value> {
        let mut result = extent(context, bfs.source, answer, "max_depth")?;
        bfs.target.inspect(|&target| result["found"] = json!(answer.get(target).is_some()));
        Ok(result)
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a Distances) -> Vec<Column<'a>> {
        self.search.with_parents(whole_distances("depth", answer), answer)
    }

    fn has_more_columns(&self) -> bool {
        self.search.parents
    }
}

impl Benchmark for SsspArgs {
    const NAME: &'static str = "sssp";
    const NEEDS_WEIGHTS: bool = true;
    type Problem = Sssp;

    fn problem(&self, context: &Context<'_>) -> Result<Sssp> {
        let mut sssp = Sssp::default();
        (sssp.variant, sssp.source) = (self.variant, self.search.source.resolve(context)?);
        (sssp.parents, sssp.delta) = (self.search.parents, self.delta);
        Ok(sssp)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        13 + 4 * usize::from(self.search.parents)
    }

    fn result(&self, context: &Context<'_>, sssp: &Sssp, answer: &Distances) -> Result<Value> {
        extent(context, sssp.source, answer, "max_distance")
    }

    fn columns<'a>(&self, context: &Context<'_>, answer: &'a Distances) -> Vec<Column<'a>> {
        let is_whole = context.graph.stats().weights.is_none_or(WeightType::is_integer);
        let real = |vertex: VertexId| match answer.get(vertex) {
            Some(Distance::Integer(length)) => length as f64,
            Some(Distance::Real(length)) => length,
            None => f64::INFINITY,
        };
        // The distances of Graphalytics are always real.
        let distances = match is_whole && context.output != Some(OutputFormat::Graphalytics) {
            true => whole_distances("distance", answer),
            false => Column::reals("distance", real),
        };
        self.search.with_parents(distances, answer)
    }

    fn has_more_columns(&self) -> bool {
        self.search.parents
    }
}

fn extent(
    context: &Context<'_>,
    source: Option<VertexId>,
    answer: &Distances,
    key: &str,
) -> Result<Value> {
    let (reached, farthest) = answer.extent(context.rt)?;
    let farthest = match farthest {
        Distance::Integer(length) => json!(length),
        Distance::Real(length) => json!(length),
    };
    Ok(json!({"source": context.source_json(source)?, "reached": reached, key: farthest}))
}

fn whole_distances<'a>(name: &'a str, answer: &'a Distances) -> Column<'a> {
    Column::integers(name, |vertex| match answer.get(vertex)? {
        Distance::Integer(length) => Some(length),
        Distance::Real(_) => None,
    })
}

impl SearchArgs {
    fn with_parents<'a>(&self, distances: Column<'a>, answer: &'a Distances) -> Vec<Column<'a>> {
        let parents = self.parents.then(|| Column::vertices("parent", |it| answer.parent(it)));
        [distances].into_iter().chain(parents).collect()
    }
}
