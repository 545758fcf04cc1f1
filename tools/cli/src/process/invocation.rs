//! The command line of this process, and how to start the same program again.

use std::env;
use std::ffi::OsString;
use std::io;
use std::sync::OnceLock;

static HOSTED: OnceLock<Hosted> = OnceLock::new();

/// The commands as another program runs them, such as Python.
pub struct Hosted {
    /// The words that start them.
    pub program: Vec<OsString>,
    /// The words that followed those.
    pub arguments: Vec<OsString>,
}

impl Hosted {
    /// Has it stand for the process's own command line.
    pub fn install(self) {
        HOSTED.get_or_init(|| self);
    }
}

/// The command line, with a first word for the program.
pub fn words() -> Vec<OsString> {
    match HOSTED.get() {
        Some(hosted) => ["tiergraph".into()].into_iter().chain(hosted.arguments.clone()).collect(),
        None => env::args_os().collect(),
    }
}

/// The words that start the commands through their host, if they have one.
pub fn host() -> Option<&'static [OsString]> {
    HOSTED.get().map(|it| &*it.program)
}

/// The words that start the commands, on any machine that has the same files.
pub fn program() -> io::Result<Vec<OsString>> {
    host().map_or_else(|| Ok(vec![env::current_exe()?.into()]), |words| Ok(words.to_vec()))
}
