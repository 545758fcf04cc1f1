//! Sorting by a number, a digit at a time from the lowest.

use std::mem;

/// The counts of a digit stay in the first cache, and so do the ends of its buckets.
const DIGIT_BITS: u32 = 8;
const BUCKETS: usize = 1 << DIGIT_BITS;
/// Comparing is faster for up to this many items for each digit.
const FEW: usize = 32;

/// Sorts `items` by the low `bits` of their `key`, above which all keys agree. The result lies in
/// `items` or in `spare`, which is no shorter.
#[inline]
pub(crate) fn radix_sort<'a, T: Copy>(
    items: &'a mut [T],
    spare: &'a mut [T],
    bits: u32,
    key: impl Fn(&T) -> u64,
) -> &'a mut [T] {
    let digits = bits.div_ceil(DIGIT_BITS);
    if items.len() <= FEW * digits as usize {
        items.sort_unstable_by_key(key);
        return items;
    }
    let (mut to, mut from) = (&mut spare[..items.len()], items);
    for shift in (0..digits).map(|digit| digit * DIGIT_BITS) {
        let bucket = |item: &T| (key(item) >> shift) as usize % BUCKETS;
        let mut ends = [0; BUCKETS];
        from.iter().for_each(|item| ends[bucket(item)] += 1);
        if ends[bucket(&from[0])] == from.len() {
            continue;
        }
        ends.iter_mut().fold(0, |start, count| start + mem::replace(count, start));
        for item in from.iter() {
            let end = &mut ends[bucket(item)];
            to[*end] = *item;
            *end += 1;
        }
        mem::swap(&mut from, &mut to);
    }
    from
}

#[test]
fn any_number_of_keys_of_any_width_is_sorted() {
    for (count, bits) in [0, 5, 200, 5000].into_iter().flat_map(|n| [0, 7, 20, 63].map(|b| (n, b)))
    {
        let draw = |at| 1 << 63 | tiergraph_graph::Random::new(3, at).below(1 << bits) & !0xff00;
        let mut items: Vec<u64> = (0..count).map(draw).collect();
        let (mut expected, mut spare) = (items.clone(), vec![0; 5000]);
        expected.sort_unstable();
        assert_eq!(radix_sort(&mut items, &mut spare, bits, |&it| it), expected);
    }
}
