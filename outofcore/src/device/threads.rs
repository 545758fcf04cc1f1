//! Transfers by threads that each make one positional call at a time.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::{io, thread};

use super::transport::{Outcome, Transfer, Transport};

/// The most threads for one worker. Each costs two switches a request, so more gain nothing.
const MOST_THREADS: usize = 8;
const STACK_BYTES: usize = 64 << 10;

/// The threads start when they are first needed, and end when this is dropped.
pub(super) struct Threads {
    /// The channel to each thread, and the transfers that it has yet to finish.
    channels: Vec<(Sender<Transfer>, usize)>,
    report: Sender<(Option<usize>, Outcome)>,
    reports: Receiver<(Option<usize>, Outcome)>,
    awaited: Option<(Option<usize>, Outcome)>,
}

impl Threads {
    pub(super) fn new() -> Self {
        let (report, reports) = channel();
        Self { channels: Vec::new(), report, reports, awaited: None }
    }

    fn add_thread(&mut self) -> io::Result<()> {
        let ((sender, transfers), report) = (channel::<Transfer>(), self.report.clone());
        let thread_number = Some(self.channels.len());
        thread::Builder::new().name("tiergraph-io".into()).stack_size(STACK_BYTES).spawn(
            move || {
                // SAFETY: only `begin` sends transfers, and its caller waits for their outcomes.
                transfers
                    .iter()
                    .try_for_each(|it| report.send((thread_number, unsafe { it.perform() })))
            },
        )?;
        self.channels.push((sender, 0));
        Ok(())
    }
}

impl Transport for Threads {
    unsafe fn begin(&mut self, transfer: Transfer) -> io::Result<()> {
        let is_busy = self.channels.iter().all(|it| it.1 > 0);
        // Where the system gives no more threads, those that there are will do, or else this one.
        if is_busy && self.channels.len() < MOST_THREADS {
            let _ = self.add_thread();
        }
        let Some((sender, load)) = self.channels.iter_mut().min_by_key(|it| it.1) else {
            // SAFETY: the caller keeps the transfer's buffer and file.
            let outcome = unsafe { transfer.perform() };
            return self.report.send((None, outcome)).map_err(|_| io::ErrorKind::BrokenPipe.into());
        };
        sender.send(transfer).map_err(|_| io::ErrorKind::BrokenPipe)?;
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
        let (thread_number, outcome) =
            self.awaited.take().or_else(|| self.reports.try_recv().ok())?;
        if let Some(thread_number) = thread_number {
            self.channels[thread_number].1 -= 1;
        }
        Some(outcome)
    }
}
