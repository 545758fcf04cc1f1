//! Transfers by threads that each make one positional call at a time.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::{io, thread};

use super::transport::{Outcome, Transfer, Transport};

/// The most threads for one worker. Each costs two switches a request, so more gain nothing.
const MOST_THREADS: usize = 8;
const STACK_BYTES: usize = 64 << 10;

/// The threads start when they are first needed, and end when this is dropped.
pub(super) struct Threads {
    /// The way to each thread, and the transfers that it has yet to finish.
    lanes: Vec<(Sender<Transfer>, usize)>,
    report: Sender<(Option<usize>, Outcome)>,
    reports: Receiver<(Option<usize>, Outcome)>,
    awaited: Option<(Option<usize>, Outcome)>,
}

impl Threads {
    pub(super) fn new() -> Self {
        let (report, reports) = channel();
        Self { lanes: Vec::new(), report, reports, awaited: None }
    }

    fn add_lane(&mut self) -> io::Result<()> {
        let ((order, orders), report) = (channel::<Transfer>(), self.report.clone());
        let lane = Some(self.lanes.len());
        thread::Builder::new().name("tiergraph-io".into()).stack_size(STACK_BYTES).spawn(
            move || {
                // SAFETY: only `begin` sends transfers, and its caller waits for their outcomes.
                orders.iter().try_for_each(|it| report.send((lane, unsafe { it.carry_out() })))
            },
        )?;
        self.lanes.push((order, 0));
        Ok(())
    }
}

impl Transport for Threads {
    unsafe fn begin(&mut self, transfer: Transfer) -> io::Result<()> {
        let is_busy = self.lanes.iter().all(|lane| lane.1 > 0);
        // Where the system gives no more threads, those that there are will do, or else this one.
        if is_busy && self.lanes.len() < MOST_THREADS {
            let _ = self.add_lane();
        }
        let Some((order, load)) = self.lanes.iter_mut().min_by_key(|lane| lane.1) else {
            // SAFETY: the caller keeps the transfer's buffer and file.
            let outcome = unsafe { transfer.carry_out() };
            return self.report.send((None, outcome)).map_err(|_| io::ErrorKind::BrokenPipe.into());
        };
        order.send(transfer).map_err(|_| io::ErrorKind::BrokenPipe)?;
        *load += 1;
        Ok(())
    }

    fn send(&mut self, and_wait: bool) -> io::Result<()> {
        if and_wait && self.awaited.is_none() {
            self.awaited = Some(self.reports.recv().map_err(io::Error::other)?);
        }
        Ok(())
    }

    fn outcome(&mut self) -> Option<Outcome> {
        let (lane, outcome) = self.awaited.take().or_else(|| self.reports.try_recv().ok())?;
        if let Some(lane) = lane {
            self.lanes[lane].1 -= 1;
        }
        Some(outcome)
    }
}
