//! The graphs of a measurement, and running its jobs.

use std::path::PathBuf;

use tiergraph_cli::failure::{Failure, Outcome};
use tiergraph_cli::probe::Detail;
use tiergraph_cli::process::interrupt::{defer_first_signal, is_interrupted};
use tiergraph_cli::progress::Steps;
use tiergraph_planner::EngineName;

use super::args::LabArgs;
use super::graph::Stored;
use super::measurement::{Measurement, check_answers};
use super::{Files, Job, Status, TrialGraph, Workload, child, notes};
use crate::page::{Page, Row, distinct, row};

pub(crate) struct Lab<'a> {
    pub(crate) args: &'a LabArgs,
    pub(crate) graphs: Vec<TrialGraph>,
    /// The doubts about how they were read.
    warnings: Vec<String>,
}

impl<'a> Lab<'a> {
    /// Stores each of `graphs` that is not yet a `.tg`, so that all trials read the same bytes.
    pub(crate) fn open(args: &'a LabArgs, graphs: &[PathBuf]) -> Outcome<Self> {
        args.publish.check(graphs)?;
        let stored = distinct(graphs)
            .iter()
            .map(|it| Stored::open(it, &args.machine, &args.read, args.source.as_deref()))
            .collect::<Outcome<Vec<_>>>()?;
        let warnings = stored.iter().flat_map(|it| it.warnings.clone()).collect();
        let graphs = stored.into_iter().map(TrialGraph::new).collect::<Outcome<_>>()?;
        defer_first_signal();
        Ok(Self { args, graphs, warnings })
    }

    /// Each graph with each of `workloads`.
    pub(crate) fn each_with<'w>(
        &self,
        workloads: &'w [Workload],
    ) -> impl Iterator<Item = (&TrialGraph, &'w Workload)> {
        self.graphs.iter().flat_map(move |graph| workloads.iter().map(move |it| (graph, it)))
    }

    /// A job with the user's settings, labelled by its graph and its algorithm.
    pub(crate) fn job<'j>(
        &self,
        graph: &'j TrialGraph,
        workload: &'j Workload,
        engine: EngineName,
    ) -> Job<'j> {
        Job {
            labels: row!("graph": graph.name, "algorithm": workload.to_string()),
            graph,
            workload,
            engine,
            machine: self.args.machine.clone(),
            flags: Vec::new(),
            files: Files::Shared,
            detail: Detail::Totals,
        }
    }

    /// A row for each of `jobs`. One that gives no figures is marked, and the others go on.
    pub(crate) fn run(&self, jobs: &[Job<'_>]) -> Vec<Row> {
        let steps = Steps::new(jobs.len());
        let measure = |job: &Job<'_>| {
            if is_interrupted() {
                return Measurement::marked(job, Status::interrupted());
            }
            steps.begin(&job.title());
            let cause =
                |status: Status| if is_interrupted() { Status::interrupted() } else { status };
            self.measure(job).unwrap_or_else(|status| Measurement::marked(job, cause(status)))
        };
        let mut runs: Vec<Measurement> = jobs.iter().map(measure).collect();
        check_answers(&mut runs);
        runs.into_iter().map(Measurement::into_row).collect()
    }

    fn measure(&self, job: &Job<'_>) -> Result<Measurement, Status> {
        let own = job.files.set_up(job.graph)?;
        let graph = own.as_ref().unwrap_or(job.graph);
        let words = job.command_line(self.args, graph);
        let (mut trials, mut cached) = (Vec::new(), Vec::new());
        for _ in 0..self.args.trials.get() {
            cached.extend(self.args.cache.prepare(graph));
            let trial = child::run(&words, self.args.timeout);
            trials.push(trial.map_err(|status| status.without(&graph.path))?);
        }
        Ok(Measurement::measured(job, graph, trials, &cached))
    }

    /// A page for what has been measured here, with the graphs, the settings and the method.
    pub(crate) fn page(&self, title: String, rows: &[Row]) -> Page {
        let mut page = Page::measured_here(title);
        page.about = self.graphs.iter().map(TrialGraph::description).collect();
        page.head.set("graphs", self.graphs.iter().map(TrialGraph::json).collect::<Vec<_>>());
        page.head.set("settings", self.args.settings());
        page.notes = notes::method(self.args, rows);
        page.warnings = [self.warnings.clone(), notes::warnings(rows)].concat();
        page
    }

    /// Publishes `page`, and then fails if `rows` cannot be trusted.
    pub(crate) fn conclude(&self, page: &Page, rows: &[Row]) -> Outcome {
        let published = self.args.publish.publish(page);
        let fault = match rows.iter().find(|row| row.get("status") == "differs") {
            Some(_) => "the answers do not all agree".to_owned(),
            None if is_interrupted() => "interrupted".to_owned(),
            None if rows.is_empty() || rows.iter().any(Row::is_good) => return published,
            None => format!("no run succeeded: {}", rows[0].show("reason")),
        };
        match published {
            Ok(()) | Err(Failure::PipeClosed) => Err(Failure::Run(fault)),
            failure => failure,
        }
    }
}
