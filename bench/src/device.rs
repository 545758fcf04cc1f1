//! The disk under a benchmark: its speed, its traffic, and the page cache that would hide both.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result};
use nix::fcntl::{OFlag, PosixFadviseAdvice, posix_fadvise};
use tiergraph::alloc::{HUGE_PAGE, Memory};

const PAGE: usize = 4096;
/// The readers, and the bytes of each request, that are tried for the bandwidth.
const PATTERNS: [(u64, usize); 4] = [(1, 1 << 24), (2, 1 << 22), (8, 1 << 20), (16, 1 << 18)];

/// The bytes a second at which direct reads go through `path`, in the best pattern.
pub(crate) fn bandwidth(path: &Path) -> Result<f64> {
    let file = File::options().read(true).custom_flags(OFlag::O_DIRECT.bits()).open(path)?;
    let (bytes, memory) = (file.metadata()?.len(), Memory::new(&Default::default())?);
    let read = |first: u64, readers: u64, request: usize| -> Result<()> {
        // On small pages a request has many segments, which can cost two thirds of the speed.
        let mut buffer = memory.unspecified::<u8>(request + HUGE_PAGE)?;
        let start = buffer.as_ptr().align_offset(PAGE);
        for at in (first * request as u64..bytes).step_by(readers as usize * request) {
            file.read_at(&mut buffer[start..][..request], at)?;
        }
        Ok(())
    };
    PATTERNS.into_iter().try_fold(0.0, |best: f64, (readers, request)| {
        let began = Instant::now();
        thread::scope(|scope| {
            let spawn = |first| scope.spawn(move || read(first, readers, request));
            let all: Vec<_> = (0..readers).map(spawn).collect();
            all.into_iter().try_for_each(|reader| reader.join().expect("a reader panicked"))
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

/// Takes a file out of the page cache.
pub(crate) fn evict(path: &Path) -> Result<()> {
    let file = File::open(path)?;
    file.sync_data()?;
    Ok(posix_fadvise(file, 0, 0, PosixFadviseAdvice::POSIX_FADV_DONTNEED)?)
}
