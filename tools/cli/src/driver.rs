//! What every command sets up: a runtime, and its progress display.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Instant;

use tiergraph_algorithms::Result;
use tiergraph_algorithms::catalog::Context;
use tiergraph_graph::{Graph, Origin, Residence, Source, Stats, Warning};
use tiergraph_outofcore::Cluster;
use tiergraph_planner::{Job, Observer, Phase};
use tiergraph_runtime::{Affording, Runtime};

use crate::failure::{Failure, Outcome, warn, worded};
use crate::options::{GraphArgs, MachineArgs, TrialArgs};
use crate::process::{memory, panics};
use crate::progress::Display;
use crate::text::About;

pub struct Driver {
    pub rt: Runtime,
    display: Display,
    /// What standard error has been warned of.
    warnings: RefCell<Vec<String>>,
}

impl Driver {
    pub fn start(machine: &MachineArgs, stats: bool) -> Outcome<Self> {
        Self::start_on(None, machine, stats)
    }

    /// The same as a rank of `cluster`, if there is one.
    pub(crate) fn start_on(
        cluster: Option<Cluster>,
        machine: &MachineArgs,
        stats: bool,
    ) -> Outcome<Self> {
        // The budget starts from what is resident, which must not depend on the page cache.
        machine.memory.inspect(|_| memory::count_code());
        let options = machine.options(stats);
        let rt = cluster
            .map_or_else(|| Ok(Runtime::new(&options)?), |it| it.runtime(&options))
            .map_err(|error| Failure::Unable(worded(&error, error.remedy())))?;
        memory::unmap_code();
        Ok(Self { display: Display::start(rt.monitor().clone()), rt, warnings: RefCell::default() })
    }

    /// Opens the graph, and says how many seconds that took.
    pub fn load(
        &self,
        args: &GraphArgs,
        residence: Residence,
        needs_weights: bool,
    ) -> Result<(Arc<Graph>, f64)> {
        let mut options = args.read.options();
        (options.residence, options.no_weights) = (residence, options.no_weights || !needs_weights);
        self.timed("loading", || {
            let graph = Arc::new(args.read.kept().load(
                &self.rt,
                Source::Named(&[&args.graph]),
                &options,
            )?);
            if graph.residence() == Residence::Mapped {
                panics::hide_once_changed(Arc::downgrade(&graph));
            }
            Ok(graph)
        })
        .inspect(|(graph, _)| self.warn_of(graph.origin()))
    }

    /// Tells of the doubts about how a graph was read.
    pub(crate) fn warn_of(&self, origin: &Origin) {
        origin.warnings.iter().for_each(|warning| self.warn(warning));
    }

    /// The start of a summary, with the warnings so far.
    pub(crate) fn about<'a>(&self, stats: &'a Stats, origin: &'a Origin) -> About<'a> {
        let (warnings, fewer_workers) = (self.warnings.borrow().clone(), self.rt.fewer_workers());
        About { stats, origin, warnings, fewer_workers }
    }

    /// As [`Driver::about`], for a graph that is open.
    pub(crate) fn about_graph<'a>(&self, graph: &'a Graph) -> About<'a> {
        self.about(graph.stats(), graph.origin())
    }

    /// Does `work`, which shows as `phase` if it takes long, and says how many seconds it took.
    pub fn timed<T>(&self, phase: &str, work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
        self.display.begin(phase);
        let began = Instant::now();
        let (outcome, seconds) = (work(), began.elapsed().as_secs_f64());
        self.display.end();
        Ok((outcome?, seconds))
    }

    /// The job that the flags ask for, with no verifier and no output.
    pub(crate) fn job<'a>(
        &'a self,
        graph: &'a Graph,
        args: &'a GraphArgs,
        trial: &TrialArgs,
    ) -> Job<'a> {
        Job {
            context: self.context(graph, args),
            options: trial.engine.options(args.read.scratch()),
            trials: trial.trials,
            verify: false,
            takes_census: true,
            output_bytes: 0,
            observer: self,
        }
    }

    pub(crate) fn context<'a>(&'a self, graph: &'a Graph, args: &'a GraphArgs) -> Context<'a> {
        Context {
            rt: &self.rt,
            graph,
            seed: args.read.seed,
            scratch: args.read.scratch(),
            output: None,
        }
    }
}

impl Observer for Driver {
    fn begin(&self, algorithm: &str, phase: Phase) {
        match phase {
            Phase::Loading => {
                memory::unmap_code();
                self.display.begin("loading");
            }
            Phase::Solving => self.display.begin(algorithm),
            Phase::Verifying => self.display.begin(&format!("verifying {algorithm}")),
        }
    }

    fn end(&self, _: Phase) {
        self.display.end();
    }

    fn warn(&self, warning: &Warning) {
        let message = worded(warning, warning.remedy());
        warn(&format!("warning: {message}"));
        self.warnings.borrow_mut().push(message);
    }
}
