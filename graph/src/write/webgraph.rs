//! WebGraph's BV format, through the `webgraph` crate.

use std::io;

use dsi_bitstream::prelude::{BE, BufBitWriter, WordAdapter};
use tiergraph_runtime::Runtime;
use webgraph::graphs::bvgraph::{BvComp, CompFlags, DynCodesEncoder, OffsetsWriter};

use super::export::Export;
use super::sink::{Finished, Sink};
use crate::panics::catch_panic;
use crate::{Error, ErrorExt, Result};

impl Export<'_> {
    pub(super) fn webgraph(&self, rt: &Runtime) -> Result<Vec<Finished>> {
        let (mut graph, mut offsets) =
            (self.member(rt, "graph", true)?, self.member(rt, "offsets", true)?);
        let (path, monitor, flags) = (graph.path.clone(), rt.monitor(), CompFlags::default());
        let stage = monitor.stage("writing", self.stats.vertices as u64);
        // The crate's writers panic if they are dropped after a failed write.
        let outcome =
            catch_panic(|| -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
                let bits = BufBitWriter::<BE, _>::new(WordAdapter::<u64, _>::new(&mut graph.out));
                let (codes, starts) = (
                    DynCodesEncoder::new(bits, &flags)?,
                    OffsetsWriter::from_write(&mut offsets.out, true)?,
                );
                let CompFlags { compression_window, max_ref_count, min_interval_length, .. } =
                    flags;
                let mut lists = BvComp::new(
                    codes,
                    starts,
                    compression_window,
                    max_ref_count,
                    min_interval_length,
                    0,
                    (),
                );
                for vertex in self.edges.vertices() {
                    lists.push(
                        self.edges.neighbors(vertex).iter().map(|&target| (target as usize, ())),
                    )?;
                    if vertex % (1 << 14) == 0 {
                        stage.advance(1 << 14);
                        monitor.check()?;
                    }
                }
                Ok(flags.to_properties::<BE>(&lists.flush()?)?)
            });
        monitor.check()?;
        let text = outcome.unwrap_or_else(|cause| Err(cause.into()));
        let text = text.map_err(io::Error::other).map_err(Error::io(&path))?;
        let mut properties = self.member(rt, "properties", false)?;
        properties.put(text)?;
        [graph, offsets, properties].into_iter().map(Sink::finish).collect()
    }
}
