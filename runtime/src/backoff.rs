//! How a thread waits for another.

use std::time::{Duration, Instant};
use std::{hint, thread};

/// Polls before the first system call: some tens of microseconds, which covers the serial gap
/// between two rounds.
const SPINS: u32 = 2048;
/// How long a thread goes on offering its CPU before it sleeps: several times what waking costs.
const YIELDING: Duration = Duration::from_micros(300);
const SLEEP: Duration = Duration::from_micros(50);

/// Waiting that starts with spinning, goes on to yielding, and ends in sleep.
#[derive(Debug)]
pub(crate) struct Backoff {
    spins_left: u32,
    yielding_since: Option<Instant>,
}

impl Backoff {
    /// On `oversubscribed` CPUs there is no spinning: it would hold up the thread that is awaited.
    pub(crate) fn new(oversubscribed: bool) -> Self {
        Self { spins_left: if oversubscribed { 0 } else { SPINS }, yielding_since: None }
    }

    /// Waits a moment, or says that it is time to sleep.
    pub(crate) fn spin_or_yield(&mut self) -> bool {
        if self.spins_left > 0 {
            self.spins_left -= 1;
            hint::spin_loop();
            return true;
        }
        thread::yield_now();
        self.yielding_since.get_or_insert_with(Instant::now).elapsed() < YIELDING
    }

    /// Waits a moment, for something that will wake nobody.
    pub(crate) fn wait(&mut self) {
        if !self.spin_or_yield() {
            thread::sleep(SLEEP);
        }
    }
}
