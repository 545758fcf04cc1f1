//! TNTP's networks: lines such as `<NUMBER OF NODES> 24`, and then a row for each link.

use super::earlier::EarlierParts;
use super::layout::Layout;
use super::rows;
use super::stream::{Text, lines};
use super::words::Words;
use crate::Result;
use crate::notation::numbers::plain_number;
use crate::read::columns::Header;
use crate::read::declared_rows::Place;
use crate::read::state::ReadState;

const COLUMNS: [&str; 10] = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
];
const LENGTH: usize = 3;

/// The key of a `line` of metadata in upper case, and its value.
fn metadata(line: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let (key, value) = line.split_at(line.iter().position(|&it| it == b'>')?);
    Some((
        key.strip_prefix(b"<")?.to_ascii_uppercase(),
        Words::new(&value[1..]).next().unwrap_or_default(),
    ))
}

fn is_comment(line: &[u8]) -> bool {
    line.first().is_none_or(|&first| first == b'~')
}

pub(super) fn opens(text: &[u8]) -> bool {
    lines(text)
        .find(|line| !is_comment(line))
        .and_then(metadata)
        .is_some_and(|it| it.0.starts_with(b"NUMBER OF "))
}

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    mut text: Text,
) -> Result<()> {
    let (mut nodes, mut links, mut first_through) = (None, None, None);
    loop {
        text.skip_comments(is_comment)?;
        let (key, value) = text
            .line()
            .and_then(metadata)
            .ok_or_else(|| text.invalid("expected <END OF METADATA>"))?;
        match &key[..] {
            b"NUMBER OF NODES" => nodes = plain_number(value),
            b"NUMBER OF LINKS" => links = plain_number(value),
            b"FIRST THRU NODE" => first_through = plain_number(value),
            b"END OF METADATA" => break,
            _ => {}
        }
        text.skip_lines(1)?;
    }
    let (Some(nodes), Some(links)) = (nodes, links) else {
        return Err(text.invalid(
            "this TNTP file does not count nodes and links; the network is in the one named _net",
        ));
    };
    let header = Header::new(COLUMNS.map(str::to_owned).into());
    let asked = header.asked_weight(state.options, COLUMNS.len());
    let weight = asked.map_err(|it| text.invalid(it))?.unwrap_or(LENGTH);
    let weight = Some(weight).filter(|_| !state.options.no_weights);
    state.describe(
        &text.path,
        format!("TNTP, {}", header.describe([0, 1], weight, COLUMNS.len())),
        false,
    )?;
    if let Some(first) = first_through.filter(|&first| first > 1) {
        state.note(format!("paths may pass through the zones below node {first}"));
    }
    let layout = Layout {
        comments: b"~".to_vec(),
        ends: [0, 1],
        weight,
        widest: usize::MAX,
        ..Layout::default()
    };
    // Some networks count their nodes, and keep the ids of a map.
    let is_declared =
        |line| Words::new(line).take(2).map_while(plain_number).all(|id| (1..=nodes).contains(&id));
    if lines(text.ahead()).all(is_declared) {
        return rows::read_declared(state, earlier, text, layout, [nodes; 2], links);
    }
    state.declared_rows.add(&text.path, links, Place::Header);
    text.skip_lines(1)?;
    rows::read(state, earlier, text, layout)
}
