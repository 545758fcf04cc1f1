//! A set, and going through its members.

use tiergraph_alloc::Memory;
use tiergraph_graph::VertexId;

use super::active::Active;
use super::marks::ones;
use super::set::{GROUP, Set};

proptest::proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn a_set_has_what_was_put_in(
        members in proptest::collection::btree_set(0..200 * GROUP, 0..40),
        start in 0..200 * GROUP,
        len in 0..130 * GROUP,
    ) {
        let set = Set::new(&Memory::new(&Default::default()).unwrap(), 200 * GROUP).unwrap();
        for &vertex in &members {
            match vertex % 2 {
                0 => set.insert(vertex / 64, 1 << (vertex % 64)),
                _ => set.insert_shared(vertex as VertexId),
            }
        }
        let (range, mut seen) = (start..(start + len).min(200 * GROUP), Vec::new());
        Active::Only(&set).for_each(range.clone(), |vertex| seen.push(vertex));
        assert!(seen.drain(..).eq(members.range(range.clone()).copied()));
        Active::All.for_each(range.clone(), |vertex| seen.push(vertex));
        assert!(seen.drain(..).eq(range));
        set.drain(&(0..200 * GROUP), |word, bits| seen.extend(ones(word, bits)));
        assert!(seen.into_iter().eq(members) && set.first(0..200 * GROUP).is_none());
    }
}
