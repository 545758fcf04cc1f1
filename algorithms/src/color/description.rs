//! How the fronts offer color.

use tiergraph_graph::Column;

use super::{Color, Colors};
use crate::description::{Context, Describe, Example, Parameter, Value};
use crate::{Result, record};

impl Describe for Color {
    const NAME: &str = "color";
    const ABOUT: &str = "A colouring in which no two neighbours are alike";
    const EXAMPLE: Example = ("graph.tg", &[("seed", "7"), ("output", "colors.tsv")]);

    fn parameters() -> Vec<Parameter> {
        vec![Parameter::variant(|it: &mut Self, variant| it.variant = variant)]
    }

    fn configure(&mut self, context: &Context<'_>) {
        self.seed = context.seed;
    }

    fn verifier_bytes(&self) -> usize {
        4
    }

    fn result(&self, context: &Context<'_>, colors: &Colors) -> Result<Value> {
        Ok(record!("colors": colors.count(context.rt)?))
    }

    fn columns<'a>(&self, _: &Context<'_>, colors: &'a Colors) -> Vec<Column<'a>> {
        vec![Column::integers("color", |vertex| Some(colors.get(vertex)))]
    }
}
