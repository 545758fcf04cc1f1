//! The numbers of rows that files say are to come.

use std::path::{Path, PathBuf};

use crate::cause::Cause;
use crate::{Error, Result};

/// Where a file gives the number of its rows.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// The number must be met exactly.
    Header,
    /// It may count an edge once that stands both ways.
    Comment,
}

#[derive(Default)]
pub(super) struct DeclaredRows {
    counts: Vec<u64>,
    /// The first file that gave one.
    first: Option<(PathBuf, Place)>,
}

impl DeclaredRows {
    /// Parts may all repeat the count of the whole, so equal ones count once.
    pub(super) fn add(&mut self, path: &Path, rows: u64, place: Place) {
        self.first.get_or_insert_with(|| (path.to_owned(), place));
        if !self.counts.contains(&rows) {
            self.counts.push(rows);
        }
    }

    /// Fails unless so many `rows` are all that were declared, or may be a `partial` list.
    pub(super) fn check(&self, rows: u64, partial: bool) -> Result<()> {
        let Some((path, place)) = &self.first else { return Ok(()) };
        let declared = self.counts.iter().copied().fold(0, u64::saturating_add);
        let counts = format!("declares {declared} edges, and {rows} follow");
        let cause = match place {
            Place::Header if rows < declared => {
                format!("the file is cut short: the header {counts}").into()
            }
            Place::Header if rows > declared => format!("the header {counts}").into(),
            Place::Comment if rows < declared && !partial => Cause::with_remedy(
                format!("the file is cut short: a comment {counts}"),
                "`partial` reads it as it is",
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(path, None, cause))
    }
}
