//! WebGraph's BV format, through the `webgraph` crate.
//!
//! That crate trusts its files. So the numbers that it decodes are checked, and it is stopped
//! before a damaged one makes it allocate or loop without end.

use std::io::{BufReader, Read};
use std::path::Path;

use dsi_bitstream::dispatch::Codes;
use dsi_bitstream::prelude::{BE, BufBitReader, CodesRead, Endianness, LE, WordAdapter};
use webgraph::graphs::bvgraph::sequential::NodeLabels;
use webgraph::graphs::bvgraph::{CompFlags, Decode, DynCodesDecoder};

use super::numbering::Declared;
use super::state::ReadState;
use crate::build::check_vertex_count;
use crate::cause::Cause;
use crate::notation::properties::Properties;
use crate::panics::catch_panic;
use crate::{Error, Result};

/// The default window is 7 lists, and published graphs have up to some hundred.
const WIDEST_WINDOW: usize = 1 << 16;
/// Zeros after the last byte, since words are read whole, and a little ahead.
const PADDING: u64 = 16;
/// The copies of a long list that may be in memory, at eight bytes for each neighbour.
const LIST_COPIES: u64 = 4;

type Bits<E> = BufBitReader<E, WordAdapter<u32, BufReader<Box<dyn Read + Send>>>>;

pub(super) fn read(state: &mut ReadState<'_>, graph: &Path, properties: &Properties) -> Result<()> {
    if let Some(class) = properties.get("graphclass").filter(|it| !it.ends_with("BVGraph")) {
        return Err(
            properties.invalid(format!("only a BVGraph can be read, and this is a {class}"))
        );
    }
    state.sources.push(properties.path.clone());
    match properties.get("endianness") {
        Some("little") => decode::<LE>(state, graph, properties),
        _ => decode::<BE>(state, graph, properties),
    }
}

fn flags<E: Endianness>(properties: &Properties) -> Result<CompFlags> {
    // The Java library joins flags by ` | `, and the crate takes no blanks.
    let mut values = properties.values.clone();
    values.values_mut().for_each(|value| value.retain(|it| !it.is_whitespace()));
    let mut flags = CompFlags::from_properties::<E>(&values)
        .map_err(|error| properties.invalid(error.to_string()))?;
    // The crate heeds `zetak` only where the flags name the code, and by default they do not.
    let names_code = properties.get("compressionflags").is_some_and(|it| it.contains("RESIDUALS"));
    if let Some(k) = properties.count("zetak")?.filter(|_| !names_code) {
        flags.residuals = Codes::Zeta(k as usize);
    }
    if flags.compression_window.max(flags.min_interval_length) > WIDEST_WINDOW {
        return Err(
            properties.invalid(format!("windowsize and minintervallength stop at {WIDEST_WINDOW}"))
        );
    }
    Ok(flags)
}

fn decode<E: Endianness>(
    state: &mut ReadState<'_>,
    path: &Path,
    properties: &Properties,
) -> Result<()>
where
    Bits<E>: CodesRead<E>,
{
    let flags = flags::<E>(properties)?;
    let count = |key: &str| {
        properties.count(key)?.ok_or_else(|| properties.invalid(format!("{key} is missing")))
    };
    let (nodes, arcs, input) = (count("nodes")?, count("arcs")?, state.open(path)?);
    if let Some(bytes) = input.length.filter(|&bytes| nodes.div_ceil(8) > bytes) {
        return Err(input.invalid(format!("cut short: {bytes} bytes cannot hold {nodes} vertices")));
    }
    let count = check_vertex_count(nodes).map_err(|cause| properties.invalid(cause))?;
    state.describe(path, "WebGraph BV".to_owned(), false)?;
    state.declared = Some(Declared { first: 0, count });

    let padded: Box<dyn Read + Send> =
        Box::new(input.into_reader().chain(std::io::repeat(0).take(PADDING)));
    let bits = Bits::<E>::new(WordAdapter::new(BufReader::with_capacity(256 << 10, padded)));
    let codes = DynCodesDecoder::new(bits, &flags)
        .map_err(|error| properties.invalid(error.to_string()))?;
    let longest = state.workspace.room() as u64 / 8 / LIST_COPIES;
    let least_interval = flags.min_interval_length as u64;
    let checked = CheckedDecoder { codes, most: nodes.min(arcs), longest, least_interval, left: 0 };
    let mut lists =
        NodeLabels::new(checked, count, flags.compression_window, flags.min_interval_length);

    let (monitor, log) = (state.rt.monitor(), &mut state.logs[0]);
    let (stage, mut vertex, mut found) = (monitor.stage("reading", nodes), 0, 0);
    let outcome = catch_panic(|| -> Result<bool> {
        while vertex < nodes && found <= arcs {
            let Ok(targets) = lists.next_successors() else { return Ok(false) };
            if !targets.is_sorted_by(|a, b| a < b) || targets.last().is_some_and(|&it| it >= count)
            {
                return Ok(false);
            }
            targets.iter().try_for_each(|&target| log.push([vertex, target as u64], None))?;
            (vertex, found) = (vertex + 1, found + targets.len() as u64);
            if vertex.is_multiple_of(1 << 14) {
                stage.advance(1 << 14);
                monitor.check()?;
            }
        }
        Ok(true)
    });
    let cause = match outcome {
        Ok(Err(error)) => return Err(error),
        Ok(Ok(true)) if found == arcs => return Ok(()),
        Ok(Ok(true)) => {
            format!("damaged: its edges are not the {arcs} that the properties declare").into()
        }
        Err(cause) if cause == TOO_LONG => {
            Cause::with_remedy(format!("vertex {vertex} has {TOO_LONG}"), "raise `memory`")
        }
        _ => format!("cut short or damaged, at vertex {vertex} of {nodes}").into(),
    };
    Err(Error::invalid(path, None, cause))
}

const TOO_LONG: &str = "more neighbours than fit in memory";

/// Passes numbers on, and panics once a list would be longer than it said or than it can be.
struct CheckedDecoder<D> {
    codes: D,
    /// The longest list that the graph can have, and that memory can hold.
    most: u64,
    longest: u64,
    least_interval: u64,
    /// The neighbours that the current list may still get.
    left: u64,
}

impl<D> CheckedDecoder<D> {
    fn take(&mut self, neighbors: u64) {
        self.left = self.left.checked_sub(neighbors).expect("a list is longer than its degree");
    }
}

impl<D: Decode> Decode for CheckedDecoder<D> {
    fn read_outdegree(&mut self) -> u64 {
        self.left = self.codes.read_outdegree();
        assert!(self.left <= self.most);
        assert!(self.left <= self.longest, "{TOO_LONG}");
        self.left
    }

    fn read_interval_len(&mut self) -> u64 {
        let length = self.codes.read_interval_len();
        self.take(length.saturating_add(self.least_interval));
        length
    }

    fn read_first_residual(&mut self) -> u64 {
        self.take(1);
        self.codes.read_first_residual()
    }

    fn read_residual(&mut self) -> u64 {
        self.take(1);
        self.codes.read_residual()
    }

    fn read_reference_offset(&mut self) -> u64 {
        self.codes.read_reference_offset()
    }

    fn read_block_count(&mut self) -> u64 {
        self.codes.read_block_count()
    }

    fn read_block(&mut self) -> u64 {
        // The crate's sums of blocks must not wrap around.
        self.codes.read_block().min(self.most + 1)
    }

    fn read_interval_count(&mut self) -> u64 {
        self.codes.read_interval_count()
    }

    fn read_interval_start(&mut self) -> u64 {
        self.codes.read_interval_start()
    }
}
