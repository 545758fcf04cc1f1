//! Matrix Market. A matrix that is not square is a bipartite graph.

use super::earlier::EarlierParts;
use super::fields::words;
use super::layout::Layout;
use super::number_list::{Besides, NumberList, RUN};
use super::rows;
use super::stream::{Text, lines};
use crate::build::Number;
use crate::cause::Cause;
use crate::error::Fault;
use crate::read::state::{Meaning, ReadState};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    /// The lower triangle stands for the upper one too. A Hermitian matrix is read as its pattern.
    Symmetric,
    Skew,
}

/// Whether `text` opens with the banner, which some files write with one `%`.
pub(super) fn opens(text: &[u8]) -> bool {
    lines(text)
        .take_while(|line| line.first().is_none_or(|first| b"%#".contains(first)))
        .any(is_banner)
}

fn is_banner(line: &[u8]) -> bool {
    line.starts_with(b"%")
        && words(line).first().is_some_and(|it| it.trim_start_matches('%') == "matrixmarket")
}

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    mut text: Text,
) -> Result<()> {
    text.skip_comments(|line| !is_banner(line))?;
    let banner = words(text.line().unwrap_or_default());
    let banner: Vec<&str> = banner.iter().map(String::as_str).collect();
    let [
        _,
        "matrix",
        storage @ ("coordinate" | "array"),
        field @ ("pattern" | "integer" | "unsigned-integer" | "real" | "double" | "complex"),
        kind @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
    ] = banner[..]
    else {
        return Err(text.invalid(
            "expected `matrix`; coordinate or array; pattern, integer, real or complex; and general, \
             symmetric, skew-symmetric or hermitian",
        ));
    };
    let symmetry = match kind {
        "general" => Symmetry::General,
        "skew-symmetric" => Symmetry::Skew,
        _ => Symmetry::Symmetric,
    };
    if field == "complex" {
        let cause =
            Cause::with_remedy("complex numbers are no weights", "`no_weights` reads the pattern");
        state.reject_weights(Fault {
            path: text.path.clone(),
            line: Some(text.lines_skipped + 1),
            cause,
        })?;
    }
    text.skip_comments(|line| line.starts_with(b"%"))?;
    let sizes: Result<Vec<u64>, _> =
        words(text.line().unwrap_or_default()).iter().map(|it| it.parse()).collect();
    let (size @ [height, width], entries) = match (storage, sizes.as_deref()) {
        ("coordinate", Ok(&[height, width, entries])) => ([height, width], Some(entries)),
        ("array", Ok(&[height, width])) => ([height, width], None),
        ("array", _) => return Err(text.invalid("expected the numbers of rows and columns")),
        _ => return Err(text.invalid("expected the numbers of rows, columns and entries")),
    };
    match symmetry {
        Symmetry::General => state.allow_bipartite(height != width),
        _ if height != width => {
            return Err(text.invalid(format!("a {kind} matrix cannot be {height} by {width}")));
        }
        _ => {}
    }
    let dense = if entries.is_none() { "dense, " } else { "" };
    state.describe(
        &text.path,
        format!("Matrix Market, {dense}{field} {kind}"),
        symmetry == Symmetry::Symmetric,
    )?;
    state.meaning = Meaning::Entries;
    let Some(entries) = entries else {
        return read_dense(state, text, size, symmetry, 1 + usize::from(field == "complex"));
    };
    let layout = Layout {
        comments: b"%".to_vec(),
        ends: [0, 1],
        weight: (!matches!(field, "pattern" | "complex")).then_some(2),
        widest: 3 + usize::from(field == "complex"),
        skew: symmetry == Symmetry::Skew,
        ..Layout::default()
    };
    rows::read_declared(state, earlier, text, layout, size, entries)
}

/// Reads the values of one column after another, each of so many `parts`. A zero is no edge.
fn read_dense(
    state: &mut ReadState<'_>,
    mut text: Text,
    size: [u64; 2],
    symmetry: Symmetry,
    parts: usize,
) -> Result<()> {
    let (path, [height, width]) = (&text.path.clone(), size.map(|it| it as usize));
    state.require_alone(path)?;
    let (all, diagonal) = (height.saturating_mul(width), height.min(width));
    let expected = parts.saturating_mul(match symmetry {
        Symmetry::General => all,
        Symmetry::Symmetric => (all - diagonal) / 2 + diagonal,
        Symmetry::Skew => (all - diagonal) / 2,
    });
    if all == 0 {
        return Err(text.invalid("the graph is empty: it has no vertices"));
    }
    text.check_declared_size(expected as u64, &format!("{expected} values"))?;
    text.skip_lines(1)?;
    let list = NumberList::read(state, text, Besides::Nothing)?;
    if list.len() != expected {
        let problem = if list.len() < expected { "the file is cut short: " } else { "" };
        let cause = format!(
            "{problem}the header calls for {expected} values, and there are {}",
            list.len()
        );
        return Err(Error::invalid(path, None, cause));
    }
    let top = |column: usize| match symmetry {
        Symmetry::General => 0,
        Symmetry::Symmetric => column,
        Symmetry::Skew => column + 1,
    };
    let pieces = (0..width).flat_map(|column| {
        (top(column)..height).step_by(RUN).map(move |row| (column, row..height.min(row + RUN)))
    });
    let tasks = pieces.scan(0, |next, (column, rows)| {
        Some((std::mem::replace(next, *next + rows.len()), column, rows))
    });
    let is_weighted = parts == 1 && !state.options.no_weights;
    state.workspace.each(
        state.rt,
        "read columns",
        tasks,
        &mut state.logs,
        |log, (first, column, rows)| {
            let values = list.get(parts * first..parts * (first + rows.len()))?;
            for (row, value) in
                rows.zip(values.chunks(parts)).filter(|it| it.1.iter().any(|it| it.to_f64() != 0.0))
            {
                let (ends, weight) =
                    ([row as u64 + 1, column as u64 + 1], is_weighted.then_some(value[0]));
                log.push(ends, weight)?;
                if symmetry == Symmetry::Skew {
                    log.push([ends[1], ends[0]], weight.map(|it| Number::new(-it.to_f64())))?;
                }
            }
            Ok(())
        },
    )?;
    state.declare(path, 1, size)
}
