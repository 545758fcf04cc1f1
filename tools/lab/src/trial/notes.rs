//! What is said about any rows of whole runs: their method, and what casts doubt on them.

use super::LabArgs;
use crate::page::{Finding, Row, groups, listed};

fn count(rows: &[Row], status: &str) -> usize {
    rows.iter().filter(|row| row.get("status") == status).count()
}

/// How many of the answers agree.
pub(crate) fn agreement(rows: &[Row]) -> Finding {
    let [agreeing, differing, unchecked] = ["ok", "differs", "unchecked"].map(|it| count(rows, it));
    let lacking = rows.len() - agreeing - differing - unchecked;
    if agreeing == rows.len() {
        return format!("The answers of all {agreeing} runs agree.").into();
    }
    let parts = [
        (agreeing, "agree in their answers"),
        (differing, "DIFFER"),
        (unchecked, "could not be checked"),
        (lacking, "gave no answer"),
    ];
    let parts = parts.iter().filter(|it| it.0 > 0).map(|(count, what)| format!("{count} {what}"));
    format!("Of {} runs, {}.", rows.len(), listed(parts)).into()
}

pub(super) fn warnings(rows: &[Row]) -> Vec<String> {
    let warnings = [
        (
            "differs",
            "Answers differ. The runs that are marked so are left out of ratios and plots.",
        ),
        ("interrupted", "The command was interrupted before all runs were done."),
    ];
    warnings.iter().filter(|it| count(rows, it.0) > 0).map(|it| it.1.to_owned()).collect()
}

pub(super) fn method(args: &LabArgs, rows: &[Row]) -> Vec<String> {
    let times = format!(
        "Trials of each run: {}, each in a fresh process. A time leaves out loading; its spread is \
         the slowest trial less the fastest, over the median.",
        args.trials
    );
    let traffic = "Bytes read and written are those within that time, without the kernel's traffic \
                   for state in files.";
    let traffic =
        rows.iter().any(|row| row.figure("read_bytes") > Some(0.0)).then(|| traffic.to_owned());
    let states = groups(rows, |row| row.show("page_cache"));
    let cache = |(state, rows): &(String, Vec<Row>)| {
        let what = match &**state {
            "" => return None,
            "bypassed" => "bypassed by direct I/O or DAX",
            "used" => "in use for the layouts",
            "unknown" => "in a state that the kernel does not tell this user",
            "partly-warm" => "partly warm",
            other => other,
        };
        Some(format!("{what} in {}", rows.len()))
    };
    let states = listed(states.iter().filter_map(cache));
    let cache = (!states.is_empty()).then(|| format!("The page cache was {states} of the runs."));
    [times].into_iter().chain(traffic).chain(cache).collect()
}
