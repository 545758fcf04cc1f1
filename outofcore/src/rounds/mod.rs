//! The rounds of a vertex program, which are the same wherever its edges and its messages are.

mod agenda;
mod bins;
mod inbox;
mod interval;
mod post;
mod pull;
mod slotted;

use tiergraph_graph::{Result, VertexId};

pub(crate) use self::agenda::Agenda;
pub(crate) use self::interval::{Interval, Outlook, Slots};
pub(crate) use self::post::Route;
pub(crate) use self::slotted::{Slotted, cost};
use crate::{Round, VertexProgram};

/// When fewer than this fraction of the vertices send, those that receive lie too far apart for the
/// processor to fetch them ahead.
const SPARSE_DIVISOR: usize = 256;

/// How many vertices send in a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Crowd {
    Few,
    Many,
    All,
}

/// What an engine does for a round.
pub(crate) trait Course<P: VertexProgram>: Sized {
    /// Gives `step` all vertices, in parallel.
    fn each_interval(
        &mut self,
        name: &'static str,
        step: impl Fn(Interval<'_, P>) -> Outlook + Sync,
    ) -> Result<Outlook>;

    /// Has the senders of the agenda send, and takes them off it. Then their messages are received.
    fn exchange(&mut self, program: &P, round: Round, crowd: Crowd) -> Result<Outlook>;

    /// Leaves all states where they belong.
    fn finish(self) -> Result<()> {
        Ok(())
    }
}

/// Runs `program` on a graph of `vertices`, from those that `is_active` chooses.
pub(crate) fn run<P: VertexProgram>(
    mut course: impl Course<P>,
    vertices: usize,
    program: &mut P,
    is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
) -> Result<()> {
    let mut outlook =
        course.each_interval("start", |interval| interval.start(program, &is_active))?;
    for number in 1.. {
        let mut round = Round { number, ..Round::default() };
        // An urgency is only a bound, so it may turn out that no vertex has it.
        while let (turn, Some(priority)) = (outlook.urgency, outlook.urgency.priority()) {
            let released =
                course.each_interval("release", |interval| interval.release(program, turn))?;
            (outlook.senders, outlook.urgency) =
                (outlook.senders + released.senders, released.urgency);
            if released.senders > 0 {
                round.priority = priority;
                break;
            }
        }
        let crowd = match outlook.senders {
            senders if P::ALWAYS_ACTIVE || senders == vertices => Crowd::All,
            0 => break,
            senders if senders < vertices / SPARSE_DIVISOR => Crowd::Few,
            _ => Crowd::Many,
        };
        outlook = course.exchange(program, round, crowd)?;
        if !program.end_round(&Round { sums: outlook.sums, ..round }) {
            break;
        }
    }
    course.finish()
}
