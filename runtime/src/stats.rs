//! Statistics for each named loop.

use std::cell::RefCell;
use std::time::{Duration, Instant};

/// The totals of all loops of one name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoopStats {
    /// The name that the loops were given.
    pub name: &'static str,
    /// How many loops, or rounds, there were.
    pub calls: u64,
    /// Their wall-clock time.
    pub time: Duration,
    /// The items that they processed.
    pub items: u64,
    /// The items that they pushed as new work.
    pub pushes: u64,
    /// The times that a worker took work from another.
    pub steals: u64,
}

/// The statistics of one runtime, if it keeps any.
#[derive(Debug)]
pub(crate) struct Recorder(Option<RefCell<Vec<LoopStats>>>);

impl Recorder {
    pub(crate) fn new(is_on: bool) -> Self {
        Self(is_on.then(RefCell::default))
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn take(&self) -> Vec<LoopStats> {
        self.0.as_ref().map(RefCell::take).unwrap_or_default()
    }

    pub(crate) fn record_pushes(&self, name: &'static str, pushes: u64) {
        self.record(name, |stats| stats.pushes += pushes);
    }

    /// Reads the clock, if statistics are kept.
    #[inline]
    pub(crate) fn start_clock(&self) -> Option<Instant> {
        self.is_on().then(Instant::now)
    }

    #[inline]
    pub(crate) fn record_call(
        &self,
        name: &'static str,
        began: Option<Instant>,
        items: u64,
        steals: u64,
    ) {
        let Some(began) = began else { return };
        self.record(name, |stats| {
            stats.calls += 1;
            stats.time += began.elapsed();
            stats.items += items;
            stats.steals += steals;
        });
    }

    fn record(&self, name: &'static str, change: impl FnOnce(&mut LoopStats)) {
        let Some(all) = &self.0 else { return };
        let mut all = all.borrow_mut();
        let index = all.iter().position(|stats| stats.name == name).unwrap_or(all.len());
        if index == all.len() {
            all.push(LoopStats { name, ..LoopStats::default() });
        }
        change(&mut all[index]);
    }
}
