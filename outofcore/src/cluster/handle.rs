//! The job as a user sees it.

use std::num::NonZero;
use std::ops::Range;
use std::thread;

use tiergraph_alloc::Sharing;
use tiergraph_graph::{Column, Graph, Output, Result, VertexId};
use tiergraph_runtime::{Runtime, RuntimeOptions};

use super::output;
use crate::Ranks;
use crate::mpi::{Hosts, World};
use crate::share::error_of;

/// What MPI makes resident once messages flow: in any case, and for each rank of the same machine.
const CONNECTION_BYTES: [u64; 2] = [4 << 20, 512 << 10];

/// The processes of an MPI job, which are its ranks. Each runs the same code, with
/// [`EngineKind::Cluster`](crate::EngineKind::Cluster) as its engine.
///
/// All ranks must make the same calls of an engine, a plan or an answer, in the same order, and from
/// one thread at a time. If such a call fails on one rank, or its process ends, it fails on all.
///
/// ```no_run
/// # use tiergraph_graph::{Column, Graph, Output, OutputFormat};
/// # use tiergraph_outofcore::{Along, Cluster, Engine, EngineKind, EngineOptions};
/// let cluster = Cluster::join()?;
/// let rt = cluster.runtime(&Default::default())?;
/// let graph = Graph::load(&rt, "graph.tg")?;
/// let engine = Engine::new(&rt, &graph, &EngineOptions::of(EngineKind::Cluster))?;
/// let degrees = engine.array_by_degree(Along::Outgoing, |_, degree| degree as u64)?;
///
/// let own = engine.vertices();
/// let column = Column::integers("degree", |it| Some(degrees[(it - own.start) as usize]));
/// let output = (cluster.rank() == 0).then(|| Output::open("degrees.csv", OutputFormat::Csv));
/// cluster.write(&rt, &graph, output.transpose()?, own.clone(), &[column])?;
/// # Ok::<(), tiergraph_graph::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    pub(super) world: &'static World,
    hosts: Hosts,
}

impl Cluster {
    /// The job that this process was started in, or else a job of this process alone. It fails if the
    /// system has no MPI.
    ///
    /// The first call loads MPI, and starts it unless the process has. MPI is then ended when the
    /// process exits, which waits for the other ranks.
    pub fn join() -> Result<Self> {
        crate::mpi::join().map(|(world, hosts)| Self { world, hosts }).map_err(error_of)
    }

    /// The number of this rank, from 0.
    pub fn rank(self) -> usize {
        self.world.rank()
    }

    /// How many ranks there are.
    pub fn ranks(self) -> usize {
        self.world.ranks()
    }

    /// How many hosts they are on.
    pub fn hosts(self) -> usize {
        self.hosts.count
    }

    pub(super) fn as_ranks(self) -> Ranks {
        Ranks(Some(self.world))
    }

    /// A runtime that leaves the other ranks of this machine their parts of its CPUs and its memory.
    /// The threads and the limit of `options` are for this rank.
    pub fn runtime(self, options: &RuntimeOptions) -> Result<Runtime> {
        let (Hosts { on_machine, on_cpus: (on_cpus, place), .. }, mut options) =
            (self.hosts, options.clone());
        let (others, [fixed, each]) = (on_machine as u64 - 1, CONNECTION_BYTES);
        options.memory.sharing = Sharing {
            others,
            others_on_cpus: (on_cpus - 1, place),
            connection_bytes: fixed + others * each,
            ..options.memory.sharing
        };
        // A quota may allow fewer threads than there are CPUs.
        let threads = thread::available_parallelism().map_or(1, NonZero::get) / on_cpus;
        options.threads = options.threads.or(NonZero::new(threads.max(1)));
        self.as_ranks().reporting(|| Ok(Runtime::new(&options)?))
    }

    /// As [`Output::write`], for `columns` that have only the `own` vertices of this rank. Rank 0 gives
    /// the `output`, and takes in the values of the others a few megabytes at a time. All ranks get the
    /// bytes that were written.
    pub fn write(
        self,
        rt: &Runtime,
        graph: &Graph,
        output: Option<Output>,
        own: Range<VertexId>,
        columns: &[Column<'_>],
    ) -> Result<u64> {
        let ranks = self.as_ranks();
        ranks.reporting(|| output::write(rt, graph, (ranks, own), output, columns))
    }
}
