//! The most memory that the process has held.
//!
//! The kernel leaves reserved pages out of its own peak, and the two peaks may have come at
//! different times. So the kernel is asked whenever the reserved pages change.

use crate::machine::system;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak {
    reserved: u64,
    /// Up to the last change of those: the peak of all memory, and the kernel's.
    so_far: u64,
    kernel_peak: u64,
}

impl Peak {
    /// Counts `bytes` more of reserved pages, or fewer if it is negative.
    pub(crate) fn add_reserved(&mut self, bytes: i64) {
        if bytes != 0 {
            self.change(bytes, resident());
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.with(resident())
    }

    fn change(&mut self, bytes: i64, resident: Resident) {
        (self.so_far, self.kernel_peak) = (self.with(resident), resident.peak);
        self.reserved = self.reserved.saturating_add_signed(bytes);
    }

    fn with(&self, Resident { now, peak }: Resident) -> u64 {
        let since_last_change = if peak > self.kernel_peak { peak } else { now };
        self.so_far.max(since_last_change + self.reserved)
    }
}

/// What the kernel counts.
#[derive(Clone, Copy)]
struct Resident {
    now: u64,
    peak: u64,
}

fn resident() -> Resident {
    let status = system::read("/proc/self/status");
    let [now, peak] = ["VmRSS:", "VmHWM:"].map(|key| system::field(&status, key).unwrap_or(0));
    Resident { now, peak }
}

#[test]
fn peaks_at_different_times_are_not_added() {
    let mut peak = Peak::default();
    peak.change(30, Resident { now: 10, peak: 35 });
    assert_eq!(peak.with(Resident { now: 12, peak: 35 }), 42);
    peak.change(-30, Resident { now: 12, peak: 35 });
    assert_eq!(peak.with(Resident { now: 20, peak: 40 }), 42);
    assert_eq!(peak.with(Resident { now: 20, peak: 50 }), 50);
}
