//! An axis with round ticks, which is logarithmic if its values lie far apart.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::Unit;
use super::plot::Quantity;

/// A greater ratio of the greatest value to the least calls for logarithms.
const WIDEST_LINEAR: f64 = 10.0;
/// More labels than this would touch.
const MOST_TICKS: usize = 6;
/// Values beyond this, and its inverse, are drawn at the end of the axis.
const GREATEST: f64 = 1e18;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    unit: Unit,
    is_log: bool,
    ends: Range<f64>,
    ticks: Vec<f64>,
}

impl Axis {
    /// An axis for `values`. Only if it `may_bend` can it be logarithmic.
    pub(super) fn fitting(quantity: &Quantity, values: &[f64], may_bend: bool) -> Self {
        let (least, most) = values.iter().fold((GREATEST, 0.0_f64), |(least, most), &value| {
            (least.min(value), most.max(value.min(GREATEST)))
        });
        let is_log = may_bend && least > 1.0 / GREATEST && most > WIDEST_LINEAR * least;
        let is_binary = quantity.unit == Unit::Bytes
            || values.iter().all(|&it| it.fract() == 0.0 && (it as u64).is_power_of_two());
        let ticks = match is_log {
            true => powers(least, most, is_binary),
            false if most < 1.0 / GREATEST => vec![0.0, 1.0],
            false => multiples(most, quantity.unit),
        };
        let label = quantity.label.clone() + if is_log { " (log scale)" } else { "" };
        Self { label, unit: quantity.unit, is_log, ends: ticks[0]..ticks[ticks.len() - 1], ticks }
    }

    /// The axis with fewer ticks, if their labels would touch in a line of so many `letters`.
    pub(super) fn within(mut self, letters: usize) -> Self {
        let width = |tick: &f64| self.unit.show_briefly(*tick).chars().count() + 1;
        let needed = self.ticks.iter().map(width).max().unwrap_or(1) * (self.ticks.len() - 1);
        self.ticks = self.ticks.into_iter().step_by(needed.div_ceil(letters)).collect();
        self
    }

    /// An axis without ticks, on which `count` categories go down from the top.
    pub(super) fn categories(count: usize) -> Self {
        let ends = count as f64 - 0.5..-0.5;
        Self { label: String::new(), unit: Unit::Count, is_log: false, ends, ticks: Vec::new() }
    }
}

/// Equal steps from 0 to `most` or just beyond.
fn multiples(most: f64, unit: Unit) -> Vec<f64> {
    let least_step = most / (MOST_TICKS - 1) as f64;
    let decade = 10_f64.powf(least_step.log10().floor());
    let round = [1.0, 2.0, 5.0].map(|it| it * decade).into_iter().find(|&it| it >= least_step);
    let step = match unit {
        Unit::Bytes => least_step.log2().ceil().exp2().max(1.0),
        Unit::Count => round.unwrap_or(10.0 * decade).max(1.0),
        _ => round.unwrap_or(10.0 * decade),
    };
    (0..=(most / step).ceil() as u32).map(|count| f64::from(count) * step).collect()
}

/// Equal factors from `least` or just below it to `most` or just beyond.
fn powers(least: f64, most: f64, is_binary: bool) -> Vec<f64> {
    let tick = |level: i32| match is_binary {
        true => 2_f64.powi(level),
        false => 10_f64.powi(level.div_euclid(2)) * if level % 2 == 0 { 1.0 } else { 3.0 },
    };
    let first = (-64..64).rev().find(|&level| tick(level) <= least).unwrap_or(0);
    let last = (first..64).find(|&level| tick(level) >= most).unwrap_or(first + 1);
    let step = ((last - first) as usize).div_ceil(MOST_TICKS - 1).max(1) as i32;
    // With a wider step, a decimal axis keeps to whole decades.
    let (first, step) = match is_binary || step == 1 {
        true => (first, step),
        false => (first & !1, (step + 1) & !1),
    };
    (first..last + step).step_by(step as usize).map(tick).collect()
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        let bend = |value: f64| if self.is_log { value.ln() } else { value };
        let [start, end] = [self.ends.start, self.ends.end].map(bend);
        let part = ((bend(value) - start) / (end - start)).clamp(0.0, 1.0);
        first + (part * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.ends.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &value: &f64) -> String {
        self.unit.show_briefly(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(unit: Unit, values: &[f64]) -> String {
        let axis = Axis::fitting(&Quantity { label: String::new(), unit }, values, true);
        axis.ticks.iter().map(|it| axis.format_ext(it)).collect::<Vec<_>>().join(", ") + &axis.label
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(labels(Unit::Seconds, &[0.2, 0.7]), "0, 200 ms, 400 ms, 600 ms, 800 ms");
        assert_eq!(labels(Unit::Seconds, &[0.004, 0.08]), "3 ms, 10 ms, 30 ms, 100 ms (log scale)");
        assert_eq!(
            labels(Unit::Seconds, &[0.04, 20.0]),
            "10 ms, 100 ms, 1 s, 10 s, 100 s (log scale)"
        );
        assert_eq!(labels(Unit::Count, &[1.0, 2.0, 64.0]), "1, 4, 16, 64 (log scale)");
        assert_eq!(labels(Unit::Count, &[1.0, 2.0]), "0, 1, 2");
        assert_eq!(labels(Unit::Bytes, &[0.0, 3e6]), "0, 1 MiB, 2 MiB, 3 MiB");
    }

    #[test]
    fn odd_values_get_a_few_ticks_too() {
        for values in [&[0.0][..], &[-5.0], &[1e-300, 1e300], &[1e-17, 1e300], &[1e-300], &[]] {
            let count = labels(Unit::Seconds, values).split(", ").count();
            assert!((2..=MOST_TICKS + 1).contains(&count), "{values:?}");
        }
    }
}
