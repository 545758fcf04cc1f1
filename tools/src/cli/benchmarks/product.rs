//! `spmv`.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::Column;

use super::{Benchmark, Context};
use crate::Result;
use crate::cli::args::one_of;
use crate::spmv::{self, Product, Spmv};

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct SpmvArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<spmv::Variant>())]
    variant: spmv::Variant,
    /// Lines of an id and a value, or just the values in order of id [default: all ones]
    #[arg(long, value_name = "FILE")]
    vector: Option<PathBuf>,
}

impl Benchmark for SpmvArgs {
    const NAME: &'static str = "spmv";
    const NEEDS_WEIGHTS: bool = true;
    type Problem = Spmv;

    fn problem(&self, context: &Context<'_>) -> Result<Spmv> {
        let (&Context { rt, graph, .. }, mut spmv) = (context, Spmv::default());
        spmv.variant = self.variant;
        if let Some(path) = &self.vector {
            let memory = match context.folder_for(8 * graph.vertex_count() as u64) {
                Some(folder) => rt.memory().windowed(&folder)?,
                None => rt.memory(),
            };
            spmv.vector = Some(graph.read_vector(rt, path, &memory)?.into());
        }
        Ok(spmv)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        16
    }

    fn result(&self, _: &Context<'_>, _: &Spmv, product: &Product) -> Result<Value> {
        Ok(json!({"sum": product.sum()}))
    }

    fn columns<'a>(&self, _: &Context<'_>, product: &'a Product) -> Vec<Column<'a>> {
        vec![Column::reals("value", |vertex| product.values()[vertex as usize])]
    }

    fn inputs(&self) -> &[PathBuf] {
        self.vector.as_slice()
    }
}
