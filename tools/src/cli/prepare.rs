//! `prepare`: building an engine's layouts ahead of a run.

use std::io;

use bytesize::ByteSize;
use clap::{Args, ValueEnum};
use serde_json::json;
use tiergraph_graph as graph;
use tiergraph_graph::ErrorExt;
use tiergraph_outofcore::{Demand, Engine, EngineKind, EngineOptions, Prepared};

use super::args::GraphArgs;
use super::driver::{Driver, print};
use super::engine::{EngineArgs, EngineName};
use super::failure::{Failure, Outcome};
use super::summary::{About, duration, line};
use crate::{
    Graph, Problem, Result, bc::Bc, bfs::Bfs, cc::Cc, cdlp, color, dfs, kcore::Kcore, mis, pr::Pr,
    spmv, sssp::Sssp, walk,
};

#[derive(Debug, Args)]
pub(super) struct Prepare {
    /// The benchmarks that will run; tc and lcc need no layout [default: those of `suite`]
    #[arg(long = "for", value_name = "NAME", value_delimiter = ',')]
    benchmarks: Vec<Name>,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    common: GraphArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Name {
    Bfs,
    Sssp,
    Cc,
    Pr,
    Bc,
    Kcore,
    Tc,
    Cdlp,
    Lcc,
    Color,
    Mis,
    Walk,
    Dfs,
    Spmv,
}

impl Name {
    fn demand(self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self {
            Self::Bfs => Bfs::default().demand(graph, options),
            Self::Sssp => Sssp::default().demand(graph, options),
            Self::Cc => Cc::default().demand(graph, options),
            Self::Pr => Pr::default().demand(graph, options),
            Self::Bc => Bc::default().demand(graph, options),
            Self::Kcore => Kcore::default().demand(graph, options),
            Self::Cdlp => cdlp::Cdlp::default().demand(graph, options),
            Self::Color => color::Color::default().demand(graph, options),
            Self::Mis => mis::Mis::default().demand(graph, options),
            Self::Walk => walk::Walk::default().demand(graph, options),
            Self::Dfs => dfs::Dfs::default().demand(graph, options),
            Self::Spmv => spmv::Spmv::default().demand(graph, options),
            Self::Tc | Self::Lcc => Ok(Demand::default()),
        }
    }
}

impl Prepare {
    pub(super) fn execute(&self) -> Outcome {
        let engine = self.engine.engine;
        let refusal = || {
            Failure::Usage(format!(
                "the {engine} engine has no layout; name grid, paged, sortreduce or multilog"
            ))
        };
        let kind = engine
            .kind()
            .or((engine == EngineName::Auto).then_some(EngineKind::Paged))
            .ok_or_else(refusal)?;
        let driver = Driver::start(&self.common.machine, false)?;
        self.run(&driver, kind).map_err(Failure::on(&self.common.graph))
    }

    fn run(&self, driver: &Driver, kind: EngineKind) -> Result<()> {
        let (graph, _) = driver.load(&self.common, graph::Residence::Storage, true)?;
        let options = self.engine.options(kind, self.common.read.scratch());
        let names = if self.benchmarks.is_empty() {
            &Name::value_variants()[..=Name::Tc as usize]
        } else {
            &self.benchmarks
        };
        let mut layouts = Vec::<Prepared>::new();
        let ((), seconds) = driver.timed("preparing", || {
            names.iter().try_for_each(|name| {
                let mut engine = Engine::new(&driver.rt, &graph, &options)?;
                let lost = || graph::Error::io(&self.common.graph)(io::Error::other(NOT_KEPT));
                engine.keeps_layouts().then_some(()).ok_or_else(lost)?;
                for layout in engine.prepare(&name.demand(&graph, &options)?.edges_only())? {
                    (!layout.files.is_empty()).then_some(()).ok_or_else(lost)?;
                    layouts.extend(
                        layouts.iter().all(|it| it.files != layout.files).then_some(layout),
                    );
                }
                Ok(())
            })
        })?;
        let files = |layout: &Prepared| {
            layout.files.iter().map(|it| it.display().to_string()).collect::<Vec<_>>()
        };
        let rows: Vec<_> = layouts
            .iter()
            .map(|it| json!({"files": files(it), "bytes": it.bytes, "built": it.was_built}))
            .collect();
        let row = |it: &Prepared| {
            line(
                if it.was_built { "built" } else { "found" },
                format!("{} ({})", files(it).join(", "), ByteSize(it.bytes)),
            )
        };
        let text = layouts.iter().map(row).collect::<String>() + &line("time", duration(seconds));
        let more =
            json!({"engine": kind.to_string(), "layouts": rows, "seconds": {"prepare": seconds}});
        print(&About::of(&graph).report(&self.common.graph, self.common.json, more, &text))
    }
}

const NOT_KEPT: &str = "a layout can be kept only for a stored graph, and in a folder that can be \
    written; use `tiergraph import`, or --scratch";
