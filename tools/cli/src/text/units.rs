//! Lines and numbers for people.

use tiergraph_graph::{Stats, printable};

/// A line of a summary for people.
pub fn line(label: &str, text: impl std::fmt::Display) -> String {
    format!("{label:<9} {}\n", printable(&text.to_string()))
}

/// `count` with commas between its thousands.
pub fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// `seconds` to about three digits.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = if seconds < 1.0 { (seconds * 1e3, "ms") } else { (seconds, "s") };
    format!("{} {unit}", three_digits(value))
}

pub fn three_digits(value: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&bound| value < bound).count();
    let zeros = if value > 0.0 { (-value.log10()).clamp(0.0, 9.0) as usize } else { 0 };
    format!("{value:.0$}", decimals + zeros)
}

/// The vertices and the edges of a graph, in words.
pub fn extent(stats: &Stats) -> String {
    let direction = if stats.directed { "directed" } else { "undirected" };
    let [vertices, edges] = [stats.vertices, stats.edges()].map(|count| grouped(count as u64));
    format!("{vertices} vertices, {edges} {direction} edges")
}
