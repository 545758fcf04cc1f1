//! The out-of-core engines against GridGraph, and against the device.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::gridgraph::{GridGraph, Outcome};
use crate::inputs::Input;
use crate::kernels::seconds;
use crate::setup::{Setup, best_trial};
use crate::{device, process};

pub(crate) const PR_ROUNDS: &str = "5";
/// The budget is the offsets and targets of the graph over this, unless state needs more.
const SHARE: usize = 4;

/// A kernel on a graph.
struct Task<'a> {
    setup: &'a Setup,
    input: &'a Input,
    kernel: &'a str,
}

/// One run of ours.
struct Run {
    seconds: f64,
    bytes_read: f64,
    /// The share of the workers' time for which they ran.
    busy: f64,
    result: Value,
}

pub(crate) fn race(setup: &Setup) -> Result<()> {
    println!(
        "| Kernel | Graph | MiB | GridGraph | grid | paged | GridGraph / grid | GridGraph / paged \
         | GB read by each | Device, GB/s | paged: of the device | of the cores |\n|{}",
        "---|".repeat(12)
    );
    for entry in &setup.graphs {
        let input = Input::new(setup, entry)?;
        let peer = setup.gridgraph.as_ref().map(|folder| GridGraph::new(setup, folder, &input));
        let peer = peer.transpose()?;
        for kernel in &setup.kernels {
            println!("{}", Task { setup, input: &input, kernel }.row(peer.as_ref())?);
        }
    }
    println!();
    Ok(())
}

impl Task<'_> {
    fn row(&self, peer: Option<&GridGraph<'_>>) -> Result<String> {
        let budget = self.budget()?;
        let (grid, paged) = (self.best("grid", budget)?, self.best("paged", budget)?);
        let bandwidth = device::bandwidth(&self.input.stored)?;
        let theirs = peer.map(|peer| self.best_of(peer, budget, &paged)).transpose()?.flatten();
        let [time, over_grid, over_paged, read] = theirs.map_or_else(Default::default, |it| {
            let over = if it.answer.is_none() { "over " } else { "" };
            let ratio = |ours: &Run| format!("{over}{:.1}", it.seconds / ours.seconds);
            let read = format!("{:.1}, ", it.bytes_read as f64 / 1e9);
            [format!("{over}{}", seconds(it.seconds)), ratio(&grid), ratio(&paged), read]
        });
        Ok(format!(
            "| {} | {} | {budget} | {time} | {} | {} | {over_grid} | {over_paged} \
             | {read}{:.1}, {:.1} | {:.1} | {:.0}% | {:.0}% |",
            self.kernel,
            self.input.name,
            seconds(grid.seconds),
            seconds(paged.seconds),
            grid.bytes_read / 1e9,
            paged.bytes_read / 1e9,
            bandwidth / 1e9,
            100.0 * paged.bytes_read / paged.seconds / bandwidth,
            100.0 * paged.busy,
        ))
    }

    /// The budget in MiB.
    fn budget(&self) -> Result<u64> {
        let stats = &self.input.stats;
        let share = ((8 * stats.vertices + 4 * stats.arcs) / SHARE) as u64 >> 20;
        let said = String::from_utf8(self.command("paged", share)?.output()?.stderr)?;
        match said.split_once("needs --memory ").and_then(|it| it.1.split_once("MiB")) {
            Some((least, _)) => Ok(least.parse()?),
            None => Ok(share),
        }
    }

    fn command(&self, engine: &str, budget: u64) -> Result<Command> {
        let mut command = self.setup.kernel(self.kernel, self.input, self.setup.threads)?;
        command.args(["--engine", engine, "--memory", &format!("{budget}MiB")]);
        command.args((self.kernel == "pr").then_some(["--rounds", PR_ROUNDS]).iter().flatten());
        Ok(command)
    }

    /// The best of the trials, each in a process of its own so that it starts with nothing cached.
    fn best(&self, engine: &str, budget: u64) -> Result<Run> {
        let trials = (0..self.setup.trials(self.kernel)).map(|_| self.run(engine, budget));
        let runs = trials.collect::<Result<Vec<_>>>()?;
        runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("no trials")
    }

    fn run(&self, engine: &str, budget: u64) -> Result<Run> {
        device::evict(&self.input.stored)?;
        let output = process::run(&mut self.command(engine, budget)?)?.output;
        let summary: Value = serde_json::from_str(&output)?;
        let number = |key: &str| summary.pointer(key).and_then(Value::as_f64).context("no figure");
        ensure!(number("/memory/peak_bytes")? <= (budget << 20) as f64, "over budget: {summary}");
        ensure!(summary["io"]["direct"] == true, "--data must allow direct I/O");
        let seconds = best_trial(&summary)?;
        let working = number("/seconds/user")? + number("/seconds/kernel")?;
        Ok(Run {
            seconds,
            bytes_read: number("/io/trials/0/bytes_read")?,
            busy: working / seconds / self.setup.threads as f64,
            result: summary["result"].clone(),
        })
    }

    /// The best run of `peer`, whose answer must be `ours`. One that is stopped is not run again.
    fn best_of(&self, peer: &GridGraph<'_>, budget: u64, ours: &Run) -> Result<Option<Outcome>> {
        let answer =
            ["reached", "components", "rounds"].iter().find_map(|key| ours.result.get(key));
        let mut outcomes = Vec::new();
        for _ in 0..self.setup.trials(self.kernel) {
            outcomes.extend(peer.run(self.kernel, budget)?);
            let Some(theirs) = outcomes.last().and_then(|it| it.answer) else { break };
            ensure!(answer == Some(&theirs.into()), "GridGraph has {theirs} for {}", ours.result);
        }
        Ok(outcomes.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)))
    }
}
