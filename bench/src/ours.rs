//! Running our own kernels.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::inputs::Input;
use crate::process::{self, Timing};
use crate::setup::{MAX_ROUNDS, Setup, TOLERANCE};

impl Setup {
    /// The best time of our `kernel`, and its peak memory.
    pub(crate) fn ours(&self, kernel: &str, input: &Input, threads: usize) -> Result<Timing> {
        let summary = self.summary(kernel, input, threads)?;
        let peak_bytes =
            summary["memory"]["peak_bytes"].as_u64().context("no peak in the summary")?;
        Ok(Timing { seconds: best_trial(&summary)?, peak_bytes })
    }

    /// Runs the trials of our `kernel` with no flag but those that state the problem.
    pub(crate) fn summary(&self, kernel: &str, input: &Input, threads: usize) -> Result<Value> {
        let mut command = self.kernel(kernel, input, threads)?;
        command.args(["--trials", &self.trials(kernel).to_string()]);
        if kernel == "pr" {
            command.args(["--tolerance", &TOLERANCE.to_string(), "--max-rounds", MAX_ROUNDS]);
        }
        Ok(serde_json::from_str(&process::run(&mut command)?.output)?)
    }

    /// The command for our `kernel`, which leaves open when pr ends.
    pub(crate) fn kernel(&self, kernel: &str, input: &Input, threads: usize) -> Result<Command> {
        let mut command = self.tiergraph()?;
        command.arg(kernel).arg(&input.stored).args(["--json", "--threads", &threads.to_string()]);
        match kernel {
            "bfs" | "sssp" | "bc" => command.args(["--source", &input.source]),
            "kcore" => command.args(["--k", &input.k]),
            _ => &mut command,
        };
        Ok(command)
    }
}

pub(crate) fn best_trial(summary: &Value) -> Result<f64> {
    let trials = summary["seconds"]["trials"].as_array().context("no trials in the summary")?;
    Ok(trials.iter().filter_map(Value::as_f64).fold(f64::INFINITY, f64::min))
}
