//! A command as one rank of a cluster. All end alike, and rank 0 says how.

use std::ffi::OsString;

use tiergraph_outofcore::{Cluster, EngineKind, Launcher, Ranks};
use tiergraph_planner::EngineName;

use crate::failure::{Failure, Outcome, first_line};
use crate::process::silence::set_silent;

/// Does `work`, with the cluster if that is the `engine`.
pub(crate) fn on(engine: EngineName, work: impl FnOnce(Option<Cluster>) -> Outcome) -> Outcome {
    if engine != EngineName::CLUSTER {
        return work(None);
    }
    // Until they have joined, the ranks cannot know whether those of another host fail alike.
    set_silent(Launcher::detect().is_some_and(|it| !it.is_first_on_host));
    let cluster = Cluster::join().map_err(|error| Failure::Unable(error.to_string()))?;
    set_silent(cluster.rank() > 0);
    Ranks::of(EngineKind::Cluster)?.together(|| work(Some(cluster)))
}

/// Tells the other ranks of a command line that is `wrong`, if it was meant for a cluster. They would
/// otherwise wait for this one to join.
pub(crate) fn report_usage(wrong: &clap::Error) {
    let words = crate::process::invocation::words();
    let is_for_cluster = words.contains(&OsString::from("--engine=cluster"))
        || words.windows(2).any(|pair| pair == ["--engine", "cluster"]);
    if is_for_cluster && wrong.use_stderr() && Launcher::detect().is_some() {
        let _ = on(EngineName::CLUSTER, |_| Err(Failure::Usage(first_line(wrong))));
    }
}
