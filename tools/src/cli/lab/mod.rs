//! Measuring for `compare` and `study`: each trial is a fresh process of this program.

mod args;
mod cell;
mod child;
mod digest;
mod job;
mod mark;
mod page_cache;
mod probe;
mod remarks;
mod specimen;
mod tiers;
mod times;
mod workload;

use std::path::PathBuf;

pub(crate) use self::args::LabArgs;
use self::cell::{Cell, check_answers};
pub(crate) use self::digest::{Digest, ROUNDING};
pub(crate) use self::job::{Job, Site};
pub(crate) use self::mark::Mark;
pub(crate) use self::probe::{Counts, Detail, Probe, Reply};
pub(crate) use self::remarks::agreement;
pub(crate) use self::specimen::Specimen;
use self::specimen::Stored;
pub(crate) use self::tiers::{Place, PlaceArgs};
pub(crate) use self::times::{fastest, geometric_mean, median, seconds, times_row};
pub(crate) use self::workload::Workload;
use super::failure::{Failure, Outcome};
use super::interrupt::{be_patient, is_interrupted};
use super::page::{Page, Row};
use super::progress::Steps;

pub(crate) struct Lab<'a> {
    pub(crate) args: &'a LabArgs,
    pub(crate) specimens: Vec<Specimen>,
}

/// `items` without those that stand a second time.
pub(crate) fn distinct<T: Clone + PartialEq>(items: &[T]) -> Vec<T> {
    let is_first = |&(at, item): &(usize, &T)| !items[..at].contains(item);
    items.iter().enumerate().filter(is_first).map(|it| it.1.clone()).collect()
}

impl<'a> Lab<'a> {
    /// Stores each of `graphs` that is not yet a `.tg`, so that all trials read the same bytes.
    pub(crate) fn open(args: &'a LabArgs, graphs: &[PathBuf]) -> Outcome<Self> {
        args.publish.check(graphs)?;
        let stored = distinct(graphs)
            .iter()
            .map(|it| Stored::open(args, it))
            .collect::<Outcome<Vec<_>>>()?;
        let specimens = stored.into_iter().map(Specimen::new).collect::<Outcome<_>>()?;
        be_patient();
        Ok(Self { args, specimens })
    }

    /// Each specimen with each of `workloads`.
    pub(crate) fn each_with<'w>(
        &self,
        workloads: &'w [Workload],
    ) -> impl Iterator<Item = (&Specimen, &'w Workload)> {
        self.specimens
            .iter()
            .flat_map(move |specimen| workloads.iter().map(move |it| (specimen, it)))
    }

    /// A row for each of `jobs`. One that gives no figures is marked, and the others go on.
    pub(crate) fn run(&self, jobs: &[Job<'_>]) -> Vec<Row> {
        let steps = Steps::new(jobs.len());
        let measure = |job: &Job<'_>| {
            if is_interrupted() {
                return Cell::marked(job, Mark::interrupted());
            }
            steps.begin(&job.title());
            let cause = |mark: Mark| if is_interrupted() { Mark::interrupted() } else { mark };
            self.measure(job).unwrap_or_else(|mark| Cell::marked(job, cause(mark)))
        };
        let mut cells: Vec<Cell> = jobs.iter().map(measure).collect();
        check_answers(&mut cells);
        cells.into_iter().map(Cell::into_row).collect()
    }

    fn measure(&self, job: &Job<'_>) -> Result<Cell, Mark> {
        let own = job.site.set_up(job.specimen)?;
        let specimen = own.as_ref().unwrap_or(job.specimen);
        let words = job.command_line(self.args, specimen);
        let (mut trials, mut cached) = (Vec::new(), Vec::new());
        for _ in 0..self.args.trials.get() {
            cached.extend(self.args.cache.bring_about(specimen));
            let trial = child::run(&words, self.args.timeout);
            trials.push(trial.map_err(|mark| mark.without(&specimen.path))?);
        }
        Ok(Cell::measured(job, specimen, trials, &cached))
    }

    /// A page for what has been measured here, with the graphs, the settings and the method.
    pub(crate) fn page(&self, title: String, rows: &[Row]) -> Page {
        let mut page = Page::measured_here(title);
        page.about = self.specimens.iter().map(Specimen::description).collect();
        page.head.set("graphs", self.specimens.iter().map(Specimen::json).collect::<Vec<_>>());
        page.head.set("settings", self.args.settings());
        page.notes = remarks::method(self.args, rows);
        page.warnings = remarks::warnings(rows);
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
