//! `tiergraph machine`, which describes the machine and changes nothing.

mod advice;
mod report;
mod settings;

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use self::settings::Settings;
use super::driver::print;
use super::failure::{Failure, Outcome};
use crate::alloc::{Cgroup, Topology};

#[derive(Debug, Args)]
pub(super) struct Machine {
    /// Show the nodes of another machine, from `lstopo FILE.xml`; needs the feature hwloc
    #[arg(long, value_name = "FILE.xml")]
    topology: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Machine {
    pub(super) fn execute(&self) -> Outcome {
        let topology = topology(self.topology.as_deref())?;
        let (mut json, mut text) =
            (json!({"nodes": report::nodes_json(&topology)}), report::nodes_text(&topology));
        if self.topology.is_none() {
            let (settings, cgroup) = (Settings::read(Path::new("/")), Cgroup::detect());
            let advice = advice::advise(&topology, &settings);
            report::add_json(&mut json, &topology, &settings, &cgroup, &advice);
            text += &report::text(&topology, &settings, &cgroup, &advice);
        }
        let text = if self.json { format!("{json}\n") } else { text };
        print(&text).map_err(Failure::on(Path::new("machine")))
    }
}

#[cfg(feature = "hwloc")]
fn topology(file: Option<&Path>) -> Outcome<Topology> {
    match file {
        Some(file) => Topology::from_xml(file).map_err(|error| Failure::Run(error.to_string())),
        None => Ok(Topology::detect().with_attributes()),
    }
}

#[cfg(not(feature = "hwloc"))]
fn topology(file: Option<&Path>) -> Outcome<Topology> {
    const LACKING: &str = "--topology needs hwloc; install tiergraph with `--features hwloc`";
    file.map_or_else(|| Ok(Topology::detect()), |_| Err(Failure::Run(LACKING.to_owned())))
}
