//! Filtering a batch by state that is read at random.

use tiergraph_alloc::prefetch;

/// How many items ahead the state is prefetched.
const AHEAD: usize = 32;

/// Moves the `items` that `keep` accepts to the front, in order, and returns them. `keep` is
/// called once with each item and `state[index_of(item)]`, which was prefetched. There is no
/// branch on its result, so no misprediction discards the cache misses that are in flight.
///
/// What is left in the rest of `items` is unspecified.
///
/// # Panics
///
/// If an index lies outside `state`.
///
/// ```
/// # use tiergraph_runtime::retain_prefetched;
/// let (degree, mut vertices) = ([5, 0, 2, 0], [3_u32, 2, 1, 0]);
/// let linked = retain_prefetched(&mut vertices, &degree, |&it| it as usize, |_, &it| it > 0);
/// assert_eq!(linked, [2, 0]);
/// ```
#[must_use = "only the slice that is returned holds just the items that were kept"]
#[inline(always)]
pub fn retain_prefetched<'a, T: Copy, S>(
    items: &'a mut [T],
    state: &[S],
    index_of: impl Fn(&T) -> usize,
    mut keep: impl FnMut(&T, &S) -> bool,
) -> &'a mut [T] {
    items.iter().take(AHEAD).for_each(|item| prefetch(state, index_of(item)));
    let mut kept = 0;
    for index in 0..items.len() {
        if let Some(later) = items.get(index + AHEAD) {
            prefetch(state, index_of(later));
        }
        let item = items[index];
        items[kept] = item;
        kept += usize::from(keep(&item, &state[index_of(&item)]));
    }
    &mut items[..kept]
}
