//! The program's own code and constants, which count as resident memory.
//!
//! The kernel maps a file in the pieces that the page cache holds it in, which may be of a megabyte.
//! So a few scattered calls can make most of a large program resident, and keep it so.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::sync::LazyLock;

use tiergraph_alloc::system;

/// The most that one fault may map. It is twice what the kernel maps of a file in small pieces.
const PIECE: usize = 128 << 10;

/// Unmaps the code that has run so far. What runs again comes back, a [`PIECE`] at most at a time.
pub(super) fn unmap() {
    static CODE: LazyLock<Option<Range<usize>>> = LazyLock::new(|| find().inspect(partition));
    if let Some(code) = &*CODE {
        // SAFETY: the program stays mapped, and these pages are those of its file, which nothing
        // may write while it runs. So each comes back with the same bytes.
        unsafe { libc::madvise(code.start as *mut _, code.len(), libc::MADV_DONTNEED) };
    }
}

/// A fault maps nothing outside its own area, and a flag on every other piece makes each an area.
fn partition(code: &Range<usize>) {
    for start in (code.start.next_multiple_of(PIECE)..code.end - PIECE).step_by(2 * PIECE) {
        // SAFETY: this only leaves out of a core dump what is left out by default.
        unsafe { libc::madvise(start as *mut _, PIECE, libc::MADV_DONTDUMP) };
    }
}

/// The addresses of the program up to the end of its code, unless a debugger or the loader has
/// written there.
fn find() -> Option<Range<usize>> {
    let program = Some(&*system::own_code().path).filter(|it| !it.is_empty())?;
    // Reading past the program would have the kernel walk the pages of every array.
    let smaps = BufReader::new(File::open("/proc/self/smaps").ok()?);
    let lines = smaps.lines().map_while(Result::ok);
    leading_code(lines.skip_while(|line| !line.ends_with(program)), program)
}

fn leading_code(mut smaps: impl Iterator<Item = String>, program: &str) -> Option<Range<usize>> {
    let mut code: Option<Range<usize>> = None;
    loop {
        let (area, line) = smaps.find_map(|line| system::addresses(&line).zip(Some(line)))?;
        let mut has_none = |key: &str| smaps.find_map(|it| system::field(&it, key)) == Some(0);
        let is_unchanged = line.ends_with(program) && has_none("Anonymous:") && has_none("Swap:");
        let before = code.unwrap_or(area.start..area.start);
        code = Some(before.start..area.end);
        match line.split(' ').nth(1).filter(|_| is_unchanged && before.end == area.start)? {
            "r--p" => {}
            "r-xp" => return code,
            _ => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_file_of_the_program_holds_is_code() {
        let found = |second: &str, anonymous: u32, swap: u32| {
            let smaps = format!(
                "1000-3000 r--p /p\nAnonymous: 0 kB\nSwap: 0 kB\n\
                 {second}\nAnonymous: {anonymous} kB\nSwap: {swap} kB\n"
            );
            leading_code(smaps.lines().map(str::to_owned), "/p")
        };
        assert_eq!(found("3000-9000 r-xp /p", 0, 0), Some(0x1000..0x9000));
        assert_eq!(found("3000-9000 r-xp /p", 4, 0), None);
        assert_eq!(found("3000-9000 r-xp /p", 0, 4), None);
        for second in ["4000-9000 r-xp /p", "3000-9000 rwxp /p", "3000-9000 r-xp /q"] {
            assert_eq!(found(second, 0, 0), None);
        }
    }
}
