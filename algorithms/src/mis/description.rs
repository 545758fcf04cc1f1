//! How the fronts offer mis.

use tiergraph_graph::Column;

use super::{IndependentSet, Mis};
use crate::description::{Context, Describe, Example, Parameter, Value};
use crate::{Result, record};

impl Describe for Mis {
    const NAME: &str = "mis";
    const ABOUT: &str = "A maximal independent set";
    const EXAMPLE: Example = ("graph.tg", &[("memory", "256M"), ("output", "members.tsv")]);

    fn parameters() -> Vec<Parameter> {
        vec![Parameter::variant(|it: &mut Self, variant| it.variant = variant)]
    }

    fn configure(&mut self, context: &Context<'_>) {
        self.seed = context.seed;
    }

    fn verifier_bytes(&self) -> usize {
        1
    }

    fn result(&self, context: &Context<'_>, set: &IndependentSet) -> Result<Value> {
        Ok(record!("size": set.size(context.rt)?))
    }

    fn columns<'a>(&self, _: &Context<'_>, set: &'a IndependentSet) -> Vec<Column<'a>> {
        vec![Column::integers("in_set", |vertex| Some(set.contains(vertex).into()))]
    }
}
