//! A planar network of low degree, whose diameter is about twice the root of its size.

use crate::Random;

/// The share of a square grid's streets that exist, which gives the mean degree of real road
/// networks, a little under 3.
const STREET_PERCENT: u64 = 68;
/// The share of blocks that a diagonal cuts, so that there are some triangles.
const DIAGONAL_PERCENT: u64 = 4;

/// Emits the streets that lead east and south from `junction`. Junctions are numbered by rows.
pub(super) fn streets(
    random: &mut Random,
    scale: u32,
    junction: u64,
    mut emit: impl FnMut(u64, u64),
) {
    let width = (1_u64 << scale).isqrt();
    let has_east = !(junction + 1).is_multiple_of(width);
    let steps = [
        (1, has_east, STREET_PERCENT),
        (width, true, STREET_PERCENT),
        (width + 1, has_east, DIAGONAL_PERCENT),
    ];
    for (step, is_on_map, percent) in steps {
        if random.percent(percent) && is_on_map && junction + step < 1 << scale {
            emit(junction, junction + step);
        }
    }
}
