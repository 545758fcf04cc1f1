//! A doubt about how a graph was read, or about an answer.

use std::fmt::{self, Display};

use tiergraph_alloc::Remedy;

use crate::cause::Cause;

/// What a user should know before trusting a result. It prints as one line.
///
/// ```
/// # use tiergraph_graph::Graph;
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// # let folder = tempfile::tempdir()?;
/// let file = folder.path().join("ratings.csv");
/// std::fs::write(&file, "userId,movieId\n1,2\n2,1\n")?;
/// let graph = Graph::load(&rt, file)?;
/// let remedy = graph.origin().warnings[0].remedy().expect("user 1 may not be movie 1");
/// assert!(remedy.settings().any(|it| it.option == "bipartite"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(crate) Cause);

impl Warning {
    /// The options that would settle it, if there are any.
    pub fn remedy(&self) -> Option<Remedy> {
        self.0.remedy.clone()
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How the workspace's other crates make a [`Warning`].
pub trait WarningExt {
    /// The warning that says `message`, which holds the words of `remedy`.
    fn new(message: impl Display, remedy: Option<Remedy>) -> Self;
}

impl WarningExt for Warning {
    fn new(message: impl Display, remedy: Option<Remedy>) -> Self {
        Self(Cause { text: message.to_string(), remedy })
    }
}
