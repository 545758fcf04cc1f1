//! The vertices in intervals, each of which one worker has to itself at a time.

use std::ops::Range;

use super::set::GROUP;

/// With this many intervals for each worker, an interval that has more work than the rest delays
/// none.
pub(crate) const TASKS_PER_WORKER: usize = 16;
/// Intervals are fused until a task has this much work, unless a worker would be left without any.
const WORTH_A_TASK: usize = 1 << 15;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Intervals {
    pub(crate) vertices: usize,
    /// Their width, as a power of two.
    pub(crate) shift: u32,
}

impl Intervals {
    /// At most `count`, and more than half as many unless the graph is small.
    pub(crate) fn about(count: usize, vertices: usize) -> Self {
        let shift = vertices.div_ceil(count.max(1)).max(GROUP).next_power_of_two().ilog2();
        Self { vertices, shift }
    }

    pub(crate) fn count(self) -> usize {
        self.vertices.div_ceil(1 << self.shift)
    }

    /// The vertices of the intervals that have these `numbers`.
    pub(crate) fn span(self, numbers: &Range<usize>) -> Range<usize> {
        numbers.start << self.shift..self.vertices.min(numbers.end << self.shift)
    }

    /// The vertices of one.
    pub(crate) fn get(self, number: usize) -> Range<usize> {
        self.span(&(number..number + 1))
    }

    /// The numbers of those that `vertices` lie in.
    pub(crate) fn covering(self, vertices: &Range<usize>) -> Range<usize> {
        vertices.start >> self.shift..vertices.end.div_ceil(1 << self.shift).min(self.count())
    }
}

/// Tasks for `workers`, up to `per_worker` each: runs of the intervals from number `first` on,
/// which have these `loads`. Those with small loads are fused, and those with none may be left out.
pub(crate) fn fuse(
    first: usize,
    loads: &[usize],
    workers: usize,
    per_worker: usize,
) -> Vec<Range<usize>> {
    let share = loads.iter().sum::<usize>().div_ceil(workers);
    let (enough, mut so_far) = ((share / per_worker).max(share.min(WORTH_A_TASK)), 0);
    let mut tasks = Vec::<Range<usize>>::new();
    for (number, &load) in (first..).zip(loads).filter(|it| *it.1 > 0) {
        match tasks.last_mut().filter(|_| so_far < enough) {
            Some(task) => (task.end, so_far) = (number + 1, so_far + load),
            None => {
                tasks.push(number..number + 1);
                so_far = load;
            }
        }
    }
    tasks
}

#[test]
fn small_loads_are_fused_and_large_ones_are_not() {
    assert_eq!(fuse(10, &[0, 3, 0, 2, 1, 4, 0], 2, 16), [11..14, 14..16]);
    assert_eq!(fuse(0, &[1 << 20, 1 << 20, 5, 5, 1 << 20], 2, 16), [0..1, 1..2, 2..5]);
    assert!(fuse(0, &[0, 0], 2, 16).is_empty());
}
