//! How the answers of bfs and sssp are shown.

use tiergraph_graph::{Column, VertexId};

use super::value::Value;
use crate::{Distance, Distances};

impl From<Distance> for Value {
    fn from(distance: Distance) -> Self {
        match distance {
            Distance::Integer(length) => length.into(),
            Distance::Real(length) => length.into(),
        }
    }
}

impl Distances {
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
        [distances].into_iter().chain(parents).collect()
    }
}
