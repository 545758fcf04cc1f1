//! Which pages of a shard to read, and in what requests.

use std::ops::Range;

use super::Order;
use crate::device::Queue;
use crate::layout::Entry;

/// Reading up to this many unwanted pages costs less than a further request does.
const BRIDGED_PAGES: u32 = 2;

/// The pages that have an active source. Where there are few, it leaps from one to the next.
pub(super) fn wanted(entries: &[Entry], order: &Order<'_>) -> impl Iterator<Item = usize> + Clone {
    let (mut next, Range { start, end }) = (0, order.sources.clone());
    std::iter::from_fn(move || {
        loop {
            let source = order.active.first((entries.get(next)?.first as usize).max(start)..end)?;
            let (rest, is_before) =
                (&entries[next..], |entry: &Entry| (entry.last as usize) < source);
            let mut reach = 1;
            while rest.get(reach - 1).is_some_and(is_before) {
                reach *= 2;
            }
            next +=
                reach / 2 + rest[reach / 2..rest.len().min(reach - 1)].partition_point(is_before);
            if entries.get(next)?.first as usize <= source {
                next += 1;
                return Some(next - 1);
            }
        }
    })
}

/// Lists as many `pages` as `room` holds: those that are hits, and the others.
pub(super) fn split(
    room: &mut [u32],
    pages: impl Iterator<Item = usize>,
    mut is_hit: impl FnMut(usize) -> bool,
) -> (&[u32], &[u32]) {
    let (mut hits, mut misses) = (0, room.len());
    for page in pages.take(room.len()) {
        if is_hit(page) {
            (room[hits], hits) = (page as u32, hits + 1);
        } else {
            (room[misses - 1], misses) = (page as u32, misses - 1);
        }
    }
    room[misses..].reverse();
    (&room[..hits], &room[misses..])
}

/// How many of the first `misses` lie near enough to be read together, and the pages to read.
pub(super) fn request(
    entries: &[Entry],
    misses: &[u32],
    queue: &Queue,
) -> Option<(usize, Range<usize>)> {
    let page = |miss: u32| entries[miss as usize].page;
    let first = page(*misses.first()?) as usize;
    let limit = first + queue.reach(first);
    let is_near = |pair: &&[u32]| {
        page(pair[1]) <= page(pair[0]) + 1 + BRIDGED_PAGES && (page(pair[1]) as usize) < limit
    };
    let further = misses.windows(2).take_while(is_near).count();
    Some((further + 1, first..page(misses[further]) as usize + 1))
}
