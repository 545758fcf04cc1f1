//! `tiergraph machine`, which describes the machine and changes nothing.

mod advice;
mod report;
mod settings;

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};
use tiergraph_alloc::{Cgroup, Tier, Topology};

use self::settings::Settings;
use crate::failure::{Failure, Outcome};
use crate::text::print;

#[derive(Debug, Args)]
pub(crate) struct Machine {
    /// Show the nodes of another machine, from `lstopo FILE.xml`; needs the feature hwloc
    #[arg(long, value_name = "FILE.xml")]
    topology: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Machine {
    pub(crate) fn execute(&self) -> Outcome {
        let topology = topology(self.topology.as_deref())?;
        let (mut json, text) = match self.topology {
            Some(_) => nodes(&topology),
            None => whole(&topology, true),
        };
        json["warnings"] = json!([]);
        let text = if self.json { format!("{json}\n") } else { text };
        print(&text).map_err(Failure::on(Path::new("machine")))
    }
}

/// This machine as results record it: without advice, and with its `description` for people.
pub fn record() -> Value {
    let (mut json, text) = whole(&Topology::detect(), false);
    json.as_object_mut().map(|keys| keys.shift_remove("advice"));
    json["description"] = text.into();
    json
}

/// The tiers that this machine has.
pub fn tiers() -> Vec<Tier> {
    let names = report::tiers(&Topology::detect(), &Settings::read(Path::new("/")));
    names.iter().filter_map(|name| name.parse().ok()).collect()
}

fn nodes(topology: &Topology) -> (Value, String) {
    (json!({"nodes": report::nodes_json(topology)}), report::nodes_text(topology))
}

fn whole(topology: &Topology, with_advice: bool) -> (Value, String) {
    let (settings, cgroup) = (Settings::read(Path::new("/")), Cgroup::detect());
    let advice = if with_advice { advice::advise(topology, &settings) } else { Vec::new() };
    let (mut json, text) = nodes(topology);
    report::add_json(&mut json, topology, &settings, &cgroup, &advice);
    (json, text + &report::text(topology, &settings, &cgroup, &advice))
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
