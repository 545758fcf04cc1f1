//! What the parts of a table mean for the next, and what people are told of each.

use std::path::Path;

use super::layout::{IdRule, Layout};
use super::row_stats::RowStats;
use crate::cause::Cause;
use crate::error::Fault;
use crate::read::state::ReadState;
use crate::{Error, Result};

pub(super) const SOME_WEIGH_ONE: &str = "edges without a weight weigh 1";

/// What the parts so far mean for the next.
#[derive(Default)]
pub(in crate::read) struct EarlierParts {
    /// That of the last part.
    pub(super) layout: Option<Layout>,
    has_real_ids: bool,
}

impl EarlierParts {
    /// Whether the first part had a header that applies to all.
    pub(super) fn is_declared(&self) -> bool {
        self.layout.as_ref().is_some_and(|it| matches!(it.ids, IdRule::Declared(_)))
    }

    /// Takes the part at `path`, and tells `state` what was `found` in it.
    pub(super) fn add(
        &mut self,
        state: &mut ReadState<'_>,
        path: &Path,
        layout: Layout,
        found: RowStats,
    ) -> Result<()> {
        state.rows += found.rows;
        let (first_name, has_real_ids) = (&mut state.first_name, &mut self.has_real_ids);
        let named = found.first_name.map(|(lines, name)| format!("{name} on line {}", lines + 1));
        (*first_name, *has_real_ids) =
            (first_name.take().or(named), *has_real_ids | found.has_real_ids);
        let is_text = layout.ids == IdRule::Text && found.rows > 0;
        if *has_real_ids && (first_name.is_some() || is_text) {
            let name = first_name.as_deref().unwrap_or("one here");
            let problem = format!("some ids are numbers such as 7.0, but {name} is not");
            let cause = Cause::with_remedy(problem, "use `text_ids`");
            return Err(Error::invalid(path, None, cause));
        }
        let is_weighted = layout.weight.is_some_and(|column| column < layout.narrowest);
        self.layout = Some(layout);
        let lacks_weights = found.weighted < found.rows && (found.weighted > 0 || is_weighted);
        let notes = [
            (found.has_real_ids, "ids such as 7.0 are whole numbers"),
            (found.is_legacy, "Windows-1252"),
            (lacks_weights && found.bad_weight.is_none(), SOME_WEIGH_ONE),
            (found.is_unended, "the last line has no end"),
        ];
        notes.into_iter().filter(|note| note.0).for_each(|note| state.note(note.1));
        found.bad_weight.map_or(Ok(()), |(lines, cause)| {
            state.reject_weights(Fault { path: path.to_owned(), line: Some(lines + 1), cause })
        })
    }
}
