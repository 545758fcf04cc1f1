//! The tiers of this machine beside those of the paper.

use super::keys::{LATENCY, PATTERNS, key, way};
use crate::page::{Finding, Page, Plot, Row, Section, Table, row, times};
use crate::study::access::Pattern;
use crate::study::papers::GALOIS;
use crate::study::results::having;
use crate::study::verdict::{beside, held_if};

/// The paper's GB/s in each pattern, and its nanoseconds.
const PAPER: [(&str, &str, [f64; 4], f64); 4] = [
    ("memory mode", "local", [106.0, 90.0, 54.0, 50.0], 95.0),
    ("memory mode", "remote", [100.0, 34.0, 29.5, 29.5], 150.0),
    ("app-direct", "local", [31.0, 8.2, 10.5, 3.6], 164.0),
    ("app-direct", "remote", [21.0, 5.5, 7.5, 2.3], 232.0),
];

pub(super) fn page(rows: &[Row]) -> Page {
    let figures = || PATTERNS.map(key).into_iter().chain([LATENCY.to_owned()]);
    let keys = |labels: &[&str]| -> Vec<String> {
        labels.iter().map(|&it| it.to_owned()).chain(figures()).collect()
    };
    let by_pattern = |row: &Row| {
        PATTERNS.map(|it| {
            let pattern = it.to_string().replace('_', " ");
            row.clone().and(row!("pattern": pattern, "_bytes_per_second": row.get(&key(it))))
        })
    };
    let long: Vec<Row> = rows.iter().flat_map(by_pattern).collect();
    let plots = vec![
        Plot::dots("Bandwidth", &long, ("_bytes_per_second", "bandwidth"), way, "pattern"),
        Plot::dots("Latency", rows, (LATENCY, "time of one load"), way, ""),
    ];
    let theirs = PAPER.map(|(mode, distance, rates, latency)| {
        let rates = PATTERNS.into_iter().zip(rates).map(|(it, rate)| row!(key(it): rate * 1e9));
        rates.fold(row!("mode": mode, "distance": distance, LATENCY: latency), Row::and)
    });
    let labels = ["from", "tier", "medium", "status", "threads", "array_bytes"];
    let mut page = Page::measured_here("Bandwidth and latency of each tier".to_owned());
    page.sections = vec![
        Section {
            heading: "This machine".to_owned(),
            plots,
            table: Table::new(rows, &keys(&labels)),
        },
        Section {
            heading: "The paper's Optane, on other hardware (its Tables 1 and 2)".to_owned(),
            plots: Vec::new(),
            table: Table::new(&theirs, &keys(&["mode", "distance"])),
        },
    ];
    page.notes.push(NOTE.to_owned());
    (page.findings, page.data) = (findings(rows), vec![("tiers", rows.to_vec())]);
    page
}

const NOTE: &str = "Each figure is the median of its trials. Every thread of a node has one block of \
    the array, and an access is 64 bytes. Latency is that of dependent loads by one thread. In memory \
    mode, an array reaches the modules only if --size is beyond the DRAM in front of them.";

fn findings(rows: &[Row]) -> Vec<Finding> {
    let good: Vec<Row> = rows.iter().filter(|row| row.is_good()).cloned().collect();
    let (local, read) = (having(&good, "distance", "local"), key(Pattern::SequentialRead));
    let first = local.first().or(good.first());
    let chief = first.map(|row| {
        let [read, random, ..] = PATTERNS.map(|it| row.show(&key(it)));
        let (way, medium, latency) = (way(row), row.show("medium"), row.show(LATENCY));
        format!(
            "On {way} ({medium}), reads reach {read} in order and {random} at random, and a \
            load takes {latency}."
        )
    });
    let against_first = |other: Option<&Row>| {
        let (near, other) = first.zip(other).filter(|it| it.0 != it.1)?;
        let ratio = |key: &str| Some(other.figure(key)? / near.figure(key)?);
        let (latency, rate, near, other) = (ratio(LATENCY)?, ratio(&read)?, way(near), way(other));
        let (delay, rate) = (times(latency), times(rate));
        let text = format!(
            "On {other}, a load takes {delay} as long as on {near}, and reads in order \
             reach {rate} the bandwidth."
        );
        Some((text, held_if(latency > 1.0)))
    };
    let dax = good.iter().find(|row| row.show("medium").starts_with("dax"));
    let remote = beside(
        GALOIS.at(
            "Tables 1 and 2",
            "In memory mode, a load from the other socket took 150 ns against 95.",
        ),
        against_first(having(&good, "distance", "remote").first()),
        "No second node with CPUs was measured, so nothing is concluded about remote memory.",
    );
    let direct = beside(
        GALOIS.at(
            "Tables 1 and 2",
            "A load took 164 ns in app-direct mode against 95 in memory mode, and reads in \
            order reached 31 GB/s against 106.",
        ),
        against_first(dax),
        "No DAX tier was measured beside DRAM, so nothing is concluded about app-direct.",
    );
    chief.map(Finding::from).into_iter().chain([remote, direct]).collect()
}
