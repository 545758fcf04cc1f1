//! How the fronts offer walk.

use tiergraph_graph::Column;

use super::{Visits, Walk};
use crate::description::{Context, Describe, Example, Parameter, Value};
use crate::{Result, record};

const WALKERS: &str =
    "The number of walks, each from a random vertex [default: as many as there are vertices]";
const LENGTH: &str = "The steps of each walk [default: 10]";
const WEIGHTED: &str = "Take an edge in proportion to its weight";

impl Describe for Walk {
    const NAME: &str = "walk";
    const ABOUT: &str = "Visits by random walks";
    const EXAMPLE: Example =
        ("graph.tg", &[("walkers", "1000"), ("length", "80"), ("output", "visits.tsv")]);

    fn parameters() -> Vec<Parameter> {
        vec![
            Parameter::variant(|it: &mut Self, variant| it.variant = variant),
            Parameter::count(["walkers", "N", WALKERS], |it: &mut Self, n| it.walkers = Some(n)),
            Parameter::count(["length", "L", LENGTH], |it: &mut Self, steps| it.length = steps),
            Parameter::weighted(WEIGHTED, |it: &mut Self, is_on| it.weighted = is_on),
            Parameter::output(
                ["walks", "FILE", "Write each walk as a line of ids"],
                |it: &mut Self, path| it.walks = Some(path),
            ),
        ]
    }

    fn configure(&mut self, context: &Context<'_>) {
        self.seed = context.seed;
    }

    fn verifier_bytes(&self) -> usize {
        16
    }

    fn result(&self, context: &Context<'_>, visits: &Visits) -> Result<Value> {
        Ok(record!("steps": visits.steps(context.rt)?))
    }

    fn columns<'a>(&self, _: &Context<'_>, visits: &'a Visits) -> Vec<Column<'a>> {
        vec![Column::integers("visits", |vertex| Some(visits.counts.at(vertex)))]
    }
}
