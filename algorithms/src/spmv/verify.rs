//! Each row from its end, within what the order of a sum can change.

use tiergraph_graph::{Graph, GraphExt};
use tiergraph_runtime::Runtime;

use super::product::Product;
use crate::Result;
use crate::error::try_each;

pub(super) fn verify(
    rt: &Runtime,
    graph: &Graph,
    vector: Option<&[f64]>,
    answer: &Product,
) -> Result<()> {
    let mut lists = graph.list_reader(rt, false, true)?;
    try_each(rt, graph, |vertex| {
        let (row, mut expected, mut magnitude) = (lists.get(vertex)?, 0.0, 0.0);
        for (index, &target) in row.targets.iter().enumerate().rev() {
            let term = row.real(index) * vector.map_or(1.0, |it| it[target as usize]);
            (expected, magnitude) = (expected + term, magnitude + term.abs());
        }
        let found = answer.values()[vertex as usize];
        let is_close =
            (found - expected).abs() <= magnitude * f64::EPSILON * row.targets.len() as f64;
        Ok((!is_close).then(|| format!("has {found}, and should have {expected}")))
    })
}

#[test]
fn wrong_values_are_rejected() {
    use crate::test_graph::{array, assert_rejects};

    assert_rejects::<Product>(
        |rt, _| Product::new(rt, array(rt, [6.0, 2.0, 1.0, 0.0, 0.0, 0.0, 0.0])).unwrap(),
        |rt, graph, answer| verify(rt, graph, None, answer),
        &[|it| it.values[0] += 1e-9, |it| it.values[6] = 1e-300, |it| it.values[1] = f64::NAN],
    );
}
