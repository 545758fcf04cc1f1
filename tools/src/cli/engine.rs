//! The options that choose an engine and tune it.

use std::num::NonZero;

use clap::Args;
use tiergraph_graph::Residence;
use tiergraph_outofcore::{Delivery, EngineKind, EngineOptions, Gather, Io};

use super::args::one_of;

/// An engine as the command line names it.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum EngineName {
    Auto,
    Memory,
    Mapped,
    Grid,
    Paged,
    Sortreduce,
    Multilog,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Engine")]
pub(super) struct EngineArgs {
    /// Where the edges are: copied to memory, mapped in place, or on storage as a grid or as pages;
    /// sortreduce and multilog keep the state of the vertices on storage too
    #[arg(long, default_value = "auto", value_parser = one_of::<EngineName>())]
    pub(super) engine: EngineName,
    /// How the out-of-core engines reach storage; auto is mapped on DAX, or else the first that works
    #[arg(long, default_value = "auto", value_parser = one_of::<Io>())]
    io: Io,
    /// The requests that each worker has in flight, up to 256 [default: measured]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    queue_depth: Option<u16>,
    /// How the messages of a vertex program reach their vertices
    #[arg(long, default_value = "bins", value_parser = one_of::<Gather>())]
    gather: Gather,
    /// When multilog delivers a message: after its round, or early where that gives the same answer
    #[arg(long, default_value = "synchronous", value_parser = one_of::<Delivery>())]
    delivery: Delivery,
    /// Stop multilog from packing the lists that it is likely to read again into a log
    #[arg(long)]
    no_edge_log: bool,
}

impl EngineName {
    /// The engines themselves.
    pub(super) const ALL: [Self; 6] =
        [Self::Memory, Self::Mapped, Self::Grid, Self::Paged, Self::Sortreduce, Self::Multilog];

    /// How to load the graph.
    pub(super) fn residence(self) -> Residence {
        match self {
            Self::Auto => Residence::Auto,
            Self::Memory => Residence::Memory,
            Self::Mapped => Residence::Mapped,
            _ => Residence::Storage,
        }
    }

    /// The out-of-core engine that it names, if it names one.
    pub(super) fn kind(self) -> Option<EngineKind> {
        match self {
            Self::Auto | Self::Memory | Self::Mapped => None,
            Self::Grid => Some(EngineKind::Grid),
            Self::Paged => Some(EngineKind::Paged),
            Self::Sortreduce => Some(EngineKind::Sortreduce),
            Self::Multilog => Some(EngineKind::Multilog),
        }
    }

    /// The engine that runs on a graph of `residence` with `options`.
    pub(super) fn of(options: &EngineOptions, residence: Residence) -> Self {
        match (options.kind, residence) {
            (EngineKind::Grid, _) => Self::Grid,
            (EngineKind::Paged, _) => Self::Paged,
            (EngineKind::Sortreduce, _) => Self::Sortreduce,
            (EngineKind::Multilog, _) => Self::Multilog,
            (_, Residence::Mapped) => Self::Mapped,
            _ => Self::Memory,
        }
    }
}

impl EngineArgs {
    /// The options for an engine of `kind` that keeps its files in `scratch`.
    pub(super) fn options(
        &self,
        kind: EngineKind,
        scratch: &[std::path::PathBuf],
    ) -> EngineOptions {
        let mut options = EngineOptions::of(kind);
        (options.io, options.gather, options.scratch) = (self.io, self.gather, scratch.to_vec());
        (options.delivery, options.without_edge_log) = (self.delivery, self.no_edge_log);
        options.queue_depth = self.queue_depth.and_then(|depth| NonZero::new(depth.into()));
        options
    }
}
