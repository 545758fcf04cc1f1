//! The out-of-core engines where the system forbids a call, or storage fails.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};

use libc::{
    BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_JSET, BPF_K, BPF_LD, BPF_RET, BPF_W, sock_filter,
};
use serde_json::Value;

use crate::{Folder, TIERGRAPH};

/// Fails with `errno` each call of `number` whose third argument passes `test` against `value`.
fn rule(number: libc::c_long, (test, value): (u32, u32), errno: i32) -> [sock_filter; 6] {
    let step = |code: u32, k: u32, jf: u8| sock_filter { code: code as u16, jt: 0, jf, k };
    [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ | BPF_K, number as u32, 3),
        step(BPF_LD | BPF_W | BPF_ABS, 32, 0),
        step(BPF_JMP | test | BPF_K, value, 1),
        step(BPF_RET | BPF_K, libc::SECCOMP_RET_ERRNO | errno as u32, 0),
        step(BPF_RET | BPF_K, libc::SECCOMP_RET_ALLOW, 0),
    ]
}

const ALWAYS: (u32, u32) = (BPF_JGE, 0);
/// The transfers of an engine, and not those of a header.
const LARGE: (u32, u32) = (BPF_JGE, 1 << 14);

/// Runs `words` in `folder`, under `filter`.
fn run(folder: &Folder, words: &str, mut filter: [sock_filter; 6]) -> Output {
    let install = move || {
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
        // SAFETY: the program is whole, and outlives the call.
        let failed = unsafe {
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
                || libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) != 0
        };
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    let mut command = Command::new(TIERGRAPH);
    // SAFETY: `install` makes only system calls.
    unsafe { command.args(words.split(' ')).current_dir(&folder.0).pre_exec(install) }
        .output()
        .unwrap()
}

fn with_graph() -> Folder {
    let folder = Folder::with("");
    folder.text("tiergraph import kron:14 g.tg");
    folder
}

#[test]
fn threads_stand_in_where_io_uring_or_direct_io_is_refused() {
    let no_ring = rule(libc::SYS_io_uring_setup, ALWAYS, libc::EPERM);
    let no_entry = rule(libc::SYS_io_uring_enter, ALWAYS, libc::EPERM);
    let no_direct = rule(libc::SYS_fcntl, (BPF_JSET, libc::O_DIRECT as u32), libc::EINVAL);
    for (filter, engine) in [(no_ring, "paged"), (no_entry, "grid"), (no_direct, "paged")] {
        let output =
            run(&with_graph(), &format!("sssp g.tg --engine {engine} --verify --json"), filter);
        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(summary["verified"] == true && summary["io"]["method"] == "threads", "{summary}");
        assert!(filter != no_direct || summary["io"]["direct"] == false);
    }
    let said = run(&with_graph(), "bfs g.tg --engine paged --io uring", no_ring).stderr;
    assert!(
        String::from_utf8(said)
            .unwrap()
            .starts_with("tiergraph: io_uring: Operation not permitted")
    );
}

#[test]
fn few_open_files_are_enough_for_many_workers() {
    let summary =
        with_graph().json("ulimit -n 24; tiergraph bc g.tg --engine paged -t 40 --verify");
    assert_eq!(summary["io"]["method"], "threads");
}

#[test]
fn a_full_disk_or_a_failed_read_is_named_and_leaves_nothing() {
    let folder = with_graph();
    let refusal = |engine: &str, filter| {
        let output = run(&folder, &format!("bfs g.tg --engine {engine} --io threads"), filter);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && said.lines().count() == 1, "{said}");
        said
    };
    let [full, failing] = [(libc::SYS_pwrite64, libc::ENOSPC), (libc::SYS_pread64, libc::EIO)]
        .map(|(call, errno)| rule(call, LARGE, errno));
    for engine in ["grid", "paged"] {
        let said = refusal(engine, full);
        assert!(said.contains("No space left") && said.contains("--scratch"), "{said}");
        assert!(refusal(engine, failing).starts_with("tiergraph: g.tg: Input/output error"));
        let line = format!("trap '' XFSZ; ulimit -f 999; tiergraph bfs g.tg --engine {engine}");
        assert!(folder.refusal(&line, 1).contains("File too large"));
        assert_eq!(folder.text("ls -A"), "g.tg\ninput\n");
    }
    folder.text("tiergraph prepare g.tg --for bfs");
    let said = refusal("paged", failing);
    assert!(said.contains("g.tg.paged-") && said.contains(".layout: Input/output error"), "{said}");
}
