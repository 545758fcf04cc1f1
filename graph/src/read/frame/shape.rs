//! What the columns of a frame of edges mean.

use std::sync::OnceLock;

use crate::Frame;
use crate::cause::Cause;

/// A frame with a row for each edge.
pub struct EdgeFrame<'a> {
    pub(crate) frame: &'a dyn Frame,
    pub(super) shape: Shape<'a>,
    pub(super) ends: OnceLock<[usize; 2]>,
}

/// What the ends of its edges are. Unless it is a table, its columns are the source, the target and
/// perhaps the weight, and the ends count from 0.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// Ids, in columns that are chosen as those of a file are.
    Table,
    /// So many vertices. By default the greatest that occurs is the last.
    Arrays(Option<u64>),
    /// The entries of a matrix of so many rows and columns.
    Matrix([u64; 2]),
    /// Rows of another frame, whose one column has each vertex's id. No two of those may be equal.
    Listed(&'a dyn Frame),
}

impl<'a> EdgeFrame<'a> {
    /// It has at least two columns, unless it is a table.
    pub fn new(frame: &'a dyn Frame, shape: Shape<'a>) -> Self {
        Self { frame, shape, ends: OnceLock::new() }
    }

    /// The columns of the sources and of the targets, once it has been read.
    pub fn ends(&self) -> Option<[usize; 2]> {
        self.ends.get().copied()
    }
}

impl Shape<'_> {
    /// The numbers of sources and of targets, if it declares them.
    pub(super) fn counts(self, is_bipartite: bool) -> Result<Option<[u64; 2]>, Cause> {
        Ok(match self {
            Self::Table => None,
            Self::Arrays(vertices) => vertices.map(|it| [it; 2]),
            Self::Matrix([rows, columns]) if rows != columns && !is_bipartite => {
                let problem = format!("it has {rows} rows and {columns} columns");
                return Err(Cause::with_remedy(problem, "use `bipartite`"));
            }
            Self::Matrix(counts) => Some(counts),
            Self::Listed(ids) => Some([ids.rows() as u64; 2]),
        })
    }
}
