//! One trial, as a process that is stopped if it takes too long.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::memfd::{MFdFlags, memfd_create};
use tiergraph_cli::probe::{Reply, Trial};
use tiergraph_cli::process::interrupt::is_interrupted;

use super::Status;
use crate::page::Unit;

/// Looks that are this far apart take nothing measurable from the trial.
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
const BAD_USAGE: i32 = 2;

pub(super) fn run(words: &[OsString], timeout: Option<Duration>) -> Result<Trial, Status> {
    let unstarted = |cause: io::Error| Status::failed(format!("cannot start a process: {cause}"));
    let (mut child, streams) = start(words).map_err(unstarted)?;
    let ended = wait(&mut child, timeout);
    if ended.is_err() {
        let _ = child.kill().and_then(|()| child.wait());
    }
    let (status, [output, errors]) = (ended?, streams.map(text));
    match serde_json::from_str(&output) {
        Ok(Reply::Ran(trial)) if status.success() => Ok(*trial),
        Ok(Reply::Refused(why)) => Err(Status::cannot_run(why)),
        _ if status.code() == Some(BAD_USAGE) => {
            Err(Status::cannot_run(failure_message(status, &errors)))
        }
        _ => Err(Status::failed(failure_message(status, &errors))),
    }
}

/// The process, and what it writes to. Files in memory need no disk, and never fill as pipes do.
fn start(words: &[OsString]) -> io::Result<(Child, [File; 2])> {
    let file = || memfd_create("tiergraph", MFdFlags::MFD_CLOEXEC).map(File::from);
    let (output, errors) = (file()?, file()?);
    // This is the same program even if its file has been replaced since.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("tiergraph").args(words).stdin(Stdio::null());
    Ok((command.stdout(output.try_clone()?).stderr(errors.try_clone()?).spawn()?, [output, errors]))
}

fn wait(child: &mut Child, timeout: Option<Duration>) -> Result<ExitStatus, Status> {
    let began = Instant::now();
    loop {
        let left = timeout.map_or(Duration::MAX, |limit| limit.saturating_sub(began.elapsed()));
        thread::sleep(BETWEEN_LOOKS.min(left));
        match (child.try_wait().map_err(Status::failed)?, timeout) {
            _ if is_interrupted() => return Err(Status::interrupted()),
            (Some(status), _) => return Ok(status),
            (None, Some(limit)) if began.elapsed() >= limit => {
                let limit = Unit::Seconds.show(limit.as_secs_f64());
                return Err(Status::timed_out(format!(
                    "it was stopped after {limit}, by --timeout"
                )));
            }
            (None, _) => {}
        }
    }
}

fn text(mut file: File) -> String {
    let mut bytes = Vec::new();
    let _ = file.rewind().and_then(|()| file.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Why a process ended badly. The earlier lines of its `errors` are progress.
fn failure_message(status: ExitStatus, errors: &str) -> String {
    let own = |line: &str| {
        ["tiergraph: ", "error: "].iter().find_map(|it| line.strip_prefix(it)).map(str::to_owned)
    };
    let said = errors.lines().rev().find_map(own).filter(|_| matches!(status.code(), Some(1 | 2)));
    said.unwrap_or_else(|| format!("its process ended with {status}"))
}
