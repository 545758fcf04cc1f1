//! How a run shares the memory: windows of state, the workers' queues, messages and cached pages.

use tiergraph_alloc::{HUGE_PAGE, Memory};
use tiergraph_graph::{Result, Stats, VertexId};

use super::Site;
use crate::bulk::resident_bytes;
use crate::device::Buffer;
use crate::mail::Allowance;
use crate::set::GROUP;
use crate::shelves::Librarian;
use crate::{EngineKind, EngineOptions, MessageProgram, VertexProgram};

/// A program that sees whole lists and all its messages leaves this fraction free for the longest.
pub(crate) const SPARE_DIVISOR: usize = 3;
/// Any run leaves this fraction, for the heap and for the lists of what it has written.
const HEAP_DIVISOR: usize = 24;
/// Windows are wider than the least if they take no more than this fraction.
const WINDOW_DIVISOR: usize = 16;
/// A worker with this much memory has a huge page for its queues. With less, two share one.
const AFFORDS_HUGE_PAGE: usize = 8 << 20;
/// The least memory for the messages of a worker.
const LEAST_MAIL: usize = 1 << 20;
/// What the further queues of a worker keep resident.
const RING_BYTES: usize = 128 << 10;
/// A larger sieve would leave the last cache.
const LARGEST_SIEVE: usize = 16 << 20;
/// In a deep graph, recent states take this fraction of what the messages leave.
const RECENT_DIVISOR: usize = 7;

/// What is known of a program.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub(crate) state_bytes: usize,
    pub(crate) message_bytes: usize,
    pub(crate) weight_bytes: usize,
    pub(crate) wakes_all: bool,
    pub(crate) is_always_active: bool,
    pub(crate) is_combined: bool,
    pub(crate) changes_edges: bool,
}

impl Needs {
    pub(crate) fn of<P: VertexProgram>() -> Self {
        let plain = Self::new::<P::State, P::Message, P::Weight>();
        Self {
            wakes_all: P::WAKES_ALL,
            is_always_active: P::ALWAYS_ACTIVE,
            is_combined: true,
            ..plain
        }
    }

    pub(crate) fn of_messages<P: MessageProgram>() -> Self {
        Self { changes_edges: P::CHANGES_EDGES, ..Self::new::<P::State, P::Message, P::Weight>() }
    }

    fn new<S, M, W>() -> Self {
        let [state_bytes, message_bytes, weight_bytes] =
            [size_of::<S>(), size_of::<M>(), size_of::<W>()];
        Self { state_bytes, message_bytes, weight_bytes, ..Self::default() }
    }

    /// Whether an engine of `options` keeps an edge log. Where all send, no page is of little use.
    pub(super) fn logs_edges(self, options: &EngineOptions) -> bool {
        options.kind == EngineKind::Multilog && !options.without_edge_log && !self.is_always_active
    }

    /// What each worker has, beside its buffer and its messages.
    fn worker_bytes(self, options: &EngineOptions) -> usize {
        Librarian::<()>::bytes(self.changes_edges || self.logs_edges(options)) + RING_BYTES
    }
}

pub(crate) struct Room {
    pub(super) allowance: Allowance,
    /// The table of each worker's sieve, the recent states of all, and the cached pages.
    pub(super) sieve_bytes: usize,
    pub(super) recent_bytes: usize,
    pub(super) cache_bytes: usize,
    shares_buffers: bool,
}

impl Room {
    /// The least memory, beside the arrays.
    pub(crate) fn least_bytes(
        needs: Needs,
        stats: &Stats,
        options: &EngineOptions,
        workers: usize,
    ) -> u64 {
        let letter = size_of::<VertexId>() + needs.message_bytes;
        // A list doubles as it grows, and an undirected vertex hears from all in its list.
        let list = 3 * stats.max_degree * (size_of::<VertexId>() + needs.weight_bytes);
        let longest = workers * list + stats.max_degree * (letter + needs.message_bytes);
        let mail = workers * LEAST_MAIL;
        let shared = if needs.is_combined { mail } else { (2 * mail).max(SPARE_DIVISOR * longest) };
        let fixed = workers.div_ceil(2) * HUGE_PAGE + workers * needs.worker_bytes(options);
        (fixed + shared + shared / HEAP_DIVISOR) as u64
    }

    /// Shares what is free now.
    pub(super) fn new(site: &Site<'_>, needs: Needs) -> Self {
        let (memory, workers, stats) = (site.rt.memory(), site.rt.threads(), site.stats);
        let (room, arrays) = (
            memory.room() as usize,
            site.bulk.windowed.as_ref().map_or_else(Vec::new, Memory::windowed_sizes),
        );
        let per_vertex =
            |bytes: &usize| (bytes / stats.vertices.max(GROUP)).max(needs.state_bytes).max(1);
        let resident = |pages: usize| -> usize {
            let of =
                |bytes: &usize| resident_bytes(*bytes as u64, per_vertex(bytes), pages * workers);
            arrays.iter().map(of).sum::<u64>() as usize
        };
        let pages = 1 << (room / WINDOW_DIVISOR / resident(1).max(1)).clamp(1, 1 << 20).ilog2();
        let window = pages * HUGE_PAGE / arrays.iter().map(per_vertex).max().unwrap_or(1);
        let is_whole = resident(pages) == arrays.iter().sum::<usize>();
        let window_shift =
            if is_whole { VertexId::BITS.min(48) } else { window.max(GROUP).ilog2() };

        let room = (room - room / HEAP_DIVISOR).saturating_sub(resident(pages));
        // In a deep graph a round has few messages, and comes back to the pages of the last.
        let is_deep = stats.diameter.saturating_pow(3) >= stats.vertices;
        let is_creeping = is_deep && needs.is_combined && !needs.wakes_all;
        let affordable = AFFORDS_HUGE_PAGE << (2 * usize::from(is_creeping));
        let shares_buffers = room / workers < affordable;
        let buffers = if shares_buffers { workers.div_ceil(2) } else { workers };
        let room =
            room.saturating_sub(buffers * HUGE_PAGE + workers * needs.worker_bytes(site.options));
        let room = if needs.is_combined { room } else { room - room / SPARE_DIVISOR };
        let share = match (needs.wakes_all, is_creeping) {
            (true, _) => room,
            (false, true) => room / 8,
            (false, false) => room - room / 8,
        };
        let useful = 4 * stats.arcs * (size_of::<VertexId>() + needs.message_bytes);
        let limit = site.options.message_limit.map_or(usize::MAX, |it| it as usize);
        let bytes = (share.min(useful) / workers).max(LEAST_MAIL).min(limit);
        let cache_limit = site.options.cache_limit.map_or(usize::MAX, |it| it as usize);
        let most =
            LARGEST_SIEVE.min(stats.vertices * (size_of::<VertexId>() + needs.message_bytes) / 2);
        let sieve_bytes = if needs.is_combined { fitting(most.min(bytes / 5 * 2)) } else { 0 };
        let room = room.saturating_sub(workers * bytes);
        let recent_bytes = if is_creeping {
            (room / RECENT_DIVISOR).min(cache_limit).min(stats.vertices * needs.state_bytes)
        } else {
            0
        };
        Self {
            allowance: Allowance {
                vertices: stats.vertices,
                workers,
                bytes: bytes - sieve_bytes,
                window_shift,
            },
            sieve_bytes,
            recent_bytes: if is_whole && site.options.cache_limit.is_none() {
                0
            } else {
                recent_bytes
            },
            cache_bytes: (room - recent_bytes).min(cache_limit),
            shares_buffers,
        }
    }

    /// The two halves of each worker's buffer. All lie on huge pages, which a device may fill three
    /// times as fast as small ones.
    pub(super) fn buffers(&self, site: &Site<'_>) -> Result<Vec<[Buffer; 2]>> {
        let (mut buffers, workers) = (Vec::new(), site.rt.threads());
        while buffers.len() < workers {
            let page = Buffer::new(&site.rt.memory(), HUGE_PAGE)?;
            match self.shares_buffers && buffers.len() + 1 < workers {
                true => buffers.extend(page.halves().map(Buffer::halves)),
                false => buffers.push(page.halves()),
            }
        }
        Ok(buffers)
    }
}

/// The most bytes that an array can have and take no more than `bytes`.
fn fitting(bytes: usize) -> usize {
    if bytes < HUGE_PAGE { bytes } else { bytes / HUGE_PAGE * HUGE_PAGE }
}
