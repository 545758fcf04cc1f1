//! The device and the engine, against CAVE and Blaze.

use super::rates::{DEPTHS, RATE, best_rate};
use crate::page::{Citation, Finding, Row, Unit, times};
use crate::study::papers::{BLAZE, CAVE};
use crate::study::verdict::{Gain, beside, held_if};

/// A depth saturates the device if it reaches this share of the best rate.
const SATURATED: f64 = 0.9;
/// The most of its device that Blaze reached without bins, which it calls less than full.
const FULL: f64 = 0.85;
/// A run that reads fewer bytes is over before it could fill a device.
const LEAST_READ: f64 = 1e8;

const SIZES: Citation = BLAZE.at(
    "Table I",
    "Random reads of 4 kB came within 10% of the sequential bandwidth on an Optane SSD, and to 34% of \
     it on a NAND SSD.",
);
const CONCURRENCY: Citation = CAVE.at(
    "Figure 9",
    "bfs got faster with more requests in flight, until the device was saturated. That took 6 on the \
     Optane SSD, 60 on the PCIe one and 25 on the SATA one.",
);
const BINS: Citation = BLAZE.at(
    "Figure 8",
    "In pr and spmv, atomics reached only 38 to 85% of the device, and bins nearly all of it.",
);
const SATURATION: Citation =
    BLAZE.at("Figure 8", "With bins, every query took nearly all of the device's bandwidth.");

/// Only the runs on the first graph count.
pub(super) fn findings(reads: &[Row], searches: &[Row], rankings: &[Row]) -> Vec<Finding> {
    let Some((rates, enough)) = rates(reads) else {
        let lack = "This folder could not be read past the page cache, so nothing is concluded about \
                    its device. Name another with --scratch.";
        return vec![beside(CONCURRENCY, None, lack)];
    };
    let concurrency = Gain::of(&searches[0], &searches[enough]).map(|gain| {
        let (ratio, depth) = (times(gain.ratio), DEPTHS[enough]);
        (
            format!("bfs takes {ratio} as long at a queue depth of 1 as at {depth}."),
            gain.is_slower(),
        )
    });
    let (bins, atomics) = (&rankings[0], &rankings[1]);
    let gathering = Gain::of(atomics, bins).map(|gain| {
        (
            format!("pr takes {} as long with atomics as with bins.", times(gain.ratio)),
            gain.is_slower(),
        )
    });
    let is_long = bins.figure("read_bytes") >= Some(LEAST_READ);
    let saturation = bins.figure("of_the_device_share").filter(|_| is_long).map(|share| {
        (
            format!(
                "With bins, pr reads at {} of the device's best rate.",
                Unit::Share.show(share)
            ),
            held_if(share > FULL),
        )
    });
    vec![
        Finding { text: rates, paper: Some(SIZES), verdict: None },
        beside(CONCURRENCY, concurrency, "bfs has no times at two queue depths."),
        beside(BINS, gathering, "pr has no times with both bins and atomics."),
        beside(SATURATION, saturation, "pr has no time with bins, or read too little to tell."),
    ]
}

/// A sentence on the device, and the place among the depths of the first that saturates it.
fn rates(reads: &[Row]) -> Option<(String, usize)> {
    let smallest = reads.get(..DEPTHS.len())?;
    let (most, small) = (best_rate(reads)?, best_rate(smallest)?);
    let enough = smallest.iter().position(|row| row.figure(RATE) >= Some(SATURATED * small))?;
    let text = format!(
        "The device reads up to {}. Random reads of 4 KiB reach {} of that, and level \
         off at a depth of {}.",
        Unit::Rate.show(most),
        Unit::Share.show(small / most),
        DEPTHS[enough]
    );
    Some((text, enough))
}
