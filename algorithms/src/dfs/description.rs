//! How the fronts offer dfs.

use tiergraph_graph::{Column, ColumnExt};

use super::{Dfs, Tree};
use crate::description::{Comparable, Context, Describe, Example, Parameter, Value};
use crate::{Result, record};

impl Describe for Dfs {
    const NAME: &str = "dfs";
    const ABOUT: &str = "A parallel pseudo-depth-first tree";
    const EXAMPLE: Example = ("graph.tg", &[("source", "42"), ("target", "7")]);

    fn parameters() -> Vec<Parameter> {
        vec![
            Parameter::variant(|it: &mut Self, variant| it.variant = variant),
            Parameter::source(|it: &mut Self, source| it.source = Some(source)),
            Parameter::target(|it: &mut Self, target| it.target = Some(target)),
        ]
    }

    fn verifier_bytes(&self) -> usize {
        9
    }

    fn result(&self, context: &Context<'_>, tree: &Tree) -> Result<Value> {
        let (source, reached) = (context.source(self.source)?, tree.reached(context.rt)?);
        let found = self.target.map(|target| record!("found": tree.parent(target).is_some()));
        Ok(record!("source": source, "reached": reached).and(found))
    }

    fn columns<'a>(&self, _: &Context<'_>, tree: &'a Tree) -> Vec<Column<'a>> {
        vec![Column::vertices("parent", |vertex| tree.parent(vertex)).with_gaps()]
    }

    /// The tree differs from run to run, and so does what is reached before a target.
    fn comparable<'a>(&self, _: &Context<'_>, tree: &'a Tree) -> Option<Comparable<'a>> {
        let column = Column::integers("reached", |vertex| tree.parent(vertex).map(|_| 1));
        self.target.is_none().then_some(Comparable { column, tolerance: 0.0 })
    }
}
