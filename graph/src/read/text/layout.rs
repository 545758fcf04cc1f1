//! The layout of a table of edges, and what the fields of a row mean in it.

use std::borrow::Cow;

use super::fields::{Field, Syntax, filled, make_utf8};
use super::row_stats::RowStats;
use crate::build::Number;
use crate::cause::Cause;
use crate::notation::escape::{shown, without_apostrophe};
use crate::notation::numbers::{self, Whole, is_missing};
use crate::notation::python;
use crate::read::raw_id::RawId;

/// What the start of a file said of the rows that follow it.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub(super) syntax: Syntax,
    /// The bytes that start a comment.
    pub(super) comments: Vec<u8>,
    /// A comment that looks like a row is an error, since ids might start as comments do.
    pub(super) checks_comments: bool,
    pub(super) has_header: bool,
    /// The header, unless it could be an edge. It is skipped if it comes again.
    pub(super) header: Vec<u8>,
    /// The letter that starts each row and is not counted as a column.
    pub(super) tag: Option<u8>,
    /// The columns of the source and the target.
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// The key of the weight, where its column holds dictionaries.
    pub(super) attribute: Option<Vec<u8>>,
    /// The column that says whether the edge is directed.
    pub(super) kind: Option<usize>,
    pub(super) undirected: bool,
    /// The fields of the narrowest row that has been seen, and the most that any may have.
    pub(super) narrowest: usize,
    pub(super) widest: usize,
    pub(super) ids: IdRule,
    /// Quoted ids lose the mark that kept a spreadsheet from running them.
    pub(super) strips_apostrophes: bool,
    pub(super) decimal_comma: Option<bool>,
    /// The third column adds or removes the edge, and the fourth says when.
    pub(super) is_dynamic: bool,
    /// Each row also stands for the reverse edge with the weight negated.
    pub(super) skew: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum IdRule {
    /// Sources and targets are from 1 to these. Such a format is strict in other things too.
    Declared([u64; 2]),
    /// The first ids are numbers, so `7.0` is 7 and `NA` is no id.
    #[default]
    Numbers,
    /// Ids are as they are written.
    Text,
}

/// Whether `word` says that an edge is undirected, in a column `type` or `directed`.
pub(super) fn says_undirected(word: &[u8]) -> Option<bool> {
    let says = |words: [&str; 3]| words.iter().any(|it| word.eq_ignore_ascii_case(it.as_bytes()));
    let is_undirected = says(["undirected", "false", "0"]);
    (is_undirected || says(["directed", "true", "1"])).then_some(is_undirected)
}

impl Layout {
    #[inline]
    pub(super) fn is_comment(&self, row: &[u8]) -> bool {
        let first = row.iter().find(|byte| !b" \t".contains(byte));
        first.is_some_and(|first| self.comments.contains(first))
    }

    /// Whether the comment `line` may be a row whose first id, or spreadsheet error, starts so.
    pub(super) fn may_be_row(&self, line: &[u8]) -> bool {
        let is_attached = |next: &u8| next.is_ascii_alphanumeric() || !next.is_ascii();
        line.trim_ascii().get(1).is_some_and(is_attached) && {
            let fields = self.syntax.fields(line);
            (self.narrowest.max(2)..=self.widest).contains(&fields.len())
                && (self.checks_comments || is_missing(&fields[0].text))
        }
    }

    /// The fields of `line` after its tag, if they have both ends and are not too many.
    #[inline]
    pub(super) fn check_shape<'f, 'a>(
        &self,
        line: &[u8],
        fields: &'f mut [Field<'a>],
    ) -> Result<&'f mut [Field<'a>], Cause> {
        let fields = match (self.tag, fields) {
            (None, all) => all,
            (Some(tag), [first, rest @ ..]) if first.text.eq_ignore_ascii_case(&[tag]) => rest,
            (Some(tag), _) => {
                return Err(format!(
                    "expected `{}` and an edge, found {}",
                    tag as char,
                    shown(line)
                )
                .into());
            }
        };
        if filled(fields) > self.widest {
            let (count, widest) = (filled(fields), self.widest);
            let problem =
                format!("{count} fields, where a row has at most {widest}: {}", shown(line));
            return Err(match self.ids {
                IdRule::Declared(_) => problem.into(),
                _ => Cause::with_remedy(problem, "use `columns`, `separator` or `format`"),
            });
        }
        match self.ends.iter().all(|&end| fields.get(end).is_some_and(|it| !it.text.is_empty())) {
            true => Ok(fields),
            false => Err(format!("expected a source and a target, found {}", shown(line)).into()),
        }
    }

    #[inline]
    pub(super) fn weight_of(
        &self,
        fields: &[Field<'_>],
        line: &[u8],
    ) -> Result<Option<Number>, Cause> {
        let Some(column) = self.weight else { return Ok(None) };
        let field = fields.get(column).map(|it| &*it.text).filter(|it| !it.is_empty());
        let value = match (field, &self.attribute) {
            (None, _) if matches!(self.ids, IdRule::Declared(_)) => {
                return Err(format!("no weight in {}", shown(line)).into());
            }
            (Some(field @ [b'{', .., b'}']), Some(key)) => python::attributes(field)
                .find(|it| it[0].eq_ignore_ascii_case(key))
                .map(|[_, value]| value),
            _ => field.map(Cow::Borrowed),
        };
        let parse = |value: &[u8]| {
            numbers::weight(value, self.decimal_comma).map_err(|fault| fault.cause(shown(value)))
        };
        value.as_deref().map(parse).transpose()
    }

    /// Whether this is an undirected edge in a directed graph.
    #[inline]
    pub(super) fn is_mutual(&self, fields: &[Field<'_>]) -> Result<bool, Cause> {
        let Some(word) = self.kind.and_then(|column| fields.get(column)) else { return Ok(false) };
        match (says_undirected(&word.text), self.undirected) {
            (Some(false), true) => Err(Cause::with_remedy(
                "a directed edge follows many undirected ones",
                "use `columns` to ignore that",
            )),
            (says, undirected) => Ok(says == Some(true) && !undirected),
        }
    }

    /// The id in `field`, which is `end` 0 or 1 of the row after `lines`.
    #[inline]
    pub(super) fn id<'a>(
        &self,
        field: Field<'a>,
        end: usize,
        lines: u64,
        found: &mut RowStats,
    ) -> Result<RawId<'a>, Cause> {
        let Field { mut text, is_quoted } = field;
        match self.ids {
            IdRule::Declared(counts) => {
                let vertices = counts[end];
                return match numbers::number(&text) {
                    Some(Number::Integer(id)) if (1..=vertices).contains(&id) => {
                        Ok(RawId::Number(id))
                    }
                    _ => Err(format!(
                        "vertex {} is not one of the 1 to {vertices} that the header declares",
                        shown(&text)
                    )
                    .into()),
                };
            }
            IdRule::Numbers => {
                if let Some(number) = self.numeric_id(&text, is_quoted, found)? {
                    return Ok(RawId::Number(number));
                }
                found.first_name.get_or_insert_with(|| (lines, shown(&text)));
            }
            IdRule::Text => {}
        }
        if let Some(bare) =
            without_apostrophe(&text).filter(|_| self.strips_apostrophes && is_quoted)
        {
            text = Cow::Owned(bare.to_vec());
        }
        found.is_legacy |= make_utf8(&mut text);
        Ok(RawId::parse(text)?)
    }

    /// The number that `text` spells, or nothing if it is a name.
    #[inline]
    fn numeric_id(
        &self,
        text: &[u8],
        is_quoted: bool,
        found: &mut RowStats,
    ) -> Result<Option<u64>, Cause> {
        if let Some(number) = numbers::plain_number(text) {
            return Ok(Some(number));
        }
        let fault =
            match numbers::whole(text, self.syntax.separator != Some(b',') && text.contains(&b','))
            {
                Some(Whole::Exact(number)) => {
                    found.has_real_ids = true;
                    return Ok(Some(number));
                }
                Some(Whole::Rounded) => "may have been rounded",
                None if is_quoted => return Ok(None),
                None if is_missing(text) => "stands for a missing value",
                None if text.iter().any(u8::is_ascii_control) => "holds a control character",
                None => return Ok(None),
            };
        Err(Cause::with_remedy(
            format!("id {} {fault}", shown(text)),
            "`text_ids` takes it as it is",
        ))
    }
}
