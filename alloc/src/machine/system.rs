//! What the kernel tells: its text files under `/proc` and `/sys`, and a thread's clock.

use std::fs;
use std::ops::Range;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use nix::time::{ClockId, clock_gettime};

/// The processor time of the calling thread, which stands still while it waits for a CPU.
pub fn thread_time() -> Duration {
    clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).map_or(Duration::ZERO, Duration::from)
}

/// The file that tiergraph's code was loaded from: a program, or a shared library.
#[derive(Debug, Default)]
pub struct Code {
    /// Its name, with which the lines of its areas end.
    pub path: String,
    /// The bytes of its instructions.
    pub bytes: u64,
}

/// Where this code is.
pub fn own_code() -> &'static Code {
    static CODE: LazyLock<Code> = LazyLock::new(|| {
        let (maps, address) = (read("/proc/self/maps"), own_code as *const () as usize);
        let areas = || maps.lines().filter_map(|line| Some((addresses(line)?, line)));
        let own = areas().find(|it| it.0.contains(&address));
        let Some(path) = own.and_then(|(_, line)| line.get(line.find('/')?..)) else {
            return Code::default();
        };
        let code = areas().filter(|it| it.1.ends_with(path) && it.1.contains(" r-xp "));
        Code { path: path.to_owned(), bytes: code.map(|it| it.0.len() as u64).sum() }
    });
    &CODE
}

/// The file's text, or nothing where the kernel lacks the file.
pub(crate) fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number that follows `key` in `text`, in bytes where it is marked `kB`.
pub fn field(text: &str, key: &str) -> Option<u64> {
    let mut words = text.split_whitespace().skip_while(|word| *word != key).skip(1);
    let value: u64 = words.next()?.parse().ok()?;
    Some(if words.next() == Some("kB") { value * 1024 } else { value })
}

/// The addresses in a line of `smaps` that opens an area.
pub fn addresses(line: &str) -> Option<Range<usize>> {
    let (start, end) = line.split(' ').next()?.split_once('-')?;
    Some(usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?)
}

/// Expands a list such as `0-3,8`.
pub(crate) fn id_list(text: &str) -> Vec<usize> {
    let range = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        Some(first.parse::<usize>().ok()?..=last.parse().ok()?)
    };
    text.trim().split(',').filter_map(range).flatten().collect()
}

/// The number that is all of a file.
pub(crate) fn number(path: impl AsRef<Path>) -> Option<u64> {
    read(path).trim().parse().ok()
}

/// Joins `ids` with commas.
pub(crate) fn listed(ids: &[usize]) -> String {
    ids.iter().map(usize::to_string).collect::<Vec<String>>().join(",")
}
