//! For each kernel and graph, the best peer's time over ours.

use std::time::Duration;

use anyhow::Result;

use crate::inputs::Input;
use crate::peers::{Entry, PEERS, Peer};
use crate::process::Timing;
use crate::setup::Setup;

/// An entry this many times slower than the best so far gets no further trial or delta.
const OUT_OF_REACH: f64 = 1.3;
/// The seconds that a peer gets to load a graph, for each edge. Galois's bfs builds a transpose.
const LOADING: f64 = 150e-9;
const NO_LIMIT: Duration = Duration::from_secs(3600);

/// What became of one peer in one cell.
enum Outcome {
    /// It has no such kernel.
    NoKernel,
    Absent,
    Failed,
    /// It was stopped, as it could no longer be the best.
    Slower,
    Timed(Timing, Entry),
}

/// One kernel on one graph.
pub(crate) struct Cell<'a> {
    setup: &'a Setup,
    input: &'a Input,
    kernel: &'a str,
    /// The best time of any peer so far.
    best: Option<f64>,
    /// The best delta so far, from which the next peer's search starts.
    delta: u32,
}

impl<'a> Cell<'a> {
    pub(crate) fn new(setup: &'a Setup, input: &'a Input, kernel: &'a str) -> Self {
        let delta = if input.stats.mean_degree() < 8.0 { 256 } else { 4 };
        Self { setup, input, kernel, best: None, delta }
    }

    /// The peer's best time, and the entry that gave it.
    pub(crate) fn best_of(&mut self, peer: Peer) -> Result<Option<(Timing, Entry)>> {
        let mut best = self.try_entries(peer, self.delta)?;
        // Delta moves by factors of four, in each direction for as long as that helps.
        let steps: [fn(u32) -> u32; 2] = [|delta| delta.saturating_mul(4), |delta| delta / 4];
        let first = self.delta;
        for step in steps.into_iter().take(if self.kernel == "sssp" { 2 } else { 0 }) {
            while let Some((so_far, _)) =
                best.as_ref().filter(|it| self.is_in_reach(it.0.seconds / OUT_OF_REACH))
                && step(self.delta) > 0
                && let Some(better) = self
                    .try_entries(peer, step(self.delta))?
                    .filter(|it| it.0.seconds < so_far.seconds)
            {
                (best, self.delta) = (Some(better), step(self.delta));
            }
            if self.delta != first {
                break;
            }
        }
        // The rest of the trials, for an entry that can still win.
        if let Some((timing, entry)) = best.as_mut().filter(|it| self.is_in_reach(it.0.seconds)) {
            let trials = self.setup.trials(self.kernel);
            let (processes, each) = if peer == Peer::Galois {
                (trials - 1, 1)
            } else {
                (u32::from(trials > 1), trials)
            };
            for _ in 0..processes {
                timing.seconds = timing
                    .seconds
                    .min(self.time(entry, each)?.map_or(f64::INFINITY, |it| it.seconds));
            }
        }
        Ok(best)
    }

    fn is_in_reach(&self, seconds: f64) -> bool {
        self.best.is_none_or(|best| seconds < OUT_OF_REACH * best)
    }

    fn try_entries(&mut self, peer: Peer, delta: u32) -> Result<Option<(Timing, Entry)>> {
        let mut timed = Vec::new();
        for entry in peer.entries(self.kernel, self.input, delta) {
            // A short kernel gets all its trials at once, since its first pays for cold memory.
            let trials = if self.best.is_some_and(|best| best < 1.0) {
                self.setup.trials(self.kernel)
            } else {
                1
            };
            if entry.program(self.setup).is_some() {
                timed.extend(self.time(&entry, trials)?.map(|timing| (timing, entry)));
            }
        }
        Ok(timed.into_iter().min_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds)))
    }

    fn time(&mut self, entry: &Entry, trials: u32) -> Result<Option<Timing>> {
        let allowed = |best: f64| {
            2.0 + LOADING * self.input.stats.arcs as f64 + OUT_OF_REACH * best * f64::from(trials)
        };
        let limit = self.best.map_or(NO_LIMIT, |best| Duration::from_secs_f64(allowed(best)));
        let timing = entry.time(self.setup, self.input, trials, limit)?;
        self.best = self.best.into_iter().chain(timing.map(|it| it.seconds)).reduce(f64::min);
        Ok(timing)
    }

    fn outcome(&mut self, peer: Peer) -> Outcome {
        let entries = peer.entries(self.kernel, self.input, self.delta);
        if entries.is_empty() {
            return Outcome::NoKernel;
        }
        if entries.iter().all(|entry| entry.program(self.setup).is_none()) {
            return Outcome::Absent;
        }
        match self.best_of(peer) {
            Ok(best) => {
                best.map_or(Outcome::Slower, |(timing, entry)| Outcome::Timed(timing, entry))
            }
            Err(error) => {
                eprintln!("{peer} failed: {error:#}");
                Outcome::Failed
            }
        }
    }
}

impl Outcome {
    fn text(&self) -> String {
        match self {
            Self::NoKernel => "none".to_owned(),
            Self::Absent => "absent".to_owned(),
            Self::Failed => "failed".to_owned(),
            Self::Slower => "stopped".to_owned(),
            Self::Timed(timing, entry) => {
                let pages = if entry.huge_pages { "" } else { "small pages" };
                let setting = entry.setting.replace("-algo=", "");
                format!("{} {setting}{pages}", seconds(timing.seconds)).trim().to_owned()
            }
        }
    }
}

/// Three significant digits, but no more than milliseconds.
pub(crate) fn seconds(time: f64) -> String {
    format!("{time:.*}", 1 + usize::from(time < 10.0) + usize::from(time < 1.0))
}

pub(crate) fn measure(setup: &Setup) -> Result<()> {
    let reserved = std::fs::read_to_string("/proc/sys/vm/nr_hugepages").unwrap_or_default();
    if setup.galois.is_some() && reserved.trim() == "0" {
        eprintln!("warning: Galois gets no huge pages unless vm.nr_hugepages reserves some");
    }
    let inputs =
        setup.graphs.iter().map(|entry| Input::new(setup, entry)).collect::<Result<Vec<_>>>()?;
    println!(
        "| Kernel | Graph | GAP | Galois | GBBS | tiergraph | Best peer / ours | Our peak / GAP's |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let mut ratios = Vec::new();
    for kernel in &setup.kernels {
        for input in &inputs {
            let mut cell = Cell::new(setup, input, kernel);
            let outcomes = PEERS.map(|peer| cell.outcome(peer));
            let ours = setup.ours(kernel, input, setup.threads)?;
            let ratio = cell.best.map(|best| best / ours.seconds);
            let memory = match &outcomes[Peer::Gap as usize] {
                Outcome::Timed(gap, _) => {
                    format!("{:.2}", ours.peak_bytes as f64 / gap.peak_bytes as f64)
                }
                _ => String::new(),
            };
            let (peers, shown) = (
                outcomes.each_ref().map(Outcome::text).join(" | "),
                ratio.map(|it| format!("**{it:.1}**")),
            );
            println!(
                "| {kernel} | {} | {peers} | {} | {} | {memory} |",
                input.name,
                seconds(ours.seconds),
                shown.unwrap_or_default()
            );
            ratios.extend(ratio);
        }
    }
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("\nGeometric mean of {} cells: {mean:.2}. Least: {least:.2}.\n", ratios.len());
    }
    Ok(())
}
