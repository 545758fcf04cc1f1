//! When lists are worth copying to a list log.
//!
//! A vertex that is active now is likely to be so again. If its list lay on a page of which little
//! else was needed, and which the cache had no room for, a copy beside those of other such lists
//! saves reading that page. Where the guess keeps failing, as in a search, the copying pauses.

/// The rounds without success after which an interval stops copying, and those after which it tries
/// again.
const MOST_FAILURES: u8 = 3;
const RETRY_ROUNDS: u32 = 64;
/// A round is a success if it finds at least this fraction of the lists of the last one.
const FOUND_DIVISOR: usize = 4;

#[derive(Default)]
pub(super) struct EdgeLogPolicy {
    /// The last round that visited the interval.
    round: u32,
    failures: u8,
    /// The lists that this round has found and copied, and all those of the last one.
    pub(super) found: usize,
    pub(super) copied: usize,
    offered: usize,
}

impl EdgeLogPolicy {
    /// Whether the log is used in `round`.
    pub(super) fn is_open(&mut self, round: u32) -> bool {
        if round != self.round {
            self.failures = match self.found {
                _ if round / RETRY_ROUNDS != self.round / RETRY_ROUNDS => 0,
                _ if self.offered == 0 => self.failures,
                found if found > self.offered / FOUND_DIVISOR => 0,
                _ => self.failures + 1,
            };
            (self.round, self.offered, self.found, self.copied) =
                (round, self.found + self.copied, 0, 0);
        }
        self.failures < MOST_FAILURES
    }

    /// Whether it is likely to have a list that is wanted now.
    pub(super) fn is_promising(&self) -> bool {
        self.offered > 0
    }
}
