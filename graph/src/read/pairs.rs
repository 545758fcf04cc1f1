//! GridGraph's input: a source and a target of 32 bits each, perhaps an `f32`, and no header.
//!
//! Any bytes can be read so. Unless the user says that they should be, they must look like a graph.

use std::ops::RangeInclusive;
use std::os::unix::fs::FileExt;
use std::path::Path;

use bytemuck::cast_slice_mut;

use super::edge_data::EdgeData;
use super::input::Input;
use super::state::ReadState;
use crate::cause::Cause;
use crate::error::Fault;
use crate::{Error, ErrorExt, Format, NumberType, Result};

/// Edges that are read at a time.
const TASK: u64 = 1 << 15;
/// The ids of a real graph stay below this many times its edges, or else below the second number.
const SPARSEST: u64 = 64;
const SMALL_ID: u64 = 1 << 24;
/// The sizes of real weights. An id below 500 million is a smaller float.
const WEIGHTS: RangeInclusive<f32> = 1e-19..=1e19;
/// This many zeros in every other word are the high halves of 64-bit numbers.
const WIDE_EVIDENCE: usize = 4;

/// The kind of pairs that the name of a file stands for.
pub(super) fn named(path: &Path) -> Option<Format> {
    Format::of_path(path).filter(|it| matches!(it, Format::Pairs | Format::Wpairs))
}

pub(super) fn read(state: &mut ReadState<'_>, input: Input) -> Result<()> {
    let (path, head) = (&input.path.clone(), input.head.clone());
    let invalid = |cause: Cause| Error::invalid(path, None, cause);
    let file = input.into_file(state.workspace)?;
    let length = file.metadata().map_err(Error::io(path))?.len();
    let sample: Vec<u32> =
        head.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
    let total = length.saturating_mul(state.parts as u64);
    let likely = [2, 3].map(|words| is_likely(&sample, words, total));
    let weighted = match (state.options.format.or(named(path)), likely) {
        (Some(format), _) => format == Format::Wpairs,
        (None, _) if state.options.weight_type.is_some() => true,
        (None, [pairs, triples]) if pairs != triples => triples,
        _ => {
            return Err(invalid(Cause::with_remedy(
                "this is neither text nor, as far as can be told, a binary graph",
                "raw edges need `format = pairs` or wpairs, and a WebGraph needs its .properties \
                 beside it",
            )));
        }
    };
    let (words, bytes) = if weighted { (3, 12) } else { (2, 8) };
    if length % bytes != 0 {
        let problem =
            format!("cut short or damaged: {length} bytes are not whole edges of {bytes}");
        return Err(invalid(problem.into()));
    }
    let format = if weighted { "GridGraph pairs with weights" } else { "GridGraph pairs" };
    state.allow_bipartite(false);
    state.describe(path, format.to_owned(), false)?;
    let (edges, keeps_weights) = (length / bytes, weighted && !state.options.no_weights);
    let data = EdgeData::new(NumberType::F32, state.options.weight_type).map_err(invalid)?;
    let stage = state.rt.monitor().stage("reading", edges);
    let tasks = (0..edges.div_ceil(TASK)).map(|task| task * TASK);
    state.rows += edges;
    state.workspace.each(state.rt, "read pairs", tasks, &mut state.logs, |log, first| {
        let mut block = vec![0_u32; TASK.min(edges - first) as usize * words];
        file.read_exact_at(cast_slice_mut(&mut block), first * bytes).map_err(Error::io(path))?;
        let with_weights = block.chunks_exact(words).take_while(|_| keeps_weights);
        let weights = data.decode(with_weights.map(|edge| edge[2].into()));
        for (index, edge) in block.chunks_exact(words).enumerate() {
            log.push([edge[0].into(), edge[1].into()], weights.get(index).copied())?;
        }
        stage.advance(TASK);
        Ok(())
    })?;
    data.fault().map_or(Ok(()), |cause| {
        state.reject_weights(Fault { path: path.clone(), line: None, cause })
    })
}

/// Whether the start of `bytes` bytes looks like edges of so many `words`.
fn is_likely(sample: &[u32], words: usize, bytes: u64) -> bool {
    let (edges, bound) =
        (sample.chunks_exact(words), SMALL_ID.max(bytes / 8 * SPARSEST).min(1 << 29));
    let is_weight = |edge: &[u32]| WEIGHTS.contains(&f32::from_bits(edge[2]).abs());
    let has_weights = || {
        edges.clone().any(is_weight) && edges.clone().all(|edge| edge[2] == 0 || is_weight(edge))
    };
    let high_halves = || sample.iter().skip(1).step_by(2).map(|&word| word == 0);
    let is_wide = high_halves().all(|is_zero| is_zero)
        || high_halves().skip(1).take_while(|&is_zero| is_zero).count() >= WIDE_EVIDENCE;
    edges.len() > 0
        && edges.clone().all(|edge| u64::from(edge[0].max(edge[1])) < bound)
        && if words == 3 { has_weights() } else { !is_wide }
}
