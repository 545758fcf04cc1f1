//! `cc`, `kcore` and `tc`, which ignore direction.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::{Column, Simd};

use super::{Benchmark, Context};
use crate::Result;
use crate::cc::{self, Cc, Components};
use crate::cli::args::one_of;
use crate::kcore::{self, Cores, Kcore};
use crate::tc::{self, Tc, Triangles};

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct CcArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<cc::Variant>())]
    variant: cc::Variant,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct KcoreArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<kcore::Variant>())]
    pub(in crate::cli) variant: kcore::Variant,
    /// Find only the K-core, in place of all core numbers
    #[arg(long, value_name = "K")]
    pub(in crate::cli) k: Option<u64>,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct TcArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<tc::Variant>())]
    variant: tc::Variant,
    /// The vector instructions: portable, avx2 or avx512 [default: the best that the processor has]
    #[arg(long, value_name = "NAME", value_parser = simd)]
    simd: Option<Simd>,
}

fn simd(name: &str) -> Result<Simd, String> {
    let names: Vec<String> = Simd::available().map(|simd| simd.to_string()).collect();
    let found = Simd::available().find(|simd| simd.to_string() == name);
    found.ok_or_else(|| format!("this processor has {}", names.join(", ")))
}

impl Benchmark for CcArgs {
    const NAME: &'static str = "cc";
    type Problem = Cc;

    fn problem(&self, _: &Context<'_>) -> Result<Cc> {
        let mut cc = Cc::default();
        cc.variant = self.variant;
        Ok(cc)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        12
    }

    fn result(&self, context: &Context<'_>, _: &Cc, answer: &Components) -> Result<Value> {
        let (components, largest) = answer.census(context.rt)?;
        Ok(json!({"components": components, "largest": largest}))
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a Components) -> Vec<Column<'a>> {
        vec![Column::vertices("component", |vertex| Some(answer.labels()[vertex as usize]))]
    }
}

impl Benchmark for KcoreArgs {
    const NAME: &'static str = "kcore";
    type Problem = Kcore;

    fn problem(&self, _: &Context<'_>) -> Result<Kcore> {
        let mut kcore = Kcore::default();
        (kcore.variant, kcore.k) = (self.variant, self.k);
        Ok(kcore)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        20
    }

    fn result(&self, context: &Context<'_>, _: &Kcore, cores: &Cores) -> Result<Value> {
        let (max_core, size) = cores.extent(context.rt)?;
        Ok(self.k.map_or(json!({"max_core": max_core}), |k| json!({"k": k, "size": size})))
    }

    fn columns<'a>(&self, _: &Context<'_>, cores: &'a Cores) -> Vec<Column<'a>> {
        let name = if self.k.is_some() { "in_core" } else { "core" };
        vec![Column::integers(name, |vertex| Some(cores.get(vertex)))]
    }
}

impl Benchmark for TcArgs {
    const NAME: &'static str = "tc";
    type Problem = Tc;

    fn problem(&self, context: &Context<'_>) -> Result<Tc> {
        let mut tc = Tc::default();
        (tc.variant, tc.simd, tc.per_vertex) = (self.variant, self.simd, context.output.is_some());
        Ok(tc)
    }

    fn verifier_bytes(&self, context: &Context<'_>) -> usize {
        21 + context.output.map_or(0, |_| 16)
    }

    fn result(&self, _: &Context<'_>, _: &Tc, triangles: &Triangles) -> Result<Value> {
        Ok(json!({"triangles": triangles.total()}))
    }

    fn columns<'a>(&self, _: &Context<'_>, triangles: &'a Triangles) -> Vec<Column<'a>> {
        vec![Column::integers("triangles", |vertex| Some(triangles.per_vertex()?[vertex as usize]))]
    }

    /// Without `-o`, only the total is counted.
    fn comparable<'a>(&self, _: &Context<'_>, found: &'a Triangles) -> Option<(Column<'a>, f64)> {
        Some((Column::integers("triangles", |_| Some(found.total())), 0.0))
    }
}
