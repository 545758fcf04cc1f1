//! METIS: the counts and a format code, and then a line for each vertex with its neighbours.

mod detect;
mod header;

pub(super) use self::detect::is_likely;
use self::header::{Header, is_comment};
use super::blocks::{self, Parsed, Parser, Stop};
use super::stream::{Text, past_line_end, raw_lines, split_line};
use super::words::{self, Cut, Words};
use crate::build::{Number, check_vertex_count};
use crate::notation::escape::shown;
use crate::read::log::EdgeLog;
use crate::read::numbering::Declared;
use crate::read::state::ReadState;
use crate::read::symmetry::Symmetry;
use crate::{Error, Result};

pub(super) fn read(state: &mut ReadState<'_>, mut text: Text) -> Result<()> {
    text.skip_comments(is_comment)?;
    let header = text.line().and_then(Header::parse);
    let header = header.ok_or_else(|| {
        text.invalid("expected the numbers of vertices and edges, and perhaps a format code")
    })?;
    let Header { vertices, edges, .. } = header;
    let least = vertices.max(edges.saturating_mul(2 * header.stride() as u64));
    text.check_declared_size(least, &format!("{vertices} vertices and {edges} edges"))?;
    let count = check_vertex_count(vertices).map_err(|cause| text.invalid(cause))?;
    text.skip_lines(1)?;
    let path = &text.path.clone();
    state.describe(path, "METIS".to_owned(), true)?;
    state.declared = Some(Declared { first: 1, count });
    let header = Header { keeps_weights: !state.options.no_weights, ..header };
    let Found { lines, entries, loops, is_unended, symmetry } =
        blocks::read(state, text, &header, Place::default())?;
    // The last line may be empty and have no end. A loop may stand once or twice.
    let cause = if lines + 1 < vertices {
        format!(
            "the file is cut short: the METIS header declares {vertices} vertices, and {lines} follow"
        )
    } else if !(entries - loops..=entries + loops).contains(&edges.saturating_mul(2)) {
        // With all its lines and a line end, a file is not cut.
        let may_be_cut = entries / 2 < edges && (lines < vertices || is_unended);
        if !may_be_cut {
            symmetry.check(path)?;
        }
        let problem = if may_be_cut { "the file is cut short: " } else { "" };
        format!(
            "{problem}the METIS header declares {edges} edges, and the lists have {entries} ends"
        )
    } else {
        return symmetry.check(path);
    };
    Err(Error::invalid(path, None, cause))
}

/// The vertices whose lines have ended, and the words so far of the next line.
#[derive(Clone, Copy, Default)]
struct Place {
    lines: u64,
    words: usize,
}

#[derive(Default)]
struct Found {
    /// The vertices that have a line.
    lines: u64,
    entries: u64,
    loops: u64,
    /// The last line has no end.
    is_unended: bool,
    symmetry: Symmetry,
}

impl Parser for Header {
    type Place = Place;
    type Found = Found;

    fn cut(&self, block: &[u8], place: &mut Place) -> Option<usize> {
        match words::cut(block)? {
            Cut::Lines(length) => {
                let lines = raw_lines(&block[..length]).filter(|line| !is_comment(line)).count();
                *place = Place { lines: place.lines + lines as u64, words: 0 };
                Some(length)
            }
            Cut::Words(_) if is_comment(block) => None,
            Cut::Words(mut length) => {
                place.words += Words::new(&block[..length]).count();
                // A neighbour stays with its weight.
                if place.words.saturating_sub(self.lead) % self.stride() == 1 {
                    length = block[..length]
                        .trim_ascii_end()
                        .iter()
                        .rposition(u8::is_ascii_whitespace)?
                        + 1;
                    place.words -= 1;
                }
                Some(length)
            }
        }
    }

    fn parse(
        &self,
        mut block: &[u8],
        mut place: Place,
        log: &mut EdgeLog,
        parsed: &mut Parsed<Found>,
    ) -> Result<(), Stop> {
        while !block.is_empty() {
            let mut rest = &block[split_line(block).0.len()..];
            if !is_comment(block) {
                let mut words = Words::new(block);
                words.by_ref().take(self.lead.saturating_sub(place.words)).for_each(drop);
                place = Place { lines: place.lines + 1, words: 0 };
                self.neighbors(place.lines, &mut words, log, &mut parsed.found)?;
                (rest, parsed.found.lines) = (words.rest(), place.lines);
            }
            parsed.found.is_unended = rest.is_empty();
            (block, parsed.lines) =
                (past_line_end(rest), parsed.lines + u64::from(!rest.is_empty()));
        }
        Ok(())
    }

    fn join(total: &mut Found, _: u64, found: Found) {
        total.lines = total.lines.max(found.lines);
        total.entries += found.entries;
        total.loops += found.loops;
        total.is_unended = found.is_unended;
        total.symmetry += &found.symmetry;
    }
}

impl Header {
    #[inline]
    fn neighbors(
        &self,
        source: u64,
        words: &mut Words<'_>,
        log: &mut EdgeLog,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let vertices = self.vertices;
        let refused = |word: &[u8]| format!("{} is not a number", shown(word));
        while let Some(target) = words.next_number() {
            let target = match target.map_err(refused)? {
                _ if source > vertices => {
                    Err(format!("the header declares {vertices} vertices, and more follow"))?
                }
                Number::Integer(target) if (1..=vertices).contains(&target) => target,
                other => Err(format!(
                    "vertex {} is not one of the 1 to {vertices} that the header declares",
                    other.to_f64()
                ))?,
            };
            let no_weight = || format!("the edge to {target} has no weight");
            let weight = self
                .is_weighted
                .then(|| words.next_number().ok_or_else(no_weight)?.map_err(refused));
            found.symmetry.push(
                log,
                [source, target],
                weight.transpose()?.filter(|_| self.keeps_weights),
            )?;
            (found.entries, found.loops) =
                (found.entries + 1, found.loops + u64::from(source == target));
        }
        Ok(())
    }
}
