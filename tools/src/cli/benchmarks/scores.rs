//! `pr` and `bc`.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::Column;

use super::{Benchmark, Context, SourceArg, id_json};
use crate::bc::{self, Bc, Centrality, Sources};
use crate::cli::args::one_of;
use crate::cli::lab::ROUNDING;
use crate::pr::{self, Pr, Ranks};
use crate::{Result, VertexId};

/// The vertices that a summary lists.
const TOP: usize = 5;

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct PrArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<pr::Variant>())]
    variant: pr::Variant,
    /// The chance of following an edge [default: 0.85]
    #[arg(long, allow_negative_numbers = true)]
    damping: Option<f64>,
    /// Stop when a further round would change the ranks by less than this in L1 [default: 1e-6]
    #[arg(long, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Stop with a warning after this many rounds [default: 100]
    #[arg(long, value_name = "N")]
    max_rounds: Option<u32>,
    /// Do exactly N synchronous rounds from equal ranks
    #[arg(long, value_name = "N", conflicts_with = "max_rounds")]
    rounds: Option<u32>,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct BcArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<bc::Variant>())]
    pub(in crate::cli) variant: bc::Variant,
    #[command(flatten)]
    pub(in crate::cli) source: SourceArg,
    /// Sum over N sampled sources, or over all
    #[arg(long, value_name = "N|all", value_parser = sources, conflicts_with = "source")]
    pub(in crate::cli) sources: Option<Sources>,
}

fn sources(text: &str) -> Result<Sources, &'static str> {
    match (text, text.parse()) {
        ("all", _) => Ok(Sources::All),
        (_, Ok(count @ 1..)) => Ok(Sources::Sample(count)),
        _ => Err("expected a number above 0, or `all`"),
    }
}

impl Benchmark for PrArgs {
    const NAME: &'static str = "pr";
    type Problem = Pr;

    fn problem(&self, _: &Context<'_>) -> Result<Pr> {
        let mut pr = Pr::default();
        (pr.variant, pr.rounds) = (self.variant, self.rounds);
        pr.damping = self.damping.unwrap_or(pr.damping);
        pr.tolerance = self.tolerance.unwrap_or(pr.tolerance);
        pr.max_rounds = self.max_rounds.unwrap_or(pr.max_rounds);
        Ok(pr)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        24
    }

    fn result(&self, context: &Context<'_>, _: &Pr, ranks: &Ranks) -> Result<Value> {
        let top = top(context, |vertex| ranks.get(vertex))?;
        Ok(json!({"rounds": ranks.rounds(), "converged": ranks.converged(), "top": top}))
    }

    fn warning(&self, ranks: &Ranks) -> Option<String> {
        (!ranks.converged() && self.rounds.is_none()).then(|| {
            format!("warning: pr did not converge in {} rounds; raise --max-rounds", ranks.rounds())
        })
    }

    fn columns<'a>(&self, _: &Context<'_>, ranks: &'a Ranks) -> Vec<Column<'a>> {
        vec![Column::reals("rank", |vertex| ranks.get(vertex))]
    }

    /// Each round shrinks the distance to the true ranks by the damping.
    fn comparable<'a>(&self, context: &Context<'_>, ranks: &'a Ranks) -> Option<(Column<'a>, f64)> {
        let pr = self.problem(context).ok()?;
        let tolerance = match self.rounds {
            Some(_) => 0.0,
            None => ranks.converged().then(|| pr.tolerance / (1.0 - pr.damping))?,
        };
        Some((self.columns(context, ranks).pop()?, (tolerance + ROUNDING).min(1.0)))
    }
}

impl Benchmark for BcArgs {
    const NAME: &'static str = "bc";
    type Problem = Bc;

    fn problem(&self, context: &Context<'_>) -> Result<Bc> {
        let (mut bc, one) = (Bc::default(), self.source.resolve(context)?.map(Sources::One));
        (bc.variant, bc.seed, bc.sources) =
            (self.variant, context.args.read.seed, one.or(self.sources).unwrap_or_default());
        Ok(bc)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        40
    }

    fn result(&self, context: &Context<'_>, _: &Bc, answer: &Centrality) -> Result<Value> {
        Ok(json!({"top": top(context, |vertex| answer.scores()[vertex as usize])?}))
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a Centrality) -> Vec<Column<'a>> {
        vec![Column::reals("centrality", |vertex| answer.scores()[vertex as usize])]
    }
}

/// The vertices of greatest score, and among equals the first.
fn top(context: &Context<'_>, score: impl Fn(VertexId) -> f64 + Sync) -> Result<Value> {
    let &Context { rt, graph, .. } = context;
    let offer = |best: &mut Vec<(f64, VertexId)>, (score, vertex): (f64, VertexId)| {
        let is_before = |other: &(f64, VertexId)| (other.0, vertex) > (score, other.1);
        if !best.get(TOP - 1).is_some_and(is_before) {
            best.insert(best.partition_point(is_before), (score, vertex));
            best.truncate(TOP);
        }
    };
    let (mut found, mut best) = (rt.per_worker(Vec::new), Vec::new());
    rt.do_blocks_with("top", 0..graph.vertex_count(), &mut found, |best, block| {
        block.for_each(|vertex| offer(best, (score(vertex as VertexId), vertex as VertexId)));
    })?;
    found.into_values().flatten().for_each(|entry| offer(&mut best, entry));
    let ids = graph.ids(rt)?;
    Ok(best
        .into_iter()
        .map(|(value, vertex)| json!({"id": id_json(ids.get(vertex)), "value": value}))
        .collect())
}
