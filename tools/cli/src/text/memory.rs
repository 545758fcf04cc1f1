//! The part of a summary that says where the bytes are.

use bytesize::ByteSize;
use tiergraph_alloc::{Census, Holding, Medium, Pages};

use super::units::line;

/// The placement, and the kernel's policy if that tells anything.
pub fn placement(census: &Census) -> String {
    match census.policy.as_ref().filter(|it| census.resident_bytes > 0 || *it != "default") {
        Some(policy) => format!("{} ({policy})", census.placement),
        None => census.placement.to_string(),
    }
}

pub fn text(census: &Census, peak_bytes: u64) -> String {
    let kind = match census.pages {
        Pages::Huge => "reserved huge",
        Pages::Transparent => "transparent huge",
        _ => "small",
    };
    let share = 100.0 * census.huge_share();
    let pages = match census.resident_bytes {
        0 => "no large array is resident".to_owned(),
        _ => format!("{kind} pages, {share:.0}% of the large arrays on 2 MiB"),
    };
    let mut text = line("memory", format!("peak {}; {pages}", ByteSize(peak_bytes)));
    for (label, holdings) in [("edges", &census.edges), ("state", &census.state)] {
        let places = holdings.chunk_by(|a, b| a.medium == b.medium);
        text.extend(places.map(|same| line(label, on_one_medium(same))));
    }
    text.extend(census.fallbacks.iter().map(|why| line("fell back", why)));
    text
}

pub fn medium(medium: Medium) -> &'static str {
    match medium {
        Medium::MemoryMode => "memory mode",
        Medium::Far => "memory without CPUs",
        Medium::OrdinaryFile => "an ordinary file (not DAX)",
        Medium::DaxFile => "a DAX file",
        Medium::DaxDevice => "a devdax device",
        _ => "DRAM",
    }
}

/// The medium of the largest of `holdings`, as the JSON names it.
pub fn chief_medium(holdings: &[Holding]) -> Option<String> {
    holdings.iter().max_by_key(|it| it.bytes).map(|it| it.medium.to_string())
}

fn on_one_medium(holdings: &[Holding]) -> String {
    let part = |holding: &Holding| match (ByteSize(holding.bytes), holding.node) {
        (bytes, Some(node)) => format!("{bytes} on node {node}"),
        (bytes, None) if holding.medium.is_dax() => bytes.to_string(),
        (bytes, None) => format!("{bytes} not resident"),
    };
    let parts: Vec<String> = holdings.iter().map(part).collect();
    format!("{}: {}", medium(holdings[0].medium), parts.join(", "))
}
