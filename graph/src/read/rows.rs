//! Rows of edges. Every text format is a header and then such rows.

use super::fields::{self, Field, leading_number, shown};
use super::log::EdgeLog;
use super::text::split_line;
use crate::Result;
use crate::build::Number;

/// What a header said of the rows that follow it.
#[derive(Debug, Default)]
pub(super) struct Layout {
    /// The format, for people.
    pub(super) format: String,
    pub(super) undirected: bool,
    /// Without one, runs of blanks part the fields.
    pub(super) separator: Option<u8>,
    /// The bytes that start a comment.
    pub(super) comments: &'static [u8],
    /// The letter that starts each row and is not counted as a column.
    pub(super) tag: Option<u8>,
    /// The columns of the source and the target.
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// The most columns that a row may have.
    pub(super) columns: usize,
    /// Each row also stands for the reverse edge with the weight negated.
    pub(super) skew: bool,
    pub(super) declared: Option<Declared>,
}

/// The counts of a format in which ids run from 1, and each row is complete.
#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    pub(super) vertices: usize,
    pub(super) rows: u64,
}

/// How far a block was read.
#[derive(Default)]
pub(super) struct Parsed {
    pub(super) lines: u64,
    pub(super) rows: u64,
    /// What is wrong with the line after `lines`.
    pub(super) fault: Option<String>,
}

impl Layout {
    pub(super) fn parse(&self, mut block: &[u8], log: &mut EdgeLog) -> Result<Parsed> {
        let is_usual = self.ends == [0, 1] && self.weight.is_none_or(|at| at == 2) && !self.skew;
        let (mut parsed, mut fields) = (Parsed::default(), Vec::new());
        while !block.is_empty() {
            if is_usual && let Some((ends, weight, rest)) = self.plain_row(block) {
                log.push(ends, weight.map(Number::Integer))?;
                (block, parsed.rows) = (rest, parsed.rows + 1);
            } else {
                let (line, rest) = split_line(block);
                match self.any_row(line, &mut fields) {
                    Ok(Some(row)) => parsed.rows += self.record(row, log).map(|()| 1)?,
                    Ok(None) => {}
                    Err(cause) => return Ok(Parsed { fault: Some(cause), ..parsed }),
                }
                block = rest;
            }
            parsed.lines += 1;
        }
        Ok(parsed)
    }

    /// Parses the common row: two or three plain integers, parted by one byte each. Anything
    /// else, right or wrong, is left to [`Self::any_row`].
    #[inline(always)]
    fn plain_row<'a>(&self, text: &'a [u8]) -> Option<([u64; 2], Option<u64>, &'a [u8])> {
        let parts =
            |byte: u8| self.separator.map_or(byte == b' ' || byte == b'\t', |it| it == byte);
        let next_field =
            |text: &'a [u8]| text.split_first().filter(|it| parts(*it.0)).map(|it| it.1);
        let text = match self.tag {
            Some(tag) => next_field(text.strip_prefix(&[tag])?)?,
            None => text,
        };
        let (source, text) = leading_number(text)?;
        let (target, text) = leading_number(next_field(text)?)?;
        let (weight, text) = match next_field(text).filter(|_| self.columns > 2) {
            Some(text) => {
                leading_number(text).map(|(weight, text)| (self.weight.and(Some(weight)), text))?
            }
            None => (None, text),
        };
        if let Some(Declared { vertices, .. }) = self.declared {
            let inside = source.min(target) >= 1 && source.max(target) <= vertices as u64;
            (inside && weight.is_some() == self.weight.is_some()).then_some(())?;
        }
        match text {
            [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => {
                Some(([source, target], weight, rest))
            }
            _ => None,
        }
    }

    /// Parses any line, and gives no row for a blank one or a comment.
    fn any_row<'a, 'f>(
        &self,
        line: &'a [u8],
        fields: &'f mut Vec<Field<'a>>,
    ) -> Result<Option<Row<'f>>, String> {
        if line.trim_ascii().first().is_some_and(|first| self.comments.contains(first)) {
            return Ok(None);
        }
        fields::split(line, self.separator, fields)?;
        let fields = match (self.tag, &fields[..]) {
            (_, []) => return Ok(None),
            (None, all) => all,
            (Some(tag), [first, rest @ ..]) if **first == [tag] => rest,
            (Some(tag), _) => {
                return Err(format!(
                    "expected `{}` and an edge, found {}",
                    tag as char,
                    shown(line)
                ));
            }
        };
        if fields.len() > self.columns {
            return Err(format!(
                "{} fields, where a row has at most {}: {}",
                fields.len(),
                self.columns,
                shown(line)
            ));
        }
        let field = |column: usize| fields.get(column).map(|it| &**it).filter(|it| !it.is_empty());
        let [Some(source), Some(target)] = self.ends.map(field) else {
            return Err(format!("expected a source and a target, found {}", shown(line)));
        };
        let weight = match self.weight.map(field) {
            Some(Some(field)) => Some(fields::number(field).ok_or_else(|| {
                format!(
                    "weight {} is not a number; use --no-weights to ignore the column",
                    shown(field)
                )
            })?),
            Some(None) if self.declared.is_some() => {
                return Err(format!("no weight in {}", shown(line)));
            }
            _ => None,
        };
        let ends = match (self.id(source)?, self.id(target)?) {
            (Some(source), Some(target)) => Ends::Numbers([source, target]),
            _ => Ends::Names([source, target]),
        };
        Ok(Some(Row { ends, weight }))
    }

    /// The number in `field`, or nothing if it is a valid name.
    fn id(&self, field: &[u8]) -> Result<Option<u64>, String> {
        if let Some(Declared { vertices, .. }) = self.declared {
            return match fields::number(field) {
                Some(Number::Integer(id)) if (1..=vertices as u64).contains(&id) => Ok(Some(id)),
                _ => Err(format!(
                    "vertex {} is not one of the 1 to {vertices} that the header declares",
                    shown(field)
                )),
            };
        }
        match str::from_utf8(field) {
            Ok(name) if !name.contains(char::is_control) => Ok(fields::plain_number(field)),
            Ok(_) => Err(format!("id {} holds a control character", shown(field))),
            Err(_) => Err(format!("id {} is not UTF-8; save the file as UTF-8", shown(field))),
        }
    }

    fn record(&self, Row { ends, weight }: Row<'_>, log: &mut EdgeLog) -> Result<()> {
        match ends {
            Ends::Names(names) => log.push_named(names, weight),
            Ends::Numbers([source, target]) => {
                if self.skew && source != target {
                    log.push([target, source], weight.map(|weight| Number::new(-weight.to_f64())))?;
                }
                log.push([source, target], weight)
            }
        }
    }
}

struct Row<'a> {
    ends: Ends<'a>,
    weight: Option<Number>,
}

enum Ends<'a> {
    Numbers([u64; 2]),
    Names([&'a [u8]; 2]),
}
