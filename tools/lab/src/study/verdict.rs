//! Whether figures bear out what a paper found.

use crate::page::{Citation, Finding, Row, Verdict};
use crate::trial::seconds;

/// Times that are closer than this factor are not told apart, whatever their spread.
const NOISE: f64 = 1.05;
/// A time that grows by no more than this factor counts as unchanged.
const FLAT: f64 = 1.25;

/// The time of one run over that of another.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    /// Of the medians.
    pub(super) ratio: f64,
    /// The least and the greatest, of any two trials.
    extent: (f64, f64),
}

impl Gain {
    pub(super) fn of(run: &Row, over: &Row) -> Option<Self> {
        let ratio = |own: &str, other: &str| Some(run.figure(own)? / over.figure(other)?);
        let extent = (ratio("min_seconds", "max_seconds")?, ratio("max_seconds", "min_seconds")?);
        Some(Self { ratio: seconds(run)? / seconds(over)?, extent })
    }

    /// What is left of it, where the first run has `work` times as much to do.
    pub(super) fn beyond(self, work: f64) -> Self {
        Self { ratio: self.ratio / work, extent: (self.extent.0 / work, self.extent.1 / work) }
    }

    /// On the claim that the first run is the slower.
    pub(super) fn is_slower(self) -> Verdict {
        match self.extent {
            (least, _) if least > 1.0 && self.ratio > NOISE => Verdict::Held,
            (_, most) if most < 1.0 && self.ratio < 1.0 / NOISE => Verdict::DidNotHold,
            _ => Verdict::Unclear,
        }
    }

    /// On the claim that the first run is about as fast as the other, or faster.
    pub(super) fn is_flat(self) -> Verdict {
        match self.extent.0 {
            _ if self.ratio <= FLAT => Verdict::Held,
            least if least > FLAT => Verdict::DidNotHold,
            _ => Verdict::Unclear,
        }
    }
}

pub(super) fn held_if(is_so: bool) -> Verdict {
    if is_so { Verdict::Held } else { Verdict::DidNotHold }
}

/// The verdict on a claim about all of several cases.
pub(super) fn of_all(verdicts: &[Verdict]) -> Verdict {
    let worst = [Verdict::DidNotHold, Verdict::Unclear, Verdict::Held];
    worst.into_iter().find(|it| verdicts.contains(it)).unwrap_or(Verdict::NotShown)
}

/// What was `found` here beside the `paper`, or else why nothing was.
pub(super) fn beside(paper: Citation, found: Option<(String, Verdict)>, lack: &str) -> Finding {
    let (text, verdict) = found.unwrap_or_else(|| (lack.to_owned(), Verdict::NotShown));
    Finding { text, paper: Some(paper), verdict: Some(verdict) }
}

#[test]
fn a_verdict_needs_trials_that_lie_apart() {
    use crate::trial::times_row;
    let gain = |trials: &[f64]| Gain::of(&times_row(trials), &times_row(&[0.9, 1.0, 1.1])).unwrap();
    let verdicts = |trials| [gain(trials).is_slower(), gain(trials).is_flat()];
    assert_eq!(verdicts(&[2.0, 2.0, 3.0]), [Verdict::Held, Verdict::DidNotHold]);
    assert_eq!(verdicts(&[1.0, 2.0, 3.0]), [Verdict::Unclear, Verdict::Unclear]);
    assert_eq!(verdicts(&[0.5, 0.6, 0.7]), [Verdict::DidNotHold, Verdict::Held]);
    assert_eq!(of_all(&[Verdict::Held, Verdict::Unclear]), Verdict::Unclear);
    assert_eq!(of_all(&[]), Verdict::NotShown);
}
