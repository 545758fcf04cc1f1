//! The options that several commands share.

use std::fmt::Debug;
use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;

use bytesize::ByteSize;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;
use tiergraph_alloc::{Pages, Placement, Tier};

use super::engine::EngineArgs;
use super::reading::ReadArgs;
use crate::RuntimeOptions;

/// Parses one of the names of `T`, and lists them in the help.
pub(super) fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantNames + FromStr<Err = strum::ParseError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse::<T>())
}

/// Bytes, where `K`, `M`, `G` and `T` alone are powers of 1024, as in cgroups and `ulimit`.
pub(super) fn size(text: &str) -> Result<u64, String> {
    let unit = if text.ends_with(['K', 'M', 'G', 'T', 'k', 'm', 'g', 't']) { "iB" } else { "" };
    let size = format!("{text}{unit}").parse::<ByteSize>();
    size.map(|size| size.as_u64()).map_err(|_| "expected a size such as 512M or 8GiB".to_owned())
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Machine")]
pub(super) struct MachineArgs {
    /// Worker threads [default: what affinity and the cgroup's quota allow]
    #[arg(short, long, value_name = "N")]
    pub(super) threads: Option<NonZero<usize>>,
    /// Cap on memory, such as 512M or 8GiB [default: what the cgroup and the machine allow]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(super) memory: Option<u64>,
    /// How arrays are spread over NUMA nodes; auto inherits a policy from numactl
    #[arg(long, default_value = "auto", value_parser = one_of::<Placement>())]
    pub(super) placement: Placement,
    /// The pages under large arrays; auto takes the first that can be had
    #[arg(long, default_value = "auto", value_parser = one_of::<Pages>())]
    pub(super) pages: Pages,
    /// Where the edges go: dram, node:2,3, a folder or /dev/daxN.M; auto is dram, and then the
    /// nodes without CPUs
    #[arg(long, value_name = "TIER", default_value = "auto")]
    pub(super) edges_on: Tier,
    /// Where the state of the vertices goes; the same choices
    #[arg(long, value_name = "TIER", default_value = "dram")]
    pub(super) state_on: Tier,
    /// Confirm that a /dev/daxN.M that is named may be written, which destroys what it holds
    #[arg(long)]
    pub(super) overwrite_device: bool,
}

impl MachineArgs {
    /// Whether the user has said where in memory the edges go.
    pub(super) fn has_tier_for_edges(&self) -> bool {
        self.edges_on != Tier::Auto
    }

    pub(super) fn options(&self, stats: bool) -> RuntimeOptions {
        let mut options = RuntimeOptions::default();
        (options.threads, options.stats) = (self.threads, stats);
        let memory = &mut options.memory;
        (memory.limit, memory.placement, memory.pages) = (self.memory, self.placement, self.pages);
        (memory.edges_on, memory.state_on) = (self.edges_on.clone(), self.state_on.clone());
        memory.overwrite_device = self.overwrite_device;
        options
    }
}

// One graph, and the machine to work on it.
#[derive(Debug, Args)]
pub(super) struct GraphArgs {
    /// A .tg file, a file or folder in any supported format, - for standard input, or a generator:
    /// kron:SCALE, rmat:SCALE, urand:SCALE, road:SCALE or web:SCALE
    pub(super) graph: PathBuf,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) read: ReadArgs,
    #[command(flatten)]
    pub(super) machine: MachineArgs,
}

// How a kernel is run and timed.
#[derive(Debug, Args)]
pub(super) struct TrialArgs {
    /// Repeat the kernel on the loaded graph
    #[arg(long, value_name = "N", default_value = "1")]
    pub(super) trials: NonZero<usize>,
    /// Show the time, items, pushes and steals of each loop, over all trials
    #[arg(long)]
    pub(super) stats: bool,
    #[command(flatten)]
    pub(super) engine: EngineArgs,
}
