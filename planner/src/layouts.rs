//! Building an engine's layouts ahead of a run.

use tiergraph_algorithms::Result;
use tiergraph_algorithms::catalog::{Algorithm, Context};
use tiergraph_graph::{Error, ErrorExt};
use tiergraph_outofcore::{Engine, EngineExt, EngineOptions, Prepared};

const NOT_KEPT: &str = "a layout can be kept only for a stored graph, and in a folder that can be \
    written; use `tiergraph import`, or `scratch`";

/// Builds or finds the layouts that `algorithms` read on an engine of `options`, and lists each
/// once. It fails if they could not be kept for a later run.
pub fn prepare_layouts(
    context: &Context<'_>,
    options: &EngineOptions,
    algorithms: &[&Algorithm],
) -> Result<Vec<Prepared>> {
    let (&Context { rt, graph, .. }, mut layouts) = (context, Vec::<Prepared>::new());
    let require = |is_kept: bool| is_kept.then_some(()).ok_or_else(|| Error::unsuitable(NOT_KEPT));
    for algorithm in algorithms {
        let mut engine = Engine::new(rt, graph, options)?;
        require(engine.keeps_layouts())?;
        if !algorithm.reads_layout {
            continue;
        }
        let demand = algorithm.problem(context, &[])?.demand(graph, options)?;
        for layout in engine.prepare(&demand.edges_only())? {
            require(!layout.files.is_empty())?;
            layouts.extend(layouts.iter().all(|it| it.files != layout.files).then_some(layout));
        }
    }
    Ok(layouts)
}
