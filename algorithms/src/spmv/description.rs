//! How the fronts offer spmv.

use tiergraph_graph::{Column, GraphExt, Listing, Warning, WarningExt};

use super::{Product, Spmv};
use crate::description::{Context, Describe, Example, Parameter, Value};
use crate::{Result, record};

const VECTOR: &str = "Ids and values, in any format of results, or just the values in order of id [default: all ones]";

impl Describe for Spmv {
    const NAME: &str = "spmv";
    const ABOUT: &str = "The weighted adjacency matrix times a vector";
    const EXAMPLE: Example = ("graph.tg", &[("vector", "x.tsv"), ("output", "y.tsv")]);
    const READS_WEIGHTS: bool = true;

    fn parameters() -> Vec<Parameter> {
        vec![
            Parameter::variant(|it: &mut Self, variant| it.variant = variant),
            Parameter::file(["vector", "FILE", VECTOR], read_vector),
        ]
    }

    fn verifier_bytes(&self) -> usize {
        16
    }

    fn result(&self, _: &Context<'_>, product: &Product) -> Result<Value> {
        Ok(record!("sum": product.sum()))
    }

    fn warning(&self, context: &Context<'_>, _: &Product) -> Option<Warning> {
        let origin = context.graph.origin();
        let message = format!(
            "the stored graph lacks the {} self loops and {} repeats of its input; if that was a \
             matrix, import it again to have them in the product",
            origin.loops_dropped, origin.repeats_merged
        );
        context.graph.may_lack_entries().then(|| Warning::new(message, None))
    }

    fn columns<'a>(&self, _: &Context<'_>, product: &'a Product) -> Vec<Column<'a>> {
        vec![Column::reals("value", |vertex| product.values.at(vertex))]
    }
}

fn read_vector(spmv: &mut Spmv, listing: &Listing, context: &Context<'_>) -> Result<()> {
    let read = context.read_input(|memory| context.graph.read_values(context.rt, listing, memory));
    spmv.vector = Some(read?.into());
    Ok(())
}
