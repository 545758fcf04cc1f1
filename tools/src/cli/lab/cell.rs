//! What came of one job: its trials, or a mark that says why there are none to rely on.

use serde_json::json;
use tiergraph_alloc::Topology;

use super::page_cache::warmth;
use super::probe::Trial;
use super::{Digest, Job, Mark, Specimen, median, times_row};
use crate::cli::engine::EngineName;
use crate::cli::page::{Row, row};

pub(super) struct Cell {
    /// Cells of the same graph and workload must have the same answer.
    question: (u64, String),
    labels: Row,
    mark: Option<Mark>,
    figures: Row,
    /// Of each trial.
    digests: Vec<Digest>,
}

impl Cell {
    fn new(job: &Job<'_>) -> Self {
        let (question, labels) =
            ((job.specimen.checksum, job.workload.to_string()), job.labels.clone());
        Self { question, labels, mark: None, figures: Row::default(), digests: Vec::new() }
    }

    pub(super) fn marked(job: &Job<'_>, mark: Mark) -> Self {
        Self { mark: Some(mark), ..Self::new(job) }
    }

    /// `cached` has the share of the graph that was in the page cache before each of the `trials`.
    pub(super) fn measured(
        job: &Job<'_>,
        specimen: &Specimen,
        trials: Vec<Trial>,
        cached: &[f64],
    ) -> Self {
        let (first, has_layouts) = (&trials[0], job.engine.kind().is_some());
        let file = specimen.medium(has_layouts);
        let medium = match job.engine {
            EngineName::Memory => first.medium.clone().or_else(|| {
                let near = Topology::detect().nodes().iter().find(|it| !it.cpus.is_empty())?.medium;
                Some(near.to_string())
            }),
            _ => Some(file.to_string()),
        };
        let page_cache = match has_layouts {
            _ if file.is_dax() || (first.is_direct && !specimen.has_storage_in_ram()) => "bypassed",
            true => "used",
            false => warmth(cached),
        };
        let seconds: Vec<f64> = trials.iter().map(|it| it.seconds).collect();
        let time = |of: fn(&Trial) -> f64| median(trials.iter().map(of));
        let count = |of: fn(&Trial) -> Option<u64>| {
            let all: Option<Vec<f64>> = trials.iter().map(|it| Some(of(it)? as f64)).collect();
            all.map(|all| median(all) as u64)
        };
        let figures = row!("medium": medium).and(times_row(&seconds)).and(row!(
            "prepare_seconds": specimen.copy_seconds + first.load_seconds,
            "peak_bytes": trials.iter().map(|it| it.peak_bytes).max(),
            "read_bytes": count(|it| Some(it.read_bytes)),
            "written_bytes": count(|it| Some(it.written_bytes)),
            "page_cache": page_cache,
            "variant": first.variant,
            "user_seconds": time(|it| it.user_seconds),
            "kernel_seconds": time(|it| it.kernel_seconds),
            "faults": count(|it| Some(it.counts.faults)),
            "tlb_misses": count(|it| it.counts.tlb_misses),
            "huge_share": first.huge_share,
        ));
        let timeline = trials.last().map(|it| &it.counts.timeline).filter(|it| !it.is_empty());
        let figures = figures.and(timeline.map_or_else(Row::default, |it| row!("timeline": it)));
        let digests = trials.into_iter().map(|it| it.digest).collect::<Option<Vec<Digest>>>();
        Self { figures, digests: digests.unwrap_or_default(), ..Self::new(job) }
    }

    pub(super) fn into_row(self) -> Row {
        let status = self.mark.map_or_else(|| row!("status": "ok", "reason": null), |it| it.row());
        let mut row = self.labels.and(status).and(self.figures);
        self.digests.first().inspect(|digest| row.set("digest", json!(digest)));
        row
    }
}

/// Marks each cell that has run, unless its every trial has the answer that most cells have.
pub(super) fn check_answers(cells: &mut [Cell]) {
    let agree =
        |a: &Cell, b: &Cell| a.digests.iter().all(|a| b.digests.iter().all(|b| a.agrees_with(b)));
    let mark = |cell: &Cell| {
        let peers =
            || cells.iter().filter(|it| it.question == cell.question && !it.digests.is_empty());
        let (all, like) = (peers().count(), peers().filter(|it| agree(cell, it)).count());
        let (status, reason) = match all {
            _ if cell.digests.is_empty() => ("unchecked", UNSETTLED),
            _ if !agree(cell, cell) => ("differs", "its trials gave different answers"),
            1 => ("unchecked", "no other run has an answer to compare with"),
            _ if 2 * like > all => return None,
            _ => ("differs", "its answer is not that of most runs; try --verify"),
        };
        Some(Mark::new(status, reason))
    };
    let marks: Vec<Option<Mark>> =
        cells.iter().map(|it| it.mark.clone().or_else(|| mark(it))).collect();
    cells.iter_mut().zip(marks).for_each(|(cell, mark)| cell.mark = mark);
}

const UNSETTLED: &str =
    "its answer is not settled, as when pr has not converged or dfs has a target";

#[test]
fn the_odd_answer_out_is_marked() {
    let rt = crate::Runtime::with_threads(1).unwrap();
    let digest =
        |&it: &u64| Digest::of(&rt, 3, &tiergraph_graph::Column::integers("", |_| Some(it)), 0.0);
    let statuses = |answers: &[(&str, &[u64])]| {
        let cell = |&(workload, trials): &(&str, &[u64])| Cell {
            question: (0, workload.to_owned()),
            labels: Row::default(),
            mark: None,
            figures: times_row(&[1.0]),
            digests: trials.iter().map(|it| digest(it).unwrap()).collect(),
        };
        let mut cells: Vec<Cell> = answers.iter().map(cell).collect();
        check_answers(&mut cells);
        cells.into_iter().map(|it| it.into_row().show("status")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        statuses(&[("a", &[2]), ("a", &[1]), ("a", &[1]), ("b", &[3])]),
        "differs ok ok unchecked"
    );
    assert_eq!(statuses(&[("a", &[1]), ("a", &[2])]), "differs differs");
    assert_eq!(
        statuses(&[("a", &[1, 1]), ("a", &[1, 2]), ("a", &[1, 1]), ("a", &[])]),
        "ok differs ok unchecked"
    );
}
