//! The summary of a run, for people.

use bytesize::ByteSize;
use serde_json::Value;
use tiergraph_outofcore::ClusterReport;
use tiergraph_planner::{Parallelism, Summary};

use super::about::to_json;
use super::units::{duration, grouped, line, three_digits};
use super::{memory, storage};

pub fn whole(summary: &Summary) -> String {
    let (best, all) = match (duration(summary.best()), summary.trials.len()) {
        (only, 1) => (only, String::new()),
        (best, count) => {
            (format!("{best}, the best of {count}"), format!(", over all {count} trials"))
        }
    };
    let [user, kernel] = [summary.user_seconds, summary.kernel_seconds].map(duration);
    let verified = if summary.verified { " (verified)" } else { "" };
    line(summary.algorithm, result(summary) + verified)
        + &searches(summary)
        + &line("variant", &summary.variant)
        + &summary
            .resumed_from_round
            .map(|it| line("resumed", format!("after round {}", grouped(it))))
            .unwrap_or_default()
        + &line("time", format!("{best}, after {} to load", duration(summary.load_seconds)))
        + &line("cpu", format!("{user} in user mode, {kernel} in the kernel{all}"))
        + &machine(summary)
        + &summary
            .storage
            .iter()
            .zip(summary.trials.last())
            .map(|(it, &seconds)| storage::text(it, seconds))
            .collect::<String>()
        + &loops(summary)
}

/// The result, the time and the engine, in one line.
pub fn brief(summary: &Summary) -> String {
    let verified = if summary.verified { " (verified)" } else { "" };
    let (time, engine) = (duration(summary.best()), summary.engine);
    line(summary.algorithm, format!("{}{verified}; {time} on {engine}", result(summary)))
}

/// The entries of a list that are shown.
const SHOWN: usize = 12;

/// The result in words. Of the greatest values only the first is shown, and searches have a line each.
pub fn result(summary: &Summary) -> String {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let words = |key: &str, value: &Value| match (key, value) {
        ("top", _) => format!(
            "{} ({:.4e})",
            plain(&value[0]["id"]),
            value[0]["value"].as_f64().unwrap_or(0.0)
        ),
        ("searches", Value::Array(all)) => all.len().to_string(),
        ("harmonic_mean_teps", _) => format!("{:.3e}", value.as_f64().unwrap_or(0.0)),
        (_, Value::Array(all)) => {
            let shown = if key == "sources" { SHOWN } else { all.len() };
            let more = (all.len() > shown).then(|| format!("and {} more", all.len() - shown));
            Vec::from_iter(all.iter().take(shown).map(plain).chain(more)).join(" ")
        }
        _ => plain(value),
    };
    let result = to_json(&summary.result);
    let fields =
        result.as_object().into_iter().flatten().filter(|it| it.0 != "path" || !it.1.is_null());
    Vec::from_iter(
        fields.map(|(key, value)| format!("{} {}", key.replace('_', " "), words(key, value))),
    )
    .join(", ")
}

fn searches(summary: &Summary) -> String {
    let one = |it: &Value| {
        let [seconds, teps] = ["seconds", "teps"].map(|key| it[key].as_f64().unwrap_or(0.0));
        let (source, reached) = (&it["source"], &it["reached"]);
        line(
            "search",
            format!("from {source}: reached {reached} in {}, {teps:.3e} TEPS", duration(seconds)),
        )
    };
    to_json(&summary.result)["searches"].as_array().into_iter().flatten().map(one).collect()
}

pub fn machine(summary: &Summary) -> String {
    let (Summary { engine, threads, .. }, placement) =
        (summary, summary.census.as_ref().map(memory::placement).unwrap_or_default());
    line("machine", format!("engine {engine}, threads {threads}, placement {placement}"))
        + &summary.cluster.map(cluster).unwrap_or_default()
        + &summary.reason.iter().map(|reason| line("because", reason)).collect::<String>()
        + &summary
            .census
            .as_ref()
            .map(|it| memory::text(it, summary.peak_bytes))
            .unwrap_or_default()
}

fn cluster(report: ClusterReport) -> String {
    let ClusterReport { ranks, hosts, partition, replication, rounds, .. } = report;
    let (sent, waiting) = (ByteSize(report.bytes_sent[0]), duration(report.seconds_waiting));
    line(
        "cluster",
        format!(
            "ranks {ranks}, hosts {hosts}, partition {partition}, replication {replication:.2}"
        ),
    ) + &line(
        "network",
        format!("sent {sent}, rounds {}, mean wait of a rank {waiting}", grouped(rounds)),
    )
}

pub fn loops(summary: &Summary) -> String {
    let row = |[name, calls, items, pushes, steals]: [String; 5], times: [String; 4]| {
        let [time, rest @ ..] = times.map(|time| format!("{time:>11}"));
        format!("{name:<22}{calls:>9}{time}{items:>15}{pushes:>15}{steals:>12}{}\n", rest.concat())
    };
    let title = format!("{} loop", summary.algorithm);
    let header = row(
        [&title, "calls", "items", "pushes", "steals"].map(str::to_owned),
        ["time", "work", "span", "serial"].map(str::to_owned),
    );
    let rows = summary.loops.iter().map(|it| {
        let [calls, items, pushes, steals] =
            [it.calls, it.items, it.pushes, it.steals].map(grouped);
        let times = [it.time, it.work, it.span, it.serial].map(|it| duration(it.as_secs_f64()));
        row([it.name.to_owned(), calls, items, pushes, steals], times)
    });
    let table = |it| format!("\n{header}{}{}", rows.collect::<String>(), parallelism(it));
    summary.parallelism.map(table).unwrap_or_default()
}

fn parallelism(Parallelism { trial, load, building }: Parallelism) -> String {
    let [work, span] = [trial.work, trial.span].map(|it| duration(it.as_secs_f64()));
    let [trial, load] = [trial, load].map(|it| three_digits(it.parallelism()));
    let building = building.map(|it| format!(", of layouts {}", three_digits(it.parallelism())));
    let others = format!("of loading {load}{}", building.unwrap_or_default());
    format!("parallelism {trial}: {work} of work over a span of {span}; {others}\n")
}
