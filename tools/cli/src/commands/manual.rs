//! Completions and man pages, made from the definition of the commands.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, Command};
use clap_complete::Shell;

use crate::failure::{Failure, Outcome};
use crate::text::print;

/// The end of a command's help.
pub fn example(words: &str) -> String {
    format!("Example:\n  tiergraph {words}")
}

#[derive(Debug, Args)]
pub(crate) struct Completions {
    /// The shell that will read them
    shell: Shell,
}

#[derive(Debug, Args)]
pub(crate) struct Man {
    /// Write a page for each command into this folder [default: print the main page]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

impl Completions {
    pub(crate) fn execute(&self, mut commands: Command) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut commands, "tiergraph", &mut script);
        show(&script)
    }
}

impl Man {
    pub(crate) fn execute(&self, commands: Command) -> Outcome {
        let Some(folder) = &self.folder else {
            let mut page = Vec::new();
            clap_mangen::Man::new(commands)
                .render(&mut page)
                .map_err(Failure::io(Path::new("-")))?;
            return show(&page);
        };
        let write = |()| clap_mangen::generate_to(commands, folder);
        fs::create_dir_all(folder).and_then(write).map_err(Failure::io(folder))
    }
}

fn show(text: &[u8]) -> Outcome {
    print(&String::from_utf8_lossy(text)).map_err(Failure::on(Path::new("standard output")))
}
