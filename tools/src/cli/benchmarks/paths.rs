//! `bfs` and `sssp`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};

use super::{Benchmark, Context, SourceArg, id_json};
use crate::bfs::{self, Bfs};
use crate::cli::args::one_of;
use crate::graph::Ids;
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
        Ok(bfs)
    }

    fn result(&self, context: &Context<'_>, bfs: &Bfs, answer: &Distances) -> Result<Value> {
        extent(context, bfs.source, answer, "max_depth")
    }

    fn columns(&self) -> &'static str {
        if self.search.parents { "depth\tparent" } else { "depth" }
    }

    fn write(
        &self,
        answer: &Distances,
        ids: &Ids,
        vertex: VertexId,
        line: &mut Vec<u8>,
    ) -> io::Result<()> {
        self.search.write(answer, ids, vertex, line)
    }
}

impl Benchmark for SsspArgs {
    const NAME: &'static str = "sssp";
    type Problem = Sssp;

    fn problem(&self, context: &Context<'_>) -> Result<Sssp> {
        let mut sssp = Sssp::default();
        (sssp.variant, sssp.source) = (self.variant, self.search.source.resolve(context)?);
        (sssp.parents, sssp.delta) = (self.search.parents, self.delta);
        Ok(sssp)
    }

    fn result(&self, context: &Context<'_>, sssp: &Sssp, answer: &Distances) -> Result<Value> {
        extent(context, sssp.source, answer, "max_distance")
    }

    fn columns(&self) -> &'static str {
        if self.search.parents { "distance\tparent" } else { "distance" }
    }

    fn write(
        &self,
        answer: &Distances,
        ids: &Ids,
        vertex: VertexId,
        line: &mut Vec<u8>,
    ) -> io::Result<()> {
        self.search.write(answer, ids, vertex, line)
    }
}

fn extent(
    context: &Context<'_>,
    source: Option<VertexId>,
    answer: &Distances,
    key: &str,
) -> Result<Value> {
    let source = context.graph.ids(context.rt)?.get(source.unwrap_or(context.graph.stats().hub));
    let (reached, farthest) = answer.extent(context.rt)?;
    let farthest = match farthest {
        Distance::Integer(length) => json!(length),
        Distance::Real(length) => json!(length),
    };
    Ok(json!({"source": id_json(source), "reached": reached, key: farthest}))
}

impl SearchArgs {
    /// Writes the distance, and the parent if it was asked for. No path leaves that one empty.
    fn write(
        &self,
        answer: &Distances,
        ids: &Ids,
        vertex: VertexId,
        line: &mut Vec<u8>,
    ) -> io::Result<()> {
        match answer.get(vertex) {
            Some(distance) => write!(line, "{distance}")?,
            None => write!(line, "inf")?,
        }
        line.extend(self.parents.then_some(b'\t'));
        answer.parent(vertex).map_or(Ok(()), |parent| write!(line, "{}", ids.get(parent)))
    }
}
