//! Telling METIS from an edge list. It has no mark, but each of its edges stands both ways.

use std::collections::HashSet;

use super::header::{Header, is_comment};
use crate::cause::Cause;
use crate::notation::numbers::plain_number;
use crate::read::text::stream::{Text, lines};
use crate::read::text::words::Words;
use crate::{Error, Format, Result};

/// So many edges that stand both ways are no accident.
const MUTUAL_EVIDENCE: usize = 16;
/// The most lines and edges that are looked at.
const SAMPLE: usize = 1 << 16;

/// Whether `text` is METIS, whole or not, and no edge list. Fails if it could well be either.
pub(in crate::read) fn is_likely(text: &Text) -> Result<bool> {
    let mut rows =
        lines(text.ahead()).filter(|line| !is_comment(line)).skip_while(|line| line.is_empty());
    let Some((first, header)) = rows.next().and_then(|line| Some((line, Header::parse(line)?)))
    else {
        return Ok(false);
    };
    let (mut arcs, mut widths, mut seen, mut is_valid) = (HashSet::new(), HashSet::new(), 0, true);
    let mut entries = 0;
    for line in rows.take(SAMPLE) {
        seen += 1;
        widths.insert(Words::new(line).count());
        for word in Words::new(line).skip(header.lead).step_by(header.stride()) {
            let target = plain_number(word)
                .filter(|it| (1..=header.vertices).contains(it) && seen <= header.vertices);
            (is_valid, entries) = (is_valid && target.is_some(), entries + 1);
            arcs.extend(
                target.filter(|&it| it != seen && arcs.len() < SAMPLE).map(|target| (seen, target)),
            );
        }
        if arcs.len() == SAMPLE || (!is_valid && seen > 1000) {
            seen -= 1;
            break;
        }
    }
    // A last line that has no end may have been cut.
    let is_cut = entries / 2 < header.edges
        && text.ahead().last().is_some_and(|last| !b"\n\r".contains(last));
    seen = seen.saturating_sub(is_cut.into());
    let inside = arcs.iter().filter(|arc| arc.0.max(arc.1) <= seen);
    let (all, mutual) =
        (inside.clone().count(), inside.filter(|arc| arcs.contains(&(arc.1, arc.0))).count());
    let is_valid = is_valid
        && mutual == all
        && (1..=header.vertices.saturating_pow(2)).contains(&header.edges);
    let is_complete =
        text.is_whole && seen >= header.vertices && entries == header.edges.saturating_mul(2);
    widths.remove(&0);
    widths.insert(Words::new(first).count());
    // A list too long to be seen whole is none of an edge list's rows.
    let has_long_line = !text.is_whole && text.unread().len() > 2 * text.ahead().len();
    let is_table = widths.len() == 1 && !has_long_line;
    let is_ragged =
        !is_table && (has_long_line || widths.iter().any(|width| !(2..=3).contains(width)));
    if Format::of_path(&text.path) == Some(Format::Metis) && (!is_table || is_valid || entries == 0)
    {
        return Ok(true);
    }
    let is_evident = mutual >= MUTUAL_EVIDENCE && 4 * mutual >= 3 * all;
    if is_valid && is_complete && is_table && !is_evident {
        let remedy = "use `format = metis` or `format = txt`";
        let cause = Cause::with_remedy("this may be METIS or an edge list", remedy);
        return Err(Error::invalid(&text.path, None, cause));
    }
    Ok(is_evident || (is_valid && (is_complete || is_ragged)))
}
