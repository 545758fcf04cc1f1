//! How the fronts offer pr.

use tiergraph_graph::{Column, GraphExt, Listing, Warning};

use super::{Pr, Ranks, Variant};
use crate::description::{
    Comparable, Context, Describe, Example, Parameter, ROUNDING, Value, not_converged,
};
use crate::{Result, record};

const DAMPING: &str = "The chance of following an edge [default: 0.85]";
const TOLERANCE: &str =
    "Stop when a further round would change the ranks by less than this in L1 [default: 1e-6]";
const MAX_ROUNDS: &str = "Stop with a warning after this many rounds [default: 100]";
const ROUNDS: &str = "Do exactly N synchronous rounds from equal ranks";
const WEIGHTED: &str = "Let a vertex share its rank in proportion to its edges' weights";
const PERSONALIZE: &str = "Restart at the ids in this file; a line has an id and perhaps a weight";

fn read_restarts(pr: &mut Pr, listing: &Listing, context: &Context<'_>) -> Result<()> {
    let mut values =
        context.read_input(|memory| context.graph.read_ids(context.rt, listing, memory))?;
    context
        .rt
        .update("fill gaps", &mut values, |_, it| *it = if it.is_nan() { 0.0 } else { *it })?;
    pr.personalization = Some(values.into());
    Ok(())
}

impl Describe for Pr {
    const NAME: &str = "pr";
    const ABOUT: &str = "PageRank";
    const EXAMPLE: Example = ("graph.tg", &[("tolerance", "1e-9"), ("output", "ranks.parquet")]);

    fn parameters() -> Vec<Parameter> {
        vec![
            Parameter::variant(|it: &mut Self, variant| it.variant = variant),
            Parameter::real(["damping", "DAMPING", DAMPING], |it: &mut Self, value| {
                it.damping = value
            }),
            Parameter::real(["tolerance", "TOLERANCE", TOLERANCE], |it: &mut Self, value| {
                it.tolerance = value
            }),
            Parameter::count(["max_rounds", "N", MAX_ROUNDS], |it: &mut Self, n| it.max_rounds = n),
            Parameter::count(["rounds", "N", ROUNDS], |it: &mut Self, n| it.rounds = Some(n))
                .excluding("max_rounds"),
            Parameter::weighted(WEIGHTED, |it: &mut Self, is_on| it.weighted = is_on),
            Parameter::file(["personalize", "FILE", PERSONALIZE], read_restarts),
        ]
    }

    /// A fixed number of rounds would override a rule for stopping, and needs a synchronous variant.
    fn takes_default(&self, option: &str) -> bool {
        let Self { tolerance, max_rounds, .. } = Self::default();
        let is_synchronous =
            matches!(self.variant, Variant::Auto | Variant::Pull | Variant::Program);
        option != "rounds"
            || (is_synchronous && (self.tolerance, self.max_rounds) == (tolerance, max_rounds))
    }

    fn verifier_bytes(&self) -> usize {
        24
    }

    fn result(&self, context: &Context<'_>, ranks: &Ranks) -> Result<Value> {
        let top = context.top(&ranks.share, |vertex| ranks.get(vertex))?;
        Ok(record!("rounds": ranks.rounds(), "converged": ranks.converged(), "top": top))
    }

    fn columns<'a>(&self, _: &Context<'_>, ranks: &'a Ranks) -> Vec<Column<'a>> {
        vec![Column::reals("rank", |vertex| ranks.get(vertex))]
    }

    fn warning(&self, _: &Context<'_>, ranks: &Ranks) -> Option<Warning> {
        let is_cut_short = !ranks.converged() && self.rounds.is_none();
        is_cut_short.then(|| not_converged(Self::NAME, ranks.rounds()))
    }

    /// Each round shrinks the distance to the true ranks by the damping.
    fn comparable<'a>(&self, context: &Context<'_>, ranks: &'a Ranks) -> Option<Comparable<'a>> {
        let error = match self.rounds {
            Some(_) => 0.0,
            None => ranks.converged().then(|| self.tolerance / (1.0 - self.damping))?,
        };
        let column = self.columns(context, ranks).pop()?;
        Some(Comparable { column, tolerance: (error + ROUNDING).min(1.0) })
    }
}
