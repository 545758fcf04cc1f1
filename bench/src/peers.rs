//! The peers' programs, and the settings that are worth trying for each.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::inputs::Input;
use crate::process::{self, Timing};
use crate::setup::{MAX_ROUNDS, Setup, TOLERANCE};

/// Makes glibc's allocator ask for transparent huge pages.
const HUGE_PAGES: &str = "glibc.malloc.hugetlb=1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    Gap,
    Galois,
    Gbbs,
}

pub(crate) const PEERS: [Peer; 3] = [Peer::Gap, Peer::Galois, Peer::Gbbs];

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["GAP", "Galois", "GBBS"][*self as usize])
    }
}

/// One way to run a kernel on a peer.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) peer: Peer,
    program: &'static str,
    extension: &'static str,
    /// The arguments that state the problem.
    problem: String,
    /// The arguments that choose how to solve it.
    pub(crate) setting: String,
    pub(crate) huge_pages: bool,
}

impl Peer {
    /// The entries for `kernel`, the likeliest first. Those of sssp take `delta`.
    pub(crate) fn entries(self, kernel: &str, input: &Input, delta: u32) -> Vec<Entry> {
        let (source, k) = (input.stats.hub, &input.k);
        let each = |program, extension, problem: String, settings: &[&str]| -> Vec<Entry> {
            let entry = |setting: &&str| {
                let (problem, setting) = (problem.clone(), (*setting).to_owned());
                Entry { peer: self, program, extension, problem, setting, huge_pages: true }
            };
            settings.iter().map(entry).collect()
        };
        let (start, symmetric) = (format!("-startNode={source}"), "-symmetricGraph".to_owned());
        match (self, kernel) {
            (Self::Gap, "bfs") => each("bfs", "sg", format!("-r {source}"), &[""]),
            (Self::Gap, "sssp") => {
                each("sssp", "wsg", format!("-r {source}"), &[&format!("-d {delta}")])
            }
            (Self::Gap, "cc") => each("cc", "sg", String::new(), &[""]),
            (Self::Gap, "pr") => {
                let mut entries =
                    each("pr", "sg", format!("-t {TOLERANCE} -i {MAX_ROUNDS}"), &["", ""]);
                entries[1].huge_pages = false;
                entries
            }
            (Self::Gap, "bc") => each("bc", "sg", format!("-r {source} -i 1"), &[""]),
            (Self::Gap, "tc") => each("tc", "sg", String::new(), &[""]),
            (Self::Galois, "bfs") => [
                each("bfs/bfs-directionopt-cpu", "plain.gr", start.clone(), &["-algo=SyncDO"]),
                each("bfs/bfs-cpu", "plain.gr", start, &["-algo=Sync", "-algo=Async"]),
            ]
            .concat(),
            (Self::Galois, "sssp") => each(
                "sssp/sssp-cpu",
                "gr",
                start,
                &[&format!("-algo=deltaStep -delta={}", delta.ilog2())],
            ),
            (Self::Galois, "cc") => each(
                "connected-components/connected-components-cpu",
                "plain.gr",
                symmetric,
                &["-algo=Afforest", "-algo=Async"],
            ),
            (Self::Galois, "pr") => {
                let problem =
                    format!("-transposedGraph -tolerance={TOLERANCE} -maxIterations={MAX_ROUNDS}");
                each("pagerank/pagerank-pull-cpu", "plain.gr", problem, &["-algo=Topo"])
            }
            (Self::Galois, "bc") => each(
                "betweennesscentrality/betweennesscentrality-cpu",
                "plain.gr",
                format!("-singleSource {start}"),
                &["-algo=Level"],
            ),
            (Self::Galois, "kcore") => each(
                "k-core/k-core-cpu",
                "plain.gr",
                format!("{symmetric} -kcore={k}"),
                &["-algo=Sync", "-algo=Async"],
            ),
            (Self::Galois, "tc") => each(
                "triangle-counting/triangle-counting-cpu",
                "plain.gr",
                symmetric,
                &["-algo=orderedCount"],
            ),
            (Self::Gbbs, "bfs") => {
                each("BFS/NonDeterministicBFS/BFS_main", "gbbs", format!("-src {source}"), &[""])
            }
            (Self::Gbbs, "sssp") => each(
                "PositiveWeightSSSP/DeltaStepping/DeltaStepping_main",
                "wgbbs",
                format!("-src {source}"),
                &[&format!("-delta {delta}")],
            ),
            (Self::Gbbs, "cc") => each(
                "Connectivity/SimpleUnionAsync/Connectivity_main",
                "gbbs",
                String::new(),
                &[""],
            ),
            (Self::Gbbs, "pr") => each(
                "PageRank/PageRank_main",
                "gbbs",
                // GBBS multiplies its tolerance by the number of vertices.
                format!("-eps {:e} -iters {MAX_ROUNDS}", TOLERANCE / input.stats.vertices as f64),
                &[""],
            ),
            (Self::Gbbs, "bc") => each(
                "SSBetweenessCentrality/Brandes/SSBetweennessCentrality_main",
                "gbbs",
                format!("-src {source}"),
                &["", "-fa"],
            ),
            (Self::Gbbs, "tc") => each(
                "TriangleCounting/ShunTangwongsan15/Triangle_main",
                "gbbs",
                String::new(),
                &[""],
            ),
            // GAP has no kcore, and GBBS's finds all core numbers, which is a larger problem.
            _ => Vec::new(),
        }
    }

    /// The times of the kernel that a program printed.
    fn times(self, output: &str) -> impl Iterator<Item = f64> {
        let (label, unit) = match self {
            Self::Gap => ("Trial Time:", 1.0),
            Self::Galois => (", Timer_0, TMAX,", 1e-3),
            Self::Gbbs => ("### Running Time:", 1.0),
        };
        output.lines().filter_map(move |line| {
            Some(line.split_once(label)?.1.trim().parse::<f64>().ok()? * unit)
        })
    }
}

impl Entry {
    /// The program, if it has been built.
    pub(crate) fn program(&self, setup: &Setup) -> Option<PathBuf> {
        let folder = match self.peer {
            Peer::Gap => setup.gap.clone()?,
            Peer::Galois => setup.galois.as_ref()?.join("lonestar/analytics/cpu"),
            Peer::Gbbs => setup.gbbs.as_ref()?.join("benchmarks"),
        };
        Some(folder.join(self.program)).filter(|program| program.exists())
    }

    /// The best of up to `trials` in one process; Galois does one. Nothing if none ends in `limit`.
    pub(crate) fn time(
        &self,
        setup: &Setup,
        input: &Input,
        trials: u32,
        limit: Duration,
    ) -> Result<Option<Timing>> {
        let program = self
            .program(setup)
            .with_context(|| format!("{}'s {} is not built", self.peer, self.program))?;
        let (mut command, threads) = (process::limited(&program, limit), setup.threads.to_string());
        command.args(self.problem.split_whitespace()).args(self.setting.split_whitespace());
        command.envs(self.huge_pages.then_some(("GLIBC_TUNABLES", HUGE_PAGES)));
        match self.peer {
            Peer::Gap => {
                command.env("OMP_NUM_THREADS", threads).args(["-n", &trials.to_string(), "-f"])
            }
            Peer::Galois => command.args(["-noverify", "-t", &threads]),
            Peer::Gbbs => command.env("PARLAY_NUM_THREADS", threads).args([
                "-s",
                "-b",
                "-rounds",
                &trials.to_string(),
            ]),
        };
        let finished = process::run(command.arg(input.exported(setup, self.extension)?))?;
        let best = self.peer.times(&finished.output).reduce(f64::min);
        anyhow::ensure!(best.is_some() || finished.timed_out, "{command:?} printed no time");
        Ok(best.map(|seconds| Timing { seconds, ..finished.timing }))
    }
}

#[test]
fn each_peers_times_are_found_in_its_output() {
    let times = |peer: Peer, output| peer.times(output).collect::<Vec<_>>();
    assert_eq!(
        times(Peer::Gap, "Read Time: 9\nTrial Time:   0.5\nTrial Time: 0.25\n"),
        [0.5, 0.25]
    );
    assert_eq!(
        times(
            Peer::Galois,
            "STAT, (NULL), TimerTotal, TMAX, 9\nSTAT, (NULL), Timer_0, TMAX, 500\n"
        ),
        [0.5]
    );
    assert_eq!(times(Peer::Gbbs, "### Running Time: 2\n# time per iter: 3\n"), [2.0]);
}
