//! How the answers of bfs and sssp are shown.

use tiergraph_alloc::Windowing;
use tiergraph_graph::{Column, ColumnExt, GraphExt, Listing, VertexId};

use super::context::Context;
use super::value::Value;
use crate::{Distance, Distances, Error, Result, Search, Searches, record};

pub(crate) const SOURCES: [&str; 3] = [
    "sources",
    "N|FILE",
    "Search from each of N sampled vertices, or of the ids in a file, and time each",
];

/// The searches that `listing` stands for: a number in place of a file's name, or else ids.
pub(crate) fn searches(listing: &Listing, context: &Context<'_>) -> Result<Searches> {
    match listing.name().to_str().and_then(|it| it.parse().ok()) {
        Some(0) => Err(Error::Option("a sample needs at least one source")),
        Some(count) => Ok(Searches::Sample { count, seed: context.seed }),
        None => {
            let values =
                context.read_input(|memory| context.graph.read_ids(context.rt, listing, memory))?;
            let parts = context.rt.map(
                "list sources",
                values.chunks(1 << 16).zip((0..).step_by(1 << 16)),
                |(part, first)| {
                    Vec::from_iter(
                        part.iter().zip(first..).filter(|it| !it.0.is_nan()).map(|it| it.1),
                    )
                },
            )?;
            context.rt.memory().evict_windows();
            Ok(Searches::From(parts.concat()))
        }
    }
}

impl From<Distance> for Value {
    fn from(distance: Distance) -> Self {
        match distance {
            Distance::Integer(length) => length.into(),
            Distance::Real(length) => length.into(),
        }
    }
}

impl Distances {
    /// The `result`, in which the greatest distance has this `key`.
    pub(crate) fn result(
        &self,
        context: &Context<'_>,
        (source, target): (Option<VertexId>, Option<VertexId>),
        key: &'static str,
    ) -> Result<Value> {
        let (source, (reached, most)) =
            (context.source(self.source(source))?, self.extent(context.rt)?);
        let path = self.path().map(|it| context.ids(it)).transpose()?;
        let path = target.map(|_| record!("found": path.is_some(), "path": path));
        let one = |it: &Search| {
            let source = context.source(Some(it.source))?;
            Ok(
                record!("source": source, "reached": it.reached, "edges": it.edges, "seconds": it.seconds, "teps": it.teps()),
            )
        };
        let all: Value = self.searches.iter().map(one).collect::<Result<_>>()?;
        let mean = self.searches.len() as f64
            / self.searches.iter().map(|it| it.teps().recip()).sum::<f64>();
        let searches = (!self.searches.is_empty())
            .then(|| record!("searches": all, "harmonic_mean_teps": mean));
        let most = Value::Record(vec![(key, most.into())]);
        Ok(record!("source": source, "reached": reached).and(Some(most)).and(path).and(searches))
    }

    pub(crate) fn integer_column<'a>(&'a self, name: &'a str) -> Column<'a> {
        Column::integers(name, |vertex| match self.get(vertex)? {
            Distance::Integer(length) => Some(length),
            Distance::Real(_) => None,
        })
    }

    pub(crate) fn real_column<'a>(&'a self, name: &'a str) -> Column<'a> {
        Column::reals(name, |vertex: VertexId| match self.get(vertex) {
            Some(Distance::Integer(length)) => length as f64,
            Some(Distance::Real(length)) => length,
            None => f64::INFINITY,
        })
    }

    /// The column of `distances`, and that of the parents if it is `with_parents`.
    pub(crate) fn columns<'a>(
        &'a self,
        distances: Column<'a>,
        with_parents: bool,
    ) -> Vec<Column<'a>> {
        let parents = with_parents.then(|| Column::vertices("parent", |it| self.parent(it)));
        [distances].into_iter().chain(parents).map(Column::with_gaps).collect()
    }
}
