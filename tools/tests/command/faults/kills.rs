//! A run that is killed or interrupted leaves the old file whole, and nothing for long.

use std::os::unix::process::ExitStatusExt;
use std::process::{ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use libc::{SIGHUP, SIGINT, SIGKILL, SIGSYS, SIGTERM};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{ENGINES, pick, streams, writers};
use crate::confine::{ALWAYS, LARGE, Rule};
use crate::{Folder, LAYOUT};

/// The steps from the first byte of a file to the end of cleaning up.
fn moments() -> Vec<Rule> {
    #[cfg(target_arch = "x86_64")]
    let naming = [libc::SYS_mkdir, libc::SYS_rename, libc::SYS_unlink, libc::SYS_rmdir];
    #[cfg(not(target_arch = "x86_64"))]
    let naming = [libc::SYS_mkdirat, libc::SYS_renameat, libc::SYS_unlinkat];
    let steps = [libc::SYS_fsync, libc::SYS_linkat, libc::SYS_flock].into_iter().chain(naming);
    let writing = [libc::SYS_write, libc::SYS_pwrite64].map(|call| Rule::kill(call, LARGE));
    steps.map(|call| Rule::kill(call, ALWAYS)).chain(writing).collect()
}

impl Folder {
    /// Starts `line`, and sends it `signal` once `is_due`.
    fn signalled(&self, line: &str, signal: i32, mut is_due: impl FnMut() -> bool) -> ExitStatus {
        let mut command = self.command(&format!("exec tiergraph {line}"));
        let command = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let _silent_input = child.stdin.take();
        while !is_due() && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(1));
        }
        if child.try_wait().unwrap().is_none() {
            kill(Pid::from_raw(child.id() as i32), Signal::try_from(signal).unwrap()).unwrap();
        }
        child.wait().unwrap()
    }
}

fn after(wait: Duration) -> impl FnMut() -> bool {
    let began = Instant::now();
    move || began.elapsed() >= wait
}

#[test]
fn a_kill_at_each_step_of_writing_leaves_a_whole_file() {
    let (folder, mut kills) = (Folder::of("kron:13"), 0);
    // The writers differ in their bytes, and not in how those get their name.
    let count = streams(3).count();
    let layout = ("prepare g.tg --for bfs --io threads", LAYOUT);
    for (words, name) in
        [layout].into_iter().chain(writers().skip(2).step_by(3)).chain(writers()).take(count)
    {
        let line = format!("exec tiergraph {words} -t 1");
        folder.text(&line);
        let new = folder.read(name);
        for system in [&[][..], &[Rule::no_nameless_files()]] {
            for moment in moments() {
                folder.write(name, b"old");
                let status = folder.confined(&line, &[system, &[moment]].concat()).status;
                kills += usize::from(status.signal() == Some(SIGSYS));
                let left = folder.read(name);
                // No two builds of a layout have the same checksums.
                assert!(
                    left == b"old" || left == new || name == layout.1 && left.len() == new.len()
                );
                let leftovers = folder.leftovers();
                let is_private = |it: &str| it.starts_with("d 700") || it.starts_with("f 600");
                assert!(leftovers.lines().all(is_private), "{line}: {leftovers}");
                assert!(folder.confined(&line, system).status.success());
                assert_eq!(folder.leftovers(), "", "{line}");
            }
        }
    }
    assert!(kills >= 30, "{kills}");
}

#[test]
fn a_kill_at_any_time_leaves_a_whole_file() {
    let folder = Folder::of("kron:13");
    let finish = |(words, name)| {
        let began = Instant::now();
        folder.text(&format!("tiergraph {words} -t 1"));
        (words, name, began.elapsed(), folder.read(name))
    };
    let runs: Vec<_> = writers().map(finish).collect();
    for (_, mut random) in streams(16) {
        let (words, name, time, new) = pick(&mut random, &runs);
        folder.write(name, b"old");
        let wait = *time * random.below(1000) as u32 / 900;
        folder.signalled(&format!("{words} -t 1"), SIGKILL, after(wait));
        assert!([b"old", &new[..]].contains(&&*folder.read(name)), "{words}");
    }
    folder.text("tiergraph bfs g.tg -o out.tsv");
    assert_eq!(folder.leftovers(), "");
}

#[test]
fn ctrl_c_ends_any_run_and_leaves_nothing() {
    let folder = Folder::of("kron:13");
    folder.write("out.tg", b"old");
    let endless = ENGINES.map(|it| format!("pr g.tg --engine {it} --rounds 4000000000 -o out.tsv"));
    let others =
        ["import - out.tg", "import urand:25 out.tg --memory 64M", "bc urand:17 --sources all"];
    for (line, signal) in
        endless.iter().map(String::as_str).chain(others).zip([SIGINT, SIGTERM].repeat(5))
    {
        let status = folder.signalled(line, signal, after(Duration::from_millis(200)));
        assert_eq!(status.signal(), Some(signal), "{line}");
    }
    assert_eq!(folder.text("cat out.*") + &folder.leftovers(), "old");
}

#[test]
fn the_folders_of_a_comparison_go_with_ctrl_c_or_with_the_next_run() {
    let folder = Folder::of("kron:10");
    let (line, has_folder) = ("compare g.tg --trials 1000000", || !folder.leftovers().is_empty());
    for signal in [SIGINT, SIGHUP] {
        assert!(!folder.signalled(line, signal, has_folder).success());
        assert_eq!(folder.leftovers(), "");
    }
    folder.signalled(line, SIGKILL, has_folder);
    assert!(folder.leftovers().starts_with("d 700"));
    folder.text("tiergraph bfs g.tg -o out.tsv");
    assert_eq!(folder.leftovers(), "");
}

#[test]
fn a_hangup_that_is_ignored_stays_so() {
    let line = "mkfifo pipe; nohup tiergraph cc pipe > out & exec 3> pipe; kill -HUP $!; sleep 0.1; \
                echo 1 2 >&3; exec 3>&-; wait $! && cat out";
    assert!(Folder::with("").text(line).contains("components 1"));
}

#[test]
fn the_folder_of_another_host_is_left_though_it_can_be_locked() {
    let folder = Folder::of("kron:10");
    folder.signalled("compare g.tg --trials 1000000", SIGKILL, || !folder.leftovers().is_empty());
    folder.text("for it in .tiergraph-*; do mv $it .tiergraph-1-${it#*-*-}; done");
    let before = folder.leftovers();
    folder.text("tiergraph bfs g.tg -o out.tsv");
    assert!(before.starts_with("d 700") && folder.leftovers() == before);
}
