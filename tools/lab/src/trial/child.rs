//! One trial, as a process that is stopped if it takes too long.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::prctl::set_pdeathsig;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tiergraph_cli::probe::{Reply, Trial};
use tiergraph_cli::process::interrupt::is_interrupted;
use tiergraph_cli::process::invocation;

use super::{Launch, Status};
use crate::page::Unit;

/// Looks that are this far apart take nothing measurable from the trial.
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// What a launcher is given to end its ranks.
const TIME_TO_END: Duration = Duration::from_secs(10);
const BAD_USAGE: i32 = 2;

pub(super) fn run(
    launch: Option<&Launch>,
    words: &[OsString],
    timeout: Option<Duration>,
) -> Result<Trial, Status> {
    let ending = if launch.is_some() { Signal::SIGTERM } else { Signal::SIGKILL };
    let mut command =
        launch.map_or_else(|| Ok(itself()), Launch::command).map_err(Status::failed)?;
    let (mut child, streams) = start(command.args(words), ending).map_err(|cause| {
        Status::failed(format!("cannot start {}: {cause}", command.get_program().display()))
    })?;
    let status = wait(&mut child, timeout).inspect_err(|_| stop(&mut child, ending))?;
    let [output, errors] = streams.map(text);
    // A launcher may print lines of its own.
    match output.lines().find_map(|line| serde_json::from_str(line).ok()) {
        Some(Reply::Ran(trial)) if status.success() => Ok(*trial),
        Some(Reply::Refused(why)) => Err(Status::cannot_run(why)),
        _ if status.code() == Some(BAD_USAGE) => {
            Err(Status::cannot_run(failure_message(status, &errors)))
        }
        _ => Err(Status::failed(failure_message(status, &errors))),
    }
}

/// This is the same program even if its file has been replaced since.
fn itself() -> Command {
    if let Some([host, words @ ..]) = invocation::host() {
        let mut command = Command::new(host);
        command.args(words);
        return command;
    }
    let mut command = Command::new("/proc/self/exe");
    command.arg0("tiergraph");
    command
}

/// The process, and what it writes to. Files in memory need no disk, and never fill as pipes do.
///
/// It gets the signal `ending` if this process dies, or it would spoil the next measurement.
fn start(command: &mut Command, ending: Signal) -> io::Result<(Child, [File; 2])> {
    let file = || memfd_create("tiergraph", MFdFlags::MFD_CLOEXEC).map(File::from);
    let (output, errors) = (file()?, file()?);
    // SAFETY: it is one system call, which takes no lock and allocates nothing.
    unsafe { command.pre_exec(move || Ok(set_pdeathsig(ending)?)) };
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    Ok((command.spawn()?, [output, errors]))
}

fn stop(child: &mut Child, ending: Signal) {
    let began = Instant::now();
    if let Ok(None) = child.try_wait() {
        let _ = kill(Pid::from_raw(child.id() as i32), ending);
    }
    while matches!(child.try_wait(), Ok(None)) && began.elapsed() < TIME_TO_END {
        thread::sleep(BETWEEN_LOOKS);
    }
    let _ = child.kill().and_then(|()| child.wait());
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
    // A launcher that starts no rank says why in its own words.
    let other = errors.lines().find(|line| line.contains(char::is_alphabetic));
    let other = other.filter(|_| status.code().is_some()).map(|it| format!(": {}", it.trim()));
    said.unwrap_or_else(|| format!("its process ended with {status}{}", other.unwrap_or_default()))
}
