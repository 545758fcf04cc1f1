//! The kernels for any processor, free of branches that depend on the data.

use crate::VertexId;

#[inline]
pub(super) fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline]
pub(super) fn count_common(a: &[VertexId], b: &[VertexId]) -> usize {
    let (mut i, mut j, mut common) = (0, 0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        common += usize::from(x == y);
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
    }
    common
}

#[inline]
fn bit(set: &[u64], vertex: VertexId) -> usize {
    (set[vertex as usize / 64] >> (vertex % 64) & 1) as usize
}

#[inline]
pub(super) fn count_members(vertices: &[VertexId], set: &[u64]) -> usize {
    let is_inside = |vertex: &VertexId| (*vertex as usize / 64) < set.len();
    let (mut count, mut rest) = (0, vertices);
    while let Some((group, after)) = rest.split_first_chunk::<8>().filter(|it| is_inside(&it.0[7]))
    {
        (count, rest) =
            (count + group.iter().map(|&vertex| bit(set, vertex)).sum::<usize>(), after);
    }
    count
        + rest.iter().take_while(|it| is_inside(it)).map(|&vertex| bit(set, vertex)).sum::<usize>()
}

#[inline]
pub(super) fn copy_members(vertices: &[VertexId], set: &[u64], members: &mut [VertexId]) -> usize {
    let mut count = 0;
    for &vertex in vertices {
        members[count] = vertex;
        count += if (vertex as usize / 64) < set.len() { bit(set, vertex) } else { 0 };
    }
    count
}
