//! Edges from a [`Frame`], of which a row is an edge.

mod rows;
mod shape;

use std::path::Path;

use tiergraph_worklists::PerWorker;

use self::rows::{Reader, Seen};
pub use self::shape::{EdgeFrame, Shape};
use super::columns::{Header, Kind, Profile, Table};
use super::state::{Meaning, ReadState};
use crate::build::MOST_VERTICES;
use crate::cause::Cause;
use crate::scratch::{SpillIds, Workspace, Writer};
use crate::unsorted::UnsortedGraph;
use crate::{Error, Field, Fields, Frame, Result};

/// The rows that a worker takes at a time, and those that show what the columns are.
const ROWS: usize = 1 << 16;
const SAMPLE: usize = 500;
/// So many rows stay in the cache.
const STEP: usize = 1 << 12;
/// More vertices than these, and than so many for each edge, were hardly meant unless they are
/// declared. Their offsets alone take a GiB.
const PLAUSIBLE_VERTICES: u64 = 1 << 27;
const PLAUSIBLE_PER_EDGE: u64 = 16;

pub(super) fn read(mut state: ReadState<'_>, edges: &EdgeFrame<'_>) -> Result<UnsortedGraph> {
    let (&EdgeFrame { frame, shape, .. }, options) = (edges, state.options);
    let (path, rows) = (Path::new(frame.name()), frame.rows());
    let invalid = |cause: Cause| Error::invalid(path, None, cause);
    let (ends, weight, format) = match shape {
        Shape::Table => choose_columns(&mut state, frame).map_err(invalid)?,
        _ => {
            let has_weights = frame.names().len() > 2 && !options.no_weights;
            ([0, 1], has_weights.then_some(2), frame.name().to_owned())
        }
    };
    edges.ends.get_or_init(|| ends);
    if !matches!(shape, Shape::Listed(_)) {
        state.allow_bipartite(false);
    }
    state.describe(path, format, false)?;
    let counts = shape.counts(options.bipartite).map_err(invalid)?;
    let bounds = (!matches!(shape, Shape::Table)).then(|| counts.unwrap_or([MOST_VERTICES; 2]));
    let reader = Reader { frame, ends, weight, bounds, as_text: options.text_ids };
    let seen = log_rows(&mut state, &reader)?;

    if seen.has_numbers && seen.has_text && !options.text_ids && !options.bipartite {
        let remedy = "use `text_ids` to take all as text, or `bipartite`";
        return Err(invalid(Cause::with_remedy("some ids are numbers, and some are text", remedy)));
    }
    if bounds.is_some() {
        let counts = counts.map_or_else(|| implied(seen, rows, options.bipartite), Ok);
        state.declare(path, 0, counts.map_err(invalid)?)?;
    }
    if matches!(shape, Shape::Matrix(_)) {
        state.meaning = Meaning::Entries;
    }
    state.rows = rows as u64;
    let workspace = state.workspace;
    let mut unsorted = state.finish(path)?;
    if let Shape::Listed(ids) = shape {
        unsorted.ids = listed_ids(workspace, ids)?;
    }
    Ok(unsorted)
}

/// The columns of the ends and of the weight, and how they are described.
fn choose_columns(
    state: &mut ReadState<'_>,
    frame: &dyn Frame,
) -> Result<([usize; 2], Option<usize>, String), Cause> {
    let (header, width) = (&Header::new(frame.names().to_vec()), frame.names().len());
    if width < 2 || frame.rows() == 0 {
        return Err("a table of edges needs two columns, and a row".into());
    }
    let sample = |column: usize| {
        let mut fields = Fields::default();
        fields.fill(frame, column, 0..frame.rows().min(SAMPLE)).map(|()| fields)
    };
    let samples = (0..width).map(sample).collect::<Result<Vec<Fields>, String>>()?;
    let texts = Vec::from_iter(
        samples.iter().map(|it| Vec::from_iter((0..it.values.len()).map(|row| it.text(row)))),
    );
    let profiles = samples.iter().zip(&texts).map(|(fields, texts)| {
        let mut profile = Profile::new(texts.iter().map(|it| &**it).collect());
        if fields.values.contains(&Field::Other) {
            profile.kind = Kind::Other;
        }
        profile
    });
    let (profiles, is_whole) = (profiles.collect(), frame.rows() <= SAMPLE);
    let table = Table { header, profiles, first: 0, is_whole, is_bare: false, is_fixed: false };
    let choice = state.choose_columns(&table, state.options)?;
    let weight = choice.weight.filter(|&it| it < width);
    let format = format!("{}, {}", frame.name(), header.describe(choice.ends, weight, width));
    Ok((choice.ends, weight, format))
}

fn log_rows(state: &mut ReadState<'_>, reader: &Reader<'_>) -> Result<Seen> {
    let rows = reader.frame.rows();
    let stage = state.rt.monitor().stage("reading", rows as u64);
    let mut workers: PerWorker<_> =
        state.logs.iter_mut().map(|log| (log, Seen::default(), Default::default())).collect();
    state.workspace.each(
        state.rt,
        "read rows",
        (0..rows).step_by(ROWS),
        &mut workers,
        |(log, seen, buffers), first| {
            stage.advance(ROWS as u64);
            log.start_block((0, first as u64));
            let (end, mut steps) =
                (rows.min(first + ROWS), (first..rows.min(first + ROWS)).step_by(STEP));
            steps.try_for_each(|start| reader.log(start..end.min(start + STEP), buffers, log, seen))
        },
    )?;
    Ok(workers.into_values().map(|it| it.1).fold(Seen::default(), Seen::and))
}

/// The numbers of sources and of targets, where the greatest that occurs is the last.
fn implied(seen: Seen, edges: usize, is_bipartite: bool) -> Result<[u64; 2], Cause> {
    let greatest = seen.greatest[0].max(seen.greatest[1]);
    if greatest > PLAUSIBLE_VERTICES.max(PLAUSIBLE_PER_EDGE * edges as u64) {
        let problem =
            format!("vertices count from 0, and {greatest} is far more than {edges} edges need");
        let remedy = "give their number as `vertices`, or read the ids as a table";
        return Err(Cause::with_remedy(problem, remedy));
    }
    let last = if is_bipartite { seen.greatest } else { [greatest; 2] };
    Ok(last.map(|it| it + u64::from(edges > 0)))
}

/// The ids in the one column of `frame`, which are all numbers or all text.
fn listed_ids(workspace: &Workspace, frame: &dyn Frame) -> Result<SpillIds> {
    const BUFFER: usize = 1 << 16;
    let invalid = |cause: String| Error::invalid(Path::new(frame.name()), None, cause);
    let (count, mut fields) = (frame.rows(), Fields::default());
    fields.fill(frame, 0, 0..count).map_err(invalid)?;
    let mut numbers = Writer::new(workspace, count + 1, BUFFER)?;
    if let Some(all) = fields.values.iter().map(rows::whole).collect::<Option<Vec<u64>>>() {
        numbers.extend(&all)?;
        let numbers = numbers.finish()?;
        return if all.is_sorted() {
            SpillIds::of_numbers(numbers)
        } else {
            Ok(SpillIds::Numbers(numbers))
        };
    }
    let bytes = (0..count).map(|row| fields.text(row).len()).sum();
    let mut text = Writer::new(workspace, bytes, BUFFER)?;
    numbers.extend(&[0])?;
    for row in 0..count {
        text.extend(&rows::name(&fields, row).map_err(invalid)?)?;
        numbers.extend(&[text.len() as u64])?;
    }
    Ok(SpillIds::Names { starts: numbers.finish()?, text: text.finish()? })
}
