//! Which way is the fastest, and by how much.

use crate::page::{Finding, Row, groups, listed, times};
use crate::trial::{fastest, geometric_mean, seconds};

/// The engine and the tier of a run.
pub(super) fn way(row: &Row) -> String {
    format!("{} on {}", row.show("engine"), row.show("tier"))
}

/// `rows`, each with its time over the best time for its algorithm.
pub(super) fn with_ratios(rows: &[Row]) -> Vec<Row> {
    let with_ratio = |row: &Row| {
        let best = fastest(rows.iter().filter(|it| it.get("algorithm") == row.get("algorithm")));
        let mut row = row.clone();
        row.set("to_best_ratio", seconds(&row).zip(best).map(|(own, best)| own / best.1));
        row
    };
    rows.iter().map(with_ratio).collect()
}

/// Ranks the ways that ran every algorithm that any way ran.
pub(super) fn finding(rows: &[Row]) -> Option<Finding> {
    let timed = || rows.iter().filter(|row| seconds(row).is_some());
    let algorithms = groups(timed(), |row| row.show("algorithm"));
    let mean = |rows: &[Row], key: &str, base: f64| {
        geometric_mean(
            &rows.iter().map(|it| base + it.figure(key).unwrap_or(0.0)).collect::<Vec<_>>(),
        )
    };
    let whole = groups(timed(), way).into_iter().filter(|it| it.1.len() == algorithms.len());
    let mut ranked: Vec<(String, f64, f64)> = whole
        .map(|(way, rows)| {
            (way, mean(&rows, "to_best_ratio", 0.0), mean(&rows, "spread_share", 1.0))
        })
        .collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    let ((best, least, noise), others) = ranked.split_first()?;
    let over = listed(algorithms.iter().map(|it| &it.0));
    let mean = if algorithms.len() > 1 { " by the geometric mean" } else { "" };
    let Some((second, rest)) = others.split_first() else {
        return Some(
            format!("Only {best} has a time for {over}, so there is nothing to rank.").into(),
        );
    };
    let (next, ratio) = (&second.0, second.1 / least);
    let lead = match ratio < noise.max(second.2) {
        true => {
            format!("{best} and {next} are the fastest{mean}, within the spread of their trials")
        }
        false => format!("{best} is the fastest{mean}; {next} takes {} as long", times(ratio)),
    };
    let slowest = |it: &(String, f64, f64)| {
        format!("; the slowest, {}, takes {} as long", it.0, times(it.1 / least))
    };
    Some(format!("In {over}, {lead}{}.", rest.last().map(slowest).unwrap_or_default()).into())
}

#[test]
fn the_finding_follows_the_figures() {
    let run = |algorithm: &str, engine: &str, status: &str, seconds: f64| {
        crate::page::row!("algorithm": algorithm, "engine": engine, "tier": "t",
                               "status": status, "median_seconds": seconds)
    };
    let rows = [
        [run("bfs", "a", "ok", 8.0), run("cc", "a", "ok", 2.0)],
        [run("bfs", "b", "ok", 1.0), run("cc", "b", "ok", 1.0)],
        [run("bfs", "c", "ok", 4.0), run("cc", "c", "ok", 1.0)],
        [run("bfs", "d", "differs", 0.1), run("cc", "d", "ok", 1.0)],
    ];
    assert_eq!(
        finding(&with_ratios(rows.as_flattened())).unwrap().text,
        "In bfs and cc, b on t is the fastest by the geometric mean; c on t takes 2.00 times as \
         long; the slowest, a on t, takes 4.00 times as long."
    );
}
