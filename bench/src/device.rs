//! The disk under a benchmark: its speed, its traffic, and the page cache that would hide both.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::time::Instant;
use std::{io, thread};

use anyhow::{Context, Result};
use nix::fcntl::OFlag;
use tiergraph_alloc::{HUGE_PAGE, Memory};

const PAGE: usize = 4096;
/// The bytes that are written in each pattern.
const WRITTEN: u64 = 2 << 30;
/// The threads, and the bytes of each request, that are tried for the bandwidth.
const PATTERNS: [(u64, usize); 4] = [(1, 1 << 24), (2, 1 << 22), (8, 1 << 20), (16, 1 << 18)];

/// The bytes a second at which direct reads go through `path`, in the best pattern.
pub(crate) fn bandwidth(path: &Path) -> Result<f64> {
    let file = File::options().read(true).custom_flags(OFlag::O_DIRECT.bits()).open(path)?;
    best_rate(file.metadata()?.len(), |buffer, at| file.read_at(buffer, at))
}

/// The same for direct writes to a file in `folder`.
pub(crate) fn write_bandwidth(folder: &Path) -> Result<f64> {
    let named = tempfile::NamedTempFile::new_in(folder)?;
    let file = File::options().write(true).custom_flags(OFlag::O_DIRECT.bits()).open(&named)?;
    best_rate(WRITTEN, |buffer, at| file.write_at(buffer, at))
}

fn best_rate(
    bytes: u64,
    transfer: impl Fn(&mut [u8], u64) -> io::Result<usize> + Sync,
) -> Result<f64> {
    let memory = Memory::new(&Default::default())?;
    let work = |first: u64, threads: u64, request: usize| -> Result<()> {
        // On small pages a request has many segments, which can cost two thirds of the speed.
        let mut buffer = memory.unspecified::<u8>(request + HUGE_PAGE)?;
        let start = buffer.as_ptr().align_offset(PAGE);
        // A host may skip the writing of zeros.
        buffer.fill(1);
        for at in (first * request as u64..bytes).step_by(threads as usize * request) {
            transfer(&mut buffer[start..][..request], at)?;
        }
        Ok(())
    };
    PATTERNS.into_iter().try_fold(0.0, |best: f64, (threads, request)| {
        let began = Instant::now();
        thread::scope(|scope| {
            let spawn = |first| scope.spawn(move || work(first, threads, request));
            let all: Vec<_> = (0..threads).map(spawn).collect();
            all.into_iter().try_for_each(|thread| thread.join().expect("a thread panicked"))
        })?;
        Ok(best.max(bytes as f64 / began.elapsed().as_secs_f64()))
    })
}

/// All that this machine has read from its disks.
pub(crate) fn bytes_read() -> Result<u64> {
    let counters = fs::read_to_string("/proc/vmstat")?;
    let kib = counters.lines().find_map(|line| line.strip_prefix("pgpgin "));
    Ok(kib.context("no pgpgin in /proc/vmstat")?.parse::<u64>()? << 10)
}
