//! How the fronts offer kcore.

use tiergraph_graph::Column;

use super::{Cores, Kcore};
use crate::description::{Context, Describe, Example, Parameter, Value};
use crate::{Result, record};

const K: &str = "Find only the K-core, in place of all core numbers";

impl Describe for Kcore {
    const NAME: &str = "kcore";
    const ABOUT: &str = "Core numbers, or one k-core";
    const EXAMPLE: Example = ("kron:18", &[("k", "100"), ("verify", "")]);

    fn parameters() -> Vec<Parameter> {
        vec![
            Parameter::variant(|it: &mut Self, variant| it.variant = variant),
            Parameter::count(["k", "K", K], |it: &mut Self, k| it.k = Some(k)),
        ]
    }

    fn verifier_bytes(&self) -> usize {
        20
    }

    fn result(&self, context: &Context<'_>, cores: &Cores) -> Result<Value> {
        let (max_core, size) = cores.extent(context.rt)?;
        Ok(self.k.map_or(record!("max_core": max_core), |k| record!("k": k, "size": size)))
    }

    fn columns<'a>(&self, _: &Context<'_>, cores: &'a Cores) -> Vec<Column<'a>> {
        let name = if self.k.is_some() { "in_core" } else { "core" };
        vec![Column::integers(name, |vertex| Some(cores.get(vertex)))]
    }
}
