//! What reading rows has shown, and what people are told of it.

use std::path::Path;

use super::layout::{IdRule, Layout};
use crate::cause::Cause;
use crate::error::Fault;
use crate::read::intake::Intake;
use crate::{Error, Result};

/// Something that was seen after so many lines.
type Sighting<T> = Option<(u64, T)>;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) rows: u64,
    /// The rows that have a weight.
    pub(super) weighted: u64,
    /// What is wrong with the first value that is no weight.
    pub(super) doubt: Sighting<Cause>,
    /// The first id that is no number, where numbers were expected.
    pub(super) first_name: Sighting<String>,
    /// Some id was written as `7.0`.
    pub(super) has_real_ids: bool,
    /// Some id was not UTF-8.
    pub(super) is_legacy: bool,
    /// The last row has no line end.
    pub(super) is_unended: bool,
}

/// What the parts so far mean for the next.
#[derive(Default)]
pub(in crate::read) struct Precedent {
    pub(super) layout: Option<Layout>,
    pub(super) first_name: Option<String>,
    has_real_ids: bool,
}

impl Precedent {
    /// Whether the first part had a header that speaks for all.
    pub(super) fn is_declared(&self) -> bool {
        self.layout.as_ref().is_some_and(|it| matches!(it.ids, IdRule::Declared(_)))
    }

    /// The end of a sentence that says that ids are text.
    pub(in crate::read) fn why_text(&self) -> String {
        self.first_name.as_ref().map(|name| format!(", because of {name}")).unwrap_or_default()
    }
}

impl Findings {
    pub(super) fn join(&mut self, lines: u64, next: Self) {
        self.rows += next.rows;
        self.weighted += next.weighted;
        self.doubt = self.doubt.take().or(next.doubt.map(|(line, it)| (lines + line, it)));
        self.first_name =
            self.first_name.take().or(next.first_name.map(|(line, it)| (lines + line, it)));
        self.has_real_ids |= next.has_real_ids;
        self.is_legacy |= next.is_legacy;
        self.is_unended |= next.is_unended;
    }

    /// Tells `intake` of the file at `path`, whose first rows all had weights if `is_weighted`.
    pub(super) fn report(
        self,
        intake: &mut Intake<'_>,
        path: &Path,
        is_weighted: bool,
    ) -> Result<()> {
        intake.rows += self.rows;
        let Precedent { layout, first_name, has_real_ids } = &mut intake.precedent;
        let named = self.first_name.map(|(lines, name)| format!("{name} on line {}", lines + 1));
        (*first_name, *has_real_ids) =
            (first_name.take().or(named), *has_real_ids | self.has_real_ids);
        let is_text = layout.as_ref().is_some_and(|it| it.ids == IdRule::Text) && self.rows > 0;
        if *has_real_ids && (first_name.is_some() || is_text) {
            let name = first_name.as_deref().unwrap_or("one here");
            let problem = format!("some ids are numbers such as 7.0, but {name} is not");
            let cause = Cause::with_remedy(problem, "use `text_ids`");
            return Err(Error::invalid(path, None, cause));
        }
        let is_counted = layout.as_ref().is_some_and(|it| it.rows_if_counted == Some(self.rows));
        let lacks_weights = self.weighted < self.rows && (self.weighted > 0 || is_weighted);
        let notes = [
            (self.has_real_ids, "ids such as 7.0 are whole numbers".into()),
            (self.is_legacy, "Windows-1252".into()),
            (lacks_weights && self.doubt.is_none(), "edges without a weight weigh 1".into()),
            (
                is_counted,
                Cause::with_remedy(
                    "the first row is taken for an edge",
                    "if it holds counts, use `header = true`",
                ),
            ),
            (self.is_unended, "the last line has no end".into()),
        ];
        notes.into_iter().filter(|note| note.0).for_each(|note| intake.note(note.1));
        self.doubt.map_or(Ok(()), |(lines, cause)| {
            intake.doubt_weights(Fault { path: path.to_owned(), line: Some(lines + 1), cause })
        })
    }
}
