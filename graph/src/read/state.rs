//! What the files of one graph have given so far.

use std::path::{Path, PathBuf};

use tiergraph_alloc::Remedy;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::input::Input;
use super::log::EdgeLog;
use super::numbering::{self, Declared};
use crate::build::Keys;
use crate::cause::Cause;
use crate::error::Fault;
use crate::scratch::{SpillIds, Workspace};
use crate::unsorted::UnsortedGraph;
use crate::{Error, LoadOptions, Origin, Result};

/// The summary is one line, however many files there are.
const MOST_NOTES: usize = 8;

/// When to fail on a value that is no weight, in a column of weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BadWeights {
    /// As it is read.
    Fail,
    /// Once someone asks for the weights.
    Defer,
}

pub(super) struct ReadState<'a> {
    pub(super) rt: &'a Runtime,
    pub(super) workspace: &'a Workspace,
    pub(super) options: &'a LoadOptions,
    pub(super) bad_weights: BadWeights,
    pub(super) logs: PerWorker<EdgeLog>,
    /// The number of files that the graph is split over.
    pub(super) parts: usize,
    pub(super) declared: Option<Declared>,
    /// The first id that is no number, where numbers were expected, and its line.
    pub(super) first_name: Option<String>,
    /// The rows of edges that have been read.
    pub(super) rows: u64,
    /// Self loops that were logged only so that their vertex exists.
    pub(super) listed: u64,
    /// The file that lists all the vertices, if there is one.
    pub(super) vertex_file: Option<PathBuf>,
    /// The first part's format, and whether it is undirected.
    format: Option<(String, bool)>,
    notes: Vec<String>,
    /// That of one of the notes.
    remedy: Option<Remedy>,
    declared_rows: Vec<DeclaredRows>,
    weight_fault: Option<Fault>,
    pub(super) sources: Vec<PathBuf>,
    input_bytes: u64,
}

/// A number of rows that a file says are to come.
pub(super) struct DeclaredRows {
    pub(super) path: PathBuf,
    pub(super) rows: u64,
    /// A header must be met exactly. A comment may count an edge once that stands both ways.
    pub(super) is_header: bool,
}

impl<'a> ReadState<'a> {
    pub(super) fn new(
        rt: &'a Runtime,
        workspace: &'a Workspace,
        options: &'a LoadOptions,
        bad_weights: BadWeights,
    ) -> Self {
        Self {
            rt,
            workspace,
            options,
            bad_weights,
            logs: rt.per_worker(|| EdgeLog::new(workspace)),
            parts: 1,
            declared: None,
            first_name: None,
            rows: 0,
            listed: 0,
            vertex_file: None,
            format: None,
            notes: Vec::new(),
            remedy: None,
            declared_rows: Vec::new(),
            weight_fault: None,
            sources: Vec::new(),
            input_bytes: 0,
        }
    }

    pub(super) fn open(&mut self, path: &Path) -> Result<Input> {
        let input = Input::open(path, self.workspace)?;
        self.sources.push(path.to_owned());
        self.input_bytes += input.stored_bytes;
        input.codecs.iter().for_each(|codec| self.note(codec.to_string()));
        Ok(input)
    }

    /// Whether no part has been read yet.
    pub(super) fn is_fresh(&self) -> bool {
        self.format.is_none()
    }

    /// Fails unless `path` is the only part.
    pub(super) fn require_alone(&self, path: &Path) -> Result<()> {
        let cause =
            "only tables of edges can be joined; if this is one file in pieces, pipe them in";
        if self.parts == 1 { Ok(()) } else { Err(Error::invalid(path, None, cause)) }
    }

    /// Says what `path` is. What is said of the first part applies to all.
    pub(super) fn describe(&mut self, path: &Path, format: String, undirected: bool) -> Result<()> {
        let &mut (_, first) = self.format.get_or_insert((format, undirected));
        if undirected && !first && !self.options.undirected {
            let problem = "this part is undirected, and the first is not";
            return Err(Error::invalid(
                path,
                None,
                Cause::with_remedy(problem, "use `undirected`"),
            ));
        }
        Ok(())
    }

    /// Adds to how the graph was read. An origin has one remedy, so only one note may name options.
    pub(super) fn note(&mut self, note: impl Into<Cause>) {
        let Cause { text, remedy } = note.into();
        let has_room = self.notes.len() < MOST_NOTES && (remedy.is_none() || self.remedy.is_none());
        if has_room && !self.notes.contains(&text) {
            self.notes.push(text);
            self.remedy = self.remedy.take().or(remedy);
        }
    }

    /// Parts may all repeat the count of the whole, so equal ones count once.
    pub(super) fn declare_rows(&mut self, declared: DeclaredRows) {
        if !self.declared_rows.iter().any(|earlier| earlier.rows == declared.rows) {
            self.declared_rows.push(declared);
        }
    }

    /// Reports that the weights cannot be used, now or when they are asked for.
    pub(super) fn reject_weights(&mut self, fault: Fault) -> Result<()> {
        match self.bad_weights {
            _ if self.options.no_weights => {}
            BadWeights::Fail => return Err(fault.error()),
            BadWeights::Defer => self.weight_fault = self.weight_fault.take().or(Some(fault)),
        }
        Ok(())
    }

    fn check_declared_rows(&self) -> Result<()> {
        let declared = self.declared_rows.iter().map(|it| it.rows).fold(0, u64::saturating_add);
        let (Some(DeclaredRows { path, is_header, .. }), rows) =
            (self.declared_rows.first(), self.rows)
        else {
            return Ok(());
        };
        let cause = match is_header {
            true if rows < declared => format!(
                "the file is cut short: the header declares {declared} edges, and {rows} follow"
            )
            .into(),
            true if rows > declared => {
                format!("the header declares {declared} edges, and {rows} follow").into()
            }
            false if rows < declared && !self.options.partial => Cause::with_remedy(
                format!(
                    "the file is cut short: a comment declares {declared} edges, and {rows} follow"
                ),
                "`partial` reads it as it is",
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(path, None, cause))
    }

    /// Numbers the vertices. An error about the whole graph names `path`.
    pub(super) fn finish(mut self, path: &Path) -> Result<UnsortedGraph> {
        self.check_declared_rows()?;
        let (ids, mut edges) =
            numbering::number(self.rt, self.workspace, path, self.logs, self.declared)?;
        if let Some(vertex_file) = self.vertex_file.filter(|_| ids.len() as u64 != self.listed) {
            let (listed, found) = (self.listed, ids.len());
            let cause = format!(
                "it lists {listed} vertices, and with those of the edges there are {found}; it is \
                 cut short, or repeats an id"
            );
            return Err(Error::invalid(&vertex_file, None, cause));
        }
        let (format, undirected) = self.format.unwrap_or_default();
        edges.undirected = undirected || self.options.undirected;
        if self.parts > 1 {
            self.notes.insert(0, format!("{} files", self.parts));
        }
        // One word turns every id into text, so people are told.
        if matches!(ids, SpillIds::Names { .. }) {
            let reason = self.first_name.map(|name| format!(", because of {name}"));
            self.notes.push(format!("ids are text{}", reason.unwrap_or_default()));
        }
        if let Some(Fault { line, .. }) = &self.weight_fault {
            edges.keys = Keys::Absent;
            let place = line.map(|line| format!(" (line {line})")).unwrap_or_default();
            self.notes.push(format!("the weights cannot be used{place}"));
        }
        let format = [format].into_iter().chain(self.notes).collect::<Vec<String>>().join("; ");
        let origin = Origin { remedy: self.remedy, ..Origin::new(format) };
        let Self { listed, weight_fault, sources, input_bytes, .. } = self;
        Ok(UnsortedGraph {
            listed,
            weight_fault,
            sources,
            input_bytes,
            ..UnsortedGraph::new(edges, ids, origin)
        })
    }
}
