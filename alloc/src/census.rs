//! What the kernel made of the large arrays.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::policy::Policy;
use crate::{Pages, Placement, system};

/// The large arrays that are alive, as the kernel sees them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Census {
    /// The kind of page under most of their bytes. With no large array, the kind that one
    /// would get.
    pub pages: Pages,
    /// The placement that the largest was given. With no large array, the one it would get.
    pub placement: Placement,
    /// The kernel's policy for the largest, such as `interleave:0,1`.
    pub policy: Option<String>,
    /// Their bytes that are in memory.
    pub resident_bytes: u64,
    /// Their bytes that are on 2 MiB pages.
    pub huge_bytes: u64,
    /// The most memory that the whole process has held.
    pub peak_bytes: u64,
    /// Why anything fell back to a lesser choice.
    pub fallbacks: Vec<String>,
}

impl Census {
    /// The share of the resident bytes that is on 2 MiB pages, from 0 to 1.
    pub fn huge_share(&self) -> f64 {
        self.huge_bytes as f64 / self.resident_bytes.max(1) as f64
    }
}

/// The list of live mappings.
#[derive(Debug, Default)]
pub(crate) struct Register(Mutex<Mappings>);

#[derive(Debug, Default)]
struct Mappings {
    by_start: BTreeMap<usize, Record>,
    /// The kernel leaves reserved pages out of its own peak, so they are counted here.
    reserved_bytes: u64,
    reserved_peak: u64,
}

#[derive(Debug)]
struct Record {
    len: usize,
    pages: Pages,
    placement: Placement,
}

/// Keeps a mapping on the register until it is dropped.
#[derive(Debug)]
pub(crate) struct Entry {
    register: Arc<Register>,
    start: usize,
}

impl Register {
    fn lock(&self) -> MutexGuard<'_, Mappings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn enter(self: &Arc<Self>, at: Range<usize>, pages: Pages, on: Placement) -> Entry {
        let mut live = self.lock();
        live.by_start.insert(at.start, Record { len: at.len(), pages, placement: on });
        if pages == Pages::Huge {
            live.reserved_bytes += at.len() as u64;
            live.reserved_peak = live.reserved_peak.max(live.reserved_bytes);
        }
        Entry { register: Arc::clone(self), start: at.start }
    }

    /// Reads the live mappings back from `/proc/self/smaps`. The arguments stand where there
    /// are none.
    pub(crate) fn census(&self, pages: Pages, placement: Placement) -> Census {
        let live = self.lock();
        let (mut reserved, mut transparent, mut ordinary) = (0, 0, 0);
        let mut is_ours = false;
        for line in system::read("/proc/self/smaps").lines() {
            if let Some(area) = addresses(line) {
                let last = live.by_start.range(..area.end).next_back();
                is_ours = last.is_some_and(|(start, record)| start + record.len > area.start);
            } else if is_ours {
                let bytes = |key: &str| system::field(line, key).unwrap_or(0);
                reserved += bytes("Private_Hugetlb:") + bytes("Shared_Hugetlb:");
                transparent += bytes("AnonHugePages:");
                ordinary += bytes("Rss:");
            }
        }
        let small = ordinary.saturating_sub(transparent);
        let kinds =
            [(small, Pages::Small), (transparent, Pages::Transparent), (reserved, Pages::Huge)];
        let commonest = kinds.into_iter().filter(|kind| kind.0 > 0).max_by_key(|kind| kind.0);
        let largest = live.by_start.iter().max_by_key(|(_, record)| record.len);
        let policy = largest.map_or_else(Policy::of_thread, |(&start, _)| Policy::at(start));
        let peak = system::field(&system::read("/proc/self/status"), "VmHWM:").unwrap_or(0);
        Census {
            pages: commonest.map_or(pages, |kind| kind.1),
            placement: largest.map_or(placement, |(_, record)| record.placement),
            policy: policy.ok().map(|policy| policy.to_string()),
            resident_bytes: reserved + ordinary,
            huge_bytes: reserved + transparent,
            peak_bytes: peak + live.reserved_peak,
            fallbacks: Vec::new(),
        }
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        let mut live = self.register.lock();
        if let Some(Record { len, pages: Pages::Huge, .. }) = live.by_start.remove(&self.start) {
            live.reserved_bytes -= len as u64;
        }
    }
}

/// The addresses in a line of `smaps` that opens an area.
fn addresses(line: &str) -> Option<Range<usize>> {
    let (start, end) = line.split(' ').next()?.split_once('-')?;
    Some(usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?)
}
