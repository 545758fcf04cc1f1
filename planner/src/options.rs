//! What a user may settle about a plan.

use tiergraph_outofcore::{EngineKind, EngineOptions};

/// The choices that the planner is not to make. The budget and the tiers are the runtime's, and
/// the variant is the problem's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The engine. By default it is the fastest that keeps within the budget.
    pub engine: Option<EngineKind>,
    /// The options of whichever engine runs, such as its scratch folders. The plan sets their `kind`.
    pub engine_options: EngineOptions,
}
