//! Matrix Market's coordinate format.

use super::earlier::EarlierParts;
use super::fields::words;
use super::layout::Layout;
use super::rows;
use super::stream::{Text, lines};
use crate::Result;
use crate::read::state::ReadState;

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
        "coordinate",
        field @ ("pattern" | "integer" | "real" | "double"),
        symmetry @ ("general" | "symmetric" | "skew-symmetric"),
    ] = banner[..]
    else {
        return Err(text.invalid(
            "only `matrix coordinate` files are graphs, with pattern, integer or real values, \
             and general, symmetric or skew-symmetric",
        ));
    };
    text.skip_comments(|line| line.starts_with(b"%"))?;
    let sizes: Result<Vec<u64>, _> =
        words(text.line().unwrap_or_default()).iter().map(|it| it.parse()).collect();
    let Ok(&[height, width, rows]) = sizes.as_deref() else {
        return Err(text.invalid("expected the numbers of rows, columns and entries"));
    };
    if height != width {
        return Err(
            text.invalid(format!("the matrix is {height} by {width}, and a graph's is square"))
        );
    }
    let format = format!("Matrix Market, {field} {symmetry}");
    state.describe(&text.path, format, symmetry == "symmetric")?;
    let layout = Layout {
        comments: b"%".to_vec(),
        ends: [0, 1],
        weight: (field != "pattern").then_some(2),
        widest: 3,
        skew: symmetry == "skew-symmetric",
        ..Layout::default()
    };
    rows::read_declared(state, earlier, text, layout, [height, rows])
}
