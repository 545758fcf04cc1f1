//! `cdlp`, `lcc`, `color` and `mis`, which are about how neighbours relate.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::Column;

use super::{Benchmark, Context};
use crate::Result;
use crate::cdlp::{self, Cdlp, Communities};
use crate::cli::args::one_of;
use crate::color::{self, Color, Colors};
use crate::lcc::{self, Clustering, Lcc};
use crate::mis::{self, IndependentSet, Mis};

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct CdlpArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<cdlp::Variant>())]
    variant: cdlp::Variant,
    /// The rounds [default: 10]
    #[arg(long, value_name = "N")]
    rounds: Option<u32>,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct LccArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<lcc::Variant>())]
    variant: lcc::Variant,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct ColorArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<color::Variant>())]
    variant: color::Variant,
}

#[derive(Debug, Default, Args)]
pub(in crate::cli) struct MisArgs {
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = one_of::<mis::Variant>())]
    variant: mis::Variant,
}

impl Benchmark for CdlpArgs {
    const NAME: &'static str = "cdlp";
    type Problem = Cdlp;

    fn problem(&self, _: &Context<'_>) -> Result<Cdlp> {
        let mut cdlp = Cdlp::default();
        (cdlp.variant, cdlp.rounds) = (self.variant, self.rounds.unwrap_or(cdlp.rounds));
        Ok(cdlp)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        16
    }

    fn result(&self, context: &Context<'_>, _: &Cdlp, answer: &Communities) -> Result<Value> {
        Ok(json!({"communities": answer.count(context.rt)?}))
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a Communities) -> Vec<Column<'a>> {
        vec![Column::vertices("community", |vertex| Some(answer.labels()[vertex as usize]))]
    }
}

impl Benchmark for LccArgs {
    const NAME: &'static str = "lcc";
    type Problem = Lcc;

    fn problem(&self, _: &Context<'_>) -> Result<Lcc> {
        let mut lcc = Lcc::default();
        lcc.variant = self.variant;
        Ok(lcc)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        21
    }

    fn result(&self, context: &Context<'_>, _: &Lcc, answer: &Clustering) -> Result<Value> {
        Ok(json!({"mean": answer.mean(context.rt)?}))
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a Clustering) -> Vec<Column<'a>> {
        vec![Column::reals("coefficient", |vertex| answer.coefficients()[vertex as usize])]
    }
}

impl Benchmark for ColorArgs {
    const NAME: &'static str = "color";
    type Problem = Color;

    fn problem(&self, context: &Context<'_>) -> Result<Color> {
        let mut color = Color::default();
        (color.variant, color.seed) = (self.variant, context.args.read.seed);
        Ok(color)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        4
    }

    fn result(&self, context: &Context<'_>, _: &Color, answer: &Colors) -> Result<Value> {
        Ok(json!({"colors": answer.count(context.rt)?}))
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a Colors) -> Vec<Column<'a>> {
        vec![Column::integers("color", |vertex| Some(answer.get(vertex)))]
    }
}

impl Benchmark for MisArgs {
    const NAME: &'static str = "mis";
    type Problem = Mis;

    fn problem(&self, context: &Context<'_>) -> Result<Mis> {
        let mut mis = Mis::default();
        (mis.variant, mis.seed) = (self.variant, context.args.read.seed);
        Ok(mis)
    }

    fn verifier_bytes(&self, _: &Context<'_>) -> usize {
        1
    }

    fn result(&self, context: &Context<'_>, _: &Mis, answer: &IndependentSet) -> Result<Value> {
        Ok(json!({"size": answer.size(context.rt)?}))
    }

    fn columns<'a>(&self, _: &Context<'_>, answer: &'a IndependentSet) -> Vec<Column<'a>> {
        vec![Column::integers("in_set", |vertex| Some(answer.contains(vertex).into()))]
    }
}
