//! How an array's pages are spread over NUMA nodes.

use std::io;
use std::ops::Range;

use crate::HUGE_PAGE;
use crate::policy::Policy;

/// Which NUMA nodes an array's pages go to.
///
/// Pages are spread over nodes, not over the threads that first touch them, so a few threads
/// never fill one socket. An explicit policy also exempts the array from NUMA balancing.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Placement {
    /// The inherited policy if there is one, or else what suits the algorithm.
    #[default]
    Auto,
    /// All on the first worker's node, while it has room.
    Local,
    /// Page by page on each node in turn: for data-driven loops.
    Interleaved,
    /// One contiguous block on each node: for loops over all vertices.
    Blocked,
    /// As the policy of the process says, which `numactl` sets.
    Inherit,
}

impl Placement {
    /// Places the untouched pages at `addresses` on `nodes`, of which there is at least one.
    pub(crate) fn apply(self, addresses: Range<usize>, nodes: &[usize]) -> io::Result<()> {
        match self {
            Self::Auto | Self::Inherit => Ok(()),
            Self::Local => Policy::preferring(nodes[0]).apply(addresses),
            Self::Interleaved => Policy::interleaving(nodes).apply(addresses),
            Self::Blocked => blocks(addresses, nodes.len())
                .zip(nodes)
                .try_for_each(|(block, &node)| Policy::preferring(node).apply(block)),
        }
    }
}

/// Cuts `addresses` into `count` nearly equal runs of whole huge pages.
fn blocks(addresses: Range<usize>, count: usize) -> impl Iterator<Item = Range<usize>> {
    let pages = addresses.len().div_ceil(HUGE_PAGE);
    let cut = move |i: usize| (addresses.start + pages * i / count * HUGE_PAGE).min(addresses.end);
    (0..count).map(move |i| cut(i)..cut(i + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_cover_the_array_and_meet_on_page_boundaries() {
        let page = HUGE_PAGE;
        let cut: Vec<_> = blocks(page..7 * page + 4096, 3).collect();
        assert_eq!(cut, [page..3 * page, 3 * page..5 * page, 5 * page..7 * page + 4096]);
    }
}
