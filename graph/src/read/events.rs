//! KONECT's dynamic networks, whose rows add and remove edges. The graph is the last state: an edge
//! is in it if its latest event added it.

use tiergraph_runtime::Runtime;

use crate::build::{BATCH, Edge, Edges, Keys, Number};
use crate::notation::escape::shown;
use crate::notation::numbers::number;
use crate::scratch::{Runs, SpillArray, Workspace};
use crate::{Result, VertexId};

/// The bits of a key for its row. Those above them hold the time, which is within 2^32 seconds of 1970.
const ROW_BITS: u32 = 30;

/// The key of an event, which sorts by `time`, then by `row`, and is odd for an addition.
pub(super) fn key(change: &[u8], time: &[u8], row: u64) -> Result<Number, String> {
    let is_added = match number(change).map(Number::to_f64) {
        Some(1.0) => true,
        Some(-1.0) => false,
        None if change.is_empty() => true,
        _ => return Err(format!("a dynamic network has +1 or -1 here, and not {}", shown(change))),
    };
    if time.is_empty() {
        return Ok(Number::Integer(row << 1 | u64::from(is_added)));
    }
    let limit = f64::from(u32::MAX);
    let seconds = number(time).map(Number::to_f64).filter(|it| it.abs() <= limit);
    let seconds = seconds.ok_or_else(|| format!("{} is no Unix time in seconds", shown(time)))?;
    let order = ((seconds + limit) as u64) << ROW_BITS | (row % (1 << ROW_BITS));
    Ok(Number::Integer(order << 1 | u64::from(is_added)))
}

/// The edges that are left after the `events`.
pub(super) fn final_edges(
    rt: &Runtime,
    workspace: &Workspace,
    events: Edges<'_>,
) -> Result<Edges<'static>> {
    let (vertices, undirected, batches) =
        (events.vertices, events.undirected, &mut rt.per_worker(Vec::new));
    let runs = Runs::<[u64; 3]>::collect(
        rt,
        workspace,
        0..events.batches,
        batches,
        |batch, number, pending| {
            batch.clear();
            (events.batch)(number, batch)?;
            batch.iter().try_for_each(|&Edge { source, target, key }| {
                let (from, to) =
                    if undirected && target < source { (target, source) } else { (source, target) };
                pending.push([from.into(), to.into(), !key])
            })
        },
    )?;
    drop(events);
    let (mut parts, mut last) = (Vec::new(), None);
    runs.merge(rt, |events| {
        events.chunks(BATCH).try_for_each(|events| {
            let latest =
                events.iter().filter(|it| last.replace([it[0], it[1]]) != Some([it[0], it[1]]));
            let added = latest
                .filter(|it| !it[2] & 1 == 1)
                .map(|it| [it[0] as VertexId, it[1] as VertexId]);
            SpillArray::of(workspace, &added.collect::<Vec<_>>()).map(|part| parts.push(part))
        })
    })?;
    let (count, batches) = (parts.iter().map(SpillArray::len).sum(), parts.len());
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        parts[number].for_each(|pairs| {
            batch.extend(pairs.iter().map(|&[source, target]| Edge { source, target, key: 0 }));
            Ok(())
        })
    });
    Ok(Edges { undirected, ..Edges::new(vertices, count, Keys::Absent, batches, batch) })
}
