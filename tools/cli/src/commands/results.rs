//! Where the values of the vertices go, for one algorithm or for several.

use std::path::{self, Path};

use tiergraph_algorithms::Result;
use tiergraph_graph::{
    Column, Graph, Output, OutputExt, OutputFormat, is_standard_output, refuse_overwriting,
};
use tiergraph_outofcore::{Cluster, Share};
use tiergraph_runtime::Runtime;

use super::parameters::Call;
use crate::failure::{Failure, Outcome};
use crate::options::{OutputArgs, ReadArgs};

pub struct Results {
    cluster: Option<Cluster>,
    /// Of the ranks of a cluster, only the first has one.
    output: Option<Output>,
    /// Standard output has data, and so no summary.
    pub(super) takes_stdout: bool,
}

impl Results {
    /// Fails if a file that the `calls` write is also read, or is written twice.
    pub fn open(
        calls: &[Call],
        args: &OutputArgs,
        (graph, read): (&[&Path], &ReadArgs),
        cluster: Option<Cluster>,
    ) -> Outcome<Self> {
        if args.format() == Some(OutputFormat::Graphalytics)
            && (calls.len() > 1 || calls[0].has_more_columns)
        {
            return Err(Failure::Usage(
                "Graphalytics' form has one value, and no parents".to_owned(),
            ));
        }
        let inputs = calls.iter().flat_map(|it| &it.inputs).map(|it| &**it);
        let inputs =
            Vec::from_iter(inputs.chain(graph.iter().copied()).chain(read.further_input()));
        let outputs: Vec<&Path> =
            calls.iter().flat_map(|it| &it.outputs).map(|it| &**it).chain(args.path()).collect();
        for (at, output) in outputs.iter().enumerate() {
            refuse_overwriting(output, &inputs)?;
            if outputs[..at].iter().any(|it| path::absolute(it).ok() == path::absolute(output).ok())
            {
                return Err(Failure::Usage(format!(
                    "{}: two outputs have this name",
                    output.display()
                )));
            }
        }
        let writes = cluster.is_none_or(|cluster| cluster.rank() == 0);
        let output = writes.then(|| args.open()).transpose()?.flatten();
        Ok(Self { cluster, output, takes_stdout: outputs.iter().any(|it| is_standard_output(it)) })
    }

    /// The least memory that writing takes.
    pub fn least_bytes(&self, rt: &Runtime, graph: &Graph) -> u64 {
        self.output.as_ref().map_or(0, |it| it.least_bytes(rt, graph))
    }

    /// Writes the `columns` of `share`, and returns their bytes.
    pub fn write(
        &mut self,
        rt: &Runtime,
        graph: &Graph,
        share: &Share,
        columns: &[Column<'_>],
    ) -> Result<u64> {
        Ok(match (self.cluster, self.output.take()) {
            (Some(cluster), output) => cluster.write(rt, graph, output, share.vertices(), columns),
            (None, output) => output.map_or(Ok(0), |it| it.write(rt, graph, columns)),
        }?)
    }
}
